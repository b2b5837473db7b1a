#include "fastlingam/graph/propagation.hpp"

#include <cmath>
#include <stdexcept>

#include "fastlingam/graph/total_effects.hpp"
#include "fastlingam/runtime/random.hpp"

namespace fastlingam {
namespace {

void require_inputs(const SparseGraph& graph, Index count) {
  if (count != graph.variables()) throw std::invalid_argument("the inputs do not fit the graph");
}

/// Moves the state, which is the present and then the past, on by one step.
template <class Inputs>
void advance(const SparseGraph& graph, const Indices& order, const Inputs& inputs, Vector& state) {
  std::copy_backward(state.begin(), state.end() - graph.variables(), state.end());
  for (const Index i : order) {
    double sum = inputs[i];
    for (Index k = graph.starts[i]; k < graph.starts[i + 1]; ++k) {
      sum += graph.weights[k] * state[graph.causes[k]];
    }
    state[i] = sum;
  }
}

}  // namespace

Matrix propagate(const SparseGraph& graph, Matrix inputs, Context& context) {
  require_inputs(graph, inputs.cols());
  const Indices order = topological_order(graph);
  if (graph.columns > graph.variables()) {
    Vector state = Vector::Zero(graph.columns);
    for (Index row = 0; row < inputs.rows(); ++row) {
      advance(graph, order, inputs.row(row), state);
      inputs.row(row) = state.head(graph.variables());
      if (row % 64 == 0) context.poll();
    }
    return inputs;
  }
  constexpr Index kBlockRows = 256;
  const double cost = real(kBlockRows * graph.edges());
  context.parallel_for((inputs.rows() + kBlockRows - 1) / kBlockRows, cost, [&](Index block) {
    const Index begin = block * kBlockRows;
    auto rows = inputs.middleRows(begin, std::min(kBlockRows, inputs.rows() - begin));
    for (const Index i : order) {
      for (Index k = graph.starts[i]; k < graph.starts[i + 1]; ++k) {
        rows.col(i) += graph.weights[k] * rows.col(graph.causes[k]);
      }
    }
  });
  return inputs;
}

Vector steady_state(const SparseGraph& graph, const Vector& inputs, Context& context) {
  require_inputs(graph, inputs.size());
  const Indices order = topological_order(graph);
  const Index steps = steps_to_forget(graph, 1e-16, context);
  Vector state = Vector::Zero(graph.columns);
  for (Index step = 0; step <= steps; ++step) {
    advance(graph, order, inputs, state);
    if (step % 64 == 0) context.poll();
  }
  return state.head(graph.variables());
}

double growth_rate(const SparseGraph& graph, Context& context) {
  constexpr Index kMaxSteps = 2048;
  constexpr double kFaded = -12;
  const Index size = graph.variables();
  const Index lags = size > 0 ? graph.columns / size - 1 : 0;
  const Indices order = topological_order(graph);
  Random random(0, 0);
  Vector state = Vector::NullaryExpr(graph.columns, [&] { return random.normal(); });
  std::vector<double> log_sizes{0};
  // The first half of the steps lets the slowest mode take over, and the second measures it.
  while (length(log_sizes) <= kMaxSteps + 32 * lags &&
         (log_sizes.back() - *std::max_element(log_sizes.begin(), log_sizes.end()) > kFaded ||
          length(log_sizes) <= 8 * lags)) {
    context.poll();
    advance(graph, order, Vector::Zero(size), state);
    const double norm = state.head(lags * size).stableNorm();
    if (norm == 0) return 0;
    state /= norm;
    log_sizes.push_back(log_sizes.back() + std::log(norm));
  }
  const Index half = length(log_sizes) / 2;
  return std::exp((log_sizes.back() - log_sizes[half]) / real(length(log_sizes) - 1 - half));
}

Index steps_to_forget(const SparseGraph& graph, double share, Context& context) {
  // The growth rate is known to about three decimals.
  constexpr double kSlowest = 0.9995;
  if (graph.columns == graph.variables()) return 0;
  const double rate = growth_rate(graph, context);
  if (!(rate < kSlowest)) {
    throw std::invalid_argument(
        "the fitted series does not settle at any level; fit its differences, or ask about the "
        "rows of a table");
  }
  // An effect can take a step for each column to pass down a chain, before it starts to fade.
  return graph.columns + static_cast<Index>(2 * std::log(share) / std::log(std::max(rate, 0.5)));
}

}  // namespace fastlingam
