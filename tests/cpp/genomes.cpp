// Factors, covariates, redundant columns and the ranking, in wide tables of odd shapes.
#include <cmath>

#include "check.hpp"
#include "fastlingam/models/model.hpp"
#include "fastlingam/ranking/ranking.hpp"
#include "fastlingam/runtime/random.hpp"

using namespace fastlingam;

namespace {

/// Each odd column is an effect of the one before it. All share a factor, and the last column is a
/// batch that shifts the others. Column 0 is constant, and column 1 repeats column 2.
Matrix genome(Index rows, Index cols, Random& random) {
  Matrix x = Matrix::NullaryExpr(rows, cols + 1, [&] { return -std::log1p(-random.uniform()); });
  const Vector factor = Vector::NullaryExpr(rows, [&] { return random.normal(); });
  for (Index r = 0; r < rows; ++r) x(r, cols) = real(r % 2);
  for (Index j = 0; j < cols; ++j) {
    x.col(j) += (0.5 + 0.5 * random.uniform()) * factor + 2 * random.normal() * x.col(cols);
    if (j % 2 == 1) x.col(j) += 0.8 * x.col(j - 1);
  }
  x.col(0).setConstant(3);
  x.col(1) = -2 * x.col(2);
  return x;
}

void test_fit(Tally& tally) {
  Random random(0, 0);
  const Matrix x = genome(211, 131, random);
  SearchOptions options;
  options.covariates = 1;
  Model model{options, {}, {}};
  model.settings.pruning.method = Pruning::kStepwise;
  Context one(1), three(3);
  const SparseFit fit = fit_graph({table_of(x)}, model, one);
  const SparseEquations& found = fit.groups[0];
  Index right = 0;
  for (Index j = 5; j < 131; j += 2) right += contains(found.graph.causes_of(j), j - 1) ? 1 : 0;
  tally.check(right >= 60 && found.graph.edges() <= 70, "the graph beside a factor and a batch");
  tally.check(found.factor_loadings.cols() == 1 && found.spent_rows == 2, "one factor");
  tally.check(fit.redundant.constant == Indices{0} && fit.redundant.repeated == Indices{2},
              "redundant columns");
  const SparseEquations again = fit_graph({table_of(x)}, model, three).groups[0];
  tally.check(
      again.graph.weights == found.graph.weights && again.factor_loadings == found.factor_loadings,
      "factors have the same bits on any threads");
}

void test_ranking(Tally& tally) {
  Random random(1, 0);
  for (const auto& [rows, cols] : {std::pair(37, 401), std::pair(301, 67), std::pair(5, 4)}) {
    const Matrix x = genome(rows, cols, random);
    Context one(1), three(3);
    const RankingOptions options{{}, 1, 500};
    const auto first = rank_edges(table_of(x), options, one).pairs;
    const auto second = rank_edges(table_of(x), options, three).pairs;
    const auto is_same = [](const RankedPair& a, const RankedPair& b) {
      return a.score == b.score && a.cause == b.cause && a.effect == b.effect;
    };
    tally.check(length(first) == std::min(500, (cols - 2) * (cols - 3)) &&
                    std::equal(first.begin(), first.end(), second.begin(), second.end(), is_same),
                "the ranking has the same bits on any threads");
  }
}

}  // namespace

void test_genomes(Tally& tally) {
  test_fit(tally);
  test_ranking(tally);
}
