// What an edge does beyond its weight, and how a discrete variable takes its values.
#pragma once

#include "fastlingam/graph/sparse_graph.hpp"
#include "fastlingam/runtime/context.hpp"

namespace fastlingam {

/// Functions of the cause, in the data's units, which are linear between the places.
struct Curve {
  Index cause = 0;
  Index effect = 0;
  /// Values of the cause, in increasing order. There are at least two.
  Vector places;
  /// What it adds to the effect, beside the weight's line. Its outer pieces go on without end.
  Vector bend;
  /// What it adds to the logarithm of the noise's size. It is constant beyond the ends.
  Vector log_size;
  /// For a discrete effect, a column for each of its codes: what it adds to the pull along that.
  /// These go on as the bend does. The size is then 1, and the bend only tells of the mean.
  Matrix pulls = {};
  /// A constant beside the bend: where the noise is uneven, the fit need not pass through the
  /// means.
  double offset = 0;
  /// Whether the evidence for the edge is in the noise's size alone.
  bool is_only_size = false;
};

using Curves = std::vector<Curve>;

/// The chance of a value is in proportion to exp(intercept + code' pull).
struct Levels {
  Index variable = 0;
  /// In increasing order.
  Vector values;
  Vector intercepts;
  /// A row for each value.
  Matrix codes;
};

struct Shapes {
  Curves curves;
  std::vector<Levels> levels;
};

/// By row and variable. Of a continuous one: the sum of its bends, and its noise's size. Of a
/// discrete one: the chance of a lower value, and that of its own or else of the nearest.
std::pair<Matrix, Matrix> shifts_and_sizes(const Shapes& shapes, const Table& table,
                                           Context& context);

/// The rows that these noises give. They are of even size, and for a discrete variable uniform from
/// 0 to 1. A variable that is `held` is its own noise. The graph has no lags.
Matrix run_equations(const SparseGraph& graph, const Vector& intercept, const Shapes& shapes,
                     Matrix noises, const Indices& held, Context& context);

}  // namespace fastlingam
