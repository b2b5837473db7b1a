// A table that may be dirty, with what its columns show on their own.
#pragma once

#include <cstdint>

#include "fastlingam/linalg/columns.hpp"
#include "fastlingam/repair/bulk.hpp"

namespace fastlingam {

/// What is known of each cell, as a sum of these.
using Marks = Eigen::Matrix<std::uint8_t, Eigen::Dynamic, Eigen::Dynamic>;
inline constexpr std::uint8_t kMissing = 1;
/// Beyond three spreads of its column.
inline constexpr std::uint8_t kFar = 2;
inline constexpr std::uint8_t kGross = 4;
/// Judged to be an error.
inline constexpr std::uint8_t kBad = 8;

struct Sheet {
  /// Stacks the runs of a series, or takes one table. NaN stands for a missing cell. Throws
  /// DataError for a column that has an infinite value, or too few values.
  Sheet(const std::vector<Table>& runs, bool is_series, Context& context);

  Index rows() const { return values.rows(); }
  Index cols() const { return values.cols(); }
  /// The values, with each cell that has one of these marks at the centre of its column.
  Matrix without(std::uint8_t hidden, const Marks& own) const;

  bool is_series;
  Columns<double> values;
  Indices lengths;
  /// By row: how many come before it in its run.
  Indices depth;
  Marks marks;
  std::vector<Bulk> bulks;
  /// By column. No cell of a coarse one is taken for an error.
  std::vector<char> coarse;
  Index missing = 0;
  bool has_gross = false;
};

}  // namespace fastlingam
