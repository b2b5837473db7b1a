// What a model needs of tables of some shape, known before any of them is read.
#pragma once

#include "fastlingam/models/model.hpp"

namespace fastlingam {

struct Requirements {
  /// Those of all the tables together, with their past values beside them.
  Index rows = 0;
  Index columns = 0;
  /// Whether it is fitted without the matrix of all correlations.
  bool is_wide = false;
  /// The distinct rows that each resample must hold.
  Index distinct_rows = 0;
  bool takes_redundant_columns = false;
};

/// `rows` has those of each table.
Requirements requirements(const Model& model, const Indices& rows, Index columns);

}  // namespace fastlingam
