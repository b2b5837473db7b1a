#include "fastlingam/confounding/reselect.hpp"

#include <utility>

#include "fastlingam/regression/stepwise.hpp"
#include "fastlingam/score/penalty.hpp"

namespace fastlingam {
namespace {

// The relatives of a hub are too many to try.
constexpr Index kMaxRelatives = 20;
constexpr double kExtraPenalty = 2;

/// A weighted sum of columns, with variance 1.
struct Regressor {
  Index variable;
  bool is_noise;
  SparseGraph::Row terms;
};

/// Each column is worked out when it is first asked for, and few ever are.
class RegressorCorrelations final : public Correlations {
 public:
  RegressorCorrelations(const Sample& sample, std::vector<Regressor>& regressors)
      : sample_(sample), regressors_(regressors), columns_(regressors.size()) {
    for (Regressor& own : regressors) {
      const double unit = 1 / std::sqrt(std::max(product(own, own), 1e-300));
      for (auto& [column, weight] : own.terms) weight *= unit;
    }
  }

  Index size() const override { return length(regressors_); }
  const double* column(Index j) const override {
    for (Index i = length(columns_[j]); i < size(); ++i)
      columns_[j].push_back(product(regressors_[i], regressors_[j]));
    return columns_[j].data();
  }

 private:
  double product(const Regressor& a, const Regressor& b) const {
    double sum = 0;
    if (sample_.correlation.size() > 0) {
      for (const auto& [j, right] : b.terms) {
        const double* column = sample_.correlation.col(j).data();
        for (const auto& [i, left] : a.terms) sum += left * right * column[i];
      }
      return sum;
    }
    for (const auto& [j, right] : b.terms) {
      for (const auto& [i, left] : a.terms) sum += left * right * sample_.correlation_of(i, j);
    }
    return sum;
  }

  const Sample& sample_;
  const std::vector<Regressor>& regressors_;
  mutable std::vector<std::vector<double>> columns_;
};

Indices near(const Variant& graph, Index variable, const Rules& rules) {
  const auto relatives = [&](Index v) {
    return joined<Index>({graph[v].parents, graph[v].children, graph[v].siblings});
  };
  const Relations& old = graph.base()[variable];
  Indices found =
      distinct(joined<Index>({relatives(variable), old.parents, old.children, old.siblings}));
  for (Index k = 0, count = length(found); k < count; ++k) {
    const Indices more = relatives(found[k]);
    if (length(more) <= kMaxRelatives) found.insert(found.end(), more.begin(), more.end());
  }
  return distinct(joined<Index>({found, rules.candidates[variable]}));
}

/// Another variable's noise, given those of all others in its district but `without`.
SparseGraph::Row noise_given_others(const District& district, Index variable, Index without) {
  Vector weights = district.precision.col(position_in(district.members, variable));
  if (contains(district.members, without)) {
    const Index a = position_in(district.members, without);
    weights -= weights[a] / district.precision(a, a) * district.precision.col(a);
    weights[a] = 0;
  }
  SparseGraph::Row terms;
  for (Index k = 0; k < length(district.columns); ++k) {
    const double weight = district.unmixing.col(k).dot(weights);
    if (weight != 0) terms.emplace_back(district.columns[k], weight);
  }
  return terms;
}

}  // namespace

void reselect(Variant& graph, Index variable, const Indices& frozen, const Rules& rules) {
  const Sample& sample = rules.costs.sample();
  const Relations old = graph[variable];
  const Indices descendants = graph.descendants_of(variable);
  std::vector<Regressor> regressors{{variable, false, {{variable, 1}}}};
  for (const Index other : near(graph, variable, rules)) {
    if (other == variable) continue;
    const bool is_open = std::count(frozen.begin(), frozen.end(), other) == 0;
    if (contains(old.parents, other) || (is_open && !contains(descendants, other) &&
                                         !rules.knowledge.forbids_edge(variable, other))) {
      regressors.push_back({other, false, {{other, 1}}});
    }
    const Indices& randomized = rules.knowledge.randomized;
    if (contains(randomized, variable) || contains(randomized, other)) continue;
    if (contains(old.siblings, other) || (is_open && !contains(old.children, other))) {
      const DistrictCosts::Pointer entry = rules.costs.fitted(graph, graph.district_of(other));
      if (entry->district.gaussian_cost == HUGE_VAL) return;
      regressors.push_back({other, true, noise_given_others(entry->district, other, variable)});
    }
  }
  const RegressorCorrelations correlations(sample, regressors);
  thread_local Stepwise fit;
  fit.reset(correlations, 0);
  const Index count = length(regressors);
  for (Index k = 1; k < count; ++k) {
    if (contains(regressors[k].is_noise ? old.siblings : old.parents, regressors[k].variable))
      fit.add(k);
  }
  const auto profit = [&](Index k) {
    return squared_score(fit.partial_r2(k), sample.rows()) / 2 - rules.penalty -
           (regressors[k].is_noise ? kExtraPenalty : 0);
  };
  const auto is_fixed = [&](const Regressor& own) {
    return std::count(frozen.begin(), frozen.end(), own.variable) > 0 ||
           rules.knowledge.requires_edge(variable, own.variable);
  };
  // A variable's two regressors stand side by side, and only one may be chosen.
  const auto has_twin = [&](Index k) {
    const Index twin = regressors[k].is_noise ? k - 1 : k + 1;
    return twin < count && regressors[twin].variable == regressors[k].variable && fit.has(twin);
  };
  const double least = partial_r2_of(rules.penalty, sample.rows());
  for (Index step = 0; step < 3 * count; ++step) {
    std::pair<double, Index> best{0, -1};
    for (const Index k : fit.parents()) {
      if (!is_fixed(regressors[k])) best = std::max(best, {-profit(k), k});
    }
    if (best.second >= 0) {
      fit.drop(best.second);
      continue;
    }
    for (Index k = 1; k < count && 4 * length(fit.parents()) < sample.rows(); ++k) {
      if (!fit.has(k) && fit.partial_r2(k) > least && !has_twin(k))
        best = std::max(best, {profit(k) - 1e-6, k});
    }
    if (best.second < 0) break;
    fit.add(best.second);
  }
  for (Index k = 1; k < count; ++k) {
    if (regressors[k].is_noise) {
      graph.set_bidirected(regressors[k].variable, variable, fit.has(k));
    } else {
      graph.set_edge(regressors[k].variable, variable, fit.has(k));
    }
  }
}

}  // namespace fastlingam
