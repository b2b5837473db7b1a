#include "fastlingam/models/search.hpp"

#include <utility>

#include "fastlingam/direct/direct_search.hpp"
#include "fastlingam/graph/absent_paths.hpp"
#include "fastlingam/models/curved_equations.hpp"
#include "fastlingam/models/direct.hpp"
#include "fastlingam/models/filled_cells.hpp"
#include "fastlingam/prune/minor_edges.hpp"
#include "fastlingam/prune/shared_evidence.hpp"
#include "fastlingam/regression/covariates.hpp"
#include "fastlingam/regression/normal_scores.hpp"
#include "fastlingam/runtime/errors.hpp"
#include "fastlingam/score/copula.hpp"
#include "fastlingam/score/linear.hpp"
#include "fastlingam/score/tuning.hpp"
#include "fastlingam/search/order_search.hpp"

namespace fastlingam {
namespace {

/// Each variable's parents, as columns in increasing order.
using Causes = std::vector<Indices>;

Parents by_position(const Causes& causes, const Indices& order) {
  const Indices position_of = inverse_permutation(order);
  Parents parents(order.size());
  for (Index position = 0; position < length(order); ++position) {
    for (const Index parent : causes[order[position]])
      parents[position].push_back(position_of[parent]);
    std::sort(parents[position].begin(), parents[position].end());
  }
  return parents;
}

Causes by_column(const Parents& parents, const Indices& order) {
  return by_position(parents, inverse_permutation(order));
}

Samples samples_of(const Prepared& prepared, bool wide, Dependence dependence, Index covariates,
                   Pruning pruning, Context& context) {
  const std::vector<Table>& tables = prepared.tables;
  for (Index g = 0; wide && g < length(tables); ++g) {
    in_group(g, length(tables), [&] {
      if (tables[g].rows > tables[g].cols && pruning == Pruning::kStepwise) return;
      if (pruning != Pruning::kStepwise || tables[g].rows - covariates < kMinRowsWhenWide) {
        throw DataError("there are too few rows for column {first} and all the others", {0});
      }
    });
  }
  Samples samples;
  // Among thousands of columns, some are constant or alike in nearly every resample.
  if (dependence == Dependence::kIgnored ||
      (wide && dependence == Dependence::kRefused && prepared.is_resample())) {
    for (const Table& table : tables) {
      samples.push_back(adjusted_sample(table, covariates, Constants::kZeroed, context));
    }
  } else {
    samples = checked_samples(tables, !wide, context, covariates);
  }
  for (Index g = 0; g < length(prepared.filled); ++g) {
    samples[g].observed = Observed(prepared.filled[g]);
  }
  return samples;
}

/// Ranks are taken before the covariates are regressed out, which would break the ties at random.
Sample adjusted_normal_scores(const Sample& sample, const Table& table, Context& context) {
  Sample scores =
      adjusted(normal_scores(sample.unadjusted(), context),
               middle_columns(table, sample.cols(), table.cols - sample.cols()), context);
  if (sample.correlation.size() > 0) add_correlations(scores, context);
  scores.observed = sample.observed;
  return scores;
}

class SearchDraft final : public Draft {
 public:
  SearchDraft(const Prepared& prepared, bool wide, Dependence dependence,
              const SearchOptions& options, const Settings& settings, Context& context)
      : prepared_(prepared),
        options_(options),
        pruning_(settings.pruning),
        context_(context),
        variables_(prepared.tables[0].cols - options.given - options.covariates),
        freed_(freed_from_order(settings.knowledge, variables_)),
        knowledge_(freed_ ? *freed_ : settings.knowledge),
        wide_(wide),
        lists_exact_(dependence != Dependence::kRefused),
        samples_(
            samples_of(prepared, wide, dependence, options.covariates, pruning_.method, context)) {
    for (Index g = 0; prepared.uses_copula && g < length(samples_); ++g) {
      normal_scores_.push_back(adjusted_normal_scores(samples_[g], prepared.tables[g], context));
    }
    if (options.uses_blocks()) {
      options_.kinds.resize(variables_, Kind::kContinuous);
      blocks_ = blocks_of(samples_[0], options_.kinds, options.curves, context);
    }
    search_ = std::make_unique<OrderSearch>(scored(), scores(), knowledge_, context);
    const OrderSearch::InitialOrder initial_order = [&] {
      if (!prepared.order.empty()) return prepared.order;
      return direct_order(samples_, likelihood_measure, knowledge_, variables_, context_);
    };
    search_->draft(wide && prepared.order.empty() ? OrderSearch::InitialOrder() : initial_order);
    score_ = prepared.uses_copula ? copula_score() : search_->score();
    for (const Sample& sample : samples_) {
      const Sample& own = prepared.uses_copula ? sample.unadjusted() : sample;
      score_ += real(own.rows()) * own.scale.head(variables_).array().log().sum();
    }
  }

