#include "fastlingam/prune/stepwise.hpp"

#include "fastlingam/linalg/triangular.hpp"
#include "fastlingam/regression/edge_price.hpp"
#include "fastlingam/regression/stepwise.hpp"

namespace fastlingam {
namespace {

/// The earlier places with a z-score above 2 in a place's regression on all of them. `inverse` is
/// that of the order's triangular factor. They are a second start, for when effects cancel.
Indices promising_places(const Matrix& inverse, Index place, Index rows) {
  Vector spreads = Vector::Zero(place);
  for (Index j = 0; j < place; ++j) spreads.head(j + 1) += inverse.col(j).head(j + 1).cwiseAbs2();
  Indices places;
  for (Index j = 0; j < place; ++j) {
    if (real(rows - place - 1) * square(inverse(j, place)) > 4 * spreads[j]) places.push_back(j);
  }
  return places;
}

}  // namespace

Parents prune_stepwise(const OrderedFactor& factor, const Parents& allowed, Context& context) {
  const Index rows = factor.rows;
  const Matrix inverse = invert_upper(factor.upper, context);
  const DenseCorrelations correlations(factor.correlation);
  Parents kept(allowed.size());
  std::vector<std::vector<double>> scores(allowed.size());
  const auto select_all = [&](double price) {
    context.parallel_for(factor.size(), regression_cost(factor.size()), [&](Index place) {
      const auto is_allowed = [&](Index j) { return contains(allowed[place], j); };
      Stepwise fit;
      double best = INFINITY;
      for (const Indices& start : {Indices(), promising_places(inverse, place, rows)}) {
        fit.reset(correlations, place);
        for (const Index j : start) {
          if (is_allowed(j)) fit.add(j);
        }
        fit.select(strength_of(price, rows), rows - 3, is_allowed, [](Index) { return false; });
        const double score = real(rows) / 2 * std::log(fit.residual_variance()) +
                             price * real(length(fit.parents()));
        if (score >= best) continue;
        best = score;
        kept[place] = sorted(fit.parents());
        scores[place].clear();
        for (const Index j : allowed[place]) {
          scores[place].push_back(squared_score(fit.strength(j), rows));
        }
      }
    });
  };

  Index possible = 0;
  for (const Indices& some : allowed) possible += length(some);
  select_all(opening_price(possible));
  select_all(adapted_price(joined(scores), possible, rows));
  return kept;
}

}  // namespace fastlingam
