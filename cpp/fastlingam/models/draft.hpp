#pragma once

#include <functional>
#include <memory>

#include "fastlingam/models/fit.hpp"

namespace fastlingam {

/// Tables as one likelihood sees them.
struct Prepared {
  /// Groups, or the runs of a series. No row comes twice.
  std::vector<Table> tables;
  /// Empty, or by group: how often a resample has each row. A repeated row is no new evidence for
  /// an edge, so only the weights are fitted to them all.
  std::vector<Indices> counts = {};
  /// Empty, or by group: the cells that were filled in. A series has one, for all its runs.
  std::vector<Mask> filled = {};
  /// As in Series.
  Vector scales = {};
  bool uses_copula = false;
  /// An order to start from, if there is one.
  Indices order = {};

  bool is_resample() const { return !counts.empty() && !counts[0].empty(); }
};

/// A fit that has gone far enough to be compared with that of another likelihood, and can go on
/// from there. What it was prepared from must outlive it.
class Draft {
 public:
  Draft() = default;
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  virtual ~Draft() = default;

  /// The penalised negative log-likelihood of the prepared tables, in their own units. Completing
  /// the draft does not change it.
  virtual double score() const = 0;
  /// The edges of all groups. Their weights mean nothing.
  virtual SparseGraph graph() const = 0;
  virtual const Indices& order() const = 0;
  /// One for each group, with the graph's columns.
  virtual const Samples& samples() const = 0;
  /// A padded column, which lasts until this thread next asks for one.
  virtual const double* residual(Index group, Index variable) const = 0;

  /// The rest of the search, if any is left.
  virtual void complete() {}
  /// The complete fit, less the edges that explain under `min_share` of their effect's variance.
  /// Only `samples` may be called afterwards.
  virtual SparseFit finish(double min_share) = 0;
};

using Drafter = std::function<std::unique_ptr<Draft>(const Prepared&)>;

}  // namespace fastlingam
