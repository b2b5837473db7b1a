#pragma once

#include <memory>

#include "fastlingam/graph/sparse_graph.hpp"
#include "fastlingam/linalg/columns.hpp"
#include "fastlingam/regression/observed.hpp"

namespace fastlingam {

struct Adjustment;

/// A table whose columns have mean 0 and variance 1 (the divisor is the row count).
struct Sample {
  Columns<double> values;
  Vector mean;
  Vector scale;
  /// The rounding error of each column's values, in standard deviations.
  Vector resolution;
  /// Empty if the table is too wide to hold them.
  Matrix correlation;
  Observed observed = {};
  /// Null unless covariates were regressed out of it.
  std::shared_ptr<const Adjustment> adjustment = {};

  Index rows() const { return values.rows(); }
  Index cols() const { return values.cols(); }
  /// Less one for each covariate that was regressed out.
  Index free_rows() const;
  /// As it was before that.
  const Sample& unadjusted() const;
  /// From the matrix if there is one, and otherwise from the rows.
  double correlation_of(Index i, Index j) const;
  Matrix correlations_among(const Indices& columns) const;
};

struct Adjustment {
  /// Without its correlations.
  Sample before;
  /// A row for each covariate and a column for each of the sample's, in the data's units.
  Matrix slopes;
  /// Those of the covariates.
  Vector means;
  Index rank = 0;
};

inline Index Sample::free_rows() const { return rows() - (adjustment ? adjustment->rank : 0); }

inline const Sample& Sample::unadjusted() const { return adjustment ? adjustment->before : *this; }

/// Groups that have the same columns.
using Samples = std::vector<Sample>;

Index total_rows(const Samples& samples);
Index fewest_free_rows(const Samples& samples);

inline bool has_filled_cells(const Samples& samples) {
  return std::any_of(samples.begin(), samples.end(),
                     [](const Sample& sample) { return !sample.observed.is_complete(); });
}

/// Throws DataError for a column that is constant, not finite, or of a size whose square is not.
Sample standardize(const Table& table, Context& context);

enum class Constants : char { kRefused, kZeroed };

/// The same without the correlations.
Sample standardize_columns(const Table& table, Context& context,
                           Constants constants = Constants::kRefused);
Sample standardize_columns(Columns<double> columns, Context& context,
                           Constants constants = Constants::kRefused);

/// Divides each value's distance from the column's weighted mean by its row's scale. Least squares
/// on columns like this is weighted least squares on the original ones.
void reweight_rows(double* column, const Vector& scales);

/// Each variable less its weighted causes, in the variable's standard deviations. The graph's
/// weights are in the data's units.
Columns<double> standardized_residuals(const Sample& sample, const SparseGraph& graph,
                                       Context& context);

void add_correlations(Sample& sample, Context& context);

/// An order of the columns, and a sign for each, that depend on their values alone: not on their
/// positions or units. A search that starts from these gives one answer for any layout of a table.
struct CanonicalColumns {
  Indices order;
  Vector signs;
};

CanonicalColumns canonical_columns(const Sample& sample, Context& context);

}  // namespace fastlingam
