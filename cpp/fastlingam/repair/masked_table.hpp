// A table that may be dirty, with what its columns show on their own.
#pragma once

#include <cstdint>

#include "fastlingam/linalg/columns.hpp"
#include "fastlingam/repair/location_scale.hpp"

namespace fastlingam {

/// What is known of each cell, as a sum of these.
using Flags = Eigen::Matrix<std::uint8_t, Eigen::Dynamic, Eigen::Dynamic>;
inline constexpr std::uint8_t kMissing = 1;
/// Beyond 3 spreads of its column, and beyond 4.5.
inline constexpr std::uint8_t kFar = 2;
inline constexpr std::uint8_t kGross = 4;
/// Beyond a gap that its column's own tail makes unlikely, however heavy that is.
inline constexpr std::uint8_t kAbsurd = 8;
/// Judged to be an error; and one that its effects, or the rest of its row, bear witness to.
inline constexpr std::uint8_t kBad = 16;
inline constexpr std::uint8_t kWitnessed = 32;

inline Mask with_flags(const Flags& flags, std::uint8_t any) {
  return flags.unaryExpr([=](std::uint8_t own) { return (own & any) != 0; });
}

struct MaskedTable {
  /// Of one table, or of the runs of a series. NaN stands for a missing cell. Throws DataError for
  /// a column that has an infinite value, or too few values. The last `covariates` get no flags.
  MaskedTable(Columns<double> stacked, const std::vector<Table>& runs, bool is_series,
              Index covariates, Context& context);

  Index rows() const { return values.rows(); }
  Index cols() const { return values.cols(); }
  /// The values, with each cell that has one of these flags at the centre of its column.
  Matrix without(std::uint8_t hidden, const Flags& own) const;

  bool is_series;
  Columns<double> values;
  Indices lengths;
  /// By row: how many come before it in its run.
  Indices depth;
  Flags flags;
  std::vector<LocationScale> location_scales;
  Vector log_ranges;
  std::vector<char> coarse;
  Index missing = 0;
  /// In any one column.
  Index fewest_observed = 0;
  std::vector<std::pair<Index, Index>> unseen_pairs;
  bool has_gross = false;
  /// Whether over a third of the columns have tails like Cauchy's or, in a large table, are mostly
  /// one value, as single cells' counts are. Least squares is then so poor that setting true values
  /// aside raises the likelihood.
  bool has_wild_tails = false;
};

}  // namespace fastlingam
