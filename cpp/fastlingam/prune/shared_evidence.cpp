#include "fastlingam/prune/shared_evidence.hpp"

#include <atomic>
#include <cmath>
#include <map>
#include <memory>
#include <utility>

#include "fastlingam/score/linear.hpp"
#include "fastlingam/score/tuning.hpp"

namespace fastlingam {
namespace {

using Array = Eigen::ArrayXd;
using Array2 = Eigen::ArrayXXd;

/// One group's evidence on an edge: the size of a z-score, and the rows' worth behind it.
struct Evidence {
  double z = 0;
  double rows = 0;
};

/// By group.
using EdgeEvidence = std::vector<Evidence>;

/// An edge has a share, which is each group's chance to have it, given that some group does. Where
/// it is present it has a strength, z / √n. Both laws are mixtures on a grid, with weights that EM
/// learns from all the edges.
class EdgePrior {
 public:
  explicit EdgePrior(const Samples& samples) : groups_(length(samples)) {
    const double rows = real(total_rows(samples)) / real(groups_);
    const double weakest =
        std::max(tuning::kSlightCorrelation, tuning::kWeakestScore / std::sqrt(rows));
    strengths_ =
        weakest * Eigen::pow(tuning::kStrengthStep,
                             Array::LinSpaced(tuning::kStrengths, 0, tuning::kStrengths - 1));
    const double widest = std::log(tuning::kShareOddsPerGroup * real(groups_));
    shares_ = 1 / (1 + Array::LinSpaced(tuning::kShares, widest, -widest).exp());
    log_none_ = real(groups_) * (1 - shares_).log();
    strength_weights_ = Array::Constant(tuning::kStrengths, 1 / real(tuning::kStrengths));
    share_weights_ = Array::Constant(tuning::kShares, 1 / real(tuning::kShares));
  }

  /// Returns for each edge and group the log of the prior odds that the other groups give it.
  std::vector<Array> learn(const std::vector<EdgeEvidence>& edges, Context& context) {
    const double cost = 300 * real(groups_);
    std::vector<Array2> ratios(edges.size());
    context.parallel_for(length(edges), cost, [&](Index e) {
      ratios[e].resize(tuning::kStrengths, groups_);
      for (Index g = 0; g < groups_; ++g) ratios[e].col(g) = likelihood_ratios(edges[e][g]);
    });
    std::vector<Array> odds(edges.size());
    Array2 by_share(tuning::kShares, length(edges));
    Array2 by_strength(tuning::kStrengths, length(edges));
    for (int round = 0; round < tuning::kPriorRounds; ++round) {
      context.parallel_for(length(edges), cost, [&](Index e) {
        const Array2 joint = ratios[e].colwise() * strength_weights_;
        const Array factors = joint.colwise().sum();
        Posterior found = posterior(factors);
        by_share.col(e) = found.shares;
        const Array present_over_factor = 1 / (factors + 1 / found.odds);
        by_strength.col(e) = (joint.rowwise() * present_over_factor.transpose()).rowwise().sum();
        odds[e] = std::move(found.odds);
      });
      share_weights_ = weights_from(by_share);
      strength_weights_ = weights_from(by_strength);
    }
    for (Array& own : odds) own = own.log();
    return odds;
  }

  /// For the edge in one group, against none.
  double log_bayes_factor(Evidence evidence) const {
    // The ratios are capped, but a choice between parents needs their order.
    return std::log((likelihood_ratios(evidence) * strength_weights_).sum()) +
           std::max(0.0, evidence.z - kCertainScore);
  }

 private:
  /// Beyond this z-score no prior matters, and the ratios would overflow.
  static constexpr double kCertainScore = 12;
  /// Stands in for a difference that rounding has wiped out.
  static constexpr double kTiny = 1e-12;

  struct Posterior {
    Array shares;
    /// By group: the prior odds, given the other groups.
    Array odds;
  };

  static Array weights_from(const Array2& counts) {
    const Array sums = counts.rowwise().sum() + tuning::kPriorEdges / real(counts.rows());
    return sums / sums.sum();
  }

  /// Of each strength, with either sign, against no edge.
  Array likelihood_ratios(Evidence evidence) const {
    const Array means = strengths_ * std::sqrt(evidence.rows);
    const Array variances = 1 + (tuning::kStrengthSpread * means).square();
    const double z = std::min(evidence.z, means[means.size() - 1] + kCertainScore);
    const Array densities = (-(z - means).square() / (2 * variances)).exp() +
                            (-(z + means).square() / (2 * variances)).exp();
    return densities / (2 * variances.sqrt()) * std::exp(square(std::min(z, kCertainScore)) / 2);
  }

