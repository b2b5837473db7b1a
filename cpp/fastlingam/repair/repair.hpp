// What may be done to a dirty table, and the account of what was.
#pragma once

#include "fastlingam/linalg/matrix.hpp"

namespace fastlingam {

/// Whether to make a repair: where there is evidence for it, or regardless.
enum class Robust : char { kAuto, kAlways, kNever };

/// With fewer rows, a table is not checked, and nothing is repaired unasked.
inline constexpr Index kMinRowsToJudge = 30;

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
  /// The rows that were left out because they have no value at all.
  Index empty_rows = 0;
  /// The columns that no row observes together, the lower number first. They can have no edge.
  std::vector<std::pair<Index, Index>> unseen_pairs;

  bool found_errors() const { return !cells.empty() || !rows.empty(); }
};

}  // namespace fastlingam
