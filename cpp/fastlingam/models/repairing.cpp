#include "fastlingam/models/repairing.hpp"

#include <cmath>
#include <utility>

#include "fastlingam/models/draft_evidence.hpp"
#include "fastlingam/models/filled_cells.hpp"
#include "fastlingam/repair/impute.hpp"
#include "fastlingam/runtime/errors.hpp"

namespace fastlingam {
namespace {

constexpr int kMaxRounds = 4;
// Filled cells follow the graph that filled them, so it takes some rounds to forget the first.
constexpr int kMinRoundsForMissing = 3;

/// Whether a new repair would change little: it agrees with the old on nine in ten of its cells and
/// rows, and the wild cells that the old one missed are few. Among many cells some always come and
/// go, so later rounds allow more.
bool adds_little(const Repair& fresh, const Repair& old, const MaskedTable& masked, int round) {
  constexpr double kWildSpreads = 4.5;
  const Index cells_per_miss = round <= 1 ? 100 : 25;
  const auto comes_first = [](Cell a, Cell b) {
    return std::pair(a.row, a.column) < std::pair(b.row, b.column);
  };
  Index shared = 0;
  Index missed = 0;
  for (const Cell cell : fresh.cells) {
    const auto [centre, spread] = masked.location_scales[cell.column];
    if (contains(old.rows, cell.row) ||
        std::binary_search(old.cells.begin(), old.cells.end(), cell, comes_first)) {
      ++shared;
    } else if (std::abs(masked.values.col(cell.column)[cell.row] - centre) >
               kWildSpreads * spread) {
      ++missed;
    }
  }
  for (const Index row : fresh.rows) ++(contains(old.rows, row) ? shared : missed);
  const auto size = [](const Repair& repair) { return length(repair.cells) + length(repair.rows); };
  return (fresh.shared_scale > 0) == (old.shared_scale > 0) &&
         10 * shared >= 9 * std::max(size(fresh), size(old)) && cells_per_miss * missed <= shared;
}

/// One group, or one series. A table that picks its rows is repaired on the distinct ones.
class RepairJob {
 public:
  RepairJob(std::vector<Table> runs, bool is_series, Context& context)
      : drawn_(runs[0].picked, runs[0].picked + (runs[0].picked != nullptr ? runs[0].rows : 0)),
        rows_(distinct(drawn_)),
        masked(on_distinct_rows(std::move(runs)), is_series, context) {}

  /// Each resample fills its cells anew.
  std::uint64_t stream() const {
    std::uint64_t digest = 0;
    for (const Index row : drawn_) digest = digest * 0x100000001b3ULL + row;
    return digest;
  }

  std::vector<Table> tables() {
    std::vector<Table> tables = imputed.tables();
    if (drawn_.empty()) return tables;
    const Indices& dropped = imputed.repair.rows;
    picked_.clear();
    for (const Index row : drawn_) {
      const Index position = position_in(rows_, row);
      const Index before =
          std::lower_bound(dropped.begin(), dropped.end(), position) - dropped.begin();
      if (!contains(dropped, position)) picked_.push_back(position - before);
    }
    tables[0].picked = picked_.data();
    tables[0].rows = length(picked_);
    return tables;
  }

 private:
  std::vector<Table> on_distinct_rows(std::vector<Table> runs) const {
    if (!rows_.empty()) {
      runs[0].picked = rows_.data();
      runs[0].rows = length(rows_);
    }
    return runs;
  }

  Indices drawn_, rows_, picked_;

 public:
  MaskedTable masked;
  Imputed imputed;
};

class Repairing {
 public:
  Repairing(const std::vector<Table>& tables, bool is_series, const SearchOptions& options,
            const Drafter& drafter, Context& context)
      : tables_(tables),
        is_series_(is_series),
        robust_(options.robust),
        drafter_(drafter),
        context_(context),
        evidence_(is_series ? 1 : tables.size()) {
    const auto is_whole = [&](Table table) {
      // The rows that a resample leaves out are in the data too.
      if (table.picked != nullptr) {
        table.rows = 1 + *std::max_element(table.picked, table.picked + table.rows);
      }
      return is_finite(table, context);
    };
    has_missing_ = options.impute && !std::all_of(tables.begin(), tables.end(), is_whole);
  }

  SparseFit fit() {
    if (has_missing_ || is_suspect()) {
      try {
        if (std::optional<SparseFit> fit = fit_repaired()) return std::move(*fit);
      } catch (const DataError&) {
        if (has_missing_) throw;
        // A repair can lay bare an exact relation. The table as it is has none.
        draft_.reset();
      }
    }
    if (plain_fit_) return std::move(*plain_fit_);
    if (!draft_ || !is_draft_plain_) redraft(tables_, Vector());
    return draft_->finish();
  }

 private:
  void redraft(const std::vector<Table>& tables, const Vector& scales) {
    draft_.reset();
    draft_ = drafter_(tables, scales);
    is_draft_plain_ = &tables == &tables_;
    graph_ = draft_->graph();
  }

