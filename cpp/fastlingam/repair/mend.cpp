#include "fastlingam/repair/mend.hpp"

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
void settle(Patchwork& work, std::uint8_t unknown, std::uint8_t shunned, int rounds,
            std::uint64_t& stream) {
  for (int round = 0; round < rounds; ++round) {
    work.draw(unknown, stream++);
    work.draw(unknown, stream++);
    work.fit(shunned);
  }
}

bool applies(Robust remedy, bool evident) {
  return remedy == Robust::kAlways || (remedy == Robust::kAuto && evident);
}

/// A gross error hides its column's edges, and two in a row make a false one. Otherwise it is
/// harmless.
bool has_harmful_gross_cell(const Patchwork& work) {
  std::vector<char> seen(work.sheet.rows(), 0);
  for (Index j = 0; j < work.sheet.cols(); ++j) {
    for (Index row = 0; row < work.sheet.rows(); ++row) {
      if ((work.marks(row, j) & (kBad | kGross)) != (kBad | kGross)) continue;
      if (work.has_edges(j) || std::exchange(seen[row], 1) != 0) return true;
    }
  }
  return false;
}

/// Judges the sheet by equations that no far cell has had a say in.
Repair examine(Patchwork& work, const SparseGraph& graph, Remedies remedies, std::uint64_t& stream,
               Context& context) {
  const Sheet& sheet = work.sheet;
  constexpr std::uint8_t kSuspect = kFar | kGross;
  work.reset(kMissing | kSuspect);
  work.fit(kSuspect);
  if (sheet.missing > 0) settle(work, kMissing | kSuspect, kSuspect, kRoundsForMissing, stream);
  work.restore(kSuspect);

  Repair repair;
  Signs signs = signs_in(work.scores(kMissing), graph, sheet.is_series, context);
  if (applies(remedies.shared_scale, signs.shared_scale) && signs.size_correlation > 0) {
    repair.shared_scale = signs.size_correlation;
    work.scales = row_scales(work.scores(kMissing), repair.shared_scale, context);
    work.fit(kSuspect);
    signs = signs_in(work.scores(kMissing), graph, sheet.is_series, context);
  }
  const bool evident = applies(remedies.errors, signs.bad_cells || signs.bad_rows);
  if (!evident && !applies(remedies.errors, sheet.has_gross)) return repair;
  repair.rows = mark_bad_cells(work);
  // Where so much is out of line, it is the model that is wrong.
  const bool plausible = 4 * length(repair.rows) < sheet.rows();
  if (!plausible || (!evident && !has_harmful_gross_cell(work))) {
    repair.rows.clear();
    work.marks = sheet.marks;
    return repair;
  }
  for (Index row = 0; row < sheet.rows(); ++row) {
    const bool ruined = contains(repair.rows, row);
    if (ruined && !sheet.is_series) work.scales[row] = HUGE_VAL;
    for (Index j = 0; ruined && j < sheet.cols(); ++j) work.marks(row, j) |= kBad;
  }
  for (Index j = 0; j < sheet.cols(); ++j) {
    for (Index row = 0; row < sheet.rows(); ++row) {
      if ((work.marks(row, j) & kBad) != 0 && !contains(repair.rows, row))
        repair.cells.push_back({row, j});
    }
  }
  std::stable_sort(repair.cells.begin(), repair.cells.end(),
                   [](Cell a, Cell b) { return a.row < b.row; });
  return repair;
}

/// A coarse column keeps to the values that it has.
void round_filled_cells(Patchwork& work, Context& context) {
  const Sheet& sheet = work.sheet;
  context.parallel_for(sheet.cols(), real(sheet.rows()), [&](Index j) {
    if (sheet.coarse[j] == 0) return;
    const auto is_filled = [&](Index r) { return (work.marks(r, j) & (kMissing | kBad)) != 0; };
    std::vector<double> seen;
    for (Index r = 0; r < sheet.rows(); ++r) {
      if (!is_filled(r)) seen.push_back(work.values(r, j));
    }
    std::sort(seen.begin(), seen.end());
    for (Index r = 0; r < sheet.rows() && !seen.empty(); ++r) {
      if (!is_filled(r)) continue;
      double& value = work.values(r, j);
      const auto above = std::lower_bound(seen.begin(), seen.end() - 1, value);
      value =
          above != seen.begin() && value - *(above - 1) < *above - value ? *(above - 1) : *above;
    }
  });
}

}  // namespace

std::vector<Table> Mended::tables() const {
  std::vector<Table> tables;
  const double* start = values.data();
  for (const Index rows : lengths) {
    tables.push_back({start, rows, values.cols(), 1, values.rows()});
    start += rows;
  }
  return tables;
}

Mended mend(const Sheet& sheet, const SparseGraph& graph, Remedies remedies, std::uint64_t stream,
            Context& context) {
  Patchwork work(sheet, graph, context);
  Mended mended{Matrix(), sheet.lengths, Vector(), Repair()};
  Repair& repair = mended.repair;
  if (remedies.errors != Robust::kNever || remedies.shared_scale != Robust::kNever) {
    repair = examine(work, graph, remedies, stream, context);
  }
  repair.filled = sheet.missing;
  work.reset(kMissing | kBad);
  if (sheet.missing > 0 || repair.found_errors()) {
    work.fit(kBad);
    settle(work, kMissing | kBad, 0, sheet.missing > 0 ? kRoundsForMissing : kRoundsForErrors,
           stream);
    round_filled_cells(work, context);
  }

  Indices kept;
  for (Index row = 0; row < sheet.rows(); ++row) {
    if (work.scales[row] < HUGE_VAL) kept.push_back(row);
  }
  if (repair.shared_scale > 0) {
    for (const Index row : kept) work.scales[row] = 1;
    work.fit(0);
    mended.scales = row_scales(work.scores(kMissing | kBad), repair.shared_scale, context)(kept);
  }
  if (length(kept) == sheet.rows()) {
    mended.values = std::move(work.values);
  } else {
    mended.values = work.values(kept, Eigen::indexing::all);
    mended.lengths = {length(kept)};
  }
  if (!sheet.is_series && repair.shared_scale > 0) {
    context.parallel_for(sheet.cols(), 2 * real(sheet.rows()),
                         [&](Index j) { level(mended.values.col(j).data(), mended.scales); });
    mended.scales = Vector();
  }
  return mended;
}

Mended mend_roughly(const Sheet& sheet, bool hiding_gross) {
  return {
      sheet.without(kMissing | (hiding_gross ? kGross : 0), sheet.marks), sheet.lengths, {}, {}};
}

}  // namespace fastlingam
