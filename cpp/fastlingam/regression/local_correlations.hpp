#pragma once

#include <atomic>

#include "fastlingam/regression/correlations.hpp"
#include "fastlingam/regression/sample.hpp"

namespace fastlingam {

/// The correlations among a few columns of a sample, numbered by their place among those. Each
/// column of them is worked out when it is first asked for.
class LocalCorrelations final : public Correlations {
 public:
  /// `members` is in increasing order.
  LocalCorrelations(const Sample& sample, Indices members);
  ~LocalCorrelations() override;

  const Indices& members() const { return members_; }
  Index place_of(Index member) const { return position_in(members_, member); }

  Index size() const override { return length(members_); }
  const double* column(Index j) const override;

 private:
  const Sample& sample_;
  Indices members_;
  mutable std::vector<std::atomic<const double*>> columns_;
};

}  // namespace fastlingam
