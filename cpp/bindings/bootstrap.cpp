#include "fastlingam/bootstrap/bootstrap.hpp"

#include <memory>

#include "bindings/graph.hpp"
#include "bindings/options.hpp"
#include "fastlingam/stats/quantiles.hpp"

namespace fastlingam::bindings {
namespace {

/// `autoregression` is None, or its weights, intercept, residuals and any moving average.
py::list run_draws(
    const std::vector<Array>& arrays,
    const std::optional<std::tuple<Matrix, Vector, Array, std::optional<Matrix>>>& autoregression,
    const std::optional<std::vector<Indices>>& clusters, const py::handle& options, Index first,
    Index count, const Resources& resources) {
  std::unique_ptr<Resampler> resampler;
  if (autoregression) {
    const auto& [weights, intercept, residuals, moving_average] = *autoregression;
    resampler = std::make_unique<SeriesResampler>(
        views(arrays), weights, intercept, view(residuals), moving_average.value_or(Matrix()));
  } else if (clusters) {
    resampler = std::make_unique<ClusterResampler>(views(arrays), *clusters);
  } else {
    resampler = std::make_unique<RowResampler>(views(arrays));
  }
  const Model model = model_from(options);
  const std::vector<Draw> draws = run(resources, [&](Context& context) {
    return bootstrap(*resampler, model, first, count, context);
  });
  py::list result;
  for (const Draw& draw : draws) {
    py::list groups;
    for (const SparseGraph& graph : draw.groups) groups.append(to_python(graph));
    result.append(py::make_tuple(groups, draw.attempt, draw.converged));
  }
  return result;
}

Matrix quantiles_by_key(const py::object& keys, const py::object& values, const py::object& wanted,
                        const std::vector<double>& levels, Index draws,
                        const Resources& resources) {
  const auto own_keys = to_vector<Index>(keys);
  const auto own_values = to_vector<double>(values);
  const auto own_wanted = to_vector<Index>(wanted);
  return run(resources, [&](Context& context) {
    return keyed_quantiles(own_keys, own_values, own_wanted, levels, draws, context);
  });
}

}  // namespace

void bind_bootstrap(py::module_& module) {
  module.def("bootstrap", run_draws);
  module.def("drawn_rows", [](std::uint64_t seed, Index draw, Index attempt,
                              const Indices& pool_sizes, Index pool) {
    return to_array(drawn_rows(seed, draw, attempt, pool_sizes).at(pool));
  });
  module.def("keyed_quantiles", quantiles_by_key);
  module.def("check_tables", [](const std::vector<Array>& arrays, bool with_correlations,
                                const Resources& resources) {
    const std::vector<Table> tables = views(arrays);
    run(resources, [&](Context& context) { checked_samples(tables, with_correlations, context); });
  });
}

}  // namespace fastlingam::bindings
