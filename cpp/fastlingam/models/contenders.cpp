#include "fastlingam/models/contenders.hpp"

#include <utility>

#include "fastlingam/models/autoregression.hpp"
#include "fastlingam/repair/covariance_fill.hpp"
#include "fastlingam/runtime/errors.hpp"

namespace fastlingam {

Contender::Contender(std::vector<Imputed> made, Prepared tables, const Drafter& drafter)
    : imputed(std::move(made)),
      prepared(std::move(tables)),
      draft(drafter(prepared)),
      score(draft->score()) {
  constexpr double kPerRemedy = 3;
  // The copula gives up most of the evidence on directions, which a slight gain is not worth.
  constexpr double kCopulaPerCell = 0.01;
  const double cells = real(total_rows(draft->samples()) * length(draft->order()));
  if (prepared.uses_copula) score += kPerRemedy + kCopulaPerCell * cells;
  for (const Imputed& own : imputed) {
    score += own.cost + (own.repair.found_errors() ? kPerRemedy : 0) +
             (own.repair.shared_scale > 0 ? kPerRemedy : 0);
    is_sure = is_sure || own.is_sure;
  }
}

const std::vector<MaskedTable>& Contenders::masked() {
  const Index groups = is_series_ ? 1 : length(given_.tables);
  for (Index g = length(masked_); g < groups; ++g) {
    const std::vector<Table> runs = is_series_ ? given_.tables : std::vector{given_.tables[g]};
    in_group(g, groups, [&] {
      masked_.emplace_back(with_lags({runs, {}}, 0, context_), runs, is_series_,
                           options_.covariates, context_);
    });
  }
  return masked_;
}

bool Contenders::has_missing_cells() {
  return !all_in(given_.tables, [&](const Table& table) { return is_finite(table, context_); }) &&
         any_in(masked(), [](const MaskedTable& own) { return own.missing > 0; });
}

bool Contenders::can_hide_gross_cells() {
  return (options_.impute || !has_missing_cells()) &&
         any_in(masked(), [](const MaskedTable& own) { return own.has_gross; });
}

std::vector<Imputed> Contenders::each_group(const Fill& fill) {
  std::vector<Imputed> imputed;
  for (Index g = 0; g < length(masked()); ++g) {
    // Each resample fills its cells anew.
    std::uint64_t stream = 0;
    for (Index r = 0; given_.is_resample() && r < length(given_.counts[g]); ++r) {
      stream = stream * 0x100000001b3ULL + given_.counts[g][r];
    }
    imputed.push_back(fill(masked()[g], stream));
  }
  return imputed;
}

/// If `discounted`, filled cells are no evidence. Otherwise the graph is only to fill them by, and
/// had better have too many edges than too few.
std::shared_ptr<Contender> Contenders::draft(std::vector<Imputed> imputed, bool discounted) const {
  Prepared prepared;
  for (Index g = 0; g < length(imputed); ++g) {
    const Imputed& own = imputed[g];
    for (const Table& table : own.tables()) prepared.tables.push_back(table);
    if (discounted) prepared.filled.push_back(own.filled);
    prepared.scales = own.scales;
    if (!given_.is_resample()) continue;
    Indices& counts = prepared.counts.emplace_back();
    for (Index r = 0; r < length(given_.counts[g]); ++r) {
      if (!contains(own.repair.rows, r)) counts.push_back(given_.counts[g][r]);
    }
  }
  return std::make_shared<Contender>(std::move(imputed), std::move(prepared), drafter_);
}

std::shared_ptr<Contender> Contenders::without(std::uint8_t hidden) {
  const bool is_sound = all_in(masked(), can_fill_by_covariance);
  const auto hide = [&](const MaskedTable& own, std::uint64_t stream) {
    Matrix values = is_sound ? filled_by_covariance(own, hidden, stream, context_)
                             : own.without(hidden, own.flags);
    return Imputed(own, std::move(values), with_flags(own.flags, hidden), {}, context_);
  };
  return draft(each_group(hide), is_sound);
}

std::shared_ptr<Contender> Contenders::linear() {
  if (!options_.impute || !has_missing_cells()) {
    return std::make_shared<Contender>(std::vector<Imputed>(), given_, drafter_);
  }
  if (all_in(masked(), can_fill_by_covariance)) return without(kMissing);
  SparseGraph graph = without(kMissing)->draft->graph();
  const auto fill = [&](const MaskedTable& own, std::uint64_t stream) {
    return impute(own, graph, {}, stream, context_);
  };
  graph = draft(each_group(fill), false)->draft->graph();
  return draft(each_group(fill), true);
}

std::shared_ptr<Contender> Contenders::copula(const Contender& base, const Indices& order) const {
  Prepared prepared = base.prepared;
  prepared.uses_copula = true;
  prepared.order = order;
  return std::make_shared<Contender>(base.imputed, std::move(prepared), drafter_);
}

std::shared_ptr<Contender> Contenders::repaired(const SparseGraph& graph, Remedies remedies) {
  Remedies made;
  std::vector<Imputed> imputed = each_group([&](const MaskedTable& own, std::uint64_t stream) {
    const bool may = (own.rows() >= kMinRowsToJudge && !own.has_wild_tails) ||
                     options_.robust == Robust::kAlways;
    Imputed found = impute(own, graph, may ? remedies : Remedies(), stream, context_);
    made.errors = made.errors || found.is_sure || found.is_witnessed ||
                  (options_.robust == Robust::kAlways && found.repair.found_errors());
    made.shared_scale = made.shared_scale || found.repair.shared_scale > 0;
    return found;
  });
  if (made.errors != remedies.errors || made.shared_scale != remedies.shared_scale) return nullptr;
  // A few filled cells bias nothing, and discounting them slows the search.
  const auto has_many = [](const Imputed& own) {
    return own.repair.filled > 0 || 50 * own.filled.count() > own.filled.size();
  };
  const bool discounted = any_in(imputed, has_many);
  return draft(std::move(imputed), discounted);
}

}  // namespace fastlingam
