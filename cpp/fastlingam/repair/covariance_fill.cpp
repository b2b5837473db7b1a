#include "fastlingam/repair/covariance_fill.hpp"

#include <cmath>

#include "fastlingam/linalg/triangular.hpp"
#include "fastlingam/runtime/random.hpp"

namespace fastlingam {
namespace {

constexpr Index kMaxColumns = 128;
constexpr Index kRowsPerColumn = 3;
constexpr int kMaxRounds = 300;
/// EM has converged when no covariance is further from its limit than this, in standard errors.
constexpr double kTolerance = 0.1;
/// It keeps the covariance invertible if a column is a function of the others.
constexpr double kRidge = 1e-9;

/// Sets each missing cell to its expectation, or with a `stream` to a draw. Returns the summed
/// covariances that the expectations leave out. The values are centred.
Matrix fill(const Mask& unknown, Matrix precision, Columns<double>& values,
            const std::uint64_t* stream, Context& context) {
  const Index size = unknown.cols();
  precision.diagonal().array() += kRidge;
  invert_in_place(precision);
  const Columns<double> pulls = product(values, precision, context);
  const RowSplit split(values.padded_rows(), 128, 64);
  std::vector<Matrix> sums(split.parts, Matrix::Zero(size, size));
  context.parallel_for(
      split.parts, 20 * real(unknown.count() / split.parts * size), [&](Index part) {
        Indices gaps;
        Matrix covariance;
        Vector pull;
        for (Index r = split.begin(part); r < std::min(unknown.rows(), split.begin(part + 1));
             ++r) {
          gaps.clear();
          for (Index j = 0; j < size; ++j) {
            if (unknown(r, j)) gaps.push_back(j);
          }
          const Index count = length(gaps);
          if (count == 0) continue;
          covariance = precision(gaps, gaps);
          pull = Vector::NullaryExpr(count, [&](Index k) { return pulls.col(gaps[k])[r]; });
          // Noise with the precision for its covariance comes out with the covariance itself.
          if (const auto root = stream ? cholesky(covariance, 0, context) : std::nullopt) {
            Random random(*stream, r);
            for (Index k = 0; k < count; ++k) pull += random.normal() * root->row(k);
          }
          invert_in_place(covariance);
          for (Index k = 0; k < count; ++k) values.col(gaps[k])[r] -= covariance.col(k).dot(pull);
          sums[part](gaps, gaps) += covariance;
        }
      });
  return std::accumulate(sums.begin() + 1, sums.end(), sums[0]);
}

}  // namespace

bool can_fill_by_covariance(const MaskedTable& masked) {
  return !masked.is_series && masked.cols() <= kMaxColumns &&
         masked.fewest_observed >= kRowsPerColumn * masked.cols();
}

Matrix filled_by_covariance(const MaskedTable& masked, std::uint8_t hidden, std::uint64_t stream,
                            Context& context) {
  const Index size = masked.cols();
  const double rows = real(masked.rows());
  Matrix filled = masked.without(hidden, masked.flags);
  const Mask unknown = with_flags(masked.flags, hidden);
  Vector means = filled.colwise().mean();
  const Vector units =
      (filled.rowwise() - means.transpose()).colwise().norm().array() / std::sqrt(rows) + 1e-300;
  Columns<double> values(masked.rows(), size);
  for (Index j = 0; j < size; ++j) values.vector(j) = (filled.col(j).array() - means[j]) / units[j];

  // Each round closes about this share of the gap that is left.
  const double rate = 1 - real(unknown.colwise().count().maxCoeff()) / rows;
  Matrix covariance = Matrix::Identity(size, size);
  for (int round = 0; round < kMaxRounds; ++round) {
    Matrix next = fill(unknown, covariance, values, nullptr, context);
    for (Index j = 0; j < size; ++j) {
      const double shift = values.vector(j).mean();
      values.vector(j).array() -= shift;
      means[j] += shift * units[j];
    }
    next = (next + cross_product(values, values, context)) / rows;
    const double step = (next - covariance).cwiseAbs().maxCoeff();
    covariance = std::move(next);
    if (step < kTolerance * square(rate) / std::sqrt(rows)) break;
  }
  fill(unknown, covariance, values, &stream, context);
  for (Index j = 0; j < size; ++j) {
    for (Index r = 0; r < masked.rows(); ++r) {
      if (unknown(r, j)) filled(r, j) = means[j] + units[j] * values.col(j)[r];
    }
  }
  return filled;
}

}  // namespace fastlingam
