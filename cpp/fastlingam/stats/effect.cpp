#include "fastlingam/stats/effect.hpp"

#include <stdexcept>
#include <utility>

#include "fastlingam/linalg/projection.hpp"
#include "fastlingam/regression/covariates.hpp"
#include "fastlingam/stats/student.hpp"

namespace fastlingam {
namespace {

/// With fewer rows than this for each optional column, or more columns, they are selected.
constexpr Index kRowsPerColumn = 10;
constexpr Index kMaxUnselected = 100;
/// How many of a pass's best columns get an exact test.
constexpr Index kTriedPerPass = 8;
/// As a share of a column's length: what is left below this is rounding.
constexpr double kRounding = 1e-9;

/// The usable rows, each times the root of its weight. The first column stands for the intercept,
/// and the others are centred and of unit length, or zero.
struct Design {
  static constexpr Index kCause = 1;
  static constexpr Index kEffect = 2;

  Design(Table table, const Indices& rows, const Indices& sources, const Vector& weights,
         Context& context) {
    table.picked = rows.data();
    table.rows = length(rows);
    table.columns = sources.data();
    table.cols = length(sources);
    values = filled_with_means(table, context);
    Vector shares = weights.size() > 0 ? Vector(weights(rows)) : Vector::Ones(table.rows);
    shares /= shares.maxCoeff();
    shares /= shares.sum();
    values.vector(0) = shares.cwiseSqrt();
    scale.setOnes(table.cols);
    context.parallel_for(table.cols - 1, 3 * real(table.rows), [&](Index k) {
      auto column = values.vector(k + 1);
      column.array() -= double{column[0]};
      column = (column.array() - column.dot(shares)) * values.vector(0).array();
      scale[k + 1] = column.stableNorm();
      if (scale[k + 1] > 0) column /= scale[k + 1];
    });
  }

  Columns<double> some(const Indices& columns, Context& context) const {
    Table table = values.table();
    table.columns = columns.data();
    table.cols = length(columns);
    return copy_columns(table, context);
  }

  Columns<double> values;
  Vector scale;
};

/// Adds to `held` the columns from `first` on that predict the target beyond chance. Each pass
/// screens all of them against the residual, so no correlations among them are needed.
Indices with_predictors(const Design& design, Index target, Indices held, Index first, Index most,
                        Context& context) {
  const Index count = design.values.cols() - first;
  const double rows = real(design.values.rows());
  const double least = std::max(2 * std::log(real(count)), 4.0);
  for (Index before = 0; before < length(held) && length(held) < most;) {
    before = length(held);
    const Basis basis = orthonormal_basis(design.some(held, context));
    Columns<double> residual = design.some({target}, context);
    project_out(residual, basis.vectors, context);
    const Vector sizes =
        cross_product(design.values, residual, context).bottomRows(count).cwiseAbs();
    Indices best = first_indices(count);
    const Index tried = std::min(count, kTriedPerPass);
    std::partial_sort(best.begin(), best.begin() + tried, best.end(), [&](Index a, Index b) {
      return std::pair(-sizes[a], a) < std::pair(-sizes[b], b);
    });
    best.resize(tried);
    for (Index& column : best) column += first;
    Columns<double> left = design.some(best, context);
    project_out(left, basis.vectors, context);
    auto rest = residual.vector(0);
    for (Index k = 0; k < tried && length(held) < most && rest.norm() > kRounding; ++k) {
      if (left.vector(k).norm() <= kRounding) continue;
      const Vector unit = left.vector(k).normalized();
      const double along = unit.dot(rest);
      if ((rows - real(length(held))) * square(along) <= least * rest.squaredNorm()) continue;
      held.push_back(best[k]);
      rest -= along * unit;
      for (Index j = k + 1; j < tried; ++j) left.vector(j) -= unit.dot(left.vector(j)) * unit;
    }
  }
  return held;
}

/// How many equal parts would be as even as these (Carter, Schnepel and Steigerwald 2017).
double effective_count(const Vector& parts) { return square(parts.sum()) / parts.squaredNorm(); }

/// What the other columns leave of the cause, of unit length, and of the effect once it has acted.
struct Leftovers {
  Vector cause;
  Vector noise;
  /// Orthonormal, for those other columns.
  const Columns<double>& basis;

