#include "fastlingam/models/high_dim.hpp"

#include "fastlingam/prune/validated_lasso.hpp"

namespace fastlingam {

SparseFit fit_high_dim(const Table& table, const HighDimOptions& options, const Settings& settings,
                       Context& context) {
  if (options.most_parents < 1 || options.moment < 1 || !settings.knowledge.empty()) {
    throw std::invalid_argument("this model needs positive options, and takes no prior knowledge");
  }
  const Sample sample = checked_sample(table, true, context);
  SparseFit fit;
  fit.order = moment_order(copy_columns(table, context), options, context);
  if (options.with_weights && table.rows > table.cols) {
    fit.groups.push_back(
        estimate_equations(sample, table.cols, fit.order, {}, settings.pruning, context));
    return fit;
  }
  const std::vector<Indices> parents = options.with_weights
                                           ? validated_lasso(sample, fit.order, context)
                                           : std::vector<Indices>(table.cols);
  // A resample has fewer distinct rows, which some equation may then fit exactly.
  fit.groups.push_back(fit_families(sample, parents, table.picked != nullptr, context));
  return fit;
}

}  // namespace fastlingam
