#include "bindings/options.hpp"
#include "fastlingam/ica/fastica.hpp"
#include "fastlingam/linalg/assignment.hpp"
#include "fastlingam/order/triangular_order.hpp"
#include "fastlingam/order/two_sided_order.hpp"

namespace fastlingam::bindings {
namespace {

py::dict separate(const Array& array, const Matrix& start, bool whiten, const py::handle& options,
                  const Resources& resources) {
  const Table table = view(array);
  const FastIcaOptions ica = fast_ica_from(options);
  const Separation found = run(
      resources, [&](Context& context) { return fast_ica(table, start, whiten, ica, context); });
  return py::dict("mean"_a = found.mean, "whitening"_a = found.whitening,
                  "unmixing"_a = found.unmixing, "mixing"_a = found.mixing,
                  "iterations"_a = found.iterations, "converged"_a = found.converged);
}

py::tuple stability(const Array& array, Index starts, const py::handle& options,
                    const Resources& resources) {
  const Table table = view(array);
  const Model model = model_from(options);
  const IcaStability found = run(resources, [&](Context& context) {
    return ica_stability(table, starts, std::get<IcaOptions>(model.method), model.settings,
                         context);
  });
  return py::make_tuple(found.orders, found.edge_counts, found.converged);
}

/// The row and column orders that each search finds, for the tests of those searches.
py::dict triangular_orders(const Matrix& cost) {
  Context context;
  const TwoSidedOrder two_sided = two_sided_order(cost, context);
  return py::dict("exact"_a = exact_order(cost, context), "threshold"_a = threshold_order(cost),
                  "improved"_a = improve_order(cost, threshold_order(cost), context),
                  "rows"_a = two_sided.rows, "columns"_a = two_sided.columns);
}

}  // namespace

void bind_ica(py::module_& module) {
  module.attr("MAX_FOR_EXACT_ORDER") = kMaxForExactOrder;
  module.def("fast_ica", separate);
  module.def("ica_stability", stability);
  module.def("triangular_orders", triangular_orders);
  module.def("solve_assignment", [](const Array& array, bool maximize, const Resources& resources) {
    const Table costs = view(array);
    const auto [rows, columns] = run(
        resources, [&](Context& context) { return solve_assignment(costs, maximize, context); });
    return py::make_tuple(to_array(rows), to_array(columns));
  });
}

}  // namespace fastlingam::bindings
