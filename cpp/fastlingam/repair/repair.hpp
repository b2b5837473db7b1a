// What may be done to a dirty table, and the account of what was.
#pragma once

#include "fastlingam/linalg/matrix.hpp"

namespace fastlingam {

/// Whether to make a repair: where there is evidence for it, or regardless.
enum class Robust : char { kAuto, kAlways, kNever };

struct Cell {
  Index row;
  Index column;
};

/// That of one table. The rows of several runs of a series are counted on from one to the next.
struct Repair {
  /// Taken for errors, and filled as if they were missing. By row, and then by column.
  std::vector<Cell> cells;
  /// Taken for errors as a whole. They are dropped, or in a series filled.
  Indices rows;
  /// If the rows were divided by a scale that their noises share: how much the noises' sizes
  /// correlate. Otherwise 0.
  double shared_scale = 0;
  /// The number of missing cells.
  Index filled = 0;

  bool found_errors() const { return !cells.empty() || !rows.empty(); }
  bool empty() const { return !found_errors() && shared_scale == 0 && filled == 0; }
};

}  // namespace fastlingam
