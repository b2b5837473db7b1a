// A quick test of independence between two columns, by the first three powers of their ranks.
#pragma once

#include <array>
#include <cstdint>

#include "fastlingam/linalg/columns.hpp"

namespace fastlingam {

/// Holds one byte for each cell. The ranks come from a histogram, which needs no sort: any function
/// of a column would keep the level of the test.
class RankTerms {
 public:
  RankTerms(Index rows, Index cols) : rows_(rows), ranks_(rows * cols), bases_(cols) {}

  /// Threads may each set their own columns.
  void set(Index column, const double* values);

  /// Which columns of a pair are residuals of fitted weights.
  enum class Fitted : char { kFirst = 1, kBoth = 2 };

  /// Entry (i, j) is n times the summed squared correlations of the orthonormal terms of first[i]
  /// and second[j] (Kallenberg and Ledwina 1999). An error in a weight moves them along one
  /// direction for each residual, which is left out: a noise with a sharp edge would fail by it.
  Matrix statistics(const Indices& first, const Indices& second, Fitted fitted) const;

  /// Those of its chi-square law: at most 8, and fewer for a column with few values.
  Index degrees(Index a, Index b, Fitted fitted) const {
    return std::max(Index{0}, bases_[a].count * bases_[b].count - static_cast<Index>(fitted));
  }

  struct Shape {
    /// How much of the residual's variance the other's terms explain, and the p-value of that in a
    /// test that lets its spread change.
    double curve;
    double p_value;
    /// The share of their dependence that is chance, or rises steadily with the other's rank.
    double monotone;
  };

  /// `values` are those of the column `residual`.
  Shape shape(Index residual, const Vector& values, Index other) const;

 private:
  static constexpr Index kTerms = 3;

  /// Each term's coefficients, from the constant up. Those beyond `count` are zero.
  struct Basis {
    std::array<std::array<float, kTerms + 1>, kTerms> terms{};
    Index count = 0;
    /// As unit vectors: how the terms' means move when the column is shifted, and how the terms
    /// correlate with it.
    Eigen::Vector3d drift = Eigen::Vector3d::Zero();
    Eigen::Vector3d trend = Eigen::Vector3d::Zero();
  };

  static Basis orthonormal(const std::array<double, 2 * kTerms + 1>& moments);
  static void add_directions(const Indices& counts, Index rows, const Eigen::Vector4d& products,
                             Basis& basis);
  void fill(const Indices& columns, Index row, Index count, Columns<float>& block) const;

  Index rows_;
  std::vector<std::int8_t> ranks_;
  std::vector<Basis> bases_;
};

}  // namespace fastlingam
