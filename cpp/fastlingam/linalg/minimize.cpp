#include "fastlingam/linalg/minimize.hpp"

#include <cmath>
#include <utility>

namespace fastlingam {
namespace {

constexpr int kMaxTrials = 12;
constexpr Index kMemory = 10;

struct Point {
  double step = 0;
  double value = 0;
  double slope = 0;
  Vector gradient;
};

/// The minimum of the cubic through two points, kept away from both.
double between(const Point& a, const Point& b) {
  const double span = b.step - a.step;
  const double d = a.slope + b.slope - 3 * (b.value - a.value) / span;
  const double root = std::copysign(std::sqrt(std::max(0.0, d * d - a.slope * b.slope)), span);
  const double share = 1 - (b.slope + root - d) / (b.slope - a.slope + 2 * root);
  return a.step + span * (std::isfinite(share) ? std::clamp(share, 0.02, 0.9) : 0.5);
}

/// A point that meets the strong Wolfe conditions, or else the lowest that it saw.
Point search_line(const std::function<Point(double)>& at, const Point& start, double step) {
  Point low = start;
  Point high;
  bool bracketed = false;
  for (int trial = 0; trial < kMaxTrials; ++trial) {
    Point next = at(step);
    if (!(next.value <= start.value + 1e-3 * step * start.slope) || next.value >= low.value) {
      high = std::move(next);
      bracketed = true;
    } else if (std::abs(next.slope) <= -0.9 * start.slope) {
      return next;
    } else {
      if (next.slope * (bracketed ? high.step - low.step : 1) >= 0) {
        high = low;
        bracketed = true;
      }
      low = std::move(next);
    }
    step = bracketed ? between(low, high) : 5 * step;
  }
  return low;
}

using History = std::vector<std::pair<Vector, Vector>>;

Vector direction_from(Vector q, const History& history) {
  std::vector<double> shares(history.size());
  for (Index k = length(history) - 1; k >= 0; --k) {
    const auto& [s, y] = history[k];
    shares[k] = s.dot(q) / s.dot(y);
    q -= shares[k] * y;
  }
  q *= history.empty()
           ? 1 / q.norm()
           : history.back().first.dot(history.back().second) / history.back().second.squaredNorm();
  for (Index k = 0; k < length(history); ++k) {
    const auto& [s, y] = history[k];
    q += (shares[k] - y.dot(q) / s.dot(y)) * s;
  }
  return -q;
}

}  // namespace

Minimum minimize(const std::function<double(const Vector&, Vector&)>& function, Vector start,
                 const Stopping& stopping) {
  Vector direction = Vector::Zero(start.size());
  const auto at = [&](double step) {
    Point point{step, 0, 0, Vector::Zero(start.size())};
    point.value = function(start + step * direction, point.gradient);
    point.slope = point.gradient.dot(direction);
    return point;
  };
  Point here = at(0);
  History history;
  for (Index iteration = 0; here.gradient.cwiseAbs().maxCoeff() > 1e-5; ++iteration) {
    if (iteration == stopping.most_iterations) return {start, here.value, false};
    direction = direction_from(here.gradient, history);
    here.step = 0;
    here.slope = here.gradient.dot(direction);
    Point next = search_line(at, here, 1);
    start += next.step * direction;
    if (here.value - next.value <=
        std::max(stopping.tolerance, stopping.share * std::abs(here.value))) {
      return {start, next.value, true};
    }
    if (direction.dot(next.gradient - here.gradient) > 0)
      history.emplace_back(next.step * direction, next.gradient - here.gradient);
    if (length(history) > kMemory) history.erase(history.begin());
    here = std::move(next);
  }
  return {start, here.value, true};
}

Vector minimize(const std::function<double(const Vector&)>& function, Vector start,
                const Vector& differences) {
  const auto with_gradient = [&](const Vector& x, Vector& gradient) {
    for (Index k = 0; k < x.size(); ++k) {
      const Vector nudge = differences[k] * Vector::Unit(x.size(), k);
      gradient[k] = (function(x + nudge) - function(x - nudge)) / (2 * differences[k]);
    }
    return function(x);
  };
  return minimize(with_gradient, std::move(start), Stopping{60, 1e-6, 1e-6}).point;
}

}  // namespace fastlingam
