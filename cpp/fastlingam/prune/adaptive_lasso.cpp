#include "fastlingam/prune/adaptive_lasso.hpp"

#include <cmath>

#include "fastlingam/prune/lasso_path.hpp"

namespace fastlingam {
namespace {

// The path can drop predictors again, so it goes this many past the size that BIC rules out.
constexpr Index kDropAllowance = 3;

}  // namespace

Indices adaptive_lasso(const OrderedFactor& factor, Index target, const Indices& predictors,
                       double power, Context& context) {
  if (predictors.empty()) return {};
  const Regression full = regress(factor, target, predictors, context);
  const double per_term = std::log(real(factor.rows));
  // BIC with the noise variance of the full regression; the constant term is left out.
  const double precision = real(factor.rows - length(predictors) - 1) / full.residual_variance;
  const auto bic = [&](double residual_variance, Index size) {
    return residual_variance * precision + per_term * real(size);
  };

  Vector weights = full.weights.cwiseAbs();
  if (power != 1) weights = weights.array().pow(power);
  LassoPath path(factor.correlation, target, predictors, std::move(weights));
  Indices best;
  double best_score = bic(1, 0);
  // The cap only ends a path that rounding has sent round in circles.
  for (Index knot = 1; knot <= 8 * length(predictors) + 16 && path.advance(); ++knot) {
    const Index size = length(path.active());
    const double score = bic(std::max(path.residual_variance(), full.residual_variance), size);
    if (score < best_score) {
      best_score = score;
      best = path.active();
    }
    if (bic(full.residual_variance, size - kDropAllowance) > best_score) break;
    if (knot % 64 == 0) context.poll();
  }
  std::sort(best.begin(), best.end());
  for (Index& position : best) position = predictors[position];
  return best;
}

}  // namespace fastlingam
