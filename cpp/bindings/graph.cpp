#include "bindings/graph.hpp"

#include "fastlingam/graph/propagation.hpp"
#include "fastlingam/graph/residuals.hpp"
#include "fastlingam/graph/total_effects.hpp"

namespace fastlingam::bindings {

py::tuple to_python(const SparseGraph& graph) {
  Indices flat_indices = graph.causes;
  for (Index i = 0; i < graph.variables(); ++i) {
    for (Index k = graph.starts[i]; k < graph.starts[i + 1]; ++k)
      flat_indices[k] += i * graph.columns;
  }
  return py::make_tuple(py::make_tuple(graph.variables(), graph.columns), to_array(flat_indices),
                        to_array(graph.weights), py::tuple(py::cast(graph.confounded)));
}

SparseGraph graph_from(const py::handle& graph) {
  const auto [variables, columns] = graph.attr("shape").cast<std::pair<Index, Index>>();
  const auto flat_indices = to_vector<Index>(graph.attr("places"));
  SparseGraph result;
  result.columns = columns;
  result.weights = to_vector<double>(graph.attr("weights"));
  result.confounded = graph.attr("confounded").cast<decltype(result.confounded)>();
  if (variables < 0 || columns < variables) {
    throw std::invalid_argument("the matrix has too few columns");
  }
  result.starts.assign(variables + 1, 0);
  Index last = -1;
  for (const Index flat_index : flat_indices) {
    if (flat_index <= last || flat_index >= variables * columns) break;
    ++result.starts[flat_index / columns + 1];
    result.causes.push_back(flat_index % columns);
    last = flat_index;
  }
  if (result.edges() != length(flat_indices) || result.edges() != length(result.weights)) {
    throw std::invalid_argument("the edges do not fit the graph");
  }
  std::partial_sum(result.starts.begin(), result.starts.end(), result.starts.begin());
  return result;
}

namespace {

/// None if there are more than `most_edges`.
py::object limited_total_effects(const py::handle& given, Index most_edges,
                                 const Resources& resources) {
  const SparseGraph graph = graph_from(given);
  try {
    return to_python(run(
        resources, [&](Context& context) { return total_effects(graph, context, most_edges); }));
  } catch (const std::length_error&) {
    return py::none();
  }
}

}  // namespace

void bind_graph(py::module_& module) {
  module.def("topological_order",
             [](const py::handle& graph) { return topological_order(graph_from(graph)); });
  module.def("effects_of", [](const py::handle& graph, Index cause) {
    return effects_of(graph_from(graph), cause);
  });
  module.def("undetermined_effects", [](const py::handle& given, const Indices& causes) {
    const SparseGraph graph = graph_from(given);
    std::vector<Indices> found;
    found.reserve(causes.size());
    for (const Index cause : causes) found.push_back(undetermined_effects(graph, cause));
    return found;
  });
  module.def("total_effects", limited_total_effects);
  module.def("growth_rate", [](const py::handle& given, const Resources& resources) {
    const SparseGraph graph = graph_from(given);
    return run(resources, [&](Context& context) { return growth_rate(graph, context); });
  });
  module.def("residuals", [](const Array& array, const py::handle& given, const Vector& intercept,
                             const Resources& resources) {
    const Table table = view(array);
    const SparseGraph graph = graph_from(given);
    return run(resources,
               [&](Context& context) { return graph_residuals(table, graph, intercept, context); });
  });
}

}  // namespace fastlingam::bindings
