#include "fastlingam/confounding/district_costs.hpp"

#include <utility>

#include "fastlingam/confounding/dependence.hpp"
#include "fastlingam/linalg/triangular.hpp"
#include "fastlingam/regression/normal_scores.hpp"
#include "fastlingam/runtime/dispatch.hpp"
#include "fastlingam/runtime/random.hpp"

namespace fastlingam {
namespace {

constexpr double kTolerance = 0.05;
constexpr Index kCacheSlotsInAll = 200000;
constexpr Index kMinCacheSlots = 64;

/// Some members in an order, each regressed on those before it.
struct Chain {
  /// How far the cost is from that with Gaussian noise, which makes chains of other members
  /// comparable.
  double rank = 0;
  double cost = 0;
  Indices order;
  /// Column a turns the noises into member a's residual on those before it, or on all so far.
  Matrix residuals;
};

void combine(const Columns<double>& noises, const Vector& weights, double* out) {
  kernels().f64.combine(noises.panel(), weights.data(), weights.size(), noises.padded_rows(),
                        {out, 0, 1});
}

/// One hidden cause can account for a whole triangle of bidirected edges, so each is likelier
/// there.
double refund_for_triangles(const District& district) {
  constexpr double kRefund = 1.75;
  const auto is_confounded = (district.covariance.array() != 0).eval();
  double refund = 0;
  for (const auto& [a, b] : district.bidirected) {
    refund += (is_confounded.col(a) && is_confounded.col(b)).count() > 2 ? kRefund : 0;
  }
  return refund;
}

}  // namespace

DistrictCosts::DistrictCosts(const Sample& sample, Context& context)
    : sample_(sample),
      context_(context),
      likelihood_(sample, sample.cols(), context),
      cache_(sample.cols(), std::max(kMinCacheSlots, kCacheSlotsInAll / sample.cols())) {}

DistrictCosts::Pointer DistrictCosts::fitted(const Variant& graph, const Indices& members) const {
  std::uint64_t digest = 0;
  for (const Index v : members) {
    for (const Index parent : graph[v].parents) digest += Random(v, 2 * parent).bits();
    for (const Index sibling : graph[v].siblings) digest += Random(v, 2 * sibling + 1).bits();
  }
  return cache_.get(members[0], digest, [&] {
    context_.poll();
    auto entry = std::make_shared<Entry>();
    entry->district = fit_district(sample_, graph, members, kTolerance);
    return entry;
  });
}

// Neither estimate is the true density of a mixture of sources, and both tend to be too high.
double DistrictCosts::cost(const Entry& entry) const {
  const District& district = entry.district;
  if (district.gaussian_cost == HUGE_VAL) return HUGE_VAL;
  if (const double known = entry.cost; !std::isnan(known)) return known;
  context_.poll();
  const Columns<double> noises = noises_of(district, sample_);
  const Vector alone = Vector::NullaryExpr(
      noises.cols(), [&](Index a) { return likelihood_.cost(district.members[a], noises.col(a)); });
  if (alone.size() == 1) return entry.cost = alone[0];
  return entry.cost =
             std::min(chain_cost(district, noises, alone), copula_cost(district, noises, alone)) -
             refund_for_triangles(district);
}

/// Each noise is regressed on those before it, in the best order that a beam search finds. Each
/// bidirected edge then earns the evidence that some dependence is left.
double DistrictCosts::chain_cost(const District& district, const Columns<double>& noises,
                                 const Vector& alone) const {
  const Index size = noises.cols();
  const Index rows = noises.rows();
  const Index width = size <= 5 ? 3 : 1;
  const Matrix& covariance = district.covariance;
  Columns<double> residual(rows, 1);
  std::vector<Chain> beam{{0, 0, {}, Matrix::Identity(size, size)}};
  for (Index step = 0; step < size; ++step) {
    std::vector<Chain> grown;
    for (const Chain& chain : beam) {
      for (Index a = 0; a < size; ++a) {
        if (std::count(chain.order.begin(), chain.order.end(), a) > 0) continue;
        const Vector own = chain.residuals.col(a);
        const bool is_plain = (own.array() != 0).count() == 1;
        if (!is_plain) combine(noises, own, residual.col(0));
        const double cost =
            is_plain ? alone[a] : likelihood_.cost(district.members[a], residual.col(0));
        const Vector products = chain.residuals.transpose() * (covariance * own);
        Chain next{chain.rank + cost - real(rows) / 2 * std::log(products[a]), chain.cost + cost,
                   joined<Index>({chain.order, {a}}), chain.residuals};
        Vector slopes = products / products[a];
        for (const Index placed : next.order) slopes[placed] = 0;
        next.residuals -= own * slopes.transpose();
        grown.push_back(std::move(next));
      }
    }
    std::stable_sort(grown.begin(), grown.end(),
                     [](const Chain& a, const Chain& b) { return a.rank < b.rank; });
    beam.clear();
    for (Chain& chain : grown) {
      const auto is_same = [&](const Chain& kept) {
        return std::is_permutation(kept.order.begin(), kept.order.end(), chain.order.begin());
      };
      if (length(beam) < width && std::none_of(beam.begin(), beam.end(), is_same))
        beam.push_back(std::move(chain));
    }
  }
  const Chain& best = beam[0];
  std::vector<NoiseShape> shapes;
  shapes.reserve(size);
  for (Index a = 0; a < size; ++a) {
    combine(noises, best.residuals.col(a), residual.col(0));
    shapes.emplace_back(residual.col(0), rows);
  }
  const Matrix with_noises = best.residuals.transpose() * covariance;
  const Indices position = inverse_permutation(best.order);
  double cost = best.cost;
  for (auto [a, b] : district.bidirected) {
    if (position[a] > position[b]) std::swap(a, b);
    const double shared = with_noises(a, b);
    const double correlation =
        shared / std::sqrt(with_noises(a, a) * with_noises(b, b) + square(shared));
    cost -= evidence_of_hidden_cause(shapes[a], shapes[b], correlation);
  }
  return cost;
}

/// The noises' own laws, tied by their normal scores. This spares a spike that a regression blurs.
double DistrictCosts::copula_cost(const District& district, const Columns<double>& noises,
                                  const Vector& alone) const {
  constexpr double kPenaltyPerEdge = 2;
  // It cannot win unless the noises are far from Gaussian.
  constexpr double kMinGainPerRow = 0.5;
  const Index size = noises.cols();
  const double rows = real(noises.rows());
  const Vector gaussian =
      rows * (kGaussianEntropy + district.covariance.diagonal().array().log() / 2);
  if ((gaussian - alone).maxCoeff() < kMinGainPerRow * rows) return HUGE_VAL;
  Columns<double> scores(noises.rows(), size);
  for (Index a = 0; a < size; ++a) {
    scores.vector(a) = noises.vector(a) / std::sqrt(district.covariance(a, a));
    store_normal_scores(scores.col(a), scores, a);
    scores.vector(a).normalize();
  }
  const Matrix correlations = cross_product(scores, scores, context_);
  Matrix precision = correlations;
  if (invert_in_place(precision) == HUGE_VAL) return HUGE_VAL;
  // A spanning forest is scored by correlations, and an edge that closes a loop by a partial one.
  auto bidirected = district.bidirected;
  const auto size_of = [&](auto edge) { return std::abs(correlations(edge.first, edge.second)); };
  std::stable_sort(bidirected.begin(), bidirected.end(),
                   [&](auto a, auto b) { return size_of(a) > size_of(b); });
  Indices trees = first_indices(size);
  double cost = alone.sum();
  for (const auto& [a, b] : bidirected) {
    const double partial_r2 = trees[a] != trees[b]
                                  ? square(correlations(a, b))
                                  : square(precision(a, b)) / precision(a, a) / precision(b, b);
    cost += rows / 2 * std::log1p(-partial_r2) + kPenaltyPerEdge;
    std::replace(trees.begin(), trees.end(), Index{trees[b]}, Index{trees[a]});
  }
  return cost;
}

}  // namespace fastlingam
