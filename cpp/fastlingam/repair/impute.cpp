#include "fastlingam/repair/impute.hpp"

#include <cmath>
#include <utility>

#include "fastlingam/regression/sample.hpp"
#include "fastlingam/repair/bad_cells.hpp"

namespace fastlingam {
namespace {

constexpr int kRoundsForMissing = 8;
constexpr int kRoundsForErrors = 2;

/// Fits the equations and draws the unknown cells in turn, which is stochastic EM (Celeux and
/// Diebolt 1985).
void settle(Imputer& imputer, std::uint8_t unknown, std::uint8_t shunned, int rounds,
            std::uint64_t& stream) {
  for (int round = 0; round < rounds; ++round) {
    imputer.draw(unknown, stream++);
    imputer.draw(unknown, stream++);
    imputer.fit(shunned);
  }
}

bool applies(Robust remedy, bool evident) {
  return remedy == Robust::kAlways || (remedy == Robust::kAuto && evident);
}

/// A gross error hides its column's edges, and two in a row make a false one. Otherwise it is
/// harmless.
bool has_harmful_gross_cell(const Imputer& imputer) {
  std::vector<char> seen(imputer.masked.rows(), 0);
  for (Index j = 0; j < imputer.masked.cols(); ++j) {
    for (Index row = 0; row < imputer.masked.rows(); ++row) {
      if ((imputer.flags(row, j) & (kBad | kGross)) != (kBad | kGross)) continue;
      if (imputer.has_edges(j) || std::exchange(seen[row], 1) != 0) return true;
    }
  }
  return false;
}

/// Judges the table by equations that no far cell has had a say in.
Repair examine(Imputer& imputer, const SparseGraph& graph, Remedies remedies, std::uint64_t& stream,
               Context& context) {
  const MaskedTable& masked = imputer.masked;
  constexpr std::uint8_t kSuspect = kFar | kGross;
  imputer.reset(kMissing | kSuspect);
  imputer.fit(kSuspect);
  if (masked.missing > 0) settle(imputer, kMissing | kSuspect, kSuspect, kRoundsForMissing, stream);
  imputer.restore(kSuspect);

  Repair repair;
  OutlierEvidence outliers =
      outlier_evidence(imputer.scores(kMissing), graph, masked.is_series, context);
  if (applies(remedies.shared_scale, outliers.shared_scale) && outliers.size_correlation > 0) {
    repair.shared_scale = outliers.size_correlation;
    imputer.scales = row_scales(imputer.scores(kMissing), repair.shared_scale, context);
    imputer.fit(kSuspect);
    outliers = outlier_evidence(imputer.scores(kMissing), graph, masked.is_series, context);
  }
  const bool evident = applies(remedies.errors, outliers.bad_cells || outliers.bad_rows);
  if (!evident && !applies(remedies.errors, masked.has_gross)) return repair;
  repair.rows = flag_bad_cells(imputer);
  // Where so much is out of line, it is the model that is wrong.
  const bool plausible = 4 * length(repair.rows) < masked.rows();
  if (!plausible || (!evident && !has_harmful_gross_cell(imputer))) {
    repair.rows.clear();
    imputer.flags = masked.flags;
    return repair;
  }
  for (Index row = 0; row < masked.rows(); ++row) {
    const bool ruined = contains(repair.rows, row);
    if (ruined && !masked.is_series) imputer.scales[row] = HUGE_VAL;
    for (Index j = 0; ruined && j < masked.cols(); ++j) imputer.flags(row, j) |= kBad;
  }
  for (Index j = 0; j < masked.cols(); ++j) {
    for (Index row = 0; row < masked.rows(); ++row) {
      if ((imputer.flags(row, j) & kBad) != 0 && !contains(repair.rows, row))
        repair.cells.push_back({row, j});
    }
  }
  std::stable_sort(repair.cells.begin(), repair.cells.end(),
                   [](Cell a, Cell b) { return a.row < b.row; });
  return repair;
}

/// A coarse column keeps to the values that it has.
void round_filled_cells(Imputer& imputer, Context& context) {
  const MaskedTable& masked = imputer.masked;
  context.parallel_for(masked.cols(), real(masked.rows()), [&](Index j) {
    if (masked.coarse[j] == 0) return;
    const auto is_filled = [&](Index r) { return (imputer.flags(r, j) & (kMissing | kBad)) != 0; };
    std::vector<double> seen;
    for (Index r = 0; r < masked.rows(); ++r) {
      if (!is_filled(r)) seen.push_back(imputer.values(r, j));
    }
    std::sort(seen.begin(), seen.end());
    for (Index r = 0; r < masked.rows() && !seen.empty(); ++r) {
      if (!is_filled(r)) continue;
      double& value = imputer.values(r, j);
      const auto above = std::lower_bound(seen.begin(), seen.end() - 1, value);
      value =
          above != seen.begin() && value - *(above - 1) < *above - value ? *(above - 1) : *above;
    }
  });
}

}  // namespace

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
  Imputer imputer(masked, graph, context);
  Imputed imputed{Matrix(), masked.lengths, Vector(), Repair()};
  Repair& repair = imputed.repair;
  if (remedies.errors != Robust::kNever || remedies.shared_scale != Robust::kNever) {
    repair = examine(imputer, graph, remedies, stream, context);
  }
  repair.filled = masked.missing;
  imputer.reset(kMissing | kBad);
  if (masked.missing > 0 || repair.found_errors()) {
    imputer.fit(kBad);
    settle(imputer, kMissing | kBad, 0, masked.missing > 0 ? kRoundsForMissing : kRoundsForErrors,
           stream);
    round_filled_cells(imputer, context);
  }

  Indices kept;
  for (Index row = 0; row < masked.rows(); ++row) {
    if (imputer.scales[row] < HUGE_VAL) kept.push_back(row);
  }
  if (repair.shared_scale > 0) {
    for (const Index row : kept) imputer.scales[row] = 1;
    imputer.fit(0);
    imputed.scales =
        row_scales(imputer.scores(kMissing | kBad), repair.shared_scale, context)(kept);
  }
  if (length(kept) == masked.rows()) {
    imputed.values = std::move(imputer.values);
  } else {
    imputed.values = imputer.values(kept, Eigen::indexing::all);
    imputed.lengths = {length(kept)};
  }
  if (!masked.is_series && repair.shared_scale > 0) {
    context.parallel_for(masked.cols(), 2 * real(masked.rows()), [&](Index j) {
      reweight_rows(imputed.values.col(j).data(), imputed.scales);
    });
    imputed.scales = Vector();
  }
  return imputed;
}

Imputed impute_roughly(const MaskedTable& masked, bool hiding_gross) {
  return {
      masked.without(kMissing | (hiding_gross ? kGross : 0), masked.flags), masked.lengths, {}, {}};
}

}  // namespace fastlingam
