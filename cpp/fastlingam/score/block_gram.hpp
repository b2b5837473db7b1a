// Choosing parents whose columns enter and leave together, from cross-products alone.
#pragma once

#include <functional>
#include <mutex>

#include "fastlingam/regression/blocks.hpp"
#include "fastlingam/regression/gram.hpp"
#include "fastlingam/score/cache.hpp"

namespace fastlingam {

/// A parent, by its position in a Gram, and how many of its columns are used.
struct Term {
  Index parent;
  Index size;
};

using Terms = std::vector<Term>;

/// The regressions of one target's own columns on the blocks of the other members. The Gaussian
/// cost of a residual is half the rows times the log-determinant of its covariance.
class BlockGram final : public Gram {
 public:
  /// There must be one sample.
  BlockGram(const Samples& samples, const std::vector<Block>& blocks, Index target,
            Indices members);

  const BlockGram* blocks() const override { return this; }
  const Block& block(Index position) const { return blocks_[members()[position]]; }
  const Block& target() const { return block(target_); }

  /// For parents in increasing order: the sizes that pay best. They depend on those alone.
  Terms terms_of(const Indices& parents) const;
  /// What a term pays beyond the penalty of an edge with one weight.
  double surcharge(const Term& term) const;

  struct Solution {
    /// A row for each column of the terms, and a column for each of the target's own.
    Matrix weights;
    /// The determinant of the residual's covariance.
    double residual_variance = 1;
  };
  Solution solve(const Terms& terms) const;

  struct Prospects {
    double residual_variance = 1;
    /// By member: the partial r² of one weight that would gain as much, after the surcharge.
    std::vector<double> partial_r2s;
  };
  /// The same sets of parents come up again and again, so these are kept.
  std::shared_ptr<const Prospects> prospects(const Indices& parents) const;

 private:
  struct Given;

  /// The mean products of all the members' columns with those of one.
  const Matrix& products(Index position) const;
  Given given(const Terms& terms) const;
  /// The candidate's best size, and its gain less the surcharge.
  std::pair<Index, double> offer(const Given& given, Index candidate) const;

  const std::vector<Block>& blocks_;
  Index target_;
  /// By position, and one more: where its columns begin among all.
  Indices starts_;
  mutable std::vector<Matrix> products_;
  mutable std::vector<std::once_flag> has_products_;
  mutable ScoreCache<std::shared_ptr<const Prospects>> prospects_;
};

/// It answers as JointStepwise does.
class BlockStepwise {
 public:
  void reset(const Gram& gram, Index /*target*/) {
    gram_ = gram.blocks();
    parents_.clear();
    prospects_.reset();
  }
  void add(Index column);

  const Indices& parents() const { return parents_; }
  double residual_variance() const { return prospects().residual_variance; }
  double partial_r2(Index column) const { return prospects().partial_r2s[column]; }
  const std::vector<double>& gains();

  using Test = std::function<bool(Index)>;
  void select(double least, Index most_parents, const Test& allowed, const Test& forced);

 private:
  const BlockGram::Prospects& prospects() const;

  const BlockGram* gram_ = nullptr;
  /// In increasing order.
  Indices parents_;
  mutable std::shared_ptr<const BlockGram::Prospects> prospects_;
  std::vector<double> gains_;
};

}  // namespace fastlingam
