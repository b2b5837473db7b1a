#include "fastlingam/bootstrap/bootstrap.hpp"

#include "fastlingam/regression/resampling.hpp"

namespace fastlingam {

std::vector<Indices> drawn_rows(std::uint64_t seed, Index draw, Index attempt,
                                const Indices& pool_sizes) {
  Random random = resampling_stream(seed, Resampling::kBootstrap, draw, attempt);
  std::vector<Indices> rows;
  rows.reserve(pool_sizes.size());
  for (const Index size : pool_sizes) rows.push_back(draw_rows(size, random));
  return rows;
}

std::vector<Draw> bootstrap(const Resampler& resampler, Model model, Index first, Index count,
                            Context& context) {
  // A draw keeps only its weights.
  if (auto* search = std::get_if<SearchOptions>(&model.method)) search->reversal_costs = false;
  model.settings.pruning.for_tests = false;
  if (model.var && model.var->pruning) model.var->pruning->for_tests = false;
  const Indices pool_sizes = resampler.pool_sizes();
  std::vector<Draw> draws(count);
  context.run_tasks(count, [&](Index k) {
    Draw& draw = draws[k];
    draw.attempt = until_not_degenerate([&](Index attempt) {
      const Resample resample =
          resampler.build(drawn_rows(model.settings.seed, first + k, attempt, pool_sizes));
      SparseFit fit = fit_graph(resample.tables, model, context);
      for (SparseEquations& group : fit.groups) draw.groups.push_back(std::move(group.graph));
      draw.converged = fit.converged;
    });
  });
  return draws;
}

}  // namespace fastlingam