  /// Fits the tables as they are, but only as far as it takes to see dirt.
  bool is_suspect() {
    try {
      redraft(tables_, Vector());
    } catch (const DataError&) {
      // One absurd row makes all columns look alike.
      if (robust_ == Robust::kNever) throw;
      start_jobs();
      if (!has_gross() || has_missing_cells()) throw;
      return true;
    }
    if (robust_ == Robust::kNever) return false;
    bool suspect = robust_ == Robust::kAlways;
    for (Index g = 0; g < length(evidence_); ++g) {
      evidence_[g] = evidence_in(*draft_, graph_, g, is_series_, context_);
      suspect = suspect || evidence_[g].has_gross || evidence_[g].outliers.any();
    }
    if (suspect) return true;
    plain_fit_ = draft_->finish();
    draft_.reset();
    for (Index g = 0; g < length(evidence_) && plain_fit_->search; ++g) {
      evidence_[g].has_errors =
          hides_errors(evidence_[g], plain_fit_->search->dependent_residuals[g]);
      suspect = suspect || evidence_[g].has_errors;
    }
    return suspect;
  }

  void start_jobs() {
    const Index groups = length(evidence_);
    for (Index g = length(jobs_); g < groups; ++g) {
      in_group(g, groups, [&] {
        jobs_.emplace_back(is_series_ ? tables_ : std::vector{tables_[g]}, is_series_, context_);
      });
    }
  }

  bool has_gross() const {
    return robust_ != Robust::kNever &&
           std::any_of(jobs_.begin(), jobs_.end(),
                       [](const RepairJob& own) { return own.masked.has_gross; });
  }

  bool has_missing_cells() const {
    return std::any_of(jobs_.begin(), jobs_.end(),
                       [](const RepairJob& own) { return own.masked.missing > 0; });
  }

  void draft_imputed() {
    std::vector<std::vector<Table>> tables;
    tables.reserve(jobs_.size());
    for (RepairJob& job : jobs_) tables.push_back(job.tables());
    redraft(joined(tables), jobs_[0].imputed.scales);
  }

  /// A graph of dirty data is too poor to show the evidence, so the first repair needs none.
  Imputed imputed(Index group, int round) const {
    const RepairJob& job = jobs_[group];
    const Robust robust =
        robust_ == Robust::kAuto && job.masked.rows() < kMinRowsToRepair ? Robust::kNever : robust_;
    const bool on_trial =
        robust == Robust::kAuto && round == 0 && (evidence_[group].has_errors || has_missing_);
    return impute(job.masked, graph_, {on_trial ? Robust::kAlways : robust, robust}, job.stream(),
                  context_);
  }

  /// Nothing, if there turns out to be nothing to repair.
  std::optional<SparseFit> fit_repaired() {
    start_jobs();
    if (has_missing_ || has_gross()) {
      for (RepairJob& job : jobs_) job.imputed = impute_roughly(job.masked, has_gross());
      draft_imputed();
    }
    for (int round = 0; round < kMaxRounds; ++round) {
      std::vector<Imputed> next;
      bool needed = has_missing_;
      bool settled = round >= (has_missing_ ? kMinRoundsForMissing : 1);
      for (Index g = 0; g < length(jobs_); ++g) {
        const Repair& repair = next.emplace_back(imputed(g, round)).repair;
        needed = needed || !repair.empty();
        settled = settled && adds_little(repair, jobs_[g].imputed.repair, jobs_[g].masked, round);
      }
      if (!needed) return std::nullopt;
      if (settled) break;
      draft_.reset();
      for (Index g = 0; g < length(jobs_); ++g) jobs_[g].imputed = std::move(next[g]);
      draft_imputed();
    }
    SparseFit fit = draft_->finish();
    for (Index g = 0; g < length(jobs_); ++g) {
      const MaskedTable& masked = jobs_[g].masked;
      if (masked.missing > 0 && tables_[g].picked == nullptr) {
        discount_filled_cells(masked, fit.groups[g], context_);
      }
      fit.repairs.push_back(std::move(jobs_[g].imputed.repair));
    }
    return fit;
  }

  const std::vector<Table>& tables_;
  bool is_series_;
  Robust robust_;
  bool has_missing_;
  const Drafter& drafter_;
  Context& context_;
  std::vector<DraftEvidence> evidence_;
  std::vector<RepairJob> jobs_;
  std::unique_ptr<Draft> draft_;
  bool is_draft_plain_ = false;
  /// That of the last draft.
  SparseGraph graph_;
  std::optional<SparseFit> plain_fit_;
};

}  // namespace

SparseFit fit_repairing(const std::vector<Table>& tables, bool is_series,
                        const SearchOptions& options, const Drafter& drafter, Context& context) {
  return Repairing(tables, is_series, options, drafter, context).fit();
}

}  // namespace fastlingam
