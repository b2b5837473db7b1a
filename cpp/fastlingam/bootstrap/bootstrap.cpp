#include "fastlingam/bootstrap/bootstrap.hpp"

#include "fastlingam/linalg/resampling.hpp"

namespace fastlingam {
namespace {

SparseWeights sparse(const Matrix& weights) {
  SparseWeights result;
  for (Index i = 0; i < weights.rows(); ++i) {
    for (Index j = 0; j < weights.cols(); ++j) {
      if (weights(i, j) == 0) continue;
      result.places.push_back(i * weights.cols() + j);
      result.values.push_back(weights(i, j));
    }
  }
  return result;
}

}  // namespace

std::vector<Indices> drawn_rows(std::uint64_t seed, Index draw, Index attempt,
                                const Indices& pool_sizes) {
  Random random = resampling_stream(seed, Resampling::kBootstrap, draw, attempt);
  std::vector<Indices> rows;
  rows.reserve(pool_sizes.size());
  for (const Index size : pool_sizes) rows.push_back(draw_rows(size, random));
  return rows;
}

std::vector<Draw> bootstrap(const Resampler& resampler, const Model& model, Index first,
                            Index count, Context& context) {
  const Indices pool_sizes = resampler.pool_sizes();
  std::vector<Draw> draws(count);
  context.run_tasks(count, [&](Index k) {
    Draw& draw = draws[k];
    draw.attempt = until_not_degenerate([&](Index attempt) {
      const Resample resample =
          resampler.build(drawn_rows(model.settings.seed, first + k, attempt, pool_sizes));
      const Fit fit = fit_model(resample.tables, model, context);
      for (const Equations& group : fit.groups) draw.groups.push_back(sparse(group.weights));
      draw.converged = fit.converged;
    });
  });
  return draws;
}

}  // namespace fastlingam
