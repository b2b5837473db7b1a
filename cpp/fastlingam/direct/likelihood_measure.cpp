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
        columns_(residuals.values().cols()),
        reaches_(columns_.size()) {}

  bool scores_both() const override { return true; }

  double cost() const override { return 60 + 0.4 * real(residuals_.rows()); }

  void refresh(Index j) override {
    const Columns<float>& screen = residuals_.screen();
    Column& column = columns_[j];
    column.screened = {residuals_.screen_sums(j), screen.rows()};
    column.fourth_norm = fourth_norm(screen, j);
    reaches_[j] = {13 * std::abs(column.screened.tail) + 3.6 * std::abs(column.screened.skew),
                   square(square(column.fourth_norm))};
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

  // The derivatives of a column cost about as much as the entropy of one residual, and each
  // residual then half of that. So they pay for a column that is in three weak pairs or more.
  double prepare(const std::vector<Pair>& pairs, Context& context) override {
    if (sides_.size() < pairs.size()) sides_.resize(pairs.size());
    context.parallel_for(length(pairs), 60, [&](Index k) {
      const auto [i, j, unaffected] = pairs[k];
      const double correlation = residuals_.correlation(j, i);
      const std::int32_t weak = is_weak(i, j, correlation) ? 0 : -1;
      sides_[k] = {correlation, {weak, unaffected ? -1 : weak}};
    });
    uses_.assign(columns_.size(), 0);
    for (Index k = 0; k < length(pairs); ++k) {
      uses_[pairs[k].candidate] += sides_[k].expansion[0] + 1;
      uses_[pairs[k].partner] += sides_[k].expansion[1] + 1;
    }
    for (Index& count : uses_) count = count < 3 ? 0 : count;
    expansions_.reserve(uses_);
    for (std::int32_t k = 0; k < length(pairs); ++k) {
      const auto add = [&](Index column, int side) {
        std::int32_t& position = sides_[k].expansion[side];
        position = position == 0 && uses_[column] > 0 ? expansions_.add(column, 2 * k + side) : -1;
      };
      add(pairs[k].candidate, 0);
      add(pairs[k].partner, 1);
    }
    const auto numbered = [&](std::int32_t number) -> PairRegression {
      const Pair& pair = pairs[number / 2];
      const double correlation = sides_[number / 2].correlation;
      if (number % 2 == 0) return {pair.candidate, pair.partner, correlation};
      return {pair.partner, pair.candidate, correlation};
    };
    expansions_.run(residuals_.screen(), numbered, context);
    return 100 + 1.4 * cost() * (2 - real(expansions_.size()) / real(length(pairs)));
  }

  PairHarm screen(const Pair& pair, Index position, Context& /*context*/) override {
    const auto [i, j, unaffected] = pair;
    const auto [correlation, expansion] = sides_[position];
    if (nearly_collinear(correlation)) return harms(exact_ratio(pair), 0);
    const Side first = side_of({i, j, correlation}, expansion[0]);
    const Side second =
        unaffected ? Side{columns_[j].screened, 0, 0} : side_of({j, i, correlation}, expansion[1]);
    const PairHarm found = harms(first.loss - second.loss, first.error + second.error);
    if (!unaffected && expansion[0] < 0 && expansion[1] < 0) {
      remember(i, j, {first.residual, second.residual}, found.to_candidate.low);
      remember(j, i, {second.residual, first.residual}, found.to_partner.low);
    }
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
    const double reach = (reaches_[i].as_column * reaches_[j].as_regressor +
                          reaches_[j].as_column * reaches_[i].as_regressor) *
                         square(square(correlation));
    return std::abs(correlation) < 0.2 && square(reach) <= 0.5 * guess(correlation);
  }

  /// A residual's shape, its column's negentropy minus its own, and a bound on the error in that.
  struct Side {
    Shape residual;
    double loss;
    double error;
  };

  Side side_of(const PairRegression& regression, Index expansion) const {
    const Column& column = columns_[regression.column];
    const Column& regressor = columns_[regression.regressor];
    const Columns<float>& screen = residuals_.screen();
    Side side{};
    if (expansion >= 0) {
      const Shape change = expansions_.change(expansion);
      side.residual = {column.screened.tail + change.tail, column.screened.skew + change.skew};
      side.error = expansion_error(
          column.screened, change,
          change_error(regression.correlation, column.fourth_norm, regressor.fourth_norm));
    } else {
      side.residual = {kernels().residual_entropy(screen.col(regression.column),
                                                  screen.col(regression.regressor),
                                                  regression.correlation, screen.padded_rows()),
                       screen.rows()};
      side.error = screening_error(column.screened, side.residual, regression.correlation,
                                   std::max(column.tie_share, regressor.tie_share));
    }
    side.loss = column.screened.negentropy() - side.residual.negentropy();
    return side;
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
  /// Each column's factors in the leading term of expansion_error().
  struct Reach {
    double as_column;
    double as_regressor;
  };
  std::vector<Reach> reaches_;

  /// Of a prepared pair: where each side's expansion is, or -1 if it has none.
  struct Sides {
    double correlation;
    std::array<std::int32_t, 2> expansion;
  };
  std::vector<Sides> sides_;
  Indices uses_;
  Expansions expansions_;
};

}  // namespace

std::unique_ptr<Measure> likelihood_measure(const Residuals& residuals) {
  return std::make_unique<LikelihoodMeasure>(residuals);
}

}  // namespace fastlingam
