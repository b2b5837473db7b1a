#include "fastlingam/score/odds.hpp"

#include <Eigen/Cholesky>
#include <cmath>

namespace fastlingam {
namespace {

constexpr double kRidge = 0.1;
constexpr int kMaxSteps = 25;
/// Newton's method stops once a step promises less log-likelihood than this.
constexpr double kLeastGain = 0.15;

/// The parameters are the intercepts, and then W column by column.
class Odds {
 public:
  Odds(const Block& effect, const Matrix& causes)
      : causes_(causes),
        levels_(1 + *std::max_element(effect.classes.begin(), effect.classes.end())),
        codes_(levels_, effect.own),
        seen_(Vector::Zero(levels_ + effect.own * causes.cols())),
        ridge_(Vector::Constant(seen_.size(), kRidge)) {
    Matrix own(causes.rows(), effect.own);
    for (Index a = 0; a < effect.own; ++a) own.col(a) = effect.columns.vector(a);
    for (Index r = 0; r < causes.rows(); ++r) {
      codes_.row(effect.classes[r]) = own.row(r);
      seen_[effect.classes[r]] += 1;
    }
    seen_.tail(seen_.size() - levels_) = own.transpose().lazyProduct(causes).reshaped();
    // A shift of all the intercepts changes nothing.
    ridge_.head(levels_).setConstant(1e-6);
  }

  /// The best with no causes.
  Vector start() const {
    Vector parameters = Vector::Zero(seen_.size());
    parameters.head(levels_) = (seen_.head(levels_) / real(causes_.rows())).array().log();
    return parameters;
  }

  /// It keeps each row's chances, for `derivatives`.
  double cost(const Vector& parameters) {
    const Matrix slopes = codes_.lazyProduct(
        parameters.tail(seen_.size() - levels_).reshaped(codes_.cols(), causes_.cols()));
    // Column by column, since Eigen does not vectorise these across a row.
    chances_.resize(causes_.rows(), levels_);
    Vector tops = Vector::Constant(causes_.rows(), -HUGE_VAL);
    for (Index k = 0; k < levels_; ++k) {
      chances_.col(k).setConstant(parameters[k]);
      for (Index i = 0; i < causes_.cols(); ++i) chances_.col(k) += slopes(k, i) * causes_.col(i);
      tops = tops.cwiseMax(chances_.col(k));
    }
    Eigen::ArrayXd totals = Eigen::ArrayXd::Zero(causes_.rows());
    for (Index k = 0; k < levels_; ++k) {
      chances_.col(k) = (chances_.col(k) - tops).array().exp();
      totals += chances_.col(k).array();
    }
    const Eigen::ArrayXd inverse = totals.inverse();
    for (Index k = 0; k < levels_; ++k) chances_.col(k).array() *= inverse;
    return totals.log().sum() + tops.sum() - seen_.dot(parameters) +
           ridge_.dot(parameters.cwiseAbs2()) / 2;
  }

  /// The log-likelihood's gradient, and the information: the covariance of what `seen_` sums.
  std::pair<Vector, Matrix> derivatives(const Vector& parameters, Context& context) const {
    const Index own = codes_.cols();
    const Index count = causes_.cols();
    Columns<double> expected(causes_.rows(), seen_.size());
    Vector gradient = seen_ - ridge_.cwiseProduct(parameters);
    Matrix means(causes_.rows(), own);
    for (Index a = 0; a < own; ++a) means.col(a).noalias() = chances_ * codes_.col(a);
    for (Index j = 0; j < seen_.size(); ++j) {
      if (j < levels_) {
        expected.vector(j) = chances_.col(j);
      } else {
        expected.vector(j) =
            means.col((j - levels_) % own).cwiseProduct(causes_.col((j - levels_) / own));
      }
      gradient[j] -= expected.vector(j).sum();
    }
    // Only its lower triangle is read.
    Matrix information = -cross_product(expected, expected, context);
    information.diagonal() += ridge_;
    const auto add_squares = [&](const Vector& weights, const Matrix& squares) {
      for (Index i = 0; i < count; ++i) {
        const Vector weighted = weights.cwiseProduct(causes_.col(i));
        for (Index j = 0; j <= i; ++j) {
          information.block(levels_ + i * own, levels_ + j * own, own, own) +=
              weighted.dot(causes_.col(j)) * squares;
        }
      }
    };
    for (Index k = 0; k < levels_; ++k) {
      const Vector code = codes_.row(k);
      information(k, k) += chances_.col(k).sum();
      for (Index i = 0; i < count; ++i) {
        information.col(k).segment(levels_ + i * own, own) +=
            chances_.col(k).dot(causes_.col(i)) * code;
      }
      if (own > 1) add_squares(chances_.col(k), code.lazyProduct(code.transpose()));
    }
    // With one code the classes can be summed first.
    if (own == 1) add_squares(chances_ * codes_.col(0).cwiseAbs2(), Matrix::Ones(1, 1));
    return {gradient, information};
  }

 private:
  const Matrix& causes_;
  Index levels_;
  /// A row for each class.
  Matrix codes_;
  /// The sufficient statistics.
  Vector seen_;
  Vector ridge_;
  Matrix chances_;
};

}  // namespace

OddsFit fit_odds(const Block& effect, const Matrix& causes, Context& context) {
  Odds odds(effect, causes);
  Vector parameters = odds.start();
  Vector step = Vector::Zero(parameters.size());
  double best = HUGE_VAL;
  for (int round = 0; round < kMaxSteps; ++round) {
    const double cost = odds.cost(parameters);
    if (cost > best) {
      step /= 2;
      parameters -= step;
      continue;
    }
    best = cost;
    const auto [gradient, information] = odds.derivatives(parameters, context);
    step = Eigen::LDLT<Matrix>(information).solve(gradient);
    const double gain = step.dot(gradient) / 2;
    parameters += step;
    if (gain >= kLeastGain) continue;
    best -= gain;
    break;
  }
  const Index weights = effect.own * causes.cols();
  return {best, parameters.head(parameters.size() - weights),
          parameters.tail(weights).reshaped(effect.own, causes.cols())};
}

}  // namespace fastlingam
