#include "bindings/options.hpp"
#include "fastlingam/direct/measure.hpp"
#include "fastlingam/independence/entropy.hpp"
#include "fastlingam/independence/f_correlation.hpp"
#include "fastlingam/independence/hsic.hpp"
#include "fastlingam/independence/kgv.hpp"
#include "fastlingam/score/noise_model.hpp"
#include "fastlingam/stats/joint_hsic.hpp"

namespace fastlingam::bindings {
namespace {

/// Bounds from the single-precision screen around the exact harm, for the tests of that bound.
std::array<double, 3> screened_harm(const Array& pair) {
  Context context(1);
  const Sample sample = standardize(view(pair), context);
  if (sample.cols() != 2) throw std::invalid_argument("expected two columns");
  Residuals residuals(sample, context);
  const auto measure = likelihood_measure(residuals);
  residuals.start([&](Index j) { measure->refresh(j); }, 0, context);
  measure->prepare({{0, 1, false}}, context);
  const Bounds bounds = measure->screen({0, 1, false}, 0, context).to_candidate;
  return {bounds.low, measure->exact({0, 1, false}, context), bounds.high};
}

}  // namespace

void bind_independence(py::module_& module) {
  module.def("negative_log_likelihood", [](const Vector& values) {
    if (values.size() == 0) throw std::invalid_argument("there are no values");
    Columns<double> column(values.size(), 1);
    column.vector(0) = values;
    return NoiseModel(values.size()).negative_log_likelihood(column.col(0));
  });
  module.def("screened_harm", screened_harm);
  module.def("f_correlation", [](const Array& array, const Resources& resources) {
    const Table table = view(array);
    if (table.cols != 2) throw std::invalid_argument("expected two columns");
    return run(resources, [&](Context& context) {
      const Sample sample = standardize_columns(table, context);
      return f_correlation(canonical_factor(sample.values.col(0), table.rows, context),
                           canonical_factor(sample.values.col(1), table.rows, context), context);
    });
  });
  module.def("pairwise_kgv", [](const Array& array, const Resources& resources) {
    const Table table = view(array);
    return run(resources, [&](Context& context) { return pairwise_kgv(table, context); });
  });
  module.def("pairwise_hsic", [](const Array& array, bool exact, const Resources& resources) {
    const Table table = view(array);
    return run(resources, [&](Context& context) {
      HsicMoments moments = pairwise_hsic(table, exact, context);
      moments.statistic.diagonal().setZero();
      return std::pair(moments.statistic, hsic_p_values(moments, context));
    });
  });
  module.def("joint_kernel_width",
             [](const Array& array) { return joint_kernel_width(view(array)); });
  module.def("joint_hsic_test", [](const Array& x, const Array& y, const py::handle& bandwidth,
                                   const Resources& resources) {
    const Bandwidth rule = bandwidth_from(bandwidth);
    JointKernel first(view(x), kernel_widths(view(x), rule));
    JointKernel second(view(y), kernel_widths(view(y), rule));
    const HsicTest test =
        run(resources, [&](Context& context) { return joint_hsic_test(first, second, context); });
    return py::make_tuple(test.statistic, test.p_value);
  });
  module.def("likelihood_ratios", [](const Array& array, const Resources& resources) {
    const Table table = view(array);
    return run(resources, [&](Context& context) { return likelihood_ratios(table, context); });
  });
}

}  // namespace fastlingam::bindings
