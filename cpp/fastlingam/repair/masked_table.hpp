// A table that may be dirty, with what its columns show on their own.
#pragma once

#include <cstdint>

#include "fastlingam/linalg/columns.hpp"
#include "fastlingam/repair/location_scale.hpp"

namespace fastlingam {

/// What is known of each cell, as a sum of these.
using Flags = Eigen::Matrix<std::uint8_t, Eigen::Dynamic, Eigen::Dynamic>;
inline constexpr std::uint8_t kMissing = 1;
/// Beyond three spreads of its column.
inline constexpr std::uint8_t kFar = 2;
inline constexpr std::uint8_t kGross = 4;
/// Judged to be an error.
inline constexpr std::uint8_t kBad = 8;

struct MaskedTable {
  /// Stacks the runs of a series, or takes one table. NaN stands for a missing cell. Throws
  /// DataError for a column that has an infinite value, or too few values.
  MaskedTable(const std::vector<Table>& runs, bool is_series, Context& context);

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
  /// By column. No cell of a coarse one is taken for an error.
  std::vector<char> coarse;
  Index missing = 0;
  bool has_gross = false;
};

}  // namespace fastlingam
