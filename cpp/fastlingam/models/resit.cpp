#include "fastlingam/models/resit.hpp"

#include <cmath>

#include "fastlingam/stats/joint_hsic.hpp"

namespace fastlingam {
namespace {

struct Search {
  JointKernel kernel_of(const Indices& variables) const {
    return JointKernel(table_of(Matrix(x(Eigen::indexing::all, variables))));
  }

  JointKernel residual_kernel(Index target, const Indices& predictors) const {
    Matrix residual = x.col(target);
    if (!predictors.empty()) {
      const Vector fitted = options.regressor(x(Eigen::indexing::all, predictors), x.col(target));
      if (fitted.size() != x.rows() || !fitted.allFinite()) {
        throw std::invalid_argument("the regressor must predict one finite number for each row");
      }
      residual -= fitted;
    }
    return JointKernel(table_of(residual));
  }

  /// The variable whose residual depends least on the others.
  Index sink_among(const Indices& remaining) const {
    const Indices candidates = possible_sinks(knowledge, remaining);
    if (candidates.size() == 1) return candidates[0];
    std::pair<double, Index> best{HUGE_VAL, candidates[0]};
    for (const Index v : candidates) {
      const Indices others = without(remaining, v);
      best =
          std::min(best, {joint_hsic(residual_kernel(v, others), kernel_of(others), context), v});
    }
    return best.second;
  }

  Indices needed_parents(Index v, const Indices& allowed) const {
    if (allowed.empty()) return {};
    JointKernel all = kernel_of(allowed);
    Indices kept = allowed;
    for (const Index parent : allowed) {
      if (knowledge.requires_edge(v, parent)) continue;
      JointKernel residual = residual_kernel(v, without(kept, parent));
      if (joint_hsic_test(residual, all, context).p_value > options.level)
        kept = without(kept, parent);
    }
    return kept;
  }

  const Matrix& x;
  const ResitOptions& options;
  const Knowledge& knowledge;
  Context& context;
};

}  // namespace

SparseFit fit_resit(const Table& table, const ResitOptions& options, const Knowledge& knowledge,
                    Context& context) {
  knowledge.require_size(table.cols);
  if (!options.regressor) throw std::invalid_argument("RESIT needs a regressor");
  const Sample sample = checked_sample(table, false, context);
  const Matrix x = to_matrix(copy_columns(table, context));
  const Search search{x, options, knowledge, context};
  Progress progress(context, 2 * table.cols);
  SparseFit fit;
  for (Indices remaining = first_indices(table.cols); !remaining.empty(); progress.advance()) {
    fit.order.insert(fit.order.begin(), search.sink_among(remaining));
    remaining = without(remaining, fit.order[0]);
  }
  std::vector<SparseGraph::Row> rows(table.cols);
  for (Index position = 0; position < table.cols; ++position, progress.advance()) {
    const Index v = fit.order[position];
    Indices allowed;
    std::copy_if(fit.order.begin(), fit.order.begin() + position, std::back_inserter(allowed),
                 [&](Index cause) { return !knowledge.forbids_edge(v, cause); });
    for (const Index cause : search.needed_parents(v, sorted(allowed)))
      rows[v].emplace_back(cause, 1);
  }
  SparseEquations& equations = fit.groups.emplace_back(
      fit_families(sample, std::vector<Indices>(table.cols), false, context));
  equations.graph = {std::move(rows), table.cols};
  equations.standard_errors.assign(equations.graph.edges(), NAN);
  return fit;
}

}  // namespace fastlingam
