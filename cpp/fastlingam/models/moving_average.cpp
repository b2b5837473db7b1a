#include "fastlingam/models/moving_average.hpp"

#include <cmath>

#include "fastlingam/linalg/minimize.hpp"
#include "fastlingam/linalg/orthogonal.hpp"
#include "fastlingam/linalg/triangular.hpp"

namespace fastlingam {
namespace {

// An autoregression and a moving average can nearly cancel, and the likelihood alone would then let
// both run off together. This is a weak Gaussian prior on the standardised weights.
constexpr double kPriorPrecision = 5;

// Inside this file, time runs along the columns.

/// The values one step earlier, two steps earlier and so on, stacked. Before the first is zero.
Matrix past_of(const Matrix& values, Index lags) {
  const Index size = values.rows();
  Matrix past = Matrix::Zero(size * lags, values.cols());
  for (Index lag = 1; lag <= std::min(lags, values.cols()); ++lag) {
    past.block((lag - 1) * size, lag, size, values.cols() - lag) =
        values.leftCols(values.cols() - lag);
  }
  return past;
}

/// Solves n_t = u_t - the sum of Theta_k n_(t-k) in place, or `backward` its transpose.
void unwind(Matrix& u, const Matrix& theta, bool backward = false) {
  const Index size = u.rows();
  const Index steps = u.cols();
  for (Index step = 1; step < steps; ++step) {
    const Index t = backward ? steps - 1 - step : step;
    for (Index lag = 1; lag <= std::min(theta.cols() / size, step); ++lag) {
      const auto weights = theta.middleCols((lag - 1) * size, size);
      for (Index j = 0; j < size; ++j) {
        if (backward) {
          u(j, t) -= weights.col(j).dot(u.col(t + lag));
        } else {
          u.col(t) -= u(j, t - lag) * weights.col(j);
        }
      }
    }
  }
}

/// The upper factor of a a', with a ridge that keeps it invertible.
Matrix gram_factor(const Matrix& a, Context& context) {
  Matrix gram = multiply(a, a.transpose(), context);
  gram.diagonal().array() += 1e-12 * real(a.cols());
  std::optional<Matrix> upper = cholesky(std::move(gram), 0, context);
  if (!upper) throw std::invalid_argument("the past values of the series depend on each other");
  return std::move(*upper);
}

Matrix least_squares(const Matrix& targets, const Matrix& regressors, Context& context) {
  const Matrix inverse = invert_upper(gram_factor(regressors, context), context);
  const Matrix products = multiply(targets, regressors.transpose(), context);
  return multiply(multiply(products, inverse, context), inverse.transpose(), context);
}

/// A constant and then the past values, from step `first` on.
Matrix regressors_of(const Matrix& z, Index lags, Index first) {
  Matrix regressors = Matrix::Ones(1 + z.rows() * lags, z.cols() - first);
  regressors.bottomRows(z.rows() * lags) = past_of(z, lags).rightCols(regressors.cols());
  return regressors;
}

/// The negative log-likelihood of one order. Its weights are c, the M and the Theta, side by side.
class Likelihood {
 public:
  Likelihood(const Matrix& z, Index lags, Index noise_lags, Index first, Context& context)
      : present_(z.rightCols(z.cols() - first)),
        past_(regressors_of(z, lags, first)),
        noise_lags_(noise_lags),
        context_(context) {}

  /// Those of a regression on the past, and on estimates of the innovations.
  Matrix regressed(const Matrix& noise) const {
    return least_squares(present_, with_past_of(noise.rightCols(present_.cols())), context_);
  }

  Matrix with_past_of(const Matrix& noise) const {
    Matrix all(past_.rows() + noise.rows() * noise_lags_, past_.cols());
    all << past_, past_of(noise, noise_lags_);
    return all;
  }

  Matrix noise(const Matrix& weights) const {
    Matrix noise = present_ - multiply(weights.leftCols(past_.rows()), past_, context_);
    unwind(noise, weights.rightCols(weights.cols() - past_.rows()));
    return noise;
  }

  /// Infinite where the moving average cannot be inverted. The gradient is by the adjoint
  /// recursion.
  double operator()(const Matrix& weights, Matrix* gradient = nullptr) const {
    context_.poll();
    const Matrix own = noise(weights);
    const double steps = real(own.cols());
    if (!(own.squaredNorm() < 1e8 * steps)) return HUGE_VAL;
    Matrix precision = multiply(own, own.transpose(), context_) / steps;
    const auto slopes = weights.rightCols(weights.cols() - 1);
    const double value =
        steps / 2 * invert_in_place(precision) + kPriorPrecision / 2 * slopes.squaredNorm();
    if (gradient == nullptr || !std::isfinite(value)) return value;
    Matrix pull = multiply(precision, own, context_);
    unwind(pull, weights.rightCols(weights.cols() - past_.rows()), true);
    *gradient = -multiply(pull, with_past_of(own).transpose(), context_);
    gradient->rightCols(slopes.cols()) += kPriorPrecision * slopes;
    return value;
  }

