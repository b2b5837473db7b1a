// The search knows a model only by its local scores.
#include "check.hpp"
#include "fastlingam/runtime/random.hpp"
#include "fastlingam/score/cache.hpp"
#include "fastlingam/score/linear.hpp"
#include "fastlingam/score/penalty.hpp"
#include "fastlingam/search/order_search.hpp"

using namespace fastlingam;

namespace {

/// A likelihood that the library lacks: the linear one, on a table's first rows alone.
class FirstRowsScore final : public LocalScore {
 public:
  FirstRowsScore(Table table, Index rows, Index target, Context& context) : all_rows_(table.rows) {
    table.rows = rows;
    samples_.push_back(standardize_columns(table, context));
    inner_ = linear_scores(samples_, table.cols, context)[target];
  }

  Index rows() const override { return inner_->rows(); }
  Index df() const override { return 1; }
  std::unique_ptr<Gram> gram(Indices columns) const override { return inner_->gram(columns); }
  double nll(const Gram& gram, const Indices& parents) const override {
    return inner_->nll(gram, parents);
  }
  const double* residual(const Gram& gram, const Indices& parents, Index group) const override {
    thread_local Columns<double> padded;
    padded = Columns<double>(all_rows_, 1);
    padded.vector(0).setZero();
    std::copy_n(inner_->residual(gram, parents, group), rows(), padded.col(0));
    return padded.col(0);
  }
  Equation fit(const Indices& parents, Index group) const override {
    return inner_->fit(parents, group);
  }
  bool looks_gaussian(double shape) const override { return inner_->looks_gaussian(shape); }

 private:
  Index all_rows_;
  Samples samples_;
  std::shared_ptr<const LocalScore> inner_;
};

/// Pairs of a cause and its effect. In the second half of the rows, the effect 1 is set by hand so
/// that the two halves cancel, and only a score that leaves those rows out can see its edge.
void test_a_new_likelihood(Index columns, Tally& tally) {
  constexpr Index kRows = 1000;
  Random random(0, columns);
  Matrix x = Matrix::NullaryExpr(kRows, columns, [&] { return random.uniform() - 0.5; });
  for (Index j = 1; j < columns; j += 2) x.col(j) += 0.8 * x.col(j - 1);
  x.col(1).tail(kRows / 2) -= 1.6 * x.col(0).tail(kRows / 2);
  Context context(3);
  Samples samples;
  samples.push_back(standardize_columns(table_of(x), context));
  const Knowledge knowledge;
  for (const bool masked : {false, true}) {
    LocalScores scores = linear_scores(samples, columns, context);
    if (masked) scores[1] = std::make_shared<FirstRowsScore>(table_of(x), kRows / 2, 1, context);
    OrderSearch search(samples, scores, knowledge, context);
    search.draft({});
    search.finish();
    const std::string name = " of " + std::to_string(columns) + (masked ? ", masked" : "");
    tally.check((search.parents(1) == Indices{0}) == masked, "the masked edge" + name);
    for (Index j = 3; j < columns; j += 2) {
      tally.check(contains(search.parents(j), j - 1), "a plain edge" + name);
    }
    if (!masked) continue;
    const double weight = search.local_score(1).fit({0}, 0).regression.weights[0];
    tally.check(std::abs(weight - 0.8 / std::sqrt(1.64)) < 0.06, "its weight" + name);
    Penalty penalty(scores);
    penalty.set(5, false);
    tally.check(std::abs(penalty.thresholds(1).paying - (1 - std::exp(-10.0 / 500))) < 1e-12 &&
                    std::abs(penalty.thresholds(0).paying - (1 - std::exp(-10.0 / 1000))) < 1e-12,
                "each variable's threshold" + name);
  }
}

void test_the_cache(Tally& tally) {
  ScoreCache<double> cache(2, 64);
  Index calls = 0;
  bool right = true;
  const auto ask = [&](Index variable, Index key) {
    const double value = real(1000 * variable + key);
    const auto work = [&] {
      ++calls;
      return value;
    };
    right = right && cache.get(variable, Random(0, key).bits(), work) == value;
  };
  for (Index k = 0; k < 160; ++k) ask(k % 2, k / 2 % 40);
  tally.check(right && calls == 80, "a cache with room works out each value once");
  for (Index k = 0; k < 1000; ++k) ask(0, k % 500);
  tally.check(right && calls > 80 + 500, "a full cache forgets, and stays right");
}

}  // namespace

void test_scores(Tally& tally) {
  // With many columns, the candidates come from the scan of residuals.
  for (const Index columns : {6, 130}) test_a_new_likelihood(columns, tally);
  test_the_cache(tally);
}
