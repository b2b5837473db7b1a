#include "fastlingam/score/linear.hpp"

#include <utility>

#include "fastlingam/regression/stepwise.hpp"
#include "fastlingam/runtime/dispatch.hpp"
#include "fastlingam/score/tuning.hpp"

namespace fastlingam {
namespace {

class LinearScore final : public LocalScore {
 public:
  LinearScore(const Samples& samples, Index target, ColumnLikelihoods likelihoods, Context& context)
      : samples_(samples),
        target_(target),
        likelihoods_(std::move(likelihoods)),
        context_(context) {}

  Index rows() const override { return total_rows(samples_); }
  Index df() const override { return length(samples_); }

  std::unique_ptr<Gram> gram(Indices columns) const override {
    return std::make_unique<Gram>(samples_, std::move(columns));
  }

  double nll(const Gram& gram, const Indices& parents) const override {
    double sum = 0;
    for (Index g = 0; g < length(samples_); ++g) {
      Indices blurring;
      const double* values = linear_residual(
          gram, target_, parents, g, samples_[g].observed.is_complete() ? nullptr : &blurring);
      sum += (*likelihoods_)[g].cost(target_, values, blurring);
    }
    return sum;
  }

  const double* residual(const Gram& gram, const Indices& parents, Index group) const override {
    return linear_residual(gram, target_, parents, group);
  }

  Equation fit(const Indices& parents, Index group) const override {
    return least_squares(samples_[group], target_, parents, context_);
  }

  bool looks_gaussian(double shape) const override {
    const auto has_ties = [&](const ColumnLikelihood& own) { return own.has_ties(target_); };
    return shape > kGaussianEntropy * real(rows()) - tuning::kMinShapeEvidence &&
           std::none_of(likelihoods_->begin(), likelihoods_->end(), has_ties);
  }

 private:
  const Samples& samples_;
  Index target_;
  ColumnLikelihoods likelihoods_;
  Context& context_;
};

/// A dense copy of a few of a Gram's entries.
struct Gathered final : Correlations {
  Index size() const override { return length(positions); }
  const double* column(Index j) const override { return &values[j * size()]; }

  Indices positions;
  std::vector<double> values;
};

}  // namespace

LocalScores linear_scores(const Samples& samples, Index variables, Context& context) {
  const ColumnLikelihoods likelihoods = column_likelihoods(samples, variables, context);
  LocalScores scores;
  scores.reserve(variables);
  for (Index v = 0; v < variables; ++v) {
    scores.push_back(std::make_shared<LinearScore>(samples, v, likelihoods, context));
  }
  return scores;
}

ColumnLikelihoods column_likelihoods(const Samples& samples, Index variables, Context& context) {
  auto likelihoods = std::make_shared<std::vector<ColumnLikelihood>>();
  likelihoods->reserve(samples.size());
  for (const Sample& sample : samples) likelihoods->emplace_back(sample, variables, context);
  return likelihoods;
}

// The regression sees the parents alone, so that the Gram's other members change no bit.
const double* linear_residual(const Gram& gram, Index target, const Indices& parents, Index group,
                              Indices* blurring) {
  const Sample& sample = gram.samples()[group];
  if (parents.empty()) return sample.values.col(target);
  struct Workspace {
    Gathered among;
    Stepwise fit;
    std::vector<const double*> columns;
    std::vector<double> weights;
    Columns<double> result;
  };
  thread_local Workspace space;
  auto& [among, fit, columns, weights, result] = space;
  among.positions.clear();
  for (const Index parent : parents) among.positions.push_back(gram.position_of(parent));
  among.positions.push_back(gram.position_of(target));
  among.values.clear();
  for (const Index j : among.positions) {
    const double* column = gram.in_group(group).column(j);
    for (const Index i : among.positions) among.values.push_back(column[i]);
  }
  fit.reset(among, length(parents));
  for (Index k = 0; k < length(parents); ++k) fit.add(k);
  columns.clear();
  weights.clear();
  for (Index k = 0; k < length(parents); ++k) {
    columns.push_back(sample.values.col(parents[k]));
    weights.push_back(fit.weight(k));
    if (blurring != nullptr &&
        sample.observed.share(parents[k], parents[k]) <= tuning::kMaxShareWhenBlurring &&
        square(fit.weight(k)) > tuning::kMinBlur * fit.residual_variance()) {
      blurring->push_back(parents[k]);
    }
  }
  if (result.rows() < sample.rows()) result = Columns<double>(sample.rows(), 1);
  kernels().subtract_sum(sample.values.col(target), columns.data(), weights.data(), length(columns),
                         sample.values.padded_rows(), result.col(0));
  return result.col(0);
}

}  // namespace fastlingam
