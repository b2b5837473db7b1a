#include "bindings/graph.hpp"
#include "bindings/options.hpp"
#include "fastlingam/score/block_score.hpp"

namespace fastlingam::bindings {
namespace {

Shapes shapes_from(const py::handle& given) {
  Shapes shapes;
  for (const py::handle& own : given.attr("curves")) {
    shapes.curves.push_back({own.attr("cause").cast<Index>(), own.attr("effect").cast<Index>(),
                             own.attr("places").cast<Vector>(), own.attr("bend").cast<Vector>(),
                             own.attr("log_size").cast<Vector>(), own.attr("pulls").cast<Matrix>(),
                             own.attr("offset").cast<double>()});
  }
  for (const py::handle& own : given.attr("levels")) {
    shapes.levels.push_back({own.attr("variable").cast<Index>(), own.attr("values").cast<Vector>(),
                             own.attr("intercepts").cast<Vector>(),
                             own.attr("codes").cast<Matrix>()});
  }
  return shapes;
}

/// The score of the first column given all the others, but for the penalty of its edges.
double first_block_cost(const Array& array, const py::handle& names, bool curves, double trust,
                        const Resources& resources) {
  const Table table = view(array);
  const std::vector<Kind> kinds = kinds_from(names);
  return run(resources, [&](Context& context) {
    Samples samples;
    samples.push_back(standardize(table, context));
    const std::vector<Block> blocks = blocks_of(samples[0], kinds, curves, context);
    const auto score = block_scores(samples, blocks, trust, context).at(0);
    const Indices columns = first_indices(table.cols);
    return score->nll(*score->gram(columns), without(columns, 0));
  });
}

}  // namespace

void bind_blocks(py::module_& module) {
  module.def("first_block_cost", first_block_cost);
  module.def("shifts_and_sizes",
             [](const py::handle& given, const Array& array, const Resources& resources) {
               const Shapes shapes = shapes_from(given);
               const Table table = view(array);
               return run(resources, [&](Context& context) {
                 return shifts_and_sizes(shapes, table, context);
               });
             });
  module.def("run_equations",
             [](const py::handle& edges, const Vector& intercept, const py::handle& given,
                Matrix noises, const Indices& held, const Resources& resources) {
               const SparseGraph graph = graph_from(edges);
               const Shapes shapes = shapes_from(given);
               return run(resources, [&](Context& context) {
                 return run_equations(graph, intercept, shapes, std::move(noises), held, context);
               });
             });
}

}  // namespace fastlingam::bindings
