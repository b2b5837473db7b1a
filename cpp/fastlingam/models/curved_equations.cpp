#include "fastlingam/models/curved_equations.hpp"

#include <algorithm>
#include <cmath>

#include "fastlingam/linalg/sorting.hpp"

namespace fastlingam {
namespace {

/// A curve is stored at so many quantiles of its cause, and at as many even steps.
constexpr Index kPlaces = 48;

/// Rows with distinct values, in the order of those. For a discrete column they have every value.
Indices rows_to_store(const Sample& sample, Index column, bool is_discrete) {
  const double* values = sample.values.col(column);
  Indices order = sorting_order(values, sample.rows());
  if (!sample.observed.is_complete()) {
    // A filled cell can lie beyond all real ones, where nothing is known of the curve.
    Vector seen = Vector::LinSpaced(sample.rows(), 0, real(sample.rows() - 1)).array().round();
    const Index count = sample.observed.compact({column}, seen.data());
    const auto is_filled = [&](Index r) {
      return count > 0 && !std::binary_search(seen.begin(), seen.begin() + count, real(r));
    };
    order.erase(std::remove_if(order.begin(), order.end(), is_filled), order.end());
  }
  const Index rows = length(order);
  const double range = values[order.back()] - values[order.front()];
  Indices stored{order.front()};
  for (Index k = 1, last = 0; k < rows; ++k) {
    const double step = values[order[k]] - values[stored.back()];
    const double next = k + 1 < rows ? values[order[k + 1]] - values[stored.back()] : HUGE_VAL;
    // The second row from either end keeps an outer piece within the spline's straight tail.
    const bool is_due =
        (k - last) * kPlaces >= rows || next * kPlaces > range || k == 1 || k + 2 == rows;
    if (is_discrete ? step == 0 : !is_due || step <= 1e-6 * range) continue;
    stored.push_back(order[k]);
    last = k;
  }
  return stored;
}

Matrix rows_of(const Columns<double>& columns, const Indices& rows, Index count) {
  return Matrix::NullaryExpr(length(rows), count,
                             [&](Index r, Index a) { return columns.col(a)[rows[r]]; });
}

class Describer {
 public:
  Describer(const Table& table, const Sample& sample, const std::vector<Block>& blocks,
            Context& context)
      : table_(table),
        sample_(sample),
        blocks_(blocks),
        rows_(blocks.size()),
        along_(blocks.size()) {
    context.parallel_for(length(blocks), 30 * real(sample.rows()), [&](Index j) {
      rows_[j] = rows_to_store(sample, j, is_discrete(j));
      along_[j] = Vector::NullaryExpr(blocks[j].size(), [&](Index a) {
        return blocks[j].columns.vector(a).dot(sample.values.vector(j)) / real(sample.rows());
      });
    });
  }

  bool is_discrete(Index j) const { return !blocks_[j].classes.empty(); }

  /// Whether its weight says it all. A constant cause has no curve.
  bool is_line(const TermFit& term, Index cause, Index effect) const {
    return rows_[cause].size() == 1 || (term.weights.size() == 1 && term.size_slopes.size() == 0 &&
                                        !is_discrete(cause) && !is_discrete(effect));
  }

  /// In standard deviations. It is never quite zero, which would be no edge.
  double slope(const TermFit& term, Index cause, Index effect) const {
    const double found = on_values(term, effect).dot(along_[cause].head(term.weights.rows()));
    return std::copysign(std::max(std::abs(found), 1e-12), found);
  }

  /// `odds` has the term's columns of W, if the effect is discrete.
  Curve curve(const TermFit& term, Index cause, Index effect, const Matrix& odds) const {
    const Indices& rows = rows_[cause];
    const Matrix columns = rows_of(blocks_[cause].columns, rows, term.weights.rows());
    Curve found{cause, effect, values_of(cause), Vector::Zero(length(rows)),
                rows_of(blocks_[cause].spreads, rows, term.size_slopes.size()) * term.size_slopes};
    if (term.weights.rows() > 1 || (is_discrete(cause) && rows.size() > 2)) {
      const Vector line = slope(term, cause, effect) * sample_.values.vector(cause)(rows);
      found.bend = sample_.scale[effect] * (columns * on_values(term, effect) - line);
    }
    if (is_discrete(effect)) found.pulls = columns.lazyProduct(odds.transpose());
    found.is_only_size = term.is_only_size;
    return found;
  }

