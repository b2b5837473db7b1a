#include "bindings/options.hpp"
#include "fastlingam/stats/granger.hpp"

namespace fastlingam::bindings {
namespace {

py::tuple granger(const Matrix& triangle, Index rows, const Indices& order,
                  const Resources& resources) {
  const GrangerStatistics found = run(resources, [&](Context& context) {
    return granger_statistics(factor_of_triangle(triangle, rows, context), order, context);
  });
  return py::make_tuple(found.generalized, found.classic);
}

}  // namespace

void bind_stats(py::module_& module) { module.def("granger", granger); }

}  // namespace fastlingam::bindings