  double spare_rows() const { return real(cause.size() - basis.cols() - 1); }
};

/// The variance of the slope, and its degrees of freedom.
std::pair<double, double> by_rows(const Leftovers& left) {
  const Vector information = left.cause.cwiseAbs2();
  Eigen::ArrayXd room = 1 - information.array();
  for (Index j = 0; j < left.basis.cols(); ++j) room -= left.basis.vector(j).array().square();
  // A row that is fitted exactly shows nothing of its own noise.
  const double pooled = left.noise.squaredNorm() / left.spare_rows();
  const Vector squares = (room > kRounding).select(left.noise.array().square() / room, pooled);
  return {information.dot(squares),
          std::clamp(effective_count(information) - 1, 1.0, left.spare_rows())};
}

/// The same by CR1. That is too small where a few clusters carry the cause, so the degrees are
/// lowered until the interval is as wide as CR2's (Bell and McCaffrey 2002), along the cause.
std::pair<double, double> by_clusters(const Leftovers& left, const Indices& clusters) {
  const Index end = 1 + *std::max_element(clusters.begin(), clusters.end());
  const auto sums = [&](const auto& column) {
    Vector own = Vector::Zero(end);
    for (Index r = 0; r < length(clusters); ++r) own[clusters[r]] += left.cause[r] * column[r];
    return own;
  };
  const Vector squares = sums(left.noise).cwiseAbs2();
  const Vector information = sums(left.cause);
  Eigen::ArrayXd room = 1 - information.array();
  for (Index j = 0; j < left.basis.cols(); ++j) {
    room -= sums(left.basis.vector(j)).array().square() / information.array().max(1e-300);
  }
  const double count = real(length(distinct(clusters)));
  const double variance =
      squares.sum() * count / (count - 1) * real(length(clusters) - 1) / left.spare_rows();
  double low = 1;
  double high = std::max(effective_count(information) - 1, 1.0);
  const double widening =
      std::sqrt((squares.array() / room.max(0.01)).sum() / std::max(variance, 1e-300));
  const double wanted = widening * student_critical_value(0.05, high);
  for (int step = 0; step < 30 && widening > 1; ++step) {
    const double middle = (low + high) / 2;
    (student_p_value(wanted, middle) > 0.05 ? low : high) = middle;
  }
  return {variance, high};
}

void require_valid(const Table& table, const Indices& columns, const RowDesign& design) {
  const auto fits = [&](Index size) { return size == 0 || size == table.rows; };
  if (!all_in(columns, [&](Index j) { return j >= 0 && j < table.cols; }) ||
      !all_in(design.clusters, [&](Index g) { return g >= 0 && g < table.rows; }) ||
      !fits(design.weights.size()) || !fits(length(design.clusters)) || table.picked != nullptr ||
      table.columns != nullptr) {
    throw std::invalid_argument("the question does not fit the table");
  }
}

}  // namespace

EffectEstimate estimate_effect(const Table& table, const EffectQuestion& question,
                               const RowDesign& design, Context& context) {
  const auto& [cause, effect, needed, optional] = question;
  // The first is only a place for the intercept.
  const Indices sources = joined<Index>({{cause, cause, effect}, needed, optional});
  require_valid(table, sources, design);
  Indices rows;
  Indices clusters;
  for (Index r = 0; r < table.rows; ++r) {
    if (std::isnan(table(r, cause) + table(r, effect))) continue;
    if (design.weights.size() > 0 && design.weights[r] <= 0) continue;
    rows.push_back(r);
    if (!design.clusters.empty()) clusters.push_back(design.clusters[r]);
  }
  EffectEstimate found{{}, SlopeFault::kNone, sorted(needed), length(rows)};
  const auto failed = [&](SlopeFault fault) {
    found.fault = fault;
    return found;
  };
  if (found.rows < 3) return failed(SlopeFault::kFewRows);
  if (!clusters.empty() && all_in(clusters, [&](Index g) { return g == clusters[0]; }))
    return failed(SlopeFault::kFewClusters);

  const Design scaled(table, rows, sources, design.weights, context);
  const Index first = 3 + length(needed);
  const bool takes_all = length(optional) <= std::min(kMaxUnselected, found.rows / kRowsPerColumn);
  Indices held{0};
  for (Index j = 3; j < (takes_all ? length(sources) : first); ++j) held.push_back(j);
  if (!takes_all) {
    const Index most = length(held) + (found.rows - length(held)) / kRowsPerColumn;
    held = distinct(
        joined<Index>({with_predictors(scaled, Design::kCause, held, first, most, context),
                       with_predictors(scaled, Design::kEffect, held, first, most, context)}));
  }
  found.adjusters.clear();
  for (Index k = 1; k < length(held); ++k) found.adjusters.push_back(sources[held[k]]);
  found.adjusters = sorted(std::move(found.adjusters));

  const Basis basis = orthonormal_basis(scaled.some(held, context));
  if (found.rows < basis.vectors.cols() + 2) return failed(SlopeFault::kFewRows);
  Columns<double> left = scaled.some({Design::kCause, Design::kEffect}, context);
  project_out(left, basis.vectors, context);
  const double reach = left.vector(0).norm();
  if (reach <= kRounding) return failed(SlopeFault::kFixedCause);
  if (scaled.scale[Design::kEffect] == 0) return failed(SlopeFault::kFixedEffect);
  const Vector unit = left.vector(0) / reach;
  const double along = unit.dot(left.vector(1));
  const Leftovers leftovers{unit, left.vector(1) - along * unit, basis.vectors};
  const auto [variance, degrees] =
      clusters.empty() ? by_rows(leftovers) : by_clusters(leftovers, clusters);
  const double units = scaled.scale[Design::kEffect] / scaled.scale[Design::kCause] / reach;
  // An exact relation still has the error of its rounding.
  found.slope = {along * units, std::max(std::sqrt(variance), 1e-14) * units, degrees};
  return found;
}

Slope stored_slope(const OrderedFactor& factor, Index cause, Index effect, Indices adjusters,
                   Context& context) {
  adjusters.push_back(cause);
  const Indices all = distinct(joined<Index>({adjusters, {effect}}));
  if (length(all) <= length(adjusters) || all.front() < 0 || all.back() >= factor.size()) {
    throw std::invalid_argument("the question does not fit the factor");
  }
  const Estimates found =
      last_estimates(regression_cholesky(factor, effect, adjusters, context), factor.rows, context);
  const Index last = length(adjusters) - 1;
  return {found.weights[last], found.errors[last], real(factor.rows - last - 2)};
}

double mixture_quantile(const std::vector<Slope>& slopes, double level) {
  const double sign = level > 0.5 ? -1 : 1;
  const double tail = std::min(level, 1 - level);
  // What is unknown may all lie in this tail.
  double wanted = tail * real(length(slopes));
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  std::vector<Slope> known;
  for (const auto& [estimate, error, degrees] : slopes) {
    if (std::isnan(estimate)) {
      wanted -= 1;
      continue;
    }
    known.push_back({sign * estimate, error > 0 ? error : 0, degrees});
    // No Student's law has a heavier tail than Cauchy's.
    low =
        std::min(low, sign * estimate - known.back().standard_error * real(length(slopes)) / tail);
    high = std::max(high, sign * estimate);
  }
  if (wanted <= 0) return NAN;
  for (int step = 0; step < 80; ++step) {
    const double middle = (low + high) / 2;
    double below = 0;
    for (const auto& [estimate, error, degrees] : known) {
      const double beyond =
          error > 0 ? student_p_value((middle - estimate) / error, degrees) / 2 : 0;
      below += middle < estimate ? beyond : 1 - beyond;
    }
    (below < wanted ? low : high) = middle;
  }
  return sign * high;
}

}  // namespace fastlingam
