#include "fastlingam/models/equations.hpp"

#include <utility>

#include "fastlingam/runtime/errors.hpp"
#include "fastlingam/stats/wald.hpp"

namespace fastlingam {
namespace {

/// Turns standardised regressions into equations in the data's units. Threads may each set their
/// own.
class Builder {
 public:
  Builder(const Sample& sample, Index variables) : sample_(sample), rows_(variables) {
    result_.intercept = sample.mean.head(variables);
    result_.noise_variance = sample.scale.head(variables).cwiseAbs2();
    result_.scale = sample.scale;
  }

  void set(Index effect, const Indices& causes, const Regression& fit) {
    for (Index k = 0; k < length(causes); ++k) {
      const double weight = fit.weights[k] * sample_.scale[effect] / sample_.scale[causes[k]];
      if (fit.weights[k] != 0) rows_[effect].emplace_back(causes[k], weight);
      result_.intercept[effect] -= weight * sample_.mean[causes[k]];
    }
    result_.noise_variance[effect] *= fit.residual_variance;
  }

  SparseEquations finish() {
    result_.graph = {std::move(rows_), sample_.cols()};
    return std::move(result_);
  }

 private:
  const Sample& sample_;
  std::vector<SparseGraph::Row> rows_;
  SparseEquations result_;
};

}  // namespace

OrderedSample order_sample(const Sample& sample, Index variables, const Indices& order,
                           Context& context) {
  Indices columns(sample.cols() - variables);
  std::iota(columns.begin(), columns.end(), variables);
  columns.insert(columns.end(), order.begin(), order.end());
  OrderedFactor factor = factor_columns(sample, columns, context);
  return {sample, std::move(columns), sample.cols() - variables, std::move(factor)};
}

Parents choose_parents(const OrderedSample& ordered, const Knowledge& knowledge,
                       const PruneOptions& pruning, Context& context) {
  const Indices& columns = ordered.columns;
  const Index places = length(columns);
  Parents allowed(places);
  for (Index place = ordered.given; place < places; ++place) {
    allowed[place].reserve(place);
    for (Index earlier = 0; earlier < place; ++earlier) {
      if (earlier < ordered.given || !knowledge.forbids_edge(columns[place], columns[earlier])) {
        allowed[place].push_back(earlier);
      }
    }
  }
  Parents parents = prune(ordered, allowed, pruning, context);
  if (knowledge.empty()) return parents;
  for (Index place = ordered.given; place < places; ++place) {
    Indices& kept = parents[place];
    for (Index earlier = ordered.given; earlier < place; ++earlier) {
      if (!knowledge.requires_edge(columns[place], columns[earlier])) continue;
      const auto position = std::lower_bound(kept.begin(), kept.end(), earlier);
      if (position == kept.end() || *position != earlier) kept.insert(position, earlier);
    }
  }
  return parents;
}

SparseEquations fit_equations(OrderedSample ordered, const Parents& parents, Context& context) {
  const Sample& sample = ordered.sample;
  const Index places = length(ordered.columns);
  Builder builder(sample, sample.cols() - ordered.given);
  context.parallel_for(places - ordered.given, regression_cost(places) / 2, [&](Index k) {
    const Index place = ordered.given + k;
    if (parents[place].empty()) return;
    Indices causes;
    for (const Index parent : parents[place]) causes.push_back(ordered.columns[parent]);
    builder.set(ordered.columns[place], causes,
                regress(ordered.factor, place, parents[place], context));
  });
  SparseEquations result = builder.finish();
  result.columns = std::move(ordered.columns);
  result.factor = std::move(ordered.factor);
  return result;
}

SparseEquations fit_families(const Sample& sample, const std::vector<Indices>& parents,
                             bool lenient, Context& context) {
  Builder builder(sample, length(parents));
  std::vector<std::vector<double>> errors(parents.size());
  context.parallel_for(length(parents), 2e3 + 2 * real(sample.rows()), [&](Index effect) {
    const Indices& causes = parents[effect];
    const Index count = length(causes);
    if (count == 0) return;
    OrderedFactor factor;
    try {
      factor = factor_columns(sample, joined<Index>({causes, {effect}}), context);
    } catch (const DataError&) {
      if (lenient) return;
      throw;
    }
    const Regression fit = regress(factor, count, first_indices(count), context);
    builder.set(effect, causes, fit);
    const Vector standardized = last_estimates(factor.upper, factor.rows, context).errors;
    for (Index k = 0; k < count; ++k) {
      const double units = sample.scale[effect] / sample.scale[causes[k]];
      if (fit.weights[k] != 0) errors[effect].push_back(standardized[k] * units);
    }
  });
  SparseEquations result = builder.finish();
  result.factor.rows = sample.rows();
  result.standard_errors = joined(errors);
  return result;
}

SparseEquations estimate_equations(const Sample& sample, Index variables, const Indices& order,
                                   const Knowledge& knowledge, const PruneOptions& pruning,
                                   Context& context) {
  OrderedSample ordered = order_sample(sample, variables, order, context);
  const Parents parents = choose_parents(ordered, knowledge, pruning, context);
  return fit_equations(std::move(ordered), parents, context);
}

}  // namespace fastlingam