  double score() const override { return score_; }
  const Indices& order() const override { return search_->order(); }

  SparseGraph graph() const override {
    SparseGraph graph;
    graph.columns = samples_[0].cols();
    for (Index v = 0; v < variables_; ++v) {
      const Indices& parents = search_->parents(v);
      graph.causes.insert(graph.causes.end(), parents.begin(), parents.end());
      graph.starts.push_back(graph.edges());
    }
    graph.weights.assign(graph.edges(), 1);
    return graph;
  }

  const Samples& samples() const override { return scored(); }

  const double* residual(Index group, Index variable) const override {
    return search_->residual(group, variable);
  }

  void complete() override {
    if (!std::exchange(is_complete_, true)) search_->finish();
  }

  SparseFit finish(double min_share) override {
    complete();
    const Index groups = length(samples_);
    SparseFit fit;
    fit.order = search_->order();
    SparseSearchDetails details{search_->score(),    search_->penalty(), {},
                                Indices(groups),     min_share,          prepared_.uses_copula,
                                search_->inflation()};
    std::vector<Causes> causes = parents_by_group(scored(), *search_, context_);
    for (Index g = 0; g < groups; ++g) {
      in_group(g, groups,
               [&] { fit.groups.push_back(equations(g, std::move(causes[g]), details)); });
    }
    if (options_.reversal_costs) details.reversal_costs = reversal_costs(fit.groups);
    fit.search = std::move(details);
    search_->release();
    return fit;
  }

 private:
  const Samples& scored() const { return prepared_.uses_copula ? normal_scores_ : samples_; }

  LocalScores scores() const {
    if (options_.uses_blocks()) {
      return block_scores(samples_, blocks_, options_.curves ? 1 : tuning::kTrustWithCategories,
                          context_);
    }
    return prepared_.uses_copula ? copula_scores(normal_scores_, samples_, variables_, context_)
                                 : linear_scores(samples_, variables_, context_);
  }

  /// Drops the parents that are not required and whose `worth` is under `least`, weakest first.
  template <class Worth>
  void drop_weak(Index v, Indices& causes, FamilyFit& fit, double least, const Worth& worth) const {
    while (true) {
      std::pair<double, Index> weakest{least, -1};
      for (Index k = 0; k < length(causes); ++k) {
        if (contains(search_->required_parents(v), causes[k])) continue;
        weakest = std::min(weakest, {worth(fit.terms[k]), causes[k]});
      }
      if (weakest.second < 0) return;
      causes = without(std::move(causes), weakest.second);
      fit = fit_terms(search_->local_score(v), v, causes);
    }
  }

