#include "fastlingam/regression/sample.hpp"

#include <cmath>
#include <limits>
#include <utility>

#include "fastlingam/runtime/dispatch.hpp"
#include "fastlingam/runtime/errors.hpp"
#include "fastlingam/runtime/random.hpp"

namespace fastlingam {
namespace {

constexpr double kLargestScale = 1e140;
constexpr double kDoubleRounding = std::numeric_limits<double>::epsilon();

/// Values that were once stored in single precision carry its rounding; whole numbers carry none.
double relative_rounding(const double* values, Index rows) {
  bool whole = true;
  for (Index r = 0; r < rows; ++r) {
    if (std::abs(values[r]) > 1e38 || static_cast<float>(values[r]) != values[r]) {
      return kDoubleRounding;
    }
    whole = whole && std::abs(values[r]) < 1e7 &&
            static_cast<double>(static_cast<std::int64_t>(values[r])) == values[r];
  }
  return whole ? kDoubleRounding : std::numeric_limits<float>::epsilon() / 4;
}

void standardize_column(Sample& sample, Index j, Constants constants) {
  auto column = sample.values.vector(j);
  const double rows = real(sample.rows());
  const double largest = column.cwiseAbs().maxCoeff();
  double mean = column.sum() / rows;
  if (!std::isfinite(mean) && !column.allFinite()) {
    throw DataError("column {first} has NaN or infinite values", {j});
  }
  if (largest > kLargestScale || (largest > 0 && largest < 1 / kLargestScale)) {
    throw DataError("column {first} is too large or too small to square", {j}, "change its units");
  }
  const double rounding = relative_rounding(column.data(), sample.rows());
  column.array() -= mean;
  const double leftover = column.sum() / rows;  // a large offset leaves the first mean inexact
  mean += leftover;
  const double squares = kernels().dot(column.data(), column.data(), sample.rows());
  const double scale = std::sqrt(std::max(0.0, squares / rows - square(leftover)));
  const bool constant = scale <= 2 * kDoubleRounding * largest;
  if (constant && constants == Constants::kRefused) {
    throw DataError("column {first} is constant, so it carries no information", {j}, "remove it");
  }
  column = (column.array() - leftover) * (constant ? 0 : 1 / scale);
  sample.mean[j] = mean;
  sample.scale[j] = constant ? 1 : scale;
  sample.resolution[j] = rounding * std::hypot(1.0, mean / sample.scale[j]);
}

}  // namespace

double Sample::correlation_of(Index i, Index j) const {
  if (correlation.size() > 0) return correlation(i, j);
  if (i == j) return 1;
  return kernels().dot(values.col(i), values.col(j), values.padded_rows()) / real(rows());
}

Matrix Sample::correlations_among(const Indices& columns) const {
  if (correlation.size() > 0) return correlation(columns, columns);
  Matrix among(length(columns), length(columns));
  for (Index j = 0; j < among.cols(); ++j) {
    for (Index i = 0; i <= j; ++i) {
      among(i, j) = among(j, i) = correlation_of(columns[i], columns[j]);
    }
  }
  return among;
}

Index total_rows(const Samples& samples) {
  Index rows = 0;
  for (const Sample& sample : samples) rows += sample.rows();
  return rows;
}

Index fewest_free_rows(const Samples& samples) {
  Index rows = samples.at(0).free_rows();
  for (const Sample& sample : samples) rows = std::min(rows, sample.free_rows());
  return rows;
}

Sample standardize_columns(Columns<double> columns, Context& context, Constants constants) {
  const Index size = columns.cols();
  if (columns.rows() < 2 || size < 1) {
    throw std::invalid_argument("the table needs at least two rows and one column");
  }
  Sample sample{std::move(columns), Vector(size), Vector(size), Vector(size), Matrix()};
  context.parallel_for(size, real(sample.rows()),
                       [&](Index j) { standardize_column(sample, j, constants); });
  return sample;
}

Sample standardize_columns(const Table& table, Context& context, Constants constants) {
  return standardize_columns(copy_columns(table, context), context, constants);
}

void reweight_rows(double* column, const Vector& scales) {
  Eigen::Map<Eigen::ArrayXd> values(column, scales.size());
  const auto weights = scales.array().square().inverse();
  const double mean = (values * weights).sum() / weights.sum();
  values = mean + (values - mean) / scales.array();
}

Columns<double> standardized_residuals(const Sample& sample, const SparseGraph& graph,
                                       Context& context) {
  Columns<double> noise(sample.rows(), graph.variables(), context);
  context.parallel_for(graph.variables(), 2 * real(sample.rows()), [&](Index v) {
    std::copy_n(sample.values.col(v), sample.rows(), noise.col(v));
    for (Index k = graph.starts[v]; k < graph.starts[v + 1]; ++k) {
      const Index cause = graph.causes[k];
      kernels().axpy(-graph.weights[k] * sample.scale[cause] / sample.scale[v],
                     sample.values.col(cause), noise.col(v), sample.rows());
    }
  });
  return noise;
}

void add_correlations(Sample& sample, Context& context) {
  sample.correlation = cross_product(sample.values, sample.values, context);
  sample.correlation /= real(sample.rows());
  sample.correlation.diagonal().setOnes();
}

Sample standardize(const Table& table, Context& context) {
  Sample sample = standardize_columns(table, context);
  add_correlations(sample, context);
  return sample;
}

CanonicalColumns canonical_columns(const Sample& sample, Context& context) {
  CanonicalColumns result{first_indices(sample.cols()), Vector(sample.cols())};
  Vector keys(sample.cols());
  // Columns with the same moments, such as ranks, are told apart by an arbitrary projection.
  Vector probe(std::min(sample.rows(), Index{64}));
  Random random(0, 0);
  for (double& weight : probe) weight = 1e-8 * random.uniform();
  context.parallel_for(sample.cols(), real(sample.rows()), [&](Index j) {
    const auto column = sample.values.vector(j);
    const double projection = column.head(probe.size()).dot(probe);
    keys[j] = column.array().square().square().mean() + std::abs(projection);
    result.signs[j] = std::copysign(1.0, column.array().cube().mean() + projection);
  });
  std::stable_sort(result.order.begin(), result.order.end(),
                   [&](Index i, Index j) { return keys[i] > keys[j]; });
  return result;
}

}  // namespace fastlingam
