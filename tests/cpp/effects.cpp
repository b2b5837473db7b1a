// Effects by regression, and the bootstrap of clusters.
#include "check.hpp"
#include "fastlingam/bootstrap/resampler.hpp"
#include "fastlingam/runtime/random.hpp"
#include "fastlingam/stats/effect.hpp"

using namespace fastlingam;

namespace {

/// Column 2 confounds the effect of column 0 on column 1, and the many others are noise.
void test_selection(Tally& tally) {
  Random random(0, 0);
  Matrix x = Matrix::NullaryExpr(333, 700, [&] { return random.normal(); });
  x.col(0) += x.col(2);
  x.col(1) += 0.5 * x.col(0) + x.col(2);
  x(7, 1) = x(8, 2) = NAN;
  EffectQuestion question{0, 1, {}, {}};
  for (Index j = 2; j < x.cols(); ++j) question.optional.push_back(j);
  RowDesign design{Vector::LinSpaced(x.rows(), 0, 1), {}};
  for (Index r = 0; r < x.rows(); ++r) design.clusters.push_back(r % 37);

  Context one(1);
  Context three(3);
  const EffectEstimate found = estimate_effect(table_of(x), question, design, one);
  tally.check(contains(found.adjusters, 2) && length(found.adjusters) < 6,
              "the confounder is kept");
  tally.check(found.rows == x.rows() - 2, "a row with no effect or no weight is left out");
  tally.check(std::abs(found.slope.estimate - 0.5) < 3 * found.slope.standard_error,
              "the slope is the effect");
  const Slope again = estimate_effect(table_of(x), question, design, three).slope;
  tally.check(
      again.estimate == found.slope.estimate && again.standard_error == found.slope.standard_error,
      "threads change no bit of an effect");

  x.col(0).setConstant(0.1);
  tally.check(estimate_effect(table_of(x), question, design, one).fault == SlopeFault::kFixedCause,
              "a constant cause has no slope");
}

void test_clusters(Tally& tally) {
  const Matrix x = Vector::LinSpaced(5, 0, 4);
  const ClusterResampler resampler({table_of(x)}, {{1, 0, 1, 2, 1}});
  const Resample drawn = resampler.build({{1, 1, 2}});
  tally.check(resampler.pool_sizes() == Indices{3} &&
                  drawn.rows[0] == Indices{0, 2, 4, 0, 2, 4, 3} && drawn.tables[0].rows == 7 &&
                  drawn.tables[0](6, 0) == 3,
              "a resample has whole clusters");
}

}  // namespace

void test_effects(Tally& tally) {
  test_selection(tally);
  test_clusters(tally);
}
