#include "fastlingam/stats/identities.hpp"

#include <cmath>

#include "fastlingam/linalg/sorting.hpp"
#include "fastlingam/linalg/triangular.hpp"

namespace fastlingam {
namespace {

// All are in standard deviations of the variable.
constexpr double kWorthALook = 0.2;
constexpr double kLargestResidual = 0.03;
constexpr double kMinWeight = 0.05;
constexpr double kShareExact = 0.95;
constexpr int kTrimmings = 4;
constexpr Index kMinTellingRows = 10;

/// The least step between two values or between two such steps, which is at least that of their
/// rounding.
double finest_step(const Sample& sample, Index j) {
  const double negligible = std::max(1e-12, 16 * sample.resolution[j]);
  std::vector<double> values = sorted_copy(sample.values.col(j), sample.rows());
  double step = 1;
  for (int round = 0; round < 2; ++round) {
    std::adjacent_difference(values.begin(), values.end(), values.begin());
    values.erase(values.begin());
    std::sort(values.begin(), values.end());
    const auto least = std::upper_bound(values.begin(), values.end(), negligible);
    if (least != values.end()) step = std::min(step, *least);
  }
  return step + negligible;
}

double size_exceeded_seldom(Vector sizes) {
  const auto position = sizes.begin() + static_cast<Index>(kShareExact * real(sizes.size() - 1));
  std::nth_element(sizes.begin(), position, sizes.end());
  return *position;
}

Indices identity_of(const Sample& sample, Index variable, const Indices& causes, Vector residual,
                    Context& context) {
  const Index count = length(causes);
  double size = size_exceeded_seldom(residual.cwiseAbs());
  if (size > kWorthALook) return {};
  Vector weights;
  for (int round = 0; round < kTrimmings; ++round) {
    Columns<double> kept(sample.rows(), count + 2);
    kept.vector(count) = (residual.array().abs() <= size).cast<double>();
    for (Index k = 0; k <= count; ++k) {
      kept.vector(k < count ? k : k + 1) =
          sample.values.vector(k < count ? causes[k] : variable).cwiseProduct(kept.vector(count));
    }
    const Matrix gram = cross_product(kept, kept, context);
    const auto upper = cholesky(gram.topLeftCorner(count + 1, count + 1), 1e-10, context);
    if (!upper) return {};
    weights = gram.col(count + 1).head(count + 1);
    solve_upper_transposed(*upper, count + 1, weights.data());
    solve_upper(*upper, count + 1, weights.data());
    residual = sample.values.vector(variable).array() - weights[count];
    for (Index k = 0; k < count; ++k) residual -= weights[k] * sample.values.vector(causes[k]);
    size = size_exceeded_seldom(residual.cwiseAbs());
  }
  if (size > kLargestResidual) return {};
  // Two rare counts agree in nearly all rows, just by being zero there.
  const double usual = median_of(sorted_copy(sample.values.col(variable), sample.rows()));
  const auto is_unusual = sample.values.vector(variable).array() != usual;
  if ((is_unusual && residual.array().abs() <= size + 1e-9).count() < kMinTellingRows) return {};
  Indices involved{variable};
  double rounding = finest_step(sample, variable);
  for (Index k = 0; k < count; ++k) {
    if (std::abs(weights[k]) < kMinWeight) continue;
    involved.push_back(causes[k]);
    rounding += std::abs(weights[k]) * finest_step(sample, causes[k]);
  }
  return size <= rounding / 2 + 1e-9 && involved.size() > 1 ? involved : Indices();
}

}  // namespace

std::vector<Indices> near_identities(const Sample& sample, const SparseGraph& graph,
                                     Context& context) {
  std::vector<Indices> found(graph.variables());
  context.parallel_for(graph.variables(), 10 * real(sample.rows()), [&](Index v) {
    const Indices causes = graph.causes_of(v);
    if (causes.empty() || 4 * length(causes) > sample.rows()) return;
    Vector residual = sample.values.vector(v);
    for (Index k = graph.starts[v]; k < graph.starts[v + 1]; ++k) {
      const Index cause = graph.causes[k];
      residual -=
          graph.weights[k] * sample.scale[cause] / sample.scale[v] * sample.values.vector(cause);
    }
    found[v] = identity_of(sample, v, causes, std::move(residual), context);
  });
  found.erase(std::remove(found.begin(), found.end(), Indices()), found.end());
  return found;
}

}  // namespace fastlingam
