#include "fastlingam/regression/stepwise.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "fastlingam/linalg/triangular.hpp"
#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {
namespace {

// Below this, a residual variance from the correlations is all rounding.
constexpr double kLeastVariance = 1e-14;

bool contains(const Indices& list, Index value) {
  return std::find(list.begin(), list.end(), value) != list.end();
}

/// Each column's variance, and its covariance with a target, once some parents are regressed out.
struct Remainder {
  Remainder(const Correlations& correlations, Index target, const Indices& parents)
      : correlations(correlations),
        target(target),
        variances(Vector::Ones(correlations.size())),
        covariances(Eigen::Map<const Vector>(correlations.column(target), correlations.size())) {
    for (const Index parent : parents) regress_out(parent);
  }

  void regress_out(Index parent) {
    const Kernels& kernel = kernels();
    Vector direction(correlations.size());
    weights.clear();
    for (const double* earlier : basis) weights.push_back(earlier[parent]);
    kernel.subtract_sum(correlations.column(parent), basis.data(), weights.data(), length(basis),
                        direction.size(), direction.data());
    direction *= 1 / std::sqrt(std::max(direction[parent], kLeastVariance));
    kernel.axpy(-direction[target], direction.data(), covariances.data(), direction.size());
    variances -= direction.cwiseAbs2();
    variances[parent] = 0;
    basis.push_back(directions.emplace_back(std::move(direction)).data());
  }

  const Correlations& correlations;
  Index target;
  Vector variances;
  Vector covariances;
  std::vector<Vector> directions;
  std::vector<const double*> basis;
  std::vector<double> weights;
};

/// A thread's square of zeros for one small factor. Its columns are padded to whole vectors.
struct Workspace {
  static constexpr Index kPadding = 4;

  static Workspace& cleared(Index size) {
    thread_local Workspace space;
    space.rows = whole(size);
    space.values.assign(space.rows * size, 0.0);
    space.columns.resize(size);
    return space;
  }

  static Index whole(Index size) { return (size + kPadding - 1) / kPadding * kPadding; }
  double* col(Index j) { return values.data() + j * rows; }

  Index rows = 0;
  std::vector<double> values;
  std::vector<const double*> columns;
};

}  // namespace

Vector ParentSet::weights() const {
  Vector result = upper.col(length(parents)).head(length(parents));
  solve_upper(upper, result.size(), result.data());
  return result;
}

Vector ParentSet::strengths() const {
  const Index count = length(parents);
  Vector spreads = Vector::Zero(count);
  Workspace& inverse = Workspace::cleared(count);
  const auto subtract_sum = kernels().subtract_sum;
  for (Index j = 0; j < count; ++j) {
    Eigen::Map<Vector> column(inverse.col(j), j + 1);
    subtract_sum(column.data(), inverse.columns.data(), upper.col(j).data(), j, Workspace::whole(j),
                 column.data());
    column[j] = 1;
    column *= 1 / upper(j, j);
    spreads.head(j + 1) += column.cwiseAbs2();
    inverse.columns[j] = column.data();
  }
  const Eigen::ArrayXd explained = weights().array().square() / spreads.array();
  return explained / (explained + square(upper(count, count)));
}

Stepwise::Stepwise(const Correlations& correlations, Index rows, double price)
    : correlations_(correlations),
      rows_(rows),
      price_(price),
      least_strength_(strength_of(price)) {}

double Stepwise::squared_score(double strength) const {
  return -real(rows_) * std::log1p(-std::min(strength, 1 - 1e-15));
}

double Stepwise::score(const ParentSet& set) const {
  const Index count = length(set.parents);
  return real(rows_) * std::log(set.upper(count, count)) + price_ * real(count);
}

