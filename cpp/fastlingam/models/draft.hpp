#pragma once

#include <memory>

#include "fastlingam/models/fit.hpp"

namespace fastlingam {

/// A fit that has gone far enough to show whether its tables are dirty, and can go on from there.
/// The tables must outlive it.
class Draft {
 public:
  Draft() = default;
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  virtual ~Draft() = default;

  /// The edges of all groups. Their weights mean nothing.
  virtual SparseGraph graph() const = 0;
  /// One for each group, with the graph's columns.
  virtual const Samples& samples() const = 0;
  /// A padded column, which lasts until this thread next asks for one.
  virtual const double* residual(Index group, Index variable) const = 0;
  /// Only `samples` may be called afterwards.
  virtual SparseFit finish() = 0;
};

}  // namespace fastlingam
