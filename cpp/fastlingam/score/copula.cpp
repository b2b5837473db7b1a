#include "fastlingam/score/copula.hpp"

#include <cmath>
#include <utility>

#include "fastlingam/runtime/dispatch.hpp"
#include "fastlingam/score/linear.hpp"
#include "fastlingam/score/tuning.hpp"

namespace fastlingam {
namespace {

double gaussian_nll(const double* residual, Index rows) {
  const double variance = std::max(kernels().dot(residual, residual, rows) / real(rows), 1e-100);
  return real(rows) * (kGaussianEntropy + std::log(variance) / 2);
}

class CopulaScore final : public LocalScore {
 public:
  CopulaScore(const Samples& normal_scores, const Samples& raw, Index target,
              ColumnLikelihoods likelihoods, Context& context)
      : normal_scores_(normal_scores),
        raw_(raw),
        target_(target),
        likelihoods_(std::move(likelihoods)),
        context_(context) {}

  Index rows() const override { return total_rows(raw_); }
  Index df() const override { return length(raw_); }

  std::unique_ptr<Gram> gram(Indices columns) const override {
    return std::make_unique<Gram>(normal_scores_, std::move(columns));
  }

  double nll(const Gram& gram, const Indices& parents) const override {
    const Gram of_raw(raw_, sorted(joined<Index>({parents, {target_}})));
    double sum = 0;
    for (Index g = 0; g < length(raw_); ++g) {
      const Index rows = raw_[g].rows();
      sum += gaussian_nll(residual(gram, parents, g), rows);
      const double* values = linear_residual(of_raw, target_, parents, g);
      sum += tuning::kCopulaShapeWeight *
             ((*likelihoods_)[g].cost(target_, values) - gaussian_nll(values, rows));
    }
    return sum;
  }

  const double* residual(const Gram& gram, const Indices& parents, Index group) const override {
    return linear_residual(gram, target_, parents, group);
  }

  Equation fit(const Indices& parents, Index group) const override {
    return least_squares(raw_[group], target_, parents, context_);
  }

  bool looks_gaussian(double /*shape*/) const override { return true; }
  /// Twice BIC's, since a model that fails shows a crowd of weak edges.
  double min_penalty() const override { return std::log(real(rows())); }

 private:
  const Samples& normal_scores_;
  const Samples& raw_;
  Index target_;
  ColumnLikelihoods likelihoods_;
  Context& context_;
};

}  // namespace

LocalScores copula_scores(const Samples& normal_scores, const Samples& raw, Index variables,
                          Context& context) {
  const ColumnLikelihoods likelihoods = column_likelihoods(raw, variables, context);
  LocalScores scores;
  scores.reserve(variables);
  for (Index v = 0; v < variables; ++v) {
    scores.push_back(std::make_shared<CopulaScore>(normal_scores, raw, v, likelihoods, context));
  }
  return scores;
}

}  // namespace fastlingam
