#pragma once

#include <cmath>
#include <limits>

#include "fastlingam/linalg/triangular.hpp"
#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {

/// The lasso path on the correlations alone. The penalty on coefficient j is penalty / weight[j].
class LassoPath {
 public:
  /// scikit-learn ends the path at this penalty, and the same ending gives its answers.
  static constexpr double kMinPenalty = std::numeric_limits<float>::epsilon();

  LassoPath(const Matrix& correlation, Index target, const Indices& predictors, Vector weights)
      : correlation_(correlation),
        predictors_(predictors),
        weights_(std::move(weights)),
        gradient_(weights_.cwiseProduct(correlation(predictors, target))),
        is_active_(predictors.size(), false),
        upper_(16, 16),
        moved_(1 + *std::max_element(predictors.begin(), predictors.end())),
        slope_(weights_.size()) {
    penalty_ = gradient_.cwiseAbs().maxCoeff(&entering_);
  }

  /// Moves to the next knot. Returns false at the end of the path.
  bool advance() {
    if (penalty_ <= kMinPenalty) return false;
    if (entering_ >= 0 && !activate(entering_)) return false;
    const Index count = length(active_);
    Vector direction(count);
    for (Index k = 0; k < count; ++k) {
      direction[k] = std::copysign(1 / weights_[active_[k]], gradient_[active_[k]]);
    }
    solve_upper_transposed(upper_, count, direction.data());
    const double curvature = direction.squaredNorm();
    solve_upper(upper_, count, direction.data());

    double step = step_to_entry(direction);
    Index leaving = -1;
    for (Index k = 0; k < count; ++k) {
      const double to_zero = -coefficients_[k] / direction[k];
      if (to_zero > 0 && to_zero < step) {
        step = to_zero;
        leaving = k;
      }
    }
    for (Index k = 0; k < count; ++k) coefficients_[k] += step * direction[k];
    gradient_ -= step * slope_;
    residual_variance_ -= step * (2 * penalty_ - step) * curvature;
    penalty_ -= step;
    just_left_ = -1;
    if (leaving >= 0) deactivate(leaving);
    return true;
  }

  double residual_variance() const { return residual_variance_; }
  double penalty() const { return penalty_; }
  /// Positions in the list of predictors, and their standardised coefficients.
  const Indices& active() const { return active_; }
  const std::vector<double>& coefficients() const { return coefficients_; }

 private:
  /// How far the penalty can fall before another predictor's gradient reaches it.
  double step_to_entry(const Vector& direction) {
    const auto axpy = kernels().axpy;
    moved_.setZero();
    for (Index k = 0; k < direction.size(); ++k) {
      axpy(direction[k], correlation_.col(predictors_[active_[k]]).data(), moved_.data(),
           moved_.size());
    }
    double step = penalty_;
    entering_ = -1;
    for (Index j = 0; j < slope_.size(); ++j) {
      slope_[j] = weights_[j] * moved_[predictors_[j]];
      if (std::abs(gradient_[j] - step * slope_[j]) <= penalty_ - step || is_active_[j]) continue;
      const double sign = std::copysign(1.0, gradient_[j] - step * slope_[j]);
      // A predictor that has just left still sits on the boundary, on the side it left from.
      if (j == just_left_ && sign * gradient_[j] > 0) continue;
      step = std::clamp((penalty_ - sign * gradient_[j]) / (1 - sign * slope_[j]), 0.0, step);
      entering_ = j;
    }
    return step;
  }

  /// Extends the Cholesky factor of the active predictors. Fails if rounding leaves no pivot.
  bool activate(Index j) {
    const Index count = length(active_);
    if (count == upper_.cols()) upper_.conservativeResize(2 * count, 2 * count);
    for (Index k = 0; k < count; ++k) {
      upper_(k, count) = correlation_(predictors_[active_[k]], predictors_[j]);
    }
    solve_upper_transposed(upper_, count, upper_.col(count).data());
    const double pivot = 1 - upper_.col(count).head(count).squaredNorm();
    if (!(pivot > 1e-15)) return false;
    upper_(count, count) = std::sqrt(pivot);
    active_.push_back(j);
    coefficients_.push_back(0);
    is_active_[j] = true;
    return true;
  }

  /// Removes a column of the factor and restores its triangle by Givens rotations.
  void deactivate(Index position) {
    const Index count = length(active_) - 1;
    for (Index k = position; k < count; ++k) {
      upper_.col(k).head(k + 2) = upper_.col(k + 1).head(k + 2);
    }
    for (Index k = position; k < count; ++k) {
      const double radius = std::hypot(upper_(k, k), upper_(k + 1, k));
      const double cosine = upper_(k, k) / radius;
      const double sine = upper_(k + 1, k) / radius;
      for (Index j = k; j < count; ++j) {
        const double top = upper_(k, j);
        upper_(k, j) = cosine * top + sine * upper_(k + 1, j);
        upper_(k + 1, j) = cosine * upper_(k + 1, j) - sine * top;
      }
    }
    just_left_ = active_[position];
    is_active_[just_left_] = false;
    active_.erase(active_.begin() + position);
    coefficients_.erase(coefficients_.begin() + position);
    entering_ = -1;
  }

  const Matrix& correlation_;
  const Indices& predictors_;
  Vector weights_;
  Vector gradient_;  // each weighted predictor's covariance with the residual
  std::vector<char> is_active_;
  Matrix upper_;
  Vector moved_;
  Vector slope_;  // how fast each gradient falls with the penalty
  Indices active_;
  std::vector<double> coefficients_;
  double penalty_ = 0;
  double residual_variance_ = 1;
  Index entering_ = -1;
  Index just_left_ = -1;
};

}  // namespace fastlingam
