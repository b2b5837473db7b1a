#include "fastlingam/independence/entropy.hpp"
#include "fastlingam/order/measure.hpp"
#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {
namespace {

double harm(double ratio) { return square(std::min(0.0, ratio)); }

PairHarm harms(double ratio, double error) {
  return {{harm(ratio + error), harm(ratio - error)}, {harm(error - ratio), harm(-ratio - error)}};
}

class LikelihoodMeasure final : public Measure {
 public:
  explicit LikelihoodMeasure(const Residuals& residuals)
      : residuals_(residuals),
        sampling_error_(1 / std::sqrt(real(residuals.rows()))),
        columns_(residuals.values().cols()) {}

  bool scores_both() const override { return true; }

  double cost() const override { return 60 + 0.4 * real(residuals_.rows()); }

  void refresh(Index j, Context& /*context*/) override {
    const Columns<float>& screen = residuals_.screen();
    Column& column = columns_[j];
    column.screened = {kernels().f32.entropy(screen.col(j), screen.padded_rows()), screen.rows()};
    column.has_exact = false;
    // Regression breaks ties and makes none, so a column with few needs no second look.
    if (column.tie_share > 4 / real(screen.rows())) {
      column.tie_share = tie_share(screen.col(j), screen.rows());
    }
  }

  PairHarm screen(Index i, Index j, bool unaffected, Context& /*context*/) const override {
    const double correlation = residuals_.correlation(i, j);
    if (nearly_collinear(correlation)) return harms(exact_ratio(i, j, unaffected), 0);
    const Columns<float>& screen = residuals_.screen();
    std::array<EntropySums, 2> sums{};
    kernels().f32.pair_entropy(screen.col(i), screen.col(j), correlation, screen.padded_rows(),
                               sums.data());
    const Column& first = columns_[i];
    const Column& second = columns_[j];
    const std::array<Shape, 2> residuals{
        Shape(sums[0], screen.rows()),
        unaffected ? second.screened : Shape(sums[1], screen.rows())};
    const double ties = std::max(first.tie_share, second.tie_share);
    return harms(likelihood_ratio(first.screened, second.screened, residuals),
                 screening_error(first.screened, residuals[0], correlation, ties) +
                     screening_error(second.screened, residuals[1], correlation, ties));
  }

  double exact(Index i, Index j, bool unaffected, Context& /*context*/) const override {
    return harm(exact_ratio(i, j, unaffected));
  }

  double guess(double correlation) const override {
    const double size = std::abs(correlation);
    return 0.5 * square(size * (0.1 * size + 0.5 * sampling_error_));
  }

 private:
  struct Column {
    Shape screened;
    double tie_share = 1;
    // Filled in on demand. Threads that race here store the same bits.
    mutable std::atomic<bool> has_exact{false};
    mutable std::atomic<double> exact_negentropy{0};
  };

  double exact_negentropy(Index j) const {
    const Column& column = columns_[j];
    if (!column.has_exact) {
      column.exact_negentropy = column_shape(residuals_.values(), j).negentropy();
      column.has_exact = true;
    }
    return column.exact_negentropy;
  }

  double exact_ratio(Index i, Index j, bool unaffected) const {
    const auto shapes = residual_shapes(residuals_.values(), i, j, residuals_.correlation(i, j));
    return (exact_negentropy(i) - shapes[0].negentropy()) -
           (unaffected ? 0 : exact_negentropy(j) - shapes[1].negentropy());
  }

  const Residuals& residuals_;
  double sampling_error_;
  std::vector<Column> columns_;
};

}  // namespace

std::unique_ptr<Measure> likelihood_measure(const Residuals& residuals) {
  return std::make_unique<LikelihoodMeasure>(residuals);
}

}  // namespace fastlingam
