#include "fastlingam/factors/detection.hpp"

#include <array>
#include <cmath>
#include <utility>

#include "fastlingam/linalg/orthogonal.hpp"
#include "fastlingam/linalg/projection.hpp"
#include "fastlingam/linalg/sorting.hpp"
#include "fastlingam/linalg/triangular.hpp"
#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {
namespace {

constexpr Index kStandInsPerComponent = 2;
constexpr Index kNeighbours = 5;
/// So many columns are a fair sample of them all.
constexpr Index kMaxTested = 240;
/// What the factors must predict of a typical column: in multiples of what chance does, and as a
/// share of its variance.
constexpr double kMinOverChance = 3;
constexpr double kSlightShare = 0.001;
constexpr double kClearShare = 0.0025;

/// The single columns that best explain the components, chosen greedily. Hubs are among them.
Basis stand_ins_for(const Components& components, const Columns<double>& values, Matrix overlaps,
                    Context& context) {
  const Index rows = values.rows();
  const Vector sizes = components.variances.cwiseSqrt();
  overlaps = sizes.asDiagonal() * overlaps;
  Vector left = Vector::Constant(values.cols(), real(rows));
  Vector merits = overlaps.colwise().squaredNorm();
  Columns<double> vectors(rows, kStandInsPerComponent * sizes.size());
  for (Index k = 0; k < vectors.cols(); ++k) {
    Index best = 0;
    merits.maxCoeff(&best);
    auto own = vectors.vector(k);
    own = values.vector(best);
    for (Index i = 0; i < k; ++i) own -= own.dot(vectors.vector(i)) * vectors.vector(i);
    own *= own.norm() > 1e-6 ? 1 / own.norm() : 0;
    const Vector along = Vector::NullaryExpr(
        sizes.size(), [&](Index i) { return sizes[i] * own.dot(components.scores.vector(i)); });
    context.parallel_for(values.cols(), 0.2 * real(rows) + 30, [&](Index j) {
      const double part = kernels().dot(own.data(), values.col(j), rows);
      overlaps.col(j) -= part * along;
      left[j] = std::max(0.0, left[j] - square(part));
      merits[j] = overlaps.col(j).squaredNorm() / (left[j] + 1e-6 * real(rows));
    });
  }
  return orthonormal_basis(std::move(vectors));
}

/// For each of some unit columns, the others that predict it best, by orthogonal matching pursuit
/// (Pati, Rezaiifar and Krishnaprasad 1993).
std::vector<Indices> neighbours_of(const Indices& tested, const Columns<float>& units,
                                   Context& context) {
  constexpr Index kBatch = 12;
  constexpr Index kTile = 240;
  std::vector<Indices> neighbours(tested.size());
  const double cost = 0.02 * real(kNeighbours * kBatch * units.rows() * units.cols());
  context.parallel_for((length(tested) + kBatch - 1) / kBatch, cost, [&](Index batch) {
    const Index first = batch * kBatch;
    const Index count = std::min(kBatch, length(tested) - first);
    Columns<float> residuals(units.rows(), count);
    Columns<float> directions(units.rows(), count * kNeighbours);
    for (Index k = 0; k < count; ++k) residuals.vector(k) = units.vector(tested[first + k]);
    for (Index step = 0; step < kNeighbours; ++step) {
      std::array<std::pair<double, Index>, kBatch> best{};
      for (Index begin = 0; begin < units.cols(); begin += kTile) {
        const Index width = std::min(kTile, units.cols() - begin);
        Eigen::Array<double, kBatch, kTile> products = Eigen::Array<double, kBatch, kTile>::Zero();
        kernels().f32.cross(residuals.panel(), units.panel(0, begin, width), units.padded_rows(),
                            false, products.data(), kBatch);
        for (Index j = 0; j < width; ++j) {
          for (Index k = 0; k < count; ++k) {
            const double match = std::abs(products(k, j));
            if (match > best[k].first && begin + j != tested[first + k])
              best[k] = {match, begin + j};
          }
        }
        context.poll();
      }
      for (Index k = 0; k < count; ++k) {
        if (best[k].first < 1e-4) continue;
        const Index base = k * kNeighbours;
        const Index known = length(neighbours[first + k]);
        auto own = directions.vector(base + known);
        own = units.vector(best[k].second);
        for (Index i = base; i < base + known; ++i)
          own -= own.dot(directions.vector(i)) * directions.vector(i);
        own.normalize();
        residuals.vector(k) -= own.dot(residuals.vector(k)) * own;
        neighbours[first + k].push_back(best[k].second);
      }
    }
  });
  return neighbours;
}

struct Prediction {
  /// With the components, made uncorrelated.
  Vector partial_correlations;
  /// The column's variance, given its neighbours.
  double variance = 0;
};

/// What the scores predict of a column beyond its neighbours, once its `own_part` in them is gone.
Prediction prediction_of(Index column, const Indices& neighbours, const Columns<double>& values,
                         const Columns<double>& scores, const Vector& own_part, Context& context) {
  const Index known = length(neighbours);
  const Index count = scores.cols();
  Columns<double> design(values.rows(), known + count + 1);
  for (Index k = 0; k < known; ++k) design.vector(k) = values.vector(neighbours[k]);
  for (Index k = 0; k < count; ++k)
    design.vector(known + k) = scores.vector(k) - own_part[k] * values.vector(column);
  design.vector(known + count) = values.vector(column);
  Matrix gram = cross_product(design, design, context);
  gram.diagonal() = gram.diagonal().array() * (1 + 1e-9) + 1e-9;
  const auto upper = cholesky(std::move(gram), 0, context);
  if (!upper) return {Vector::Zero(count), 0};
  const auto left = upper->col(known + count).tail(count + 1);
  return {left.head(count) / left.norm(), left.squaredNorm() / real(values.rows())};
}

double median(const Vector& values) { return median_of(sorted_copy(values.data(), values.size())); }

}  // namespace

