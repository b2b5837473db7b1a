#include "fastlingam/score/block_score.hpp"

#include <cmath>
#include <utility>

#include "fastlingam/score/linear.hpp"
#include "fastlingam/score/location_scale.hpp"
#include "fastlingam/score/odds.hpp"
#include "fastlingam/score/penalty.hpp"
#include "fastlingam/score/tuning.hpp"

namespace fastlingam {
namespace {

constexpr Index kBendsScanned = 2;
constexpr double kRowsPerWeight = 8;
/// The squared z-score under which an edge does not move the mean.
constexpr double kMinStatistic = 6.63;

/// The first columns that `of` gives for each term, side by side.
template <class Part>
Matrix gathered(const BlockGram& gram, const Terms& terms, const Part& of) {
  Index count = 0;
  for (const Term& term : terms) count += of(term).second;
  Matrix columns(gram.target().columns.rows(), count);
  count = 0;
  for (const Term& term : terms) {
    const auto [source, size] = of(term);
    for (Index a = 0; a < size; ++a) columns.col(count++) = source->vector(a);
  }
  return columns;
}

Matrix causes_of(const BlockGram& gram, const Terms& terms) {
  return gathered(gram, terms, [&](const Term& term) {
    return std::pair(&gram.block(term.parent).columns, term.size);
  });
}

Matrix spreads_of(const BlockGram& gram, const Terms& terms) {
  return gathered(gram, terms, [&](const Term& term) {
    const Columns<double>& own = gram.block(term.parent).spreads;
    return std::pair(&own, own.cols());
  });
}

/// A padded copy, which lasts until this thread next asks for one.
const double* as_padded(const Vector& values) {
  thread_local Columns<double> room;
  if (room.rows() != values.size()) room = Columns<double>(values.size(), 1);
  room.vector(0) = values;
  return room.col(0);
}

Indices positions_of(const Gram& gram, Indices parents) {
  for (Index& parent : parents) parent = gram.position_of(parent);
  return parents;
}

class BlockScore final : public LocalScore {
 public:
  BlockScore(const Samples& samples, const std::vector<Block>& blocks, Index target, double trust,
             ColumnLikelihoods likelihoods, Context& context)
      : samples_(samples),
        blocks_(blocks),
        target_(target),
        trust_(trust),
        likelihoods_(std::move(likelihoods)),
        context_(context) {}

  Index rows() const override { return samples_[0].rows(); }
  Index df() const override { return 1; }

  std::unique_ptr<Gram> gram(Indices columns) const override {
    return std::make_unique<BlockGram>(samples_, blocks_, target_, std::move(columns));
  }

  double nll(const Gram& gram, const Indices& parents) const override {
    return best_terms(*gram.blocks(), parents).second;
  }

  /// Curves must also beat lines under the exact likelihood. The cost has the surcharges.
  std::pair<Terms, double> best_terms(const BlockGram& gram, const Indices& parents) const {
    const Terms terms = gram.terms_of(positions_of(gram, parents));
    Terms lines = terms;
    bool has_curve = false;
    for (Term& term : lines) {
      const Index own = gram.block(term.parent).own;
      has_curve = std::exchange(term.size, own) != own || has_curve;
    }
    const double straight = cost(gram, lines);
    const double curved = has_curve ? cost(gram, terms) : HUGE_VAL;
    return curved < straight ? std::pair(terms, curved) : std::pair(lines, straight);
  }

  FamilyFit fit_terms(const BlockGram& gram, const Indices& parents) const {
    const auto [terms, whole_cost] = best_terms(gram, parents);
    const BlockGram::Solution solution = gram.solve(terms);
    FamilyFit fit{{}, solution.residual_variance, 0, {}};
    Matrix weights = solution.weights;
    Vector slopes;
    if (gram.target().classes.empty()) {
      LocationScaleFit own = fit_continuous(gram, terms, solution);
      weights = own.weights;
      slopes = std::move(own.slopes);
      fit.intercept = own.intercept;
    } else {
      fit.odds = fit_odds(gram.target(), causes_of(gram, terms), context_);
    }
    const auto prospects = gram.prospects(positions_of(gram, parents));
    for (Index k = 0, column = 0, spread = 0; k < length(terms); column += terms[k++].size) {
      const Index spreads = slopes.size() > 0 ? gram.block(terms[k].parent).spreads.cols() : 0;
      Terms others = terms;
      others.erase(others.begin() + k);
      TermFit term{weights.middleRows(column, terms[k].size), slopes.segment(spread, spreads),
                   gram.solve(others).residual_variance - solution.residual_variance,
                   prospects->partial_r2s[terms[k].parent]};
      term.is_only_size = spreads > 0 && squared_score(term.partial_r2, rows()) < kMinStatistic;
      if (term.is_only_size) {
        term.partial_r2 =
            partial_r2_of(std::max(cost(gram, others) - whole_cost, 0.0) / trust_, rows());
      }
      if (!gram.target().classes.empty()) {
        term.odds_gain = fit_odds(gram.target(), causes_of(gram, others), context_).cost -
                         fit.odds.cost - gram.surcharge(terms[k]);
      }
      fit.terms.push_back(std::move(term));
      spread += spreads;
    }
    return fit;
  }

