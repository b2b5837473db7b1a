#include "fastlingam/models/model_choice.hpp"

#include <utility>

#include "fastlingam/models/contenders.hpp"
#include "fastlingam/repair/outlier_evidence.hpp"
#include "fastlingam/runtime/errors.hpp"

namespace fastlingam {
namespace {

/// A repair and its graph improve each other, but little after this many rounds.
constexpr int kMaxRounds = 2;
/// Least squares leaves so much of a wild-tailed cause in its effect's residual that a true model
/// fails its checks. But then it leads the copula by more nats a cell than this.
constexpr double kSureLeadPerCell = 0.3;
/// Public tables of genes, brains and machines informed the value.
constexpr double kAutoMinShare = 0.02;

class ModelChoice {
 public:
  ModelChoice(Contenders& contenders, const SearchOptions& options, Context& context)
      : contenders_(contenders), options_(options), context_(context) {}

  std::shared_ptr<Contender> choose() {
    const bool is_robust = options_.robust != Robust::kNever && !options_.has_discrete();
    try {
      best_ = linear_ = contenders_.linear();
    } catch (const DataError&) {
      // One absurd row makes all columns look alike.
      if (!is_robust || !contenders_.can_hide_gross_cells() ||
          attempt({true, false}) != Outcome::kWon)
        throw;
      return best_;
    }
    if (!is_robust || (options_.robust == Robust::kAuto && is_clean())) return linear_;

    const Outcome errors = attempt({true, false});
    // Curves have their own noise sizes, and neither weighted rows nor ranks would keep their
    // shape.
    if (options_.curves) return best_;
    const Outcome scale = attempt({false, true});
    if (scale == Outcome::kWon || (scale == Outcome::kLost && errors == Outcome::kWon))
      attempt({true, true});
    if (options_.confounded || (best_ != linear_ && misfit(*best_) == Misfit::kNone)) return best_;

    // Ranks bear an absurd cell, but the weights would not.
    const auto copula =
        contenders_.copula(best_->is_sure ? *best_ : *linear_, best_->draft->order());
    const double lead = copula->score - best_->score;
    const double cells = real(total_rows(best_->draft->samples()) * length(best_->draft->order()));
    fails_ = lead < kSureLeadPerCell * cells &&
             misfit(lead < 0 ? *copula : *best_) == Misfit::kWidespread;
    // Where even the likeliest model fails, the noises' shapes mislead. The copula trusts none.
    return lead < 0 || fails_ ? copula : best_;
  }

  bool fails() const { return fails_; }

 private:
  enum class Outcome : char { kNothingToDo, kLost, kWon };

  bool is_clean() const {
    Draft& draft = *linear_->draft;
    for (Index g = 0; g < length(draft.samples()); ++g) {
      const Sample& sample = draft.samples()[g];
      const auto residual = [&](Index v) { return draft.residual(g, v); };
      if (shows_outliers(sample, residual, draft.graph(), contenders_.is_series(), context_)) {
        return false;
      }
    }
    // A draft's own mistakes would show as a local misfit.
    draft.complete();
    return misfit(*linear_) == Misfit::kNone;
  }

  Misfit misfit(Contender& contender) const {
    if (options_.confounded) return Misfit::kNone;
    if (contender.misfit) return *contender.misfit;
    const Draft& draft = *contender.draft;
    const auto residual = [&](Index g, Index v) { return draft.residual(g, v); };
    return contender.misfit.emplace(misfit_of(draft.samples(), residual, draft.graph(), context_));
  }

  /// They win if they give the best likelihood so far.
  Outcome attempt(Remedies remedies) {
    Outcome outcome = Outcome::kNothingToDo;
    try {
      // A graph of dirty data is too poor to show the dirt.
      SparseGraph graph = !remedies.shared_scale && contenders_.can_hide_gross_cells()
                              ? contenders_.without(kMissing | kGross)->draft->graph()
                              : best_->draft->graph();
      for (int round = 0; round < kMaxRounds; ++round) {
        const auto next = contenders_.repaired(graph, remedies);
        if (!next) break;
        outcome = std::max(outcome, Outcome::kLost);
        // The linear model can pass off one absurd cell as noise, at the cost of its variance.
        const bool is_forced =
            best_ == linear_ && (!best_ || next->is_sure || options_.robust == Robust::kAlways);
        if (!is_forced && next->score >= best_->score) break;
        if (linear_) linear_->draft.reset();
        best_ = next;
        outcome = Outcome::kWon;
        // Another round cannot help a settled graph, nor save a model that fails.
        const SparseGraph before = std::exchange(graph, best_->draft->graph());
        if (nearly_equal(before, graph) || misfit(*best_) == Misfit::kWidespread) break;
      }
    } catch (const DataError&) {
      // A repair can lay bare an exact relation, and then has no likelihood.
      return outcome;
    }
    return outcome;
  }

  Contenders& contenders_;
  const SearchOptions& options_;
  Context& context_;
  std::shared_ptr<Contender> linear_, best_;
  bool fails_ = false;
};

}  // namespace

SparseFit fit_likeliest_model(const Prepared& given, const Model& model, const Drafter& drafter,
                              Context& context) {
  const auto& options = std::get<SearchOptions>(model.method);
  Contenders contenders(given, model.var.has_value(), options, drafter, context);
  ModelChoice choice(contenders, options, context);
  const auto chosen = choice.choose();
  // Whoever asks for another pruning gets that alone.
  const bool drops = choice.fails() && model.settings.pruning.method == Pruning::kStepwise;
  SparseFit fit = chosen->draft->finish(options.min_share.value_or(drops ? kAutoMinShare : 0));
  for (Imputed& own : chosen->imputed) fit.repairs.push_back(std::move(own.repair));
  return fit;
}

}  // namespace fastlingam
