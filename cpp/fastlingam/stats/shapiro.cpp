#include "fastlingam/stats/shapiro.hpp"

#include <cmath>
#include <initializer_list>
#include <stdexcept>

#include "fastlingam/linalg/matrix.hpp"

namespace fastlingam {
namespace {

/// The constant term comes first.
double polynomial(double x, std::initializer_list<double> coefficients) {
  double sum = 0;
  double power = 1;
  for (const double coefficient : coefficients) {
    sum += coefficient * power;
    power *= x;
  }
  return sum;
}

double upper_tail(double z) { return std::erfc(z / std::sqrt(2.0)) / 2; }

/// By Halley's method, from a guess that is near.
double upper_quantile(double tail, double z) {
  for (int step = 0; step < 50; ++step) {
    const double change = (upper_tail(z) - tail) * 2.5066282746310002 * std::exp(z * z / 2);
    z += change / (1 - z * change / 2);
    if (std::abs(change) < 1e-4) break;
  }
  return z;
}

/// For the upper half of the values, the largest first.
Vector weights_for(Index count) {
  const double n = real(count);
  Vector weights(count / 2);
  double z = 0;
  for (Index k = weights.size() - 1; k >= 0; --k)
    weights[k] = z = upper_quantile((real(k) + 0.625) / (n + 0.25), z);
  const double squares = 2 * weights.squaredNorm();
  const double u = 1 / std::sqrt(n);
  const Eigen::Vector2d ends =
      weights.head(2) / std::sqrt(squares) +
      Eigen::Vector2d(polynomial(u, {0, 0.221157, -0.147981, -2.07119, 4.434685, -2.706056}),
                      polynomial(u, {0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633}));
  weights *=
      std::sqrt((1 - 2 * ends.squaredNorm()) / (squares - 2 * weights.head(2).squaredNorm()));
  weights.head(2) = ends;
  return weights;
}

}  // namespace

double shapiro_wilk_p_value(const std::vector<double>& increasing) {
  const Index count = length(increasing);
  if (count < 6) throw std::invalid_argument("the test of normality needs at least 6 rows");
  thread_local std::pair<Index, Vector> last{0, Vector()};
  if (last.first != count) last = {count, weights_for(count)};
  const Vector& weights = last.second;
  const Eigen::Map<const Vector> x(increasing.data(), count);
  const double fit = weights.dot(x.tail(weights.size()).reverse() - x.head(weights.size()));
  const double misfit =
      std::log(std::max(1 - square(fit) / (x.array() - x.mean()).square().sum(), 1e-300));
  const double n = real(count);
  if (count > 11) {
    const double mean = polynomial(std::log(n), {-1.5861, -0.31082, -0.083751, 0.0038915});
    return upper_tail((misfit - mean) /
                      std::exp(polynomial(std::log(n), {-0.4803, -0.082676, 0.0030302})));
  }
  const double bound = polynomial(n, {-2.273, 0.459});
  if (misfit >= bound) return 0;
  const double mean = polynomial(n, {0.544, -0.39978, 0.025054, -6.714e-4});
  return upper_tail((-std::log(bound - misfit) - mean) /
                    std::exp(polynomial(n, {1.3822, -0.77857, 0.062767, -0.0020322})));
}

}  // namespace fastlingam
