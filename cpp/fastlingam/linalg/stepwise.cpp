#include "fastlingam/linalg/stepwise.hpp"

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
  Remainder(const Matrix& correlation, Index target, const Indices& parents)
      : correlation(correlation),
        target(target),
        variances(Vector::Ones(correlation.cols())),
        covariances(correlation.col(target)) {
    for (const Index parent : parents) regress_out(parent);
  }

  void regress_out(Index parent) {
    const auto axpy = kernels().axpy;
    Vector direction = correlation.col(parent);
    for (const Vector& earlier : basis) {
      axpy(-earlier[parent], earlier.data(), direction.data(), direction.size());
    }
    direction *= 1 / std::sqrt(std::max(direction[parent], kLeastVariance));
    axpy(-direction[target], direction.data(), covariances.data(), direction.size());
    variances -= direction.cwiseAbs2();
    variances[parent] = 0;
    basis.push_back(std::move(direction));
  }

  const Matrix& correlation;
  Index target;
  Vector variances;
  Vector covariances;
  std::vector<Vector> basis;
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
  Vector column(count);
  for (Index j = 0; j < count; ++j) {
    column.setUnit(j);
    solve_upper(upper, j + 1, column.data());
    spreads += column.cwiseAbs2();
  }
  const Eigen::ArrayXd explained = weights().array().square() / spreads.array();
  return explained / (explained + square(upper(count, count)));
}

Stepwise::Stepwise(const Matrix& correlation, Index rows, double price)
    : correlation_(correlation), rows_(rows), price_(price), least_strength_(strength_of(price)) {}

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
  for (Index j = 0; j <= count; ++j) {
    for (Index i = 0; i < j; ++i)
      upper(i, j) = correlation_(parents[i], j < count ? parents[j] : target);
    solve_upper_transposed(upper, j, upper.col(j).data());
    upper(j, j) = std::sqrt(std::max(kLeastVariance, 1 - upper.col(j).head(j).squaredNorm()));
  }
  return {target, std::move(parents), std::move(upper)};
}

double Stepwise::strength(const ParentSet& set, Index candidate) const {
  thread_local std::vector<double> whitened;
  const Index count = length(set.parents);
  whitened.resize(count);
  double variance = 1;
  double covariance = correlation_(candidate, set.target);
  for (Index k = 0; k < count; ++k) {
    double value = correlation_(candidate, set.parents[k]);
    for (Index i = 0; i < k; ++i) value -= set.upper(i, k) * whitened[i];
    whitened[k] = value / set.upper(k, k);
    variance -= square(whitened[k]);
    covariance -= whitened[k] * set.upper(k, count);
  }
  return variance > kLeastVariance ? square(covariance / set.upper(count, count)) / variance : 0;
}

Vector Stepwise::strengths_outside(const ParentSet& set) const {
  const Remainder left(correlation_, set.target, set.parents);
  const auto variances = left.variances.array();
  const double noise = square(set.upper(length(set.parents), length(set.parents)));
  return (variances > kLeastVariance)
      .select(left.covariances.array().square() / (noise * variances), 0);
}

bool Stepwise::grow(Index target, Indices& parents, const Indices& allowed) const {
  Remainder left(correlation_, target, parents);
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

double opening_price(Index possible_edges) { return std::log(real(possible_edges) + 10) - 0.5; }

double adapted_price(const std::vector<double>& squared_scores, Index rows) {
  // With many rows, any slight misfit shows as a crowd of tiny edges, which must not lower the
  // price. So a partial correlation under 0.04 has to pay twice BIC's.
  const double least = std::min(std::log(real(rows)), real(rows) * square(0.04) / 2);
  // The density of real edges near the threshold is judged from a window of scores just above it,
  // less the accidents expected there and one more. The constants were tuned on simulations.
  const double possible = real(length(squared_scores));
  double nulls = 1;
  for (const double score : squared_scores) nulls += score < 9 ? 1 : 0;
  const double low = std::sqrt(2 * std::log(possible + 10)) - 0.3;
  const double high = low + 2.5;
  double count = -nulls * std::erfc(low / std::sqrt(2.0));
  for (const double score : squared_scores)
    count += score > square(low) && score < square(high) ? 1 : 0;
  const double density = std::max(count - 1.0, 0.05) / (high - low);
  // Where the accidents' density, 2 nulls phi(z), is two thirds of it: searching orders finds more
  // accidents than a fixed order has.
  return std::max({2.0, least, std::log(1.5 * nulls * std::sqrt(2 / 3.141592653589793) / density)});
}

void append_scores(const Stepwise& stepwise, const ParentSet& set, const Indices& allowed,
                   std::vector<double>& squared_scores) {
  for (const double strength : set.strengths()) {
    squared_scores.push_back(stepwise.squared_score(strength));
  }
  const Vector outside = stepwise.strengths_outside(set);
  for (const Index j : allowed) {
    if (std::binary_search(set.parents.begin(), set.parents.end(), j)) continue;
    squared_scores.push_back(stepwise.squared_score(outside[j]));
  }
}

}  // namespace fastlingam