 private:
  Matrix present_;
  Matrix past_;
  Index noise_lags_;
  Context& context_;
};

struct Contender {
  Matrix weights;
  double value;
  bool converged;
};

Contender maximize(const Likelihood& likelihood, const Matrix& rough_noise, Index most_iterations,
                   Context& context) {
  // Zero innovations leave the plain autoregression, which can always be inverted.
  const Matrix plain = likelihood.regressed(Matrix::Zero(rough_noise.rows(), rough_noise.cols()));
  const Matrix rough = likelihood.regressed(rough_noise);
  Matrix start = plain;
  for (const double share : {1.0, 0.7, 0.3}) {
    const Matrix mixed = share * rough + (1 - share) * plain;
    if (likelihood(mixed) < likelihood(start)) start = mixed;
  }
  // In these coordinates, the curvature would be the identity if the innovations were data.
  const Matrix noise = likelihood.noise(start);
  const Matrix left = gram_factor(noise, context).transpose() / std::sqrt(real(noise.cols()));
  const Matrix right = invert_upper(gram_factor(likelihood.with_past_of(noise), context), context);
  const auto weights_at = [&](const Vector& point) -> Matrix {
    const Matrix step = point.reshaped(start.rows(), start.cols());
    return start + multiply(multiply(left, step, context), right.transpose(), context);
  };
  const auto function = [&](const Vector& point, Vector& gradient) {
    Matrix plain_gradient = Matrix::Zero(start.rows(), start.cols());
    const double value = likelihood(weights_at(point), &plain_gradient);
    gradient =
        multiply(multiply(left.transpose(), plain_gradient, context), right, context).reshaped();
    return value;
  };
  // A gain of a half in log-likelihood is one standard error.
  const Minimum found =
      minimize(function, Vector::Zero(start.size()), Stopping{most_iterations, 0.01});
  return {weights_at(found.point), found.value, found.converged};
}

/// The residuals of a long autoregression, and zeros before them.
Matrix rough_innovations(const Matrix& z, Index least_lags, Context& context) {
  const Index wanted = std::max(least_lags, static_cast<Index>(std::log(real(z.cols()))));
  const Index lags = std::max(Index{1}, std::min(wanted, z.cols() / (4 * z.rows())));
  const Matrix past = regressors_of(z, lags, lags);
  const Matrix present = z.rightCols(past.cols());
  Matrix noise = Matrix::Zero(z.rows(), z.cols());
  noise.rightCols(past.cols()) =
      present - multiply(least_squares(present, past, context), past, context);
  return noise;
}

Matrix in_units(const Matrix& weights, const Vector& scale) {
  const Vector of_causes = scale.replicate(weights.cols() / scale.size(), 1);
  return scale.asDiagonal() * weights * of_causes.cwiseInverse().asDiagonal();
}

}  // namespace

Varma estimate_varma(const Table& series, Index lags, Index noise_lags, Criterion criterion,
                     Index most_iterations, Context& context) {
  const Index size = series.cols;
  if (lags < 0 || noise_lags < 0 || lags + noise_lags == 0 ||
      series.rows - lags <= size * (1 + lags + noise_lags)) {
    throw std::invalid_argument("the order must have a lag, and the series the rows for it");
  }
  // This names any column that is constant, or that the past decides.
  const LaggedSample checked({{series}, Vector()}, lags, context);
  const Sample sample = standardize_columns(series, context);
  const Matrix z = to_matrix(sample.values).transpose();
  const Matrix rough = rough_innovations(z, lags + noise_lags + 1, context);
  const auto fit = [&](Index p, Index q, Index first) {
    return maximize(Likelihood(z, p, q, first, context), rough, most_iterations, context);
  };

  // All orders are judged on the same rows.
  const Index count = (lags + 1) * (noise_lags + 1);
  const Index least = criterion == Criterion::kNone ? count - 1 : 1;
  std::vector<Contender> candidates(count);
  context.run_tasks(count - least, [&](Index k) {
    const Index order = count - 1 - k;  // the dearest first
    candidates[order] = fit(order / (noise_lags + 1), order % (noise_lags + 1), lags);
  });
  const double penalty = criterion_penalty(criterion, real(series.rows - lags));
  const auto best = std::min_element(
      candidates.begin() + least, candidates.end(), [&](const Contender& a, const Contender& b) {
        return 2 * (a.value - b.value) < penalty * real(b.weights.size() - a.weights.size());
      });
  const Index p = (best - candidates.begin()) / (noise_lags + 1);
  const Index q = (best - candidates.begin()) % (noise_lags + 1);
  const Contender chosen = p == lags ? *best : fit(p, q, p);

  Varma varma{in_units(chosen.weights.middleCols(1, size * p), sample.scale),
              in_units(chosen.weights.rightCols(size * q), sample.scale),
              sample.mean + sample.scale.cwiseProduct(chosen.weights.col(0)), chosen.converged};
  varma.intercept -= varma.autoregression.lazyProduct(sample.mean.replicate(p, 1));
  return varma;
}

Matrix innovations(const Table& series, const Varma& varma, Context& context) {
  const Index size = series.cols;
  const auto fits = [&](const Matrix& weights) {
    return weights.rows() == size && weights.cols() % size == 0;
  };
  if (size == 0 || !fits(varma.autoregression) || !fits(varma.moving_average) ||
      varma.intercept.size() != size || series.rows <= varma.autoregression.cols() / size) {
    throw std::invalid_argument("the weights do not fit the series");
  }
  const Index lags = varma.autoregression.cols() / size;
  Matrix weights(size, 1 + varma.autoregression.cols() + varma.moving_average.cols());
  weights << varma.intercept, varma.autoregression, varma.moving_average;
  const Matrix x = to_matrix(copy_columns(series, context)).transpose();
  Matrix noise = Likelihood(x, lags, varma.moving_average.cols() / size, lags, context)
                     .noise(weights)
                     .transpose();
  if (!std::isfinite(noise.squaredNorm())) {
    throw std::invalid_argument(
        "the moving average cannot be inverted, so its innovations explode");
  }
  return noise;
}

}  // namespace fastlingam
