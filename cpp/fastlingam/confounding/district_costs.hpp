// The likelihood of a district with noises of unknown laws.
#pragma once

#include "fastlingam/confounding/district.hpp"
#include "fastlingam/score/cache.hpp"
#include "fastlingam/score/column_likelihood.hpp"

namespace fastlingam {

/// Any number of threads may use it. It fits and scores each district once.
class DistrictCosts {
 public:
  struct Entry {
    District district;
    /// NaN until it is asked for.
    mutable std::atomic<double> cost{NAN};
  };
  using Pointer = std::shared_ptr<const Entry>;

  DistrictCosts(const Sample& sample, Context& context);

  const Sample& sample() const { return sample_; }
  Pointer fitted(const Variant& graph, const Indices& members) const;
  /// The negative log-likelihood.
  double cost(const Entry& entry) const;

 private:
  double chain_cost(const District& district, const Columns<double>& noises,
                    const Vector& alone) const;
  double copula_cost(const District& district, const Columns<double>& noises,
                     const Vector& alone) const;

  const Sample& sample_;
  Context& context_;
  ColumnLikelihood likelihood_;
  /// By a district's first member.
  mutable ScoreCache<Pointer> cache_;
};

}  // namespace fastlingam
