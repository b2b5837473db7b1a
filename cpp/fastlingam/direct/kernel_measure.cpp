#include <mutex>
#include <optional>
#include <utility>

#include "fastlingam/direct/measure.hpp"
#include "fastlingam/independence/entropy.hpp"
#include "fastlingam/independence/kgv.hpp"

namespace fastlingam {
namespace {

class KernelMeasure final : public Measure {
 public:
  KernelMeasure(const Residuals& residuals, bool in_own_units)
      : residuals_(residuals),
        in_own_units_(in_own_units),
        values_(residuals.values()),
        factors_(values_.cols()) {}

  bool scores_both() const override { return false; }

  double cost() const override { return 2e4 + 150 * real(values_.rows()); }

  void refresh(Index j) override { factors_[j].made.reset(); }

  double prepare(const std::vector<Pair>& pairs, Context& /*context*/) override {
    lacking_.clear();
    for (const Pair& pair : pairs) {
      if (!factors_[pair.candidate].made) lacking_.push_back(pair.candidate);
    }
    lacking_ = distinct(std::move(lacking_));
    return 2 * cost();
  }

  Index chores() const override { return length(lacking_); }
  void do_chore(Index number, Context& context) override { factor(lacking_[number], context); }

  PairHarm screen(const Pair& pair, Index /*position*/, Context& context) override {
    const double harm = exact(pair, context);
    return {{harm, harm}, {}};
  }

  double exact(const Pair& pair, Context& context) const override {
    const auto [i, j, unaffected] = pair;
    if (unaffected) return kgv(factor(i, context), factor(j, context), context);
    Columns<double> residual(values_.rows(), 1);
    standardized_residual(values_, j, i, residual.col(0));
    const double left = std::sqrt(std::max(1 - square(residuals_.correlation(i, j)), 1e-16));
    const KgvFactor of_residual = kgv_factor(residual.col(0), values_.rows(), context,
                                             in_own_units_ ? left * residuals_.scale(j) : 1);
    return kgv(factor(i, context), of_residual, context);
  }

  double guess(double correlation) const override {
    return 2 / real(values_.rows()) + 0.05 * square(correlation);
  }

 private:
  struct Factor {
    std::mutex mutex;
    std::optional<KgvFactor> made;
  };

  const KgvFactor& factor(Index j, Context& context) const {
    const std::lock_guard<std::mutex> lock(factors_[j].mutex);
    std::optional<KgvFactor>& made = factors_[j].made;
    const double scale = in_own_units_ ? residuals_.scale(j) : 1;
    return made ? *made : made.emplace(kgv_factor(values_.col(j), values_.rows(), context, scale));
  }

  const Residuals& residuals_;
  bool in_own_units_;
  const Columns<double>& values_;
  mutable std::vector<Factor> factors_;
  Indices lacking_;
};

}  // namespace

std::unique_ptr<Measure> kernel_measure(const Residuals& residuals) {
  return std::make_unique<KernelMeasure>(residuals, false);
}

std::unique_ptr<Measure> unscaled_kernel_measure(const Residuals& residuals) {
  return std::make_unique<KernelMeasure>(residuals, true);
}

}  // namespace fastlingam
