#include "fastlingam/prune/stepwise.hpp"

#include "fastlingam/linalg/triangular.hpp"
#include "fastlingam/regression/stepwise.hpp"
#include "fastlingam/score/penalty.hpp"

namespace fastlingam {
namespace {

/// The earlier positions with a z-score above 2 in a position's regression on all of them.
/// `inverse` is that of the order's triangular factor. They are a second start, for when effects
/// cancel.
Indices promising_positions(const Matrix& inverse, Index position, Index rows) {
  Vector spreads = Vector::Zero(position);
  for (Index j = 0; j < position; ++j)
    spreads.head(j + 1) += inverse.col(j).head(j + 1).cwiseAbs2();
  Indices positions;
  for (Index j = 0; j < position; ++j) {
    if (real(rows - position - 1) * square(inverse(j, position)) > 4 * spreads[j])
      positions.push_back(j);
  }
  return positions;
}

}  // namespace

Parents prune_stepwise(const OrderedFactor& factor, const Parents& allowed, Context& context) {
  const Index rows = factor.rows;
  const Matrix inverse = invert_upper(factor.upper, context);
  const DenseCorrelations correlations(factor.correlation);
  Parents kept(allowed.size());
  std::vector<std::vector<double>> scores(allowed.size());
  const auto select_all = [&](double penalty) {
    context.parallel_for(factor.size(), regression_cost(factor.size()), [&](Index position) {
      const auto is_allowed = [&](Index j) { return contains(allowed[position], j); };
      Stepwise fit;
      double best = INFINITY;
      for (const Indices& start : {Indices(), promising_positions(inverse, position, rows)}) {
        fit.reset(correlations, position);
        for (const Index j : start) {
          if (is_allowed(j)) fit.add(j);
        }
        fit.select(partial_r2_of(penalty, rows), rows - 3, is_allowed, [](Index) { return false; });
        const double score = real(rows) / 2 * std::log(fit.residual_variance()) +
                             penalty * real(length(fit.parents()));
        if (score >= best) continue;
        best = score;
        kept[position] = sorted(fit.parents());
        scores[position].clear();
        for (const Index j : allowed[position]) {
          scores[position].push_back(squared_score(fit.partial_r2(j), rows));
        }
      }
    });
  };

  Index possible = 0;
  for (const Indices& some : allowed) possible += length(some);
  select_all(initial_penalty(possible));
  select_all(adapted_penalty(joined(scores), possible, rows));
  return kept;
}

}  // namespace fastlingam
