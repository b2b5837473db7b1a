#include "fastlingam/graph/curves.hpp"

#include <stdexcept>

#include "fastlingam/graph/total_effects.hpp"

namespace fastlingam {
namespace {

constexpr Index kBlockRows = 256;

/// What acts on one variable.
struct Mechanism {
  std::vector<const Curve*> curves;
  /// Null if it is continuous.
  const Levels* levels = nullptr;
};

std::vector<Mechanism> checked_mechanisms(const Shapes& shapes, Index variables) {
  const auto require = [](bool holds) {
    if (!holds) throw std::invalid_argument("the curves or the levels do not fit the variables");
  };
  std::vector<Mechanism> mechanisms(variables);
  for (const Levels& own : shapes.levels) {
    const Index count = own.values.size();
    require(own.variable >= 0 && own.variable < variables && count > 0 &&
            own.intercepts.size() == count && own.codes.rows() == count);
    mechanisms[own.variable].levels = &own;
  }
  for (const Curve& curve : shapes.curves) {
    const Index count = curve.places.size();
    require(std::min(curve.cause, curve.effect) >= 0 &&
            std::max(curve.cause, curve.effect) < variables);
    const Levels* levels = mechanisms[curve.effect].levels;
    require(count > 1 && curve.bend.size() == count && curve.log_size.size() == count &&
            (levels == nullptr ||
             (curve.pulls.rows() == count && curve.pulls.cols() == levels->codes.cols())));
    mechanisms[curve.effect].curves.push_back(&curve);
  }
  return mechanisms;
}

/// The piece that x is on, or is nearest to, and how far along that it is.
std::pair<Index, double> piece_at(const Vector& places, double x) {
  const Index k = std::upper_bound(places.begin() + 1, places.end() - 1, x) - places.begin() - 1;
  return {k, (x - places[k]) / (places[k + 1] - places[k])};
}

template <class Values>
std::pair<double, double> bend_and_size(const Mechanism& mechanism, const Values& values,
                                        Index row) {
  double bend = 0;
  double log_size = 0;
  for (const Curve* curve : mechanism.curves) {
    const auto [k, along] = piece_at(curve->places, values(row, curve->cause));
    bend += curve->offset + curve->bend[k] + along * (curve->bend[k + 1] - curve->bend[k]);
    log_size += curve->log_size[k] +
                std::clamp(along, 0.0, 1.0) * (curve->log_size[k + 1] - curve->log_size[k]);
  }
  return {bend, std::exp(log_size)};
}

/// By value. It lasts until this thread next asks.
template <class Values>
const Vector& chances_of(const Mechanism& mechanism, const Values& values, Index row) {
  thread_local Vector pull, chances;
  pull.setZero(mechanism.levels->codes.cols());
  for (const Curve* curve : mechanism.curves) {
    const auto [k, along] = piece_at(curve->places, values(row, curve->cause));
    pull += ((1 - along) * curve->pulls.row(k) + along * curve->pulls.row(k + 1)).transpose();
  }
  chances = mechanism.levels->intercepts + mechanism.levels->codes.lazyProduct(pull);
  chances = (chances.array() - chances.maxCoeff()).max(-300).exp();
  return chances /= chances.sum();
}

}  // namespace

std::pair<Matrix, Matrix> shifts_and_sizes(const Shapes& shapes, const Table& table,
                                           Context& context) {
  const std::vector<Mechanism> mechanisms = checked_mechanisms(shapes, table.cols);
  std::pair<Matrix, Matrix> found{Matrix(table.rows, table.cols), Matrix(table.rows, table.cols)};
  context.parallel_for(table.cols, 100 * real(table.rows), [&](Index v) {
    const Mechanism& own = mechanisms[v];
    for (Index r = 0; r < table.rows; ++r) {
      if (own.levels == nullptr) {
        std::tie(found.first(r, v), found.second(r, v)) = bend_and_size(own, table, r);
        continue;
      }
      const Vector& chances = chances_of(own, table, r);
      Index nearest = 0;
      (own.levels->values.array() - table(r, v)).abs().minCoeff(&nearest);
      found.first(r, v) = chances.head(nearest).sum();
      found.second(r, v) = chances[nearest];
    }
  });
  return found;
}

Matrix run_equations(const SparseGraph& graph, const Vector& intercept, const Shapes& shapes,
                     Matrix noises, const Indices& held, Context& context) {
  const Index size = graph.variables();
  if (graph.columns != size || intercept.size() != size || noises.cols() != size) {
    throw std::invalid_argument("the noises do not fit the graph");
  }
  const std::vector<Mechanism> mechanisms = checked_mechanisms(shapes, size);
  const Indices order = topological_order(graph);
  const Indices fixed = sorted(held);
  const auto value_of = [&](Index r, Index v) {
    const Mechanism& own = mechanisms[v];
    if (own.levels != nullptr) {
      const Vector& chances = chances_of(own, noises, r);
      Index k = 0;
      for (double below = chances[0]; below <= noises(r, v) && k + 1 < chances.size();)
        below += chances[++k];
      return own.levels->values[k];
    }
    const auto [bend, scale] = bend_and_size(own, noises, r);
    double value = intercept[v] + bend + scale * noises(r, v);
    for (Index k = graph.starts[v]; k < graph.starts[v + 1]; ++k)
      value += graph.weights[k] * noises(r, graph.causes[k]);
    return value;
  };
  const Index blocks = (noises.rows() + kBlockRows - 1) / kBlockRows;
  context.parallel_for(blocks, 100 * real(kBlockRows * size), [&](Index block) {
    const Index end = std::min(noises.rows(), (block + 1) * kBlockRows);
    for (const Index v : order) {
      if (contains(fixed, v)) continue;
      for (Index r = block * kBlockRows; r < end; ++r) noises(r, v) = value_of(r, v);
    }
  });
  return noises;
}

}  // namespace fastlingam
