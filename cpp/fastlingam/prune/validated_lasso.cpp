#include "fastlingam/prune/validated_lasso.hpp"

#include <Eigen/Cholesky>

#include "fastlingam/linalg/orthogonal.hpp"
#include "fastlingam/prune/lasso_path.hpp"

namespace fastlingam {
namespace {

constexpr Index kFolds = 5;
constexpr Index kMaxKnots = 500;
constexpr Index kMaxPenalties = 1000;

struct Fold {
  Fold(const Matrix& x, Index begin, Index count, Context& context) {
    Matrix kept(x.rows() - count, x.cols());
    kept << x.topRows(begin), x.bottomRows(kept.rows() - begin);
    training = standardize_columns(table_of(kept), context, Constants::kZeroed);
    add_correlations(training, context);
    held_out = x.middleRows(begin, count).rowwise() - training.mean.transpose();
  }

  Sample training;
  Matrix held_out;
};

/// The errors on a fold's own rows at each knot of the path, by falling penalty.
struct Errors {
  std::vector<double> penalties;
  std::vector<Vector> residuals;

  double mean_square_at(double penalty) const {
    const Index after =
        std::lower_bound(penalties.begin(), penalties.end(), penalty, std::greater<>()) -
        penalties.begin();
    const double rows = real(residuals[0].size());
    if (after == 0) return residuals[0].squaredNorm() / rows;
    if (after == length(penalties)) return residuals.back().squaredNorm() / rows;
    const double share = (penalty - penalties[after]) / (penalties[after - 1] - penalties[after]);
    return (share * residuals[after - 1] + (1 - share) * residuals[after]).squaredNorm() / rows;
  }
};

Errors errors_of(const Fold& fold, Index target, const Indices& predictors, const Vector& weights) {
  const Vector& scale = fold.training.scale;
  LassoPath path(fold.training.correlation, target, predictors,
                 scale[target] * weights.cwiseProduct(scale(predictors)));
  Errors errors;
  do {
    Vector residual = fold.held_out.col(target);
    for (Index k = 0; k < length(path.active()); ++k) {
      const Index j = predictors[path.active()[k]];
      residual -= path.coefficients()[k] * scale[target] / scale[j] * fold.held_out.col(j);
    }
    errors.penalties.push_back(path.penalty() > LassoPath::kMinPenalty ? path.penalty() : 0);
    errors.residuals.push_back(std::move(residual));
  } while (length(errors.penalties) <= kMaxKnots && path.advance());
  return errors;
}

double best_penalty(const std::vector<Errors>& folds) {
  std::vector<double> all;
  for (const Errors& fold : folds)
    all.insert(all.end(), fold.penalties.begin(), fold.penalties.end());
  std::sort(all.begin(), all.end());
  all.erase(std::unique(all.begin(), all.end()), all.end());
  std::pair<double, double> best{HUGE_VAL, 0};
  for (Index k = 0; k < length(all); k += std::max(Index{1}, length(all) / kMaxPenalties)) {
    double sum = 0;
    for (const Errors& fold : folds) sum += fold.mean_square_at(all[k]);
    best = std::min(best, {sum, all[k]});
  }
  return best.second;
}

Vector least_norm_weights(const Sample& sample, const Matrix& x, Index target,
                          const Indices& predictors, Context& context) {
  if (length(predictors) < x.rows()) {
    return Matrix(sample.correlation(predictors, predictors))
        .ldlt()
        .solve(Vector(sample.correlation(predictors, target)));
  }
  const Matrix chosen = x(Eigen::indexing::all, predictors);
  // Centred columns leave the constant out of their span, and adding it changes no solution.
  const Matrix products = multiply(chosen, chosen.transpose(), context).array() + 1;
  return multiply(chosen.transpose(), Vector(products.ldlt().solve(Vector(x.col(target)))),
                  context);
}

}  // namespace

std::vector<Indices> validated_lasso(const Sample& sample, const Indices& order, Context& context) {
  const Matrix x = to_matrix(sample.values);
  const Index rows = x.rows();
  if (rows < 2 * kFolds) throw std::invalid_argument("cross-validation needs at least 10 rows");
  std::vector<Fold> folds;
  for (Index k = 0, begin = 0; k < kFolds; ++k) {
    const Index count = rows / kFolds + (k < rows % kFolds ? 1 : 0);
    folds.emplace_back(x, begin, count, context);
    begin += count;
  }
  std::vector<Indices> parents(order.size());
  context.parallel_for(length(order) - 1, real(rows * rows * x.cols()), [&](Index k) {
    const Index position = length(order) - 1 - k;  // the dearest first
    const Index target = order[position];
    const Indices predictors(order.begin(), order.begin() + position);
    const Vector weights = least_norm_weights(sample, x, target, predictors, context).cwiseAbs();
    std::vector<Errors> errors;
    errors.reserve(kFolds);
    for (const Fold& fold : folds) errors.push_back(errors_of(fold, target, predictors, weights));
    const double penalty = best_penalty(errors) + LassoPath::kMinPenalty;

    LassoPath path(sample.correlation, target, predictors, weights);
    Indices kept;
    for (Index knot = 0; knot < kMaxKnots && path.penalty() > penalty; ++knot) {
      const Indices before = path.active();
      // One parent more would leave no noise.
      if (!path.advance() || length(path.active()) > rows - 2) break;
      // One that leaves at a knot beyond the penalty is still there at the penalty.
      kept = length(path.active()) < length(before) ? before : path.active();
    }
    for (const Index j : kept) parents[target].push_back(predictors[j]);
    parents[target] = sorted(std::move(parents[target]));
  });
  return parents;
}

}  // namespace fastlingam
