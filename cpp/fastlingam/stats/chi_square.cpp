#include "fastlingam/stats/chi_square.hpp"

#include <cmath>
#include <utility>

namespace fastlingam {
namespace {

/// Stirling's series. std::lgamma writes to a global variable, so threads cannot share it.
double log_gamma(double a) {
  double shift = 1;
  while (a < 16) shift *= a++;
  const double u = 1 / (a * a);
  const double series = (1.0 / 12 - u * (1.0 / 360 - u * (1.0 / 1260 - u / 1680))) / a;
  return (a - 0.5) * std::log(a) - a + 0.9189385332046728 + series - std::log(shift);
}

}  // namespace

double chi_square_tail(double statistic, double degrees) {
  if (statistic <= 0 || degrees <= 0) return 1;
  if (degrees == 1 || !std::isfinite(statistic)) return std::erfc(std::sqrt(statistic / 2));
  // The regularised incomplete gamma function, by its series or Legendre's continued fraction.
  const double a = degrees / 2;
  const double x = statistic / 2;
  const double scale = std::exp(a * std::log(x) - x - log_gamma(a));
  if (x < a + 1) {
    double term = 1 / a;
    double sum = term;
    for (int k = 1; term > 1e-17 * sum; ++k) {
      term *= x / (a + k);
      sum += term;
    }
    return 1 - scale * sum;
  }
  double fraction = 0;
  for (int k = 100 + static_cast<int>(4 * std::sqrt(a)); k > 0; --k) {
    fraction = k * (a - k) / (x + 2 * k + 1 - a + fraction);
  }
  return scale / (x + 1 - a + fraction);
}

// The regularised incomplete beta function at 1 - r^2, by its continued fraction.
double correlation_p_value(double correlation, double rows) {
  double x = 1 - correlation * correlation;
  if (x <= 0 || x >= 1) return x <= 0 ? 0 : 1;
  double a = (rows - 2) / 2;
  double b = 0.5;
  const bool mirrored = x > (a + 1) / (a + b + 2);
  if (mirrored) {
    std::swap(a, b);
    x = 1 - x;
  }
  double fraction = 1;
  for (int k = 60 + static_cast<int>(2 * std::sqrt(a + b)); k >= 0; --k) {
    fraction = 1 + (k + 1) * (b - k - 1) * x / ((a + 2 * k + 1) * (a + 2 * k + 2)) / fraction;
    fraction = 1 - (a + k) * (a + b + k) * x / ((a + 2 * k) * (a + 2 * k + 1)) / fraction;
  }
  const double log_scale =
      a * std::log(x) + b * std::log1p(-x) + log_gamma(a + b) - log_gamma(a) - log_gamma(b);
  const double tail = std::exp(log_scale) / (a * fraction);
  return mirrored ? 1 - tail : tail;
}

}  // namespace fastlingam