ParentSet Stepwise::fit(Index target, Indices parents) const {
  std::sort(parents.begin(), parents.end());
  const Index count = length(parents);
  Matrix upper = Matrix::Zero(count + 1, count + 1);
  // A column of the transpose lists the variables backwards, so that each is shorter than the last.
  Workspace& lower = Workspace::cleared(count + 1);
  const auto subtract_sum = kernels().subtract_sum;
  for (Index j = 0; j <= count; ++j) {
    double* column = lower.col(j);
    const Index later = count - j;
    const double* correlations = correlations_.column(j < count ? parents[j] : target);
    column[0] = correlations[target];
    for (Index i = 1; i < later; ++i) column[i] = correlations[parents[count - i]];
    column[later] = 1;
    subtract_sum(column, lower.columns.data(), upper.col(j).data(), j, Workspace::whole(later + 1),
                 column);
    upper(j, j) = std::sqrt(std::max(kLeastVariance, column[later]));
    const double scale = 1 / upper(j, j);
    for (Index i = 0; i < later; ++i) upper(j, count - i) = column[i] *= scale;
    lower.columns[j] = column;
  }
  return {target, std::move(parents), std::move(upper)};
}

double Stepwise::strength(const ParentSet& set, Index candidate) const {
  thread_local std::vector<double> whitened;
  const Index count = length(set.parents);
  whitened.resize(count);
  double variance = 1;
  double covariance = correlations_.column(set.target)[candidate];
  for (Index k = 0; k < count; ++k) {
    double value = correlations_.column(set.parents[k])[candidate];
    for (Index i = 0; i < k; ++i) value -= set.upper(i, k) * whitened[i];
    whitened[k] = value / set.upper(k, k);
    variance -= square(whitened[k]);
    covariance -= whitened[k] * set.upper(k, count);
  }
  return variance > kLeastVariance ? square(covariance / set.upper(count, count)) / variance : 0;
}

Vector Stepwise::strengths_outside(const ParentSet& set) const {
  const Remainder left(correlations_, set.target, set.parents);
  const auto variances = left.variances.array();
  const double noise = square(set.upper(length(set.parents), length(set.parents)));
  return (variances > kLeastVariance)
      .select(left.covariances.array().square() / (noise * variances), 0);
}

bool Stepwise::grow(Index target, Indices& parents, const Indices& allowed) const {
  Remainder left(correlations_, target, parents);
  const Vector& variances = left.variances;
  const Vector& covariances = left.covariances;
  const Index before = length(parents);
  while (length(parents) + 3 < rows_ && variances[target] > kLeastVariance) {
    Index best = -1;
    double most = least_strength_ * variances[target];
    for (const Index j : allowed) {
      if (square(covariances[j]) > most * variances[j] && variances[j] > kLeastVariance) {
        most = square(covariances[j]) / variances[j];
        best = j;
      }
    }
    if (best < 0) break;
    parents.push_back(best);
    left.regress_out(best);
  }
  return length(parents) > before;
}

ParentSet Stepwise::select(Index target, Indices start, const Indices& allowed,
                           const Indices& forced) const {
  for (const Index parent : forced) {
    if (!contains(start, parent)) start.push_back(parent);
  }
  grow(target, start, allowed);
  // Every change raises the likelihood, so only rounding could keep this going.
  for (int round = 0;; ++round) {
    ParentSet set = fit(target, start);
    bool dropped = false;
    while (!set.parents.empty()) {
      Vector strengths = set.strengths();
      for (Index k = 0; k < strengths.size(); ++k) {
        if (contains(forced, set.parents[k])) strengths[k] = 2;
      }
      Index weakest = 0;
      if (strengths.minCoeff(&weakest) > least_strength_) break;
      set.parents.erase(set.parents.begin() + weakest);
      set = fit(target, std::move(set.parents));
      dropped = true;
    }
    start = set.parents;
    if (!dropped || round == 20 || !grow(target, start, allowed)) return set;
  }
}

Indices promising_places(const Matrix& inverse, Index place, Index rows) {
  Vector spreads = Vector::Zero(place);
  for (Index j = 0; j < place; ++j) spreads.head(j + 1) += inverse.col(j).head(j + 1).cwiseAbs2();
  Indices places;
  for (Index j = 0; j < place; ++j) {
    if (real(rows - place - 1) * square(inverse(j, place)) > 4 * spreads[j]) places.push_back(j);
  }
  return places;
}

}  // namespace fastlingam
