// Variables that act through several columns: a category's levels, or a curve's basis.
#pragma once

#include "fastlingam/regression/sample.hpp"

namespace fastlingam {

enum class Kind : char { kContinuous, kNominal, kOrdered, kCount };

/// Its columns are centred, of mean square 1, and orthogonal.
struct Block {
  Index size() const { return columns.cols(); }

  /// As a cause, the variable acts through the first few. They are a nominal one's indicators, or
  /// else a line and then any columns of a natural cubic spline, each with one more knot.
  Columns<double> columns;
  /// How many of them stand for the variable itself, and so are the fewest that an edge uses.
  Index own = 1;
  /// By row: a discrete variable's class, from 0. A continuous one has none.
  Indices classes;
  /// What the logarithm of an effect's noise size may be linear in.
  Columns<double> spreads;
};

/// One for each column of the sample.
std::vector<Block> blocks_of(const Sample& sample, const std::vector<Kind>& kinds, bool curves,
                             Context& context);

}  // namespace fastlingam
