#pragma once

#include <memory>

#include "fastlingam/regression/correlations.hpp"
#include "fastlingam/regression/sample.hpp"

namespace fastlingam {

class BlockGram;

/// Each group's correlations among a few columns, numbered by their position among those. Each
/// column of them is worked out when it is first asked for.
class Gram {
 public:
  /// `members` is in increasing order.
  Gram(const Samples& samples, Indices members);
  Gram(const Gram&) = delete;
  Gram& operator=(const Gram&) = delete;
  virtual ~Gram() = default;

  /// Null unless its members act through blocks of columns.
  virtual const BlockGram* blocks() const { return nullptr; }

  const Indices& members() const { return members_; }
  Index size() const { return length(members_); }
  Index position_of(Index member) const { return position_in(members_, member); }

  const Samples& samples() const { return samples_; }
  const Correlations& in_group(Index group) const { return *groups_[group]; }

 private:
  const Samples& samples_;
  Indices members_;
  std::vector<std::unique_ptr<Correlations>> groups_;
};

}  // namespace fastlingam
