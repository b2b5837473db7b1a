#include "fastlingam/repair/impute.hpp"

#include <cmath>
#include <utility>

#include "fastlingam/regression/sample.hpp"
#include "fastlingam/repair/bad_cells.hpp"
#include "fastlingam/repair/shared_scale.hpp"
#include "fastlingam/score/noise_model.hpp"

namespace fastlingam {
namespace {

/// Each bad cell pays for its position and a flat density, in place of its filled value's. The
/// cells of a dropped row have no such value.
double cost_of_errors(const Imputer& imputer, const Repair& repair) {
  const MaskedTable& masked = imputer.masked;
  const auto positions = [](Index chosen, Index all) {
    const double rest = real(all - chosen);
    return chosen == 0 ? 0
                       : -real(chosen) * std::log(real(chosen) / real(all)) -
                             rest * std::log(rest / real(all));
  };
  double cost = positions(length(repair.cells), masked.flags.size()) +
                positions(length(repair.rows), masked.rows());
  for (const auto& [row, j] : repair.cells) cost += masked.log_ranges[j] - imputer.entropy(row, j);
  for (Index j = 0; j < masked.cols() && !imputer.is_covariate(j); ++j) {
    const double filled = kGaussianEntropy + std::log(imputer.noise_spread(j));
    cost += real(length(repair.rows)) * (masked.log_ranges[j] - (masked.is_series ? filled : 0));
  }
  return cost;
}

}  // namespace

Imputed::Imputed(const MaskedTable& masked, Matrix own, Mask own_filled, Repair made,
                 Context& context)
    : values(std::move(own)),
      lengths(masked.lengths),
      filled(std::move(own_filled)),
      repair(std::move(made)) {
  repair.filled = masked.missing;
  repair.unseen_pairs = masked.unseen_pairs;
  context.parallel_for(masked.cols(), real(masked.rows()), [&](Index j) {
    if (masked.coarse[j] == 0) return;
    std::vector<double> seen;
    for (Index r = 0; r < masked.rows(); ++r) {
      if (!filled(r, j)) seen.push_back(values(r, j));
    }
    std::sort(seen.begin(), seen.end());
    for (Index r = 0; r < masked.rows() && !seen.empty(); ++r) {
      if (!filled(r, j)) continue;
      double& value = values(r, j);
      const auto above = std::lower_bound(seen.begin(), seen.end() - 1, value);
      value =
          above != seen.begin() && value - *(above - 1) < *above - value ? *(above - 1) : *above;
    }
  });
}

std::vector<Table> Imputed::tables() const {
  std::vector<Table> tables;
  const double* start = values.data();
  for (const Index rows : lengths) {
    tables.push_back({start, rows, values.cols(), 1, values.rows()});
    start += rows;
  }
  return tables;
}

Imputed impute(const MaskedTable& masked, const SparseGraph& graph, Remedies remedies,
               std::uint64_t stream, Context& context) {
  Imputer imputer(masked, graph, stream, context);
  Repair repair;
  if (remedies.errors || remedies.shared_scale) {
    // The table is judged by equations that no far cell has had a say in.
    imputer.settle(masked.missing > 0 ? kMissing | kFar : 0, kFar);
    imputer.restore(kFar);
  }
  if (remedies.shared_scale) repair.shared_scale = shared_scale(imputer.scores(kMissing), context);
  if (repair.shared_scale > 0) {
    imputer.scales = row_scales(imputer.scores(kMissing), repair.shared_scale, context);
    imputer.fit(kFar);
  }
  if (remedies.errors) flag_errors(imputer, repair);
  const bool is_changed = masked.missing > 0 || repair.found_errors();
  if (is_changed) imputer.settle(kMissing | kBad, 0);
  double cost = cost_of_errors(imputer, repair);

  Indices kept;
  for (Index row = 0; row < masked.rows(); ++row) {
    if (imputer.scales[row] < HUGE_VAL) kept.push_back(row);
  }
  Vector scales;
  if (repair.shared_scale > 0) {
    imputer.scales = imputer.scales.unaryExpr([](double own) { return own < HUGE_VAL ? 1 : own; });
    imputer.fit(0);
    scales = row_scales(imputer.scores(kMissing | kBad), repair.shared_scale, context)(kept);
    cost += cost_of_scales(scales, repair.shared_scale, imputer.variables());
  }
  Imputed imputed(masked, is_changed ? std::move(imputer.values) : to_matrix(masked.values),
                  with_flags(imputer.flags, kMissing | kBad), repair, context);
  imputed.cost = cost;
  imputed.is_sure =
      (with_flags(imputer.flags, kBad).array() && with_flags(masked.flags, kAbsurd).array()).any();
  imputed.is_witnessed = 10 * with_flags(imputer.flags, kWitnessed).count() >
                         length(repair.cells) + length(repair.rows) * masked.cols() / 4;
  if (length(kept) < masked.rows()) {
    imputed.values = imputed.values(kept, Eigen::indexing::all).eval();
    imputed.filled = imputed.filled(kept, Eigen::indexing::all).eval();
    imputed.lengths[0] = length(kept);
  }
  if (masked.is_series) {
    imputed.scales = std::move(scales);
  } else if (repair.shared_scale > 0) {
    context.parallel_for(masked.cols(), 2 * real(masked.rows()),
                         [&](Index j) { reweight_rows(imputed.values.col(j).data(), scales); });
  }
  return imputed;
}

}  // namespace fastlingam
