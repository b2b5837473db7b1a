#include "fastlingam/prune/pruning.hpp"

#include "fastlingam/prune/adaptive_lasso.hpp"
#include "fastlingam/prune/model_fit.hpp"
#include "fastlingam/prune/resampling.hpp"
#include "fastlingam/prune/stepwise.hpp"

namespace fastlingam {
namespace {

Parents prune_by_lasso(const OrderedSample& ordered, const Parents& allowed, double power,
                       Context& context) {
  const Index positions = length(allowed);
  Parents kept(positions);
  context.parallel_for(positions - ordered.exogenous, 4 * regression_cost(positions), [&](Index k) {
    const Index position = positions - 1 - k;  // the dearest first
    kept[position] = adaptive_lasso(ordered.factor, position, allowed[position], power, context);
  });
  return kept;
}

/// One per allowed edge, by effect and then by cause.
Vector edge_p_values(const OrderedSample& ordered, const Parents& allowed,
                     const PruneOptions& options, Context& context) {
  std::vector<Estimates> estimates;
  if (options.method == Pruning::kResampling) {
    estimates = resampled_estimates(ordered, allowed, options.seed, context);
  } else if (options.wald_statistics.size() == 0) {
    estimates = regression_estimates(ordered.factor, allowed, context);
  }
  std::vector<double> p_values;
  for (Index position = 0; position < length(allowed); ++position) {
    for (Index k = 0; k < length(allowed[position]); ++k) {
      const Index cause = allowed[position][k];
      double p_value = NAN;
      if (estimates.empty()) {
        // ICA's order puts the larger of a pair's two estimates below the diagonal.
        p_value = 2 * wald_p_value(options.wald_statistics(ordered.columns[position],
                                                           ordered.columns[cause]));
      } else {
        const bool inflated =
            ordered.inflation.size() > 0 && options.method != Pruning::kResampling;
        p_value =
            wald_p_value(square(estimates[position].weights[k] / estimates[position].errors[k]) /
                         (inflated ? ordered.inflation(position, cause) : 1));
      }
      p_values.push_back(p_value < 1 ? p_value : 1);
    }
  }
  return Eigen::Map<Vector>(p_values.data(), length(p_values));
}

Parents prune_by_tests(const OrderedSample& ordered, const Parents& allowed,
                       const PruneOptions& options, Context& context) {
  const Vector p_values = edge_p_values(ordered, allowed, options, context);
  const Vector adjusted = adjust_p_values(p_values, options.correction);
  Parents significant(allowed.size());
  std::vector<std::pair<double, EdgePosition>> doubtful;
  // The level that the correction has in effect applied to one test.
  double level =
      options.alpha / (options.correction == Correction::kNone ? 1 : real(p_values.size()));
  Index edge = 0;
  for (Index position = 0; position < length(allowed); ++position) {
    for (const Index cause : allowed[position]) {
      if (adjusted[edge] <= options.alpha) {
        significant[position].push_back(cause);
        level = std::max(level, p_values[edge]);
      } else {
        doubtful.push_back({p_values[edge], {position, cause}});
      }
      ++edge;
    }
  }
  if (options.method != Pruning::kModelFit) return significant;

  std::stable_sort(doubtful.begin(), doubtful.end(),
                   [](const auto& a, const auto& b) { return a.first > b.first; });
  std::vector<EdgePosition> least_significant_first;
  least_significant_first.reserve(doubtful.size());
  for (const auto& entry : doubtful) least_significant_first.push_back(entry.second);
  return prune_by_model_fit(ordered, allowed, least_significant_first, level, options.alpha,
                            context);
}

}  // namespace

Parents prune(const OrderedSample& ordered, const Parents& allowed, const PruneOptions& options,
              Context& context) {
  if (options.method == Pruning::kNone) return allowed;
  if (options.method == Pruning::kAdaptiveLasso)
    return prune_by_lasso(ordered, allowed, options.lasso_power, context);
  if (options.method == Pruning::kStepwise) return prune_stepwise(ordered.factor, allowed, context);
  return prune_by_tests(ordered, allowed, options, context);
}

}  // namespace fastlingam