  /// The values of one class of counts share its chance as they did in the table.
  Levels levels(Index variable, const OddsFit& odds) const {
    const Block& block = blocks_[variable];
    const Indices& rows = rows_[variable];
    Levels found{variable, values_of(variable), Vector::Zero(length(rows)),
                 rows_of(block.columns, rows, block.own)};
    Vector class_sizes = Vector::Zero(odds.intercepts.size());
    for (Index r = 0; r < table_.rows; ++r) {
      const auto place =
          std::lower_bound(found.values.begin(), found.values.end() - 1, table_(r, variable));
      found.intercepts[place - found.values.begin()] += 1;
      class_sizes[block.classes[r]] += 1;
    }
    for (Index k = 0; k < length(rows); ++k) {
      const Index own = block.classes[rows[k]];
      found.intercepts[k] = odds.intercepts[own] + std::log(found.intercepts[k] / class_sizes[own]);
    }
    return found;
  }

 private:
  Vector values_of(Index j) const {
    return Vector::NullaryExpr(length(rows_[j]), [&](Index k) { return table_(rows_[j][k], j); });
  }

  /// The weights of the term's columns on the effect's standardised values.
  Vector on_values(const TermFit& term, Index effect) const {
    return term.weights * along_[effect].head(term.weights.cols());
  }

  const Table& table_;
  const Sample& sample_;
  const std::vector<Block>& blocks_;
  /// By variable: the rows at which its curves are stored, and its columns' correlations with it.
  std::vector<Indices> rows_;
  std::vector<Vector> along_;
};

}  // namespace

std::optional<SparseEquations> curved_equations(const Table& table, const Sample& sample,
                                                const std::vector<Block>& blocks,
                                                const std::vector<FamilyFit>& fits,
                                                const std::vector<Indices>& parents,
                                                Context& context) {
  const Describer describer(table, sample, blocks, context);
  std::vector<Curves> curves(fits.size());
  std::vector<std::vector<Levels>> levels(fits.size());
  const auto describe = [&](Index v) {
    const FamilyFit& fit = fits[v];
    const Index count = length(parents[v]);
    Equation own{{Vector(count), fit.residual_variance}, Vector(count)};
    for (Index k = 0, column = 0; k < count; column += fit.terms[k++].weights.rows()) {
      const TermFit& term = fit.terms[k];
      const double slope = own.regression.weights[k] = describer.slope(term, parents[v][k], v);
      const double odds = std::max(term.partial_r2, 1e-12) / std::max(1 - term.partial_r2, 1e-15);
      own.standard_errors[k] = std::abs(slope) / std::sqrt(odds * real(sample.rows() - count - 1));
      if (describer.is_line(term, parents[v][k], v)) continue;
      const Matrix pulls = describer.is_discrete(v)
                               ? Matrix(fit.odds.weights.middleCols(column, term.weights.rows()))
                               : Matrix();
      curves[v].push_back(describer.curve(term, parents[v][k], v, pulls));
    }
    if (!curves[v].empty()) curves[v][0].offset = sample.scale[v] * fit.intercept;
    if (describer.is_discrete(v)) levels[v].push_back(describer.levels(v, fit.odds));
    return own;
  };
  SparseEquations found = fit_families(sample, parents, describe, false, context);
  found.shapes = {joined(curves), joined(levels)};
  if (found.shapes.curves.empty() && found.shapes.levels.empty()) return std::nullopt;
  for (const FamilyFit& fit : fits) {
    for (const TermFit& term : fit.terms) found.shares.push_back(term.share);
  }
  return found;
}

}  // namespace fastlingam
