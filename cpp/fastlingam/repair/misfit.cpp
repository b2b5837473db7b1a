#include "fastlingam/repair/misfit.hpp"

#include "fastlingam/linalg/sorting.hpp"
#include "fastlingam/repair/repair.hpp"
#include "fastlingam/runtime/random.hpp"
#include "fastlingam/stats/chi_square.hpp"
#include "fastlingam/stats/rank_terms.hpp"

namespace fastlingam {
namespace {

constexpr double kLevelOverAll = 0.01;
constexpr double kLevelForEach = 0.05;
// One or two edges say nothing of a table as a whole.
constexpr Index kMinFailures = 3;
// Dependence that does not show in this many rows is too slight to matter.
constexpr Index kMaxRows = 5000;

/// Within a spike of the noise, as of a count, ranks follow the least error in a weight.
/// Independent jitter of a quarter of a deviation hides that, and keeps the level of the test.
void blur_spikes(Vector& residual, Random random) {
  const double deviation = residual.norm() / std::sqrt(real(residual.size()));
  const Vector some = residual.head(std::min(residual.size(), Index{128})) / (deviation + 1e-300);
  if (!has_spike(sorted_copy(some.data(), some.size()), some.size() / 8, 0.05)) return;
  for (double& value : residual) value += 0.87 * deviation * random.uniform();
}

/// Rows 0 and 1 have each edge's p-values against its cause, and against that cause's own residual.
/// They are NaN where there is no test, as when most rows were filled in.
Matrix p_values_of(const Sample& sample, const std::function<const double*(Index)>& residual,
                   const SparseGraph& graph, Context& context) {
  const Index size = graph.variables();
  const Index rows = std::min(sample.rows(), kMaxRows);
  const Index stride = sample.rows() / rows;
  const auto has_causes = [&](Index j) {
    return j < size && graph.starts[j + 1] > graph.starts[j];
  };
  const Indices causes = distinct(graph.causes);
  // The residuals come first, and then the sample's own columns.
  RankTerms terms(rows, size + graph.columns);
  context.parallel_for(size + length(causes), 2e3 + 5 * real(rows), [&](Index k) {
    if (k < size && !has_causes(k)) return;
    const double* values = k < size ? residual(k) : sample.values.col(causes[k - size]);
    Vector some = Vector::NullaryExpr(rows, [&](Index r) { return values[r * stride]; });
    if (k < size) blur_spikes(some, Random(0, k));
    terms.set(k < size ? k : size + causes[k - size], some.data());
  });
  Matrix p_values = Matrix::Constant(2, graph.edges(), NAN);
  context.parallel_for(2 * size, 1e3 + 5 * real(rows), [&](Index task) {
    const Index v = task / 2;
    const bool of_residuals = task % 2 == 1;
    Indices edges, others;
    for (Index k = graph.starts[v]; k < graph.starts[v + 1]; ++k) {
      const Index cause = graph.causes[k];
      if (sample.observed.share(v, cause) < 0.5 || (of_residuals && !has_causes(cause))) continue;
      edges.push_back(k);
      others.push_back(of_residuals ? cause : size + cause);
    }
    if (edges.empty()) return;
    const auto fitted = of_residuals ? RankTerms::Fitted::kBoth : RankTerms::Fitted::kFirst;
    const Matrix statistics = terms.statistics({v}, others, fitted);
    for (Index k = 0; k < length(edges); ++k) {
      const Index degrees = terms.degrees(v, others[k], fitted);
      if (degrees > 0)
        p_values(task % 2, edges[k]) = chi_square_tail(statistics(0, k), real(degrees));
    }
  });
  return p_values;
}

}  // namespace

Misfit misfit_of(const Samples& samples, const std::function<const double*(Index, Index)>& residual,
                 const SparseGraph& graph, Context& context) {
  Index tests = 0;
  Index failures = 0;
  Index passes = 0;
  double least = 1;
  for (Index g = 0; g < length(samples) && graph.edges() > 0; ++g) {
    if (samples[g].rows() < kMinRowsToJudge) continue;
    const auto own = [&](Index v) { return residual(g, v); };
    const Eigen::ArrayXXd p_values = p_values_of(samples[g], own, graph, context);
    tests += p_values.isFinite().count();
    failures += (p_values.row(0) < kLevelForEach).count();
    passes += (p_values.row(0) >= kLevelForEach).count();
    least = std::min(least, p_values.isFinite().select(p_values, 1).minCoeff());
  }
  if (tests == 0 || least * real(tests) > kLevelOverAll) return Misfit::kNone;
  return failures >= kMinFailures && failures > passes ? Misfit::kWidespread : Misfit::kLocal;
}

}  // namespace fastlingam