  /// Drops the minor edges, and counts them in `details`.
  std::vector<FamilyFit> curved_fits(Causes& causes, SparseSearchDetails& details) const {
    std::vector<FamilyFit> fits(variables_);
    Indices minor(variables_);
    context_.parallel_for(variables_, 100 * real(samples_[0].rows()), [&](Index v) {
      fits[v] = fit_terms(search_->local_score(v), v, causes[v]);
      // Least squares takes in bystanders to mimic the bend of a chance, which the odds have
      // anyway.
      drop_weak(v, causes[v], fits[v], search_->penalty(),
                [](const TermFit& term) { return term.odds_gain.value_or(HUGE_VAL); });
      minor[v] = length(causes[v]);
      drop_weak(v, causes[v], fits[v], details.min_share,
                [](const TermFit& term) { return std::max(term.share, 0.0); });
      minor[v] -= length(causes[v]);
    });
    for (const Index count : minor) details.edges_dropped[0] += count;
    return fits;
  }

  /// Each column's own likelihood, and what its parents explain of its normal scores.
  double copula_score() const {
    std::vector<ColumnLikelihood> margins;
    margins.reserve(samples_.size());
    for (const Sample& sample : samples_)
      margins.emplace_back(sample.unadjusted(), variables_, context_);
    const double penalty = joint_gain(initial_penalty(search_->possible_edges()), length(samples_));
    Vector terms(variables_);
    context_.parallel_for(variables_, 3e3 + 4 * real(total_rows(samples_)), [&](Index v) {
      terms[v] = penalty * real(length(search_->parents(v)));
      for (Index g = 0; g < length(samples_); ++g) {
        const Index rows = samples_[g].rows();
        const Sample& scores = normal_scores_[g];
        const double variance = square(scores.scale[v] / scores.unadjusted().scale[v]) *
                                Eigen::Map<const Vector>(residual(g, v), rows).squaredNorm() /
                                real(rows);
        terms[v] += margins[g].cost(v, samples_[g].unadjusted().values.col(v)) +
                    real(rows) / 2 * std::log(std::max(variance, 1 / real(rows)));
      }
    });
    return terms.sum();
  }

  /// Counts the minor edges in `details`.
  SparseEquations equations(Index group, Causes causes, SparseSearchDetails& details) const {
    const Sample& sample = samples_[group];
    if (options_.uses_blocks()) {
      const std::vector<FamilyFit> fits = curved_fits(causes, details);
      if (auto found =
              curved_equations(prepared_.tables[0], sample, blocks_, fits, causes, context_)) {
        discount_filled_cells(sample.observed, *found, context_);
        return std::move(*found);
      }
    }
    const bool prunes = pruning_.method != Pruning::kStepwise;
    std::optional<OrderedSample> ordered;
    if (!wide_ && (prunes || !prepared_.is_resample())) {
      ordered.emplace(order_sample(sample, variables_, order(), knowledge_, pruning_, context_));
    }
    if (ordered && prunes) {
      causes =
          by_column(choose_parents(*ordered, knowledge_, pruning_, context_), ordered->columns);
    }
    Index& dropped = details.edges_dropped[group] += length(joined(causes));
    std::vector<std::vector<double>> shares(variables_);
    const bool needs_shares = details.min_share > 0 || !prepared_.is_resample();
    context_.parallel_for(needs_shares ? variables_ : 0, 1e3 + real(sample.rows()), [&](Index v) {
      shares[v] = drop_minor_parents(scored()[group], v, causes[v], search_->required_parents(v),
                                     details.min_share);
    });
    dropped -= length(joined(causes));

    if (prepared_.is_resample()) {
      return fit_families(repeated_sample(prepared_, group, options_.covariates, context_), causes,
                          wide_, context_);
    }
    const auto fit_one = [&](Index v) { return search_->local_score(v).fit(causes[v], group); };
    const Parents parents = ordered ? by_position(causes, ordered->columns) : Parents();
    SparseEquations found = ordered ? fit_equations(std::move(*ordered), parents, context_)
                                    : fit_families(sample, causes, fit_one, lists_exact_, context_);
    for (Index v = 0; v < variables_; ++v) {
      for (const Index cause : found.graph.causes_of(v)) {
        found.shares.push_back(shares[v][position_in(causes[v], cause)]);
      }
    }
    discount_filled_cells(sample.observed, found, context_);
    return found;
  }

