#include "bindings/common.hpp"
#include "fastlingam/stats/effect.hpp"

namespace fastlingam::bindings {
namespace {

py::tuple as_tuple(const Slope& slope) {
  return py::make_tuple(slope.estimate, slope.standard_error, slope.degrees);
}

py::tuple from_rows(const Array& array, Index cause, Index effect, const py::object& needed,
                    const py::object& optional, const Vector& weights, const py::object& clusters,
                    const Resources& resources) {
  const Table table = view(array);
  const EffectQuestion question{cause, effect, to_vector<Index>(needed),
                                to_vector<Index>(optional)};
  const RowDesign design{weights, to_vector<Index>(clusters)};
  const EffectEstimate found = run(resources, [&](Context& context) {
    return estimate_effect(table, question, design, context);
  });
  return py::make_tuple(as_tuple(found.slope), static_cast<int>(found.fault), found.adjusters,
                        found.rows);
}

py::tuple from_factor(const Matrix& upper, Index rows, Index cause, Index effect,
                      const py::object& adjusters, const Resources& resources) {
  const auto held = to_vector<Index>(adjusters);
  return as_tuple(run(resources, [&](Context& context) {
    return stored_slope(factor_from_cholesky(upper, rows, context), cause, effect, held, context);
  }));
}

}  // namespace

void bind_estimates(py::module_& module) {
  module.def("estimate_effect", from_rows);
  module.def("stored_slope", from_factor);
  module.def("mixture_quantile", [](const std::vector<std::array<double, 3>>& given, double level) {
    std::vector<Slope> slopes;
    slopes.reserve(given.size());
    for (const auto& [estimate, error, degrees] : given)
      slopes.push_back({estimate, error, degrees});
    return mixture_quantile(slopes, level);
  });
}

}  // namespace fastlingam::bindings
