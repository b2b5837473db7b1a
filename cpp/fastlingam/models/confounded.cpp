#include "fastlingam/models/confounded.hpp"

#include <utility>

#include "fastlingam/confounding/district.hpp"
#include "fastlingam/confounding/mixed_search.hpp"
#include "fastlingam/models/filled_cells.hpp"
#include "fastlingam/runtime/errors.hpp"
#include "fastlingam/search/constraints.hpp"

namespace fastlingam {
namespace {

constexpr double kTolerance = 1e-7;

/// The order nearest to `wanted` that both the edges and the knowledge allow.
Indices order_near(const Indices& wanted, const SparseGraph& graph, Knowledge knowledge) {
  knowledge.absence_orders = false;
  knowledge.edges = Claims();
  knowledge.listed_edges.clear();
  for (Index v = 0; v < graph.variables(); ++v) {
    for (Index k = graph.starts[v]; k < graph.starts[v + 1]; ++k)
      knowledge.listed_edges.push_back({v, graph.causes[k], 1});
  }
  const std::vector<double> keys =
      Constraints(knowledge, graph.variables(), graph.variables()).keys_near(wanted);
  Indices order = wanted;
  std::sort(order.begin(), order.end(), [&](Index a, Index b) { return keys[a] < keys[b]; });
  return order;
}

/// Also writes each variable's noise, in its standard deviations, if there is room for them.
SparseEquations equations_of(const MixedGraph& graph, const Sample& sample, Columns<double>* noises,
                             Context& context) {
  const Index size = sample.cols();
  SparseEquations result;
  result.intercept = sample.mean;
  result.noise_variance.resize(size);
  result.scale = sample.scale;
  result.factor.rows = sample.rows();
  std::vector<SparseGraph::Row> rows(size);
  std::vector<std::vector<double>> errors(size);
  context.parallel_for(size, 1e4, [&](Index first) {
    const Indices members = Variant(graph).district_of(first);
    if (members[0] != first) return;
    const District district = fit_district(sample, Variant(graph), members, kTolerance);
    if (district.gaussian_cost == HUGE_VAL) {
      throw DataError(
          "column {first} is so nearly a linear function of others that it has no noise", {first},
          "remove it");
    }
    const Columns<double> own = noises_of(district, sample);
    for (Index a = 0; a < length(members); ++a) {
      const Index v = members[a];
      if (noises != nullptr) noises->vector(v) = own.vector(a);
      result.noise_variance[v] =
          square(sample.scale[v]) * own.vector(a).squaredNorm() / real(sample.rows());
      for (Index k = 0; k < length(graph[v].parents); ++k) {
        const Index parent = graph[v].parents[k];
        const double units = sample.scale[v] / sample.scale[parent];
        const double weight = -district.unmixing(a, position_in(district.columns, parent)) * units;
        rows[v].emplace_back(parent, weight);
        errors[v].push_back(district.standard_errors[a][k] * units);
        result.intercept[v] -= weight * sample.mean[parent];
      }
    }
  });
  result.graph = {std::move(rows), size};
  result.standard_errors = joined(errors);
  for (Index v = 0; v < size; ++v) {
    for (const Index sibling : graph[v].siblings) {
      if (v < sibling) result.graph.confounded.emplace_back(v, sibling);
    }
  }
  return result;
}

/// Without its bidirected edges a graph takes hidden causes for dirt, so the draft is the whole
/// fit.
class ConfoundedDraft final : public Draft {
 public:
  ConfoundedDraft(const Prepared& prepared, const Settings& settings, Context& context)
      : settings_{settings.knowledge, PruneOptions(), settings.seed} {
    settings_.pruning.method = Pruning::kStepwise;
    settings_.pruning.for_tests = false;
    start_ = draft_search(prepared, {false, 0, Robust::kNever}, settings_, context);
    const SparseFit plain = start_->finish(0);
    const Sample& sample = samples()[0];
    const MixedGraph graph =
        search_mixed_graph(sample, plain.groups[0].graph, settings.knowledge, context);
    noises_ = Columns<double>(sample.rows(), sample.cols(), context);
    SparseEquations equations = equations_of(graph, sample, &noises_, context);
    discount_filled_cells(sample.observed, equations, context);
    if (prepared.is_resample()) {
      equations = equations_of(graph, repeated_sample(prepared, 0, 0, context), nullptr, context);
    }
    fit_.order = order_near(plain.order, equations.graph, settings.knowledge);
    fit_.groups.push_back(std::move(equations));
  }

  /// That of the acyclic start, whose noises are taken to be independent.
  double score() const override { return start_->score(); }
  const Indices& order() const override { return fit_.order; }
  SparseGraph graph() const override { return fit_.groups[0].graph; }
  const Samples& samples() const override { return start_->samples(); }
  const double* residual(Index /*group*/, Index variable) const override {
    return noises_.col(variable);
  }
  SparseFit finish(double /*min_share*/) override { return std::move(fit_); }

 private:
  Settings settings_;
  std::unique_ptr<Draft> start_;
  Columns<double> noises_;
  SparseFit fit_;
};

}  // namespace

std::unique_ptr<Draft> draft_confounded(const Prepared& prepared, const SearchOptions& options,
                                        const Settings& settings, Context& context) {
  if (options.given != 0) throw std::invalid_argument("every column must have an equation");
  return std::make_unique<ConfoundedDraft>(prepared, settings, context);
}

}  // namespace fastlingam