  /// Given each group's Bayes factor. The case that no group has the edge is taken out of all sums.
  Posterior posterior(const Array& factors) const {
    // By share and group, the likelihood over that of no edge.
    const Array2 terms =
        (shares_.matrix() * factors.matrix().transpose()).array().colwise() + (1 - shares_);
    const Array log_all = terms.log().rowwise().sum();
    const double top = log_all.maxCoeff();
    const Array priors = share_weights_ / (1 - log_none_.exp());
    const Array all = priors * (log_all - top).exp();
    const Array none = priors * (log_none_ - top).exp();
    const Array2 others = terms.inverse().colwise() * all;
    const Array with = (others.colwise() * shares_).colwise().sum();
    const Array without = (others.colwise() * (1 - shares_)).colwise().sum() - none.sum();
    const Array shares = (all - none).max(kTiny);
    return {shares / shares.sum(), with / without.max(kTiny * with)};
  }

  Index groups_;
  Array shares_, share_weights_;
  /// By share, the log of the chance that no group has the edge.
  Array log_none_;
  Array strengths_, strength_weights_;
};

/// One variable's parents in each group.
class GroupParents {
 public:
  /// A group may also take the `further` columns, which the search found too weak for all groups.
  GroupParents(const Samples& samples, const OrderSearch& search, Index target,
               const Indices& further)
      : gram_(samples, sorted(joined<Index>({search.parents(target), further, {target}}))),
        target_(gram_.position_of(target)),
        shared_(positions_of(search.parents(target))),
        required_(positions_of(search.required_parents(target))),
        further_(positions_of(further)),
        kept_(samples.size(), shared_),
        costs_(samples.size()) {}

  /// From now on the noise's shape decides doubtful edges, as it does in a single table.
  void use_shapes(ColumnLikelihoods likelihoods) { likelihoods_ = std::move(likelihoods); }

  struct Findings {
    std::vector<EdgeEvidence> shared;
    /// Each group's squared z-scores for the edges that no other has. The slightest may be missing.
    std::vector<double> unshared;
    /// How many of those edges are the search's.
    Index lone = 0;
  };

  /// Given each group's parents so far.
  Findings findings() {
    Findings found{std::vector<EdgeEvidence>(shared_.size()), {}};
    const Indices holders = count_holders();
    for (Index g = 0; g < length(kept_); ++g) {
      const Stepwise& fit = regression(g);
      for (Index k = 0; k < length(shared_); ++k) {
        found.shared[k].push_back(evidence_on(fit, shared_[k], g));
        if (!is_alone(g, shared_[k], holders)) continue;
        found.unshared.push_back(square(found.shared[k][g].z));
        ++found.lone;
      }
      for (Index k = 0; k < length(further_) && is_large(g); ++k) {
        const double z = evidence_on(fit, further_[k], g).z;
        if (z > 2) found.unshared.push_back(square(z));
      }
    }
    return found;
  }

  /// A parent that other groups have must be likelier than not, given its `log_prior_odds` by
  /// group. Any other must pay the penalty.
  void choose(const EdgePrior& prior, const Array* log_prior_odds, double penalty) {
    const Indices holders = count_holders();
    for (Index g = 0; g < length(kept_); ++g) {
      Stepwise& fit = regression(g);
      const auto log_odds = [&](Index j) {
        const Evidence evidence = evidence_on(fit, j, g);
        if (!contains(shared_, j) || is_alone(g, j, holders))
          return square(evidence.z) / 2 - penalty;
        return prior.log_bayes_factor(evidence) + log_prior_odds[position_in(shared_, j)][g];
      };
      const auto drop_weakest = [&] {
        std::pair<double, Index> weakest{0, -1};
        for (const Index j : fit.parents()) {
          if (!contains(required_, j)) weakest = std::min(weakest, {log_odds(j), j});
        }
        if (weakest.second >= 0) fit.drop(weakest.second);
        return weakest.second >= 0;
      };
      const auto add_strongest = [&] {
        if (length(fit.parents()) >= rows(g) - 3) return false;
        const bool has_room = is_large(g) && length(fit.parents()) < rows(g) / 4;
        std::pair<double, Index> strongest{0, -1};
        for (const Index j : has_room ? joined<Index>({shared_, further_}) : shared_) {
          if (!fit.has(j)) strongest = std::max(strongest, {log_odds(j), j});
        }
        if (strongest.second >= 0) fit.add(strongest.second);
        return strongest.second >= 0;
      };
      // One at a time, since two parents that are alike both look weak beside each other. The odds
      // are no single score, so a column could come and go for ever.
      for (Index step = 0; step < gram_.size(); ++step) {
        while (drop_weakest()) continue;
        if (!add_strongest()) break;
      }
      kept_[g] = sorted(fit.parents());
    }
  }

  Indices parents(Index group) const { return columns_at(kept_[group]); }

 private:
  Index rows(Index group) const { return gram_.samples()[group].rows(); }
  /// A smaller group can judge neither an edge of its own nor the shape of a noise.
  bool is_large(Index group) const { return rows(group) >= tuning::kMinRowsPerGroup; }

  /// By position, how many groups have it as a parent.
  Indices count_holders() const {
    Indices holders(gram_.size(), 0);
    for (const Indices& own : kept_) {
      for (const Index j : own) ++holders[j];
    }
    return holders;
  }

