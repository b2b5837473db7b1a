// What a fitted graph is asked.
#include "bindings/graph.hpp"
#include "fastlingam/factors/posterior.hpp"
#include "fastlingam/graph/likeliest_cells.hpp"
#include "fastlingam/graph/propagation.hpp"
#include "fastlingam/graph/total_effects.hpp"
#include "fastlingam/linalg/digest.hpp"
#include "fastlingam/stats/depth.hpp"
#include "fastlingam/stats/edge_checks.hpp"
#include "fastlingam/stats/edge_support.hpp"
#include "fastlingam/stats/noise_density.hpp"
#include "fastlingam/stats/scatter.hpp"

namespace fastlingam::bindings {
namespace {

/// Returns work(graph, context), run without the GIL.
template <class Work>
auto on_graph(const py::handle& given, const Resources& resources, const Work& work) {
  const SparseGraph graph = graph_from(given);
  return run(resources, [&](Context& context) { return work(graph, context); });
}

/// Returns work(columns, graph, context), likewise.
template <class Work>
auto on_table(const Array& array, const py::handle& given, const Resources& resources,
              const Work& work) {
  const Table table = view(array);
  return on_graph(given, resources, [&](const SparseGraph& graph, Context& context) {
    return work(copy_columns(table, context), graph, context);
  });
}

py::list scatters(const Array& array, const py::handle& given, const Indices& edges, Index bins,
                  const Resources& resources) {
  const auto work = [&](const auto& columns, const SparseGraph& graph, Context& context) {
    return binned_scatters(columns, graph, edges, bins, context);
  };
  py::list result;
  for (const Scatter& scatter : on_table(array, given, resources, work)) {
    py::list axes;
    for (const Axis& axis : scatter.axes) axes.append(py::make_tuple(axis.low, axis.step));
    result.append(
        py::dict("axes"_a = axes, "centre"_a = scatter.centre, "counts"_a = scatter.counts));
  }
  return result;
}

/// The two kinds of p-value, and then the members of EdgeSupport.
py::tuple edge_checks(const Array& array, const py::handle& given, bool with_directions,
                      const Resources& resources) {
  const auto work = [&](Columns<double> columns, const SparseGraph& graph, Context& context) {
    EdgeChecks checks = check_edges(columns, graph, context);
    return std::pair(std::move(checks),
                     edge_support(std::move(columns), graph, with_directions, context));
  };
  const auto [checks, support] = on_table(array, given, resources, work);
  py::array_t<bool> is_crowded(length(support.is_crowded));
  std::copy(support.is_crowded.begin(), support.is_crowded.end(), is_crowded.mutable_data());
  return py::make_tuple(
      py::make_tuple(to_array(checks.cause), to_array(checks.noises)),
      py::make_tuple(to_array(support.kept), to_array(support.gap), to_array(support.rival_gap),
                     is_crowded, to_array(support.direction)),
      py::make_tuple(to_array(checks.cause_size), to_array(checks.noises_size),
                     to_array(checks.curve), to_array(checks.monotone)));
}

void bind_effects(py::module_& module) {
  module.def("effects_on", [](const py::handle& graph, Index effect) {
    return effects_on(graph_from(graph), effect);
  });
  module.def("edge_totals", [](const py::handle& graph, const Resources& resources) {
    return to_array(on_graph(graph, resources, edge_totals));
  });
  module.def("acyclic_subset", [](const std::vector<std::pair<Index, Index>>& edges, Index size,
                                  const Resources& resources) {
    return run(resources, [&](Context& context) { return acyclic_subset(edges, size, context); });
  });
  module.def("propagate", [](const py::handle& given, Matrix inputs, const Resources& resources) {
    return on_graph(given, resources, [&](const SparseGraph& graph, Context& context) {
      return propagate(graph, std::move(inputs), context);
    });
  });
  module.def("steady_state",
             [](const py::handle& given, const Vector& inputs, const Resources& resources) {
               return on_graph(given, resources, [&](const SparseGraph& graph, Context& context) {
                 return steady_state(graph, inputs, context);
               });
             });
  module.def("steps_to_forget",
             [](const py::handle& given, double share, const Resources& resources) {
               return on_graph(given, resources, [&](const SparseGraph& graph, Context& context) {
                 return steps_to_forget(graph, share, context);
               });
             });
}

void bind_noises(py::module_& module) {
  module.def("check_edges", edge_checks);
  module.def("noise_densities",
             [](const Array& array, const py::handle& graph, const Resources& resources) {
               NoiseDensities found = on_table(array, graph, resources, fit_noise_densities);
               return py::make_tuple(std::move(found.levels), std::move(found.knots));
             });
  module.def("log_densities",
             [](Vector levels, Matrix knots, const Array& array, const Resources& resources) {
               const Table noises = view(array);
               const NoiseDensities densities{std::move(levels), std::move(knots)};
               return run(resources, [&](Context& context) {
                 return log_densities(densities, noises, context);
               });
             });
  module.def("log_tails", [](Vector levels, Matrix knots, const Array& array,
                             const Resources& resources) {
    const Table noises = view(array);
    const NoiseDensities densities{std::move(levels), std::move(knots)};
    return run(resources, [&](Context& context) { return log_tails(densities, noises, context); });
  });
  module.def("draw_noises", [](Vector levels, Matrix knots, Index rows, std::uint64_t seed,
                               const Resources& resources) {
    const NoiseDensities densities{std::move(levels), std::move(knots)};
    return run(resources,
               [&](Context& context) { return draw_noises(densities, rows, seed, context); });
  });
}

void bind_factors(py::module_& module) {
  module.def("infer_factors", [](const Array& array, const Matrix& loadings,
                                 const Vector& variances, bool drawn, const Resources& resources) {
    const Table residuals = view(array);
    return run(resources, [&](Context& context) {
      return infer_factors(residuals, loadings, variances, drawn, context);
    });
  });
  module.def("marginal_log_densities",
             [](Vector levels, Matrix knots, const Array& array, const Matrix& loadings,
                const Vector& variances, const Resources& resources) {
               const Table residuals = view(array);
               const NoiseDensities densities{std::move(levels), std::move(knots)};
               return run(resources, [&](Context& context) {
                 return marginal_log_densities(densities, residuals, loadings, variances, context);
               });
             });
}

}  // namespace

void bind_questions(py::module_& module) {
  bind_effects(module);
  bind_noises(module);
  bind_factors(module);
  module.def("scatters", scatters);
  module.def(
      "has_uneven_depth", [](const Array& array, Index covariates, const Resources& resources) {
        const Table table = view(array);
        return run(resources,
                   [&](Context& context) { return has_uneven_depth(table, covariates, context); });
      });
  module.def("digest", [](const Array& array, const Resources& resources) {
    const Table table = view(array);
    return run(resources, [&](Context& context) { return digest(table, context); });
  });
  module.def(
      "with_likeliest_cells", [](Matrix table, const py::handle& given, const Vector& intercept,
                                 const Vector& variances, const Resources& resources) {
        return on_graph(given, resources, [&](const SparseGraph& graph, Context& context) {
          return with_likeliest_cells(std::move(table), graph, intercept, variances, context);
        });
      });
}

}  // namespace fastlingam::bindings