  /// Shapes mislead about an edge with a discrete end, so its reversal counts for no more than it
  /// would cost under the Gaussian score alone.
  void limit_to_gaussian_costs(const std::vector<Arrow>& edges, std::vector<double>& costs) const {
    OrderSearch gaussian(samples_, block_scores(samples_, blocks_, 0, context_), knowledge_,
                         context_);
    gaussian.draft([&] { return order(); });
    gaussian.finish();
    const std::vector<double> own = gaussian.reversal_costs(edges);
    for (Index k = 0; k < length(edges); ++k) {
      if (blocks_[edges[k].cause].classes.empty() && blocks_[edges[k].effect].classes.empty())
        continue;
      costs[k] = std::min(costs[k], own[k]);
    }
  }

  SparseGraph reversal_costs(const std::vector<SparseEquations>& groups) {
    std::vector<Arrow> edges;
    for (Index effect = 0; effect < variables_; ++effect) {
      Indices causes;
      for (const SparseEquations& group : groups) {
        const auto begin = group.graph.causes.begin();
        causes.insert(causes.end(), begin + group.graph.starts[effect],
                      begin + group.graph.starts[effect + 1]);
      }
      for (const Index cause : distinct(std::move(causes))) {
        if (cause < variables_) edges.push_back({cause, effect});
      }
    }
    std::vector<double> costs = search_->reversal_costs(edges);
    if (options_.has_discrete()) limit_to_gaussian_costs(edges, costs);
    std::vector<SparseGraph::Row> rows(variables_);
    for (Index k = 0; k < length(edges); ++k) {
      rows[edges[k].effect].emplace_back(
          edges[k].cause,
          costs[k] * (has_filled_cells(samples_)
                          ? observed_share(samples_, edges[k].cause, edges[k].effect)
                          : 1));
    }
    return {std::move(rows), variables_};
  }

  const Prepared& prepared_;
  SearchOptions options_;
  PruneOptions pruning_;
  Context& context_;
  Index variables_;
  std::optional<Knowledge> freed_;
  const Knowledge& knowledge_;
  bool wide_;
  bool lists_exact_;
  Samples samples_;
  /// Empty unless it uses the copula.
  Samples normal_scores_;
  /// Empty without curves and kinds.
  std::vector<Block> blocks_;
  std::unique_ptr<OrderSearch> search_;
  double score_ = 0;
  bool is_complete_ = false;
};

}  // namespace

bool is_wide(Index rows, Index columns, Pruning pruning) {
  constexpr Index kMaxForMatrix = 5000;
  return rows <= columns || (columns > kMaxForMatrix && pruning == Pruning::kStepwise);
}

std::unique_ptr<Draft> draft_search(const Prepared& prepared, const SearchOptions& options,
                                    const Settings& settings, Context& context,
                                    Dependence dependence) {
  bool wide = options.given > 0 || dependence != Dependence::kRefused;
  for (const Table& table : prepared.tables) {
    wide = wide || is_wide(table.rows, table.cols, settings.pruning.method);
  }
  return std::make_unique<SearchDraft>(prepared, wide, dependence, options, settings, context);
}

Sample repeated_sample(const Prepared& prepared, Index group, Index covariates, Context& context) {
  Table table = prepared.tables[group];
  Indices rows;
  for (Index r = 0; r < table.rows; ++r) {
    rows.insert(rows.end(), prepared.counts[group][r],
                table.picked != nullptr ? table.picked[r] : r);
  }
  table.picked = rows.data();
  table.rows = length(rows);
  return adjusted_sample(table, covariates, Constants::kZeroed, context);
}

}  // namespace fastlingam
