#include <mutex>

#include "fastlingam/direct/measure.hpp"
#include "fastlingam/independence/entropy.hpp"
#include "fastlingam/independence/expansion.hpp"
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
    column.screened = {residuals_.screen_sums(j), screen.rows()};
    column.fourth_norm = fourth_norm(screen, j);
    column.has_exact = false;
    // Regression breaks ties and makes none, so a column with few needs no second look.
    if (column.tie_share > 4 / real(screen.rows())) {
      column.tie_share = tie_share(screen.col(j), screen.rows());
    }
  }

  double recall(Index i, const std::vector<bool>& unaffected) override {
    Witness& witness = columns_[i].witness;
    const Index j = witness.partner;
    witness.least_harm = 0;
    if (j < 0 || residuals_.is_removed(j) || unaffected[j]) return 0;
    const double correlation = residuals_.correlation(i, j);
    if (nearly_collinear(correlation)) return 0;
    // The margins cover single precision in the shapes, and rounding in the correlations.
    constexpr double kMargin = 1e-4;
    const double margin = kMargin / std::sqrt(1 - square(correlation)) +
                          kMargin / std::sqrt(1 - square(witness.correlation));
    const auto residual = [&](Index column, int side) {
      const double share = residual_variance(column, correlation) / witness.variances[side];
      return negentropy_within(witness.shapes[side], distance_to_residual(share) + margin);
    };
    witness.least_harm =
        harm((negentropy_within(columns_[i].screened, kMargin).high - residual(i, 0).low) -
             (negentropy_within(columns_[j].screened, kMargin).low - residual(j, 1).high));
    return witness.least_harm;
  }

  PairHarm screen(const Pair& pair, Context& /*context*/) override {
    const auto [i, j, unaffected] = pair;
    const double correlation = residuals_.correlation(i, j);
    if (nearly_collinear(correlation)) return harms(exact_ratio(pair), 0);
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
    const PairHarm found =
        harms(likelihood_ratio(first.screened, second.screened, residuals),
              screening_error(first.screened, residuals[0], correlation, ties) +
                  screening_error(second.screened, residuals[1], correlation, ties));
    if (!unaffected) {
      remember(i, j, residuals, found.to_candidate.low);
      remember(j, i, {residuals[1], residuals[0]}, found.to_partner.low);
    }
    return found;
  }

  std::vector<std::optional<PairHarm>> screen_together(const std::vector<Pair>& pairs,
                                                       Context& context) const override {
    Indices weak;
    std::vector<Regression> regressions;
    std::vector<char> involved(columns_.size(), 0);
    for (Index k = 0; k < length(pairs); ++k) {
      const auto [i, j, unaffected] = pairs[k];
      const double correlation = residuals_.correlation(j, i);
      if (!is_weak(i, j, correlation)) continue;
      weak.push_back(k);
      regressions.push_back({i, j, correlation});
      regressions.push_back({j, i, correlation});
      involved[i] = involved[j] = 1;
    }
    // The derivatives of a column cost about what the expansion saves on one pair.
    if (real(length(weak)) <= 1.1 * real(std::count(involved.begin(), involved.end(), 1)))
      return {};

    const std::vector<Shape> changes = shape_changes(residuals_.screen(), regressions, context);
    std::vector<std::optional<PairHarm>> found(pairs.size());
    context.parallel_for(length(weak), 50, [&](Index k) {
      const auto [loss, error] = negentropy_loss(regressions[2 * k], changes[2 * k]);
      const auto [partner_loss, partner_error] =
          negentropy_loss(regressions[2 * k + 1], changes[2 * k + 1]);
      found[weak[k]] = pairs[weak[k]].unaffected
                           ? harms(loss, error)
                           : harms(loss - partner_loss, error + partner_error);
    });
    return found;
  }

  double exact(const Pair& pair, Context& /*context*/) const override {
    return harm(exact_ratio(pair));
  }

  double guess(double correlation) const override {
    const double size = std::abs(correlation);
    return 0.5 * square(size * (0.1 * size + 0.5 * sampling_error_));
  }

 private:
  /// The pair that best shows a column not to be a root, as it was when last screened.
  struct Witness {
    Index partner = -1;
    double correlation = 0;
    std::array<Shape, 2> shapes;
    std::array<double, 2> variances{};
    double least_harm = 0;
  };

  struct Column {
    Shape screened;
    double tie_share = 1;
    double fourth_norm = 0;
    Witness witness;
    std::mutex witness_mutex;
    // Filled in on demand. Threads that race here store the same bits.
    mutable std::atomic<bool> has_exact{false};
    mutable std::atomic<double> exact_negentropy{0};
  };

  double residual_variance(Index column, double correlation) const {
    return residuals_.variance_share(column) * (1 - square(correlation));
  }

  void remember(Index i, Index j, const std::array<Shape, 2>& shapes, double least_harm) {
    if (least_harm == 0) return;
    const double correlation = residuals_.correlation(i, j);
    const std::lock_guard<std::mutex> lock(columns_[i].witness_mutex);
    Witness& witness = columns_[i].witness;
    if (least_harm <= witness.least_harm) return;
    witness = {j,
               correlation,
               shapes,
               {residual_variance(i, correlation), residual_variance(j, correlation)},
               least_harm};
  }

  /// Whether an expansion's error would be small beside the pair's likely ratio.
  bool is_weak(Index i, Index j, double correlation) const {
    // The leading term of expansion_error().
    const auto reach = [&](const Column& column, const Column& regressor) {
      return (13 * std::abs(column.screened.tail) + 3.6 * std::abs(column.screened.skew)) *
             square(square(correlation * regressor.fourth_norm));
    };
    return std::abs(correlation) < 0.2 &&
           square(reach(columns_[i], columns_[j]) + reach(columns_[j], columns_[i])) <=
               0.25 * guess(correlation);
  }

  /// The negentropy of a column minus that of its residual, and a bound on the error in that.
  std::pair<double, double> negentropy_loss(const Regression& regression,
                                            const Shape& change) const {
    const Column& column = columns_[regression.column];
    const Shape residual(column.screened.tail + change.tail, column.screened.skew + change.skew);
    const Shape error = change_error(regression.correlation, column.fourth_norm,
                                     columns_[regression.regressor].fourth_norm);
    return {column.screened.negentropy() - residual.negentropy(),
            expansion_error(column.screened, change, error)};
  }

  double exact_negentropy(Index j) const {
    const Column& column = columns_[j];
    if (!column.has_exact) {
      column.exact_negentropy = column_shape(residuals_.values(), j).negentropy();
      column.has_exact = true;
    }
    return column.exact_negentropy;
  }

  double exact_ratio(const Pair& pair) const {
    const auto [i, j, unaffected] = pair;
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