FactorEvidence factor_evidence(Columns<double> values, Context& context) {
  if (values.cols() < kMinColumnsForFactors) return FactorEvidence::kNone;
  const double rows = real(values.rows());
  Components components = outstanding_components(values, kFirstMargin, {}, context);
  const Index count = components.variances.size();
  if (count == 0) return FactorEvidence::kNone;
  const Matrix overlaps = cross_product(components.scores, values, context);
  const Basis of_stand_ins = stand_ins_for(components, values, overlaps, context);
  project_out(values, of_stand_ins.vectors, context);
  project_out(components.scores, of_stand_ins.vectors, context);

  // Neighbours are chosen with the components gone, or they would be chosen to stand in for them.
  Columns<float> units(values.rows(), values.cols(), context);
  Indices others;
  {
    Columns<double> rest = copy_columns(values.table(), context);
    project_out(rest, orthonormal_basis(copy_columns(components.scores.table(), context)).vectors,
                context);
    std::vector<char> is_left(values.cols());
    context.parallel_for(values.cols(), rows, [&](Index j) {
      is_left[j] = rest.vector(j).squaredNorm() > 1e-9 * rows ? 1 : 0;
      if (is_left[j] == 0) rest.vector(j).setZero();
      store_unit(rest.col(j), units, j);
    });
    for (Index j = 0; j < values.cols(); ++j) {
      if (is_left[j] != 0) others.push_back(j);
    }
  }
  Indices tested(std::min(length(others), kMaxTested));
  if (tested.empty()) return FactorEvidence::kNone;
  for (Index k = 0; k < length(tested); ++k)
    tested[k] = others[k * length(others) / length(tested)];
  const std::vector<Indices> neighbours = neighbours_of(tested, units, context);

  Matrix partial(count, length(tested));
  Vector variances(length(tested));
  context.parallel_for(
      length(tested), 2e3 + 0.1 * rows * square(real(count + kNeighbours)), [&](Index k) {
        const Vector own_part = overlaps.col(tested[k]).cwiseQuotient(rows * components.variances);
        const Prediction found =
            prediction_of(tested[k], neighbours[k], values, components.scores, own_part, context);
        partial.col(k) = found.partial_correlations;
        variances[k] = found.variance;
      });
  // Most columns must be predicted, so none counts for more than the median one.
  const Vector sizes = partial.colwise().norm().array() + 1e-12;
  partial *= (median(sizes) / sizes.array()).min(1).matrix().asDiagonal();
  const double share =
      principal_axes(partial.transpose(), context).col(0).squaredNorm() / real(length(tested));
  // Each column that was regressed out took a row with it, and a neighbour more for being chosen.
  const double chance =
      1 / std::max(1.0, rows - real(kStandInsPerComponent * count + 2 * kNeighbours));
  const double explained = (share - chance) * median(variances);
  if (share < kMinOverChance * chance || explained < kSlightShare) return FactorEvidence::kNone;
  return explained < kClearShare ? FactorEvidence::kSlight : FactorEvidence::kClear;
}

}  // namespace fastlingam
