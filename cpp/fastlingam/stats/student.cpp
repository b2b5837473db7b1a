#include "fastlingam/stats/student.hpp"

#include <cmath>
#include <limits>

namespace fastlingam {
namespace {

constexpr double kNan = std::numeric_limits<double>::quiet_NaN();

/// 1 / B(a, 1/2). The ratio has its own series, since a difference of two log-gammas loses digits.
double inverse_beta(double a) {
  constexpr double kPi = 3.141592653589793;
  double shift = 1;
  while (a < 32) {
    shift *= a / (a + 0.5);
    ++a;
  }
  const double u = 1 / (a * a);
  const double series = (1.0 / 8 - u * (1.0 / 192 - u * (1.0 / 640 - u * 17 / 14336))) / a;
  return shift * std::sqrt(a / kPi) * std::exp(-series);
}

}  // namespace

// The regularised incomplete beta function. All terms of both expansions are positive, so they stay
// accurate for any number of rows.
double student_p_value(double score, double degrees) {
  if (std::isnan(score) || !(degrees > 0)) return kNan;
  const double a = degrees / 2;
  const double squared = score * score;
  if (std::isinf(squared)) return 0;
  const double y = squared / (degrees + squared);
  const double scale = std::exp(-a * std::log1p(squared / degrees)) * inverse_beta(a);
  if (squared <= 4) {
    double term = 1;
    double sum = term;
    for (int k = 0; term > 1e-17 * sum; ++k) {
      term *= y * (a + 0.5 + k) / (1.5 + k);
      sum += term;
    }
    return 1 - 2 * std::sqrt(y) * scale * sum;
  }
  // Gauss's continued fraction.
  const double z = degrees / squared;
  double fraction = 1;
  for (int k = 12 + static_cast<int>(400 / squared); k >= 0; --k) {
    fraction = 1 + z * (k + 1) * (a + k + 0.5) / ((a + 2 * k + 1) * (a + 2 * k + 2) * fraction);
    fraction = 1 + z * (a + k) * (k + 0.5) / ((a + 2 * k) * (a + 2 * k + 1) * fraction);
  }
  return scale / (a * std::sqrt(y) * fraction);
}

double student_critical_value(double p_value, double degrees) {
  if (std::isnan(p_value) || !(degrees > 0)) return kNan;
  double low = 1e-150;
  double high = 1e150;
  for (int step = 0; step < 64; ++step) {
    const double middle = std::sqrt(low * high);
    (student_p_value(middle, degrees) > p_value ? low : high) = middle;
  }
  return high;
}

}  // namespace fastlingam
