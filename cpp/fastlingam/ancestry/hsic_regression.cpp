#include "fastlingam/ancestry/hsic_regression.hpp"

#include <cmath>

#include "fastlingam/independence/hsic.hpp"
#include "fastlingam/linalg/minimize.hpp"
#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {

Columns<double> least_hsic_residual(const TestedColumn& target,
                                    const std::vector<const TestedColumn*>& predictors,
                                    const Vector& least_squares, const Vector& units,
                                    Context& context) {
  constexpr double kTolerance = 1e-8;
  constexpr Index kMaxColumns = 120;
  const Index rows = target.rows();
  const Index count = length(predictors);
  const Vector to_standard = units.head(count) / units[count];
  Vector widths(count);
  std::vector<Columns<double>> features;
  Vector diagonal = Vector::Zero(rows);
  for (Index k = 0; k < count; ++k) {
    widths[k] = kernel_width(predictors[k]->values(), rows);
    features.push_back(
        factor_gaussian_kernel(predictors[k]->values(), rows, {widths[k], kTolerance}, context)
            .features);
    for (Index j = 0; j < features[k].cols(); ++j) diagonal += features[k].vector(j).cwiseAbs2();
  }
  const double own_width = kernel_width(target.values(), rows);
  Columns<double> residual(rows, 1);
  const auto set_residual = [&](const Vector& weights) {
    std::copy_n(target.values(), rows, residual.col(0));
    for (Index k = 0; k < count; ++k)
      kernels().axpy(-weights[k] * to_standard[k], predictors[k]->values(), residual.col(0), rows);
  };
  const auto dependence = [&](const Vector& weights) {
    set_residual(weights);
    const double width =
        std::max(std::abs(own_width - weights.cwiseProduct(to_standard).dot(widths)), 1e-8);
    const Columns<double> own =
        factor_gaussian_kernel(residual.col(0), rows, {width, kTolerance, kMaxColumns}, context)
            .features;
    double sum = 0;
    for (const Columns<double>& other : features)
      sum += cross_product(own, other, context).squaredNorm();
    if (own.cols() == kMaxColumns) {
      // So narrow a kernel is nearly the identity where the factor has not reached.
      Vector left = Vector::Ones(rows);
      for (Index j = 0; j < own.cols(); ++j) left -= own.vector(j).cwiseAbs2();
      sum += left.cwiseMax(0.0).dot(diagonal);
    }
    context.poll();
    return sum / real(rows);
  };
  set_residual(minimize(dependence, least_squares.cwiseQuotient(to_standard),
                        1e-4 * to_standard.cwiseInverse()));
  return residual;
}

}  // namespace fastlingam
