// Choosing parents one at a time, from the correlations alone.
#pragma once

#include <cmath>

#include "fastlingam/regression/correlations.hpp"

namespace fastlingam {

/// A regression that can tell cheaply what one more predictor would add.
struct ParentSet {
  Index target = 0;
  /// In increasing order.
  Indices parents;
  /// The Cholesky factor of the parents followed by the target.
  Matrix upper;

  Vector weights() const;
  /// Each parent's squared partial correlation with the target, given the others.
  Vector strengths() const;
};

/// An edge pays if it raises the Gaussian log-likelihood by more than its price.
class Stepwise {
 public:
  Stepwise(const Correlations& correlations, Index rows, double price);

  double price() const { return price_; }
  void set_price(double price) {
    price_ = price;
    least_strength_ = strength_of(price);
  }

  ParentSet fit(Index target, Indices parents) const;

  /// The squared partial correlation of the target and one more predictor.
  double strength(const ParentSet& set, Index candidate) const;
  /// The same for every column at once, with 0 for the parents.
  Vector strengths_outside(const ParentSet& set) const;
  /// The strength that raises the Gaussian log-likelihood by `gain`.
  double strength_of(double gain) const { return -std::expm1(-2 * gain / real(rows_)); }
  /// The square of the z-score that goes with a strength.
  double squared_score(double strength) const;

  /// The Gaussian negative log-likelihood, plus the price of the parents.
  double score(const ParentSet& set) const;

  /// From `start`, adds the best of `allowed` while it pays and drops any that no longer pay. The
  /// `forced` ones stay.
  ParentSet select(Index target, Indices start, const Indices& allowed,
                   const Indices& forced) const;

 private:
  /// Returns whether it added any.
  bool grow(Index target, Indices& parents, const Indices& allowed) const;

  const Correlations& correlations_;
  Index rows_;
  double price_;
  double least_strength_;
};

/// The earlier places with a z-score above 2 in a place's regression on all of them. `inverse` is
/// that of the order's triangular factor. They are a second start, for when effects cancel.
Indices promising_places(const Matrix& inverse, Index place, Index rows);

}  // namespace fastlingam
