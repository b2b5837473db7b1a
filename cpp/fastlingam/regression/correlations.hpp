#pragma once

#include "fastlingam/linalg/matrix.hpp"

namespace fastlingam {

/// The correlations among some variables, which need not all exist at once. Any number of threads
/// may ask for them.
class Correlations {
 public:
  Correlations() = default;
  Correlations(const Correlations&) = delete;
  Correlations& operator=(const Correlations&) = delete;
  virtual ~Correlations() = default;

  virtual Index size() const = 0;
  /// Variable j's correlation with each variable. It lasts as long as this object.
  virtual const double* column(Index j) const = 0;
};

/// Answers from a matrix, which must outlive it.
class DenseCorrelations final : public Correlations {
 public:
  explicit DenseCorrelations(const Matrix& matrix) : matrix_(matrix) {}

  Index size() const override { return matrix_.cols(); }
  const double* column(Index j) const override { return matrix_.col(j).data(); }

 private:
  const Matrix& matrix_;
};

}  // namespace fastlingam
