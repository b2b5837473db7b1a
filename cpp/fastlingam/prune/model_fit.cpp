#include "fastlingam/prune/model_fit.hpp"

#include <optional>

#include "fastlingam/linalg/orthogonal.hpp"
#include "fastlingam/linalg/triangular.hpp"
#include "fastlingam/runtime/dispatch.hpp"
#include "fastlingam/stats/chi_square.hpp"
#include "fastlingam/stats/model_fit.hpp"

namespace fastlingam {
namespace {

/// A regression from which parents can be dropped without fitting it again.
struct ShrinkingRegression {
  ShrinkingRegression(const OrderedFactor& factor, Index position, const Indices& parents,
                      Context& context)
      : kept(parents.size(), true) {
    const Index count = length(parents);
    const Matrix upper = regression_cholesky(factor, position, parents, context);
    const Matrix root = invert_upper(upper.topLeftCorner(count, count), context);
    precision = multiply(root, root.transpose(), context);
    weights = root * upper.col(count).head(count);
    full_variance = variance = square(upper(count, count));
  }

  /// The parent's residual on the others, as a combination of all the parents.
  Vector direction(Index k) const { return precision.col(k) / precision(k, k); }
  double variance_without(Index k) const { return variance + square(weights[k]) / precision(k, k); }

  void drop(Index k) {
    const Vector h = direction(k);
    const Vector column = precision.col(k);
    variance = variance_without(k);
    weights -= double{weights[k]} * h;
    kept[k] = false;
    ++dropped;
    for (Index j = 0; j < h.size(); ++j) {
      if (kept[j]) kernels().axpy(-h[j], column.data(), precision.col(j).data(), h.size());
    }
  }

  /// How much T3 would grow.
  double likelihood_step(Index k, Index rows) const {
    const Index left = length(kept) - dropped;
    return likelihood_fit_term(rows, left - 1, dropped + 1, variance_without(k) / full_variance) -
           likelihood_fit_term(rows, left, dropped, variance / full_variance);
  }

  std::vector<bool> kept;
  Index dropped = 0;
  Matrix precision;
  Vector weights;
  double variance;
  double full_variance;
};

/// T2, grown one omitted edge at a time by extending the Cholesky factor of Z'Z.
class GrowingMoments {
 public:
  GrowingMoments(const OrderedSample& ordered, Index capacity)
      : ordered_(ordered),
        products_(ordered.sample.rows(), capacity),
        ends_(ordered.sample.rows(), 2),
        upper_(capacity, capacity),
        whitened_sums_(capacity) {}

  /// How much T2 would grow without parent k.
  double step(Index position, const Indices& parents, const ShrinkingRegression& fit, Index k,
              Context& context) {
    const Columns<double>& values = ordered_.sample.values;
    const Vector h = fit.direction(k);
    Matrix combination = Matrix::Zero(values.cols(), 2);
    combination(ordered_.columns[position], 0) = 1;
    for (Index p = 0; p < h.size(); ++p) {
      if (!fit.kept[p]) continue;
      combination.row(ordered_.columns[parents[p]]) << fit.weights[k] * h[p] - fit.weights[p], h[p];
    }
    const RowSplit split(values.padded_rows(), 1024, 8);
    Matrix overlaps = Matrix::Zero(size_ + 2, split.parts);
    const double cost = 0.15 * real(split.size(0) * (size_ + 2 * values.cols()));
    context.parallel_for(split.parts, cost, [&](Index part) {
      const Index begin = split.begin(part);
      const Index rows = split.size(part);
      const Kernels& kernel = kernels();
      kernel.f64.combine(values.panel(begin), combination.data(), values.cols(), rows,
                         ends_.target(begin));
      double* z = products_.col(size_) + begin;
      for (Index r = 0; r < rows; ++r) z[r] = ends_.col(0)[begin + r] * ends_.col(1)[begin + r];
      for (Index j = 0; j <= size_; ++j) {
        overlaps(j, part) = kernel.dot(products_.col(j) + begin, z, rows);
      }
      overlaps(size_ + 1, part) = Eigen::Map<Vector>(z, rows).sum();
    });
    Vector column = overlaps.rowwise().sum();
    solve_upper_transposed(upper_, size_, column.data());
    // A moment that the others determine adds nothing, and the floor keeps it from dividing by
    // zero.
    const double pivot = column[size_] - column.head(size_).squaredNorm();
    column[size_] = std::sqrt(std::max({pivot, 1e-10 * column[size_], 1e-300}));
    upper_.col(size_).head(size_ + 1) = column.head(size_ + 1);
    whitened_sums_[size_] =
        (column[size_ + 1] - column.head(size_).dot(whitened_sums_.head(size_))) / column[size_];
    return square(whitened_sums_[size_]);
  }

  /// Keeps the column of the last step.
  void accept() { ++size_; }

 private:
  const OrderedSample& ordered_;
  Columns<double> products_;
  Columns<double> ends_;
  Matrix upper_;
  Vector whitened_sums_;
  Index size_ = 0;
};

}  // namespace

Parents prune_by_model_fit(const OrderedSample& ordered, const Parents& allowed,
                           const std::vector<EdgePosition>& doubtful, double step_level,
                           double fit_level, Context& context) {
  const Index rows = ordered.factor.rows;
  std::vector<std::optional<ShrinkingRegression>> fits(allowed.size());
  std::optional<GrowingMoments> moments;
  if (moment_fit_is_practical(rows, length(doubtful))) {
    moments.emplace(ordered, length(doubtful));
  }
  double statistic = 0;
  double degrees = 0;
  for (const auto& [effect, cause] : doubtful) {
    context.poll();
    const Indices& parents = allowed[effect];
    auto& slot = fits[effect];
    ShrinkingRegression& fit =
        slot ? *slot : slot.emplace(ordered.factor, effect, parents, context);
    const Index k = std::lower_bound(parents.begin(), parents.end(), cause) - parents.begin();
    const double step =
        moments ? moments->step(effect, parents, fit, k, context) : fit.likelihood_step(k, rows);
    if (chi_square_tail(step, 1) <= step_level) continue;
    if (chi_square_tail(statistic + step, degrees + 1) <= fit_level) continue;
    statistic += step;
    degrees += 1;
    fit.drop(k);
    if (moments) moments->accept();
  }

  Parents kept(allowed.size());
  for (Index position = 0; position < length(allowed); ++position) {
    const auto& fit = fits[position];
    for (Index k = 0; k < length(allowed[position]); ++k) {
      if (!fit || fit->kept[k]) kept[position].push_back(allowed[position][k]);
    }
  }
  return kept;
}

}  // namespace fastlingam
