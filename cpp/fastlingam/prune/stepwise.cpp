#include "fastlingam/prune/stepwise.hpp"

#include "fastlingam/linalg/triangular.hpp"
#include "fastlingam/regression/edge_price.hpp"

namespace fastlingam {

Parents prune_stepwise(const OrderedFactor& factor, const Parents& allowed, Context& context) {
  const Matrix inverse = invert_upper(factor.upper, context);
  std::vector<ParentSet> sets(allowed.size());
  const auto select_all = [&](const Stepwise& stepwise) {
    context.parallel_for(factor.size(), regression_cost(factor.size()), [&](Index place) {
      const Indices promising = promising_places(inverse, place, factor.rows);
      Indices start;
      std::set_intersection(promising.begin(), promising.end(), allowed[place].begin(),
                            allowed[place].end(), std::back_inserter(start));
      const ParentSet grown = stepwise.select(place, {}, allowed[place], {});
      const ParentSet shrunk = stepwise.select(place, start, allowed[place], {});
      sets[place] = stepwise.score(shrunk) < stepwise.score(grown) ? shrunk : grown;
    });
  };

  Index possible = 0;
  for (const Indices& some : allowed) possible += length(some);
  const DenseCorrelations correlations(factor.correlation);
  const Stepwise opening(correlations, factor.rows, opening_price(possible));
  select_all(opening);
  std::vector<double> squared_scores;
  for (const ParentSet& set : sets)
    append_scores(opening, set, allowed[set.target], squared_scores);
  select_all(Stepwise(correlations, factor.rows, adapted_price(squared_scores, factor.rows)));

  Parents kept;
  for (const ParentSet& set : sets) kept.push_back(set.parents);
  return kept;
}

}  // namespace fastlingam
