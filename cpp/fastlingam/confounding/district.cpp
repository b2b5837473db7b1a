#include "fastlingam/confounding/district.hpp"

#include <utility>

#include "fastlingam/linalg/triangular.hpp"
#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {
namespace {

constexpr int kMaxRounds = 200;
constexpr double kMinVariance = 1e-13;

/// One member's position among the columns, those of its parents, and its siblings' among the
/// members.
struct Member {
  Index own;
  Indices parents;
  Indices siblings;
};

class Fitting {
 public:
  Fitting(District& district, const Matrix& correlations, Index rows)
      : district_(district), correlations_(correlations), rows_(rows) {}

  /// Regresses the member on its parents, and on the parts of its siblings' noises that the other
  /// members' do not explain.
  bool update(Index a, const Member& equation, bool with_siblings) {
    const auto& [own, parents, siblings] = equation;
    const Index first = length(parents);
    const Index count = with_siblings ? length(siblings) : 0;
    const Matrix& precision = district_.precision;
    others_.resize(precision.rows(), count);
    regressors_.setZero(correlations_.rows(), first + count);
    for (Index k = 0; k < first; ++k) regressors_(parents[k], k) = 1;
    for (Index k = 0; k < count; ++k) {
      others_.col(k) = precision.col(siblings[k]) -
                       precision(siblings[k], a) / precision(a, a) * precision.col(a);
      regressors_.col(first + k) = district_.unmixing.transpose().lazyProduct(others_.col(k));
    }
    products_ = correlations_.lazyProduct(regressors_);
    gram_ = regressors_.transpose().lazyProduct(products_);
    if (invert_in_place(gram_) == HUGE_VAL) return false;
    weights_ = gram_.lazyProduct(products_.row(own).transpose());
    const double left = 1 - products_.row(own).dot(weights_);
    double explained = 0;
    for (Index k = 0; k < first; ++k) district_.unmixing(a, parents[k]) = -weights_[k];
    for (Index k = 0; k < count; ++k) {
      district_.covariance(a, siblings[k]) = district_.covariance(siblings[k], a) =
          weights_[first + k];
      for (Index j = 0; j < count; ++j)
        explained += weights_[first + j] * others_(siblings[j], k) * weights_[first + k];
    }
    district_.covariance(a, a) = left + explained;
    const double spare = real(std::max(rows_ - first - count - 1, Index{1}));
    district_.standard_errors[a] = (gram_.diagonal().head(first) * (left / spare)).cwiseSqrt();
    return left > kMinVariance;
  }

  double cost() {
    district_.precision = district_.covariance;
    return real(rows_) / 2 * invert_in_place(district_.precision);
  }

 private:
  District& district_;
  const Matrix& correlations_;
  Index rows_;
  Matrix others_, regressors_, products_, gram_;
  Vector weights_;
};

}  // namespace

District fit_district(const Sample& sample, const Variant& graph, const Indices& members,
                      double tolerance) {
  const Index size = length(members);
  District district;
  district.members = district.columns = members;
  Indices& columns = district.columns;
  for (const Index v : members)
    columns.insert(columns.end(), graph[v].parents.begin(), graph[v].parents.end());
  columns = distinct(std::move(columns));
  const Matrix correlations = sample.correlations_among(columns);
  district.unmixing.setZero(size, length(columns));
  district.covariance.setZero(size, size);
  district.standard_errors.resize(size);
  std::vector<Member> equations(size);
  Fitting fitting(district, correlations, sample.rows());
  for (Index a = 0; a < size; ++a) {
    auto& [own, parents, siblings] = equations[a];
    own = position_in(columns, members[a]);
    district.unmixing(a, own) = 1;
    for (const Index parent : graph[members[a]].parents)
      parents.push_back(position_in(columns, parent));
    for (const Index sibling : graph[members[a]].siblings) {
      siblings.push_back(position_in(members, sibling));
      if (a < siblings.back()) district.bidirected.emplace_back(a, siblings.back());
    }
    if (!fitting.update(a, equations[a], false)) return district;
  }
  double cost = fitting.cost();
  for (int round = 0; size > 1 && round < kMaxRounds; ++round) {
    const double before = cost;
    for (Index a = 0; a < size; ++a) {
      if (cost == HUGE_VAL || !fitting.update(a, equations[a], true)) return district;
      cost = fitting.cost();
    }
    if (before - cost < tolerance * real(1 + round * round / 100)) break;
  }
  district.gaussian_cost = cost;
  return district;
}

Columns<double> noises_of(const District& district, const Sample& sample) {
  Columns<double> noises(sample.rows(), length(district.members));
  std::vector<const double*> columns;
  std::vector<double> weights;
  for (Index a = 0; a < noises.cols(); ++a) {
    columns.clear();
    weights.clear();
    for (Index k = 0; k < length(district.columns); ++k) {
      if (district.unmixing(a, k) == 0 || district.columns[k] == district.members[a]) continue;
      columns.push_back(sample.values.col(district.columns[k]));
      weights.push_back(-district.unmixing(a, k));
    }
    kernels().subtract_sum(sample.values.col(district.members[a]), columns.data(), weights.data(),
                           length(columns), noises.padded_rows(), noises.col(a));
  }
  return noises;
}

}  // namespace fastlingam
