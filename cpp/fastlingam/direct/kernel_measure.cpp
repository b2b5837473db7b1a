#include "fastlingam/direct/measure.hpp"
#include "fastlingam/independence/entropy.hpp"
#include "fastlingam/independence/kgv.hpp"

namespace fastlingam {
namespace {

class KernelMeasure final : public Measure {
 public:
  explicit KernelMeasure(const Residuals& residuals)
      : values_(residuals.values()), factors_(values_.cols()) {}

  bool scores_both() const override { return false; }

  double cost() const override { return 2e4 + 150 * real(values_.rows()); }

  void refresh(Index j, Context& context) override {
    factors_[j] = {};  // free the old one first
    factors_[j] = kgv_factor(values_.col(j), values_.rows(), context);
  }

  PairHarm screen(const Pair& pair, Context& context) override {
    const double harm = exact(pair, context);
    return {{harm, harm}, {}};
  }

  double exact(const Pair& pair, Context& context) const override {
    const auto [i, j, unaffected] = pair;
    if (unaffected) return kgv(factors_[i], factors_[j], context);
    Columns<double> residual(values_.rows(), 1);
    standardized_residual(values_, j, i, residual.col(0));
    return kgv(factors_[i], kgv_factor(residual.col(0), values_.rows(), context), context);
  }

  double guess(double correlation) const override {
    return 2 / real(values_.rows()) + 0.05 * square(correlation);
  }

 private:
  const Columns<double>& values_;
  std::vector<KgvFactor> factors_;
};

}  // namespace

std::unique_ptr<Measure> kernel_measure(const Residuals& residuals) {
  return std::make_unique<KernelMeasure>(residuals);
}

}  // namespace fastlingam
