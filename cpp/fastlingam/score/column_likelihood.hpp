// The likelihood of a column given its parents, with no reward for ties.
//
// A density can be made as high as one likes on a value that repeats, and a regression smears such
// values. So a flag, a count or a floor would always look like a cause. Each point mass is
// therefore spread over an interval, the same whatever the parents.
#pragma once

#include <cstdint>
#include <memory>

#include "fastlingam/regression/sample.hpp"
#include "fastlingam/score/noise_model.hpp"

namespace fastlingam {

class ColumnLikelihood {
 public:
  /// For the sample's first `variables` columns.
  ColumnLikelihood(const Sample& sample, Index variables, Context& context);

  /// The negative log-likelihood of `target`, given that its parents leave this padded residual.
  /// Its shape is read from the rows that observe the target and the `blurring` parents.
  double cost(Index target, const double* residual, const Indices& blurring = {}) const;

  bool has_ties(Index target) const { return ties_[target] != nullptr; }
  /// By row: what spreads out the target's ties.
  Vector jitter(Index target) const {
    return ties_[target] ? Vector(ties_[target]->jitter.cast<double>())
                         : Vector::Zero(sample_.rows());
  }
  const NoiseModel& noise() const { return noise_; }

 private:
  struct Ties {
    /// What is added to each row.
    Eigen::VectorXf jitter;
    /// For a coarse column: each row's class, each class's mean, and the cost with no parents.
    std::vector<std::uint8_t> classes;
    Vector levels;
    double alone = 0;
  };

  std::unique_ptr<Ties> spread_out(Index j, const Indices& rows_by_key) const;
  double shaped_cost(Index target, const Ties* ties, const double* residual,
                     Indices blurring) const;

  const Sample& sample_;
  Context& context_;
  NoiseModel noise_;
  std::vector<std::unique_ptr<Ties>> ties_;
};

}  // namespace fastlingam
