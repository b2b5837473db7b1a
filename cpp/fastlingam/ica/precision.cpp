#include "fastlingam/ica/precision.hpp"

#include <cmath>

#include "fastlingam/linalg/orthogonal.hpp"
#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {

IcaPrecision ica_precision(const Columns<double>& sources, const Matrix& unmixing,
                           const std::vector<char>& skewed, Context& context) {
  // The standard deviation of y tanh(y) - tanh'(y) for a standardised Gaussian, by quadrature.
  constexpr double kGaussianSpread = 0.3535;
  const Index size = sources.cols();
  const double rows = real(sources.rows());
  Vector tau(size);
  Vector gamma(size);
  Vector scores(size);
  Matrix weights(size, size);
  context.parallel_for(size, 3 * rows, [&](Index i) {
    const auto y = sources.vector(i);
    Vector padded_g = Eigen::Map<const Vector>(sources.col(i), sources.padded_rows());
    const double slope =
        1 + kernels().f64.contrast(Contrast::kLogCosh, 1, padded_g.data(), padded_g.size()) / rows;
    const auto g = padded_g.head(sources.rows());
    const double mu = y.dot(g) / rows;
    tau[i] = std::abs(mu - slope);
    gamma[i] = std::max(0.0, (1 - slope) - square(g.mean()) - square(mu));
    weights(i, i) = std::max(0.0, y.array().square().square().mean() - 1) / 4;
    scores[i] = tau[i] * std::sqrt(rows) / kGaussianSpread;
    if (skewed[i] == 0) return;
    tau[i] = std::abs(y.array().cube().mean());
    gamma[i] = std::max(0.0, 4 * weights(i, i) - square(tau[i]));
    scores[i] = tau[i] * std::sqrt(rows / 6);
  });
  // The paper's variance lacks a sign that matters when flat and heavy-tailed noises mix; the
  // absolute value in tau supplies it.
  for (Index k = 0; k < size; ++k) {
    for (Index i = 0; i < size; ++i) {
      if (i != k) weights(i, k) = (gamma[i] + gamma[k] + square(tau[k])) / square(tau[i] + tau[k]);
    }
  }
  return {(multiply(weights, unmixing.cwiseAbs2(), context) / rows).cwiseSqrt(), scores};
}

}  // namespace fastlingam