  /// That of the first of its own columns.
  const double* residual(const Gram& gram, const Indices& parents, Index /*group*/) const override {
    const BlockGram& own = *gram.blocks();
    const Terms terms = own.terms_of(positions_of(own, parents));
    return as_padded(own.target().columns.vector(0) -
                     causes_of(own, terms) * own.solve(terms).weights.col(0));
  }

  /// The best line, which says little of a curve or a category.
  Equation fit(const Indices& parents, Index group) const override {
    return least_squares(samples_[group], target_, parents, context_);
  }

  std::vector<const double*> further_columns() const override {
    const Block& block = blocks_[target_];
    std::vector<const double*> columns;
    for (Index a = 1; a < std::min(block.size(), block.own + kBendsScanned); ++a)
      columns.push_back(block.columns.col(a));
    return columns;
  }

  bool looks_gaussian(double shape) const override {
    return trust_ < 1 || shape > kGaussianEntropy * real(rows()) - tuning::kMinShapeEvidence;
  }

 private:
  double cost(const BlockGram& gram, const Terms& terms) const {
    const BlockGram::Solution solution = gram.solve(terms);
    double exact = 0;
    if (trust_ > 0) {
      exact = gram.target().classes.empty()
                  ? fit_continuous(gram, terms, solution).cost
                  : fit_odds(gram.target(), causes_of(gram, terms), context_).cost;
    }
    double sum =
        trust_ * exact + (1 - trust_) * real(rows()) / 2 * std::log(solution.residual_variance);
    for (const Term& term : terms) sum += gram.surcharge(term);
    return sum;
  }

  /// A line has filled in the missing cells, and left them far from any curve. So only the rows
  /// that observe the whole family count, if they are enough, and they stand for all.
  LocationScaleFit fit_continuous(const BlockGram& gram, const Terms& terms,
                                  const BlockGram::Solution& solution) const {
    const ColumnLikelihood& likelihood = likelihoods_->front();
    LocationScaleData data{gram.target().columns.vector(0), likelihood.jitter(target_),
                           causes_of(gram, terms), spreads_of(gram, terms)};
    Indices family{target_};
    for (const Term& term : terms) family.push_back(gram.members()[term.parent]);
    const Observed& observed = samples_[0].observed;
    const double share = observed.is_complete() ? 1 : observed.share(family);
    if (share >= 1 || share * real(rows()) < kRowsPerWeight * real(data.causes.cols() + 2)) {
      return fit_location_scale(data, solution.weights, likelihood.noise());
    }
    const auto keep_observed = [&](auto& columns) {
      Index count = 0;
      for (Index j = 0; j < columns.cols(); ++j)
        count = observed.compact(family, columns.col(j).data());
      columns = columns.topRows(columns.cols() > 0 ? count : data.effect.size()).eval();
      columns.rowwise() -= columns.colwise().mean().eval();
    };
    keep_observed(data.effect);
    keep_observed(data.jitter);
    keep_observed(data.causes);
    keep_observed(data.spreads);
    LocationScaleFit fit = fit_location_scale(data, Vector(), likelihood.noise());
    fit.cost *= real(rows()) / real(data.effect.size());
    return fit;
  }

  const Samples& samples_;
  const std::vector<Block>& blocks_;
  Index target_;
  double trust_;
  ColumnLikelihoods likelihoods_;
  Context& context_;
};

}  // namespace

LocalScores block_scores(const Samples& samples, const std::vector<Block>& blocks, double trust,
                         Context& context) {
  const ColumnLikelihoods likelihoods = column_likelihoods(samples, length(blocks), context);
  LocalScores scores;
  scores.reserve(blocks.size());
  for (Index v = 0; v < length(blocks); ++v) {
    scores.push_back(std::make_shared<BlockScore>(samples, blocks, v, trust, likelihoods, context));
  }
  return scores;
}

FamilyFit fit_terms(const LocalScore& score, Index target, const Indices& parents) {
  const auto gram = score.gram(sorted(joined<Index>({parents, {target}})));
  return dynamic_cast<const BlockScore&>(score).fit_terms(*gram->blocks(), parents);
}

}  // namespace fastlingam