  /// Whether no other group has the parent, and this one can judge it alone.
  bool is_alone(Index group, Index j, const Indices& holders) const {
    return is_large(group) && holders[j] == (contains(kept_[group], j) ? 1 : 0);
  }

  Indices positions_of(Indices columns) const {
    for (Index& column : columns) column = gram_.position_of(column);
    return columns;
  }

  Indices columns_at(Indices positions) const {
    for (Index& j : positions) j = gram_.members()[j];
    return sorted(std::move(positions));
  }

  /// The negative log-likelihood, with the shape of the noise.
  double cost(Index group, const Indices& parents) {
    const auto [entry, is_new] = costs_[group].try_emplace(columns_at(parents));
    if (is_new) {
      const Index target = gram_.members()[target_];
      entry->second =
          (*likelihoods_)[group].cost(target, linear_residual(gram_, target, entry->first, group));
    }
    return entry->second;
  }

  /// Given the regression's other parents.
  Evidence evidence_on(const Stepwise& fit, Index j, Index group) {
    const double observed =
        gram_.samples()[group].observed.share(gram_.members()[target_], gram_.members()[j]);
    const double worth =
        observed * effective_rows(rows(group), length(fit.parents()) - (fit.has(j) ? 1 : 0));
    const auto z_of = [&](double score) { return std::sqrt(score * worth / real(rows(group))); };
    const double z = z_of(squared_score(fit.partial_r2(j), rows(group)));
    if (!likelihoods_ || !is_large(group) || z < tuning::kMinDoubtfulScore ||
        z > tuning::kMaxDoubtfulScore) {
      return {z, worth};
    }
    const Indices others = without(fit.parents(), j);
    const double gain = cost(group, others) - cost(group, joined<Index>({others, {j}}));
    return {z_of(2 * std::max(gain, 0.0)), worth};
  }

  /// This thread's, on the group's parents so far.
  Stepwise& regression(Index group) const {
    thread_local Stepwise fit;
    fit.reset(gram_.in_group(group), target_);
    for (const Index j : kept_[group]) fit.add(j);
    return fit;
  }

  Gram gram_;
  /// These are all positions in the Gram, in increasing order.
  Index target_;
  Indices shared_, required_, further_;
  std::vector<Indices> kept_;
  ColumnLikelihoods likelihoods_;
  /// By group and parents.
  std::vector<std::map<Indices, double>> costs_;
};

}  // namespace

std::vector<std::vector<Indices>> parents_by_group(const Samples& samples,
                                                   const OrderSearch& search, Context& context) {
  const Index groups = length(samples);
  const Index size = length(search.order());
  std::vector<std::vector<Indices>> parents(groups, std::vector<Indices>(size));
  if (groups == 1) {
    context.parallel_for(size, 50, [&](Index v) { parents[0][v] = search.parents(v); });
    return parents;
  }

  const double cost = kTrialCost * real(groups);
  const std::vector<Indices> further = search.further_parents();
  std::vector<std::unique_ptr<GroupParents>> variables(size);
  context.parallel_for(size, cost, [&](Index v) {
    variables[v] = std::make_unique<GroupParents>(samples, search, v, further[v]);
  });
  Indices first_edge{0};
  for (Index v = 0; v < size; ++v) first_edge.push_back(first_edge[v] + length(search.parents(v)));
  const Index absent = search.possible_edges() - first_edge[size];

  // The other groups' parents blur the first round's evidence. The second is rid of most of them,
  // and so can also afford the shapes.
  EdgePrior prior(samples);
  for (int round = 0; round < 2; ++round) {
    if (round == 1) {
      const ColumnLikelihoods likelihoods = column_likelihoods(samples, size, context);
      for (Index v = 0; v < size; ++v) {
        if (!search.looks_gaussian(v)) variables[v]->use_shapes(likelihoods);
      }
    }
    std::vector<EdgeEvidence> edges(first_edge[size]);
    std::vector<std::vector<double>> scores(size);
    std::atomic<Index> possible{groups * absent};
    context.parallel_for(size, cost, [&](Index v) {
      GroupParents::Findings found = variables[v]->findings();
      std::move(found.shared.begin(), found.shared.end(), edges.begin() + first_edge[v]);
      scores[v] = std::move(found.unshared);
      possible += found.lone;
    });
    const std::vector<Array> odds = prior.learn(edges, context);
    const std::vector<double> unshared = joined(scores);
    const double penalty =
        std::max(search.local_score(0).min_penalty(),
                 adapted_penalty(unshared, std::max(possible.load(), length(unshared)),
                                 total_rows(samples) / groups));
    context.parallel_for(size, cost, [&](Index v) {
      variables[v]->choose(prior, odds.data() + first_edge[v], penalty);
    });
  }
  context.parallel_for(size, 100 * real(groups), [&](Index v) {
    for (Index g = 0; g < groups; ++g) parents[g][v] = variables[v]->parents(g);
    variables[v].reset();
  });
  return parents;
}

}  // namespace fastlingam
