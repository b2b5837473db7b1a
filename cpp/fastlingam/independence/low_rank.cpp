#include "fastlingam/independence/low_rank.hpp"

#include <cmath>
#include <utility>

#include "fastlingam/linalg/sorting.hpp"
#include "fastlingam/linalg/triangular.hpp"
#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {
namespace {

constexpr Index kBlockRows = 128;

/// The two ends of each short stretch of the sorted values, and the share of rows each stands for.
struct Landmarks {
  Landmarks(const double* data, Index rows, double width) {
    const std::vector<double> sorted = sorted_copy(data, rows);
    std::vector<double> points;
    for (auto begin = sorted.begin(); begin != sorted.end();) {
      const auto end = std::upper_bound(begin, sorted.end(), *begin + width / 12);
      const bool spread = *(end - 1) > *begin;
      points.push_back(*begin);
      if (spread) points.push_back(*(end - 1));
      shares.resize(points.size(), real(end - begin) / real(rows) / (spread ? 2 : 1));
      begin = end;
    }
    values = Columns<double>(length(points), 1);
    std::copy(points.begin(), points.end(), values.col(0));
  }

  Columns<double> values;
  std::vector<double> shares;
};

struct Pivots {
  Indices chosen;
  /// A row's features are its kernel values at the pivots, times this upper triangular matrix.
  Matrix to_features;
};

/// `fill(p, out)` writes the kernel's column for landmark p.
Pivots choose_pivots(const Landmarks& landmarks, Vector diagonal,
                     const std::function<void(Index, double*)>& fill, const FactorOptions& options,
                     Context& context) {
  const Index count = diagonal.size();
  const Eigen::Map<const Vector> shares(landmarks.shares.data(), count);
  std::vector<Vector> factor;
  Indices chosen;
  while (length(chosen) < options.most_columns) {
    diagonal = (diagonal.array() > 1e-13).select(diagonal, 0);
    if (!chosen.empty() && shares.dot(diagonal) <= options.tolerance) break;
    Index pivot = 0;
    shares.cwiseProduct(diagonal).maxCoeff(&pivot);
    Vector column(padded(count));
    fill(pivot, column.data());
    for (const Vector& earlier : factor) {
      kernels().axpy(-earlier[pivot], earlier.data(), column.data(), count);
    }
    column.head(count) /= std::sqrt(column[pivot]);
    diagonal -= column.head(count).cwiseAbs2();
    factor.push_back(std::move(column));
    chosen.push_back(pivot);
  }
  Matrix upper(length(chosen), length(chosen));
  for (Index k = 0; k < upper.rows(); ++k) upper.row(k) = factor[k](chosen);
  return {chosen, invert_upper(upper, context)};
}

/// `fill(row, count, block)` writes those rows' kernel values at the pivots.
Columns<double> features_of(Index rows, const Matrix& to_features,
                            const std::function<void(Index, Index, Columns<double>&)>& fill,
                            Context& context) {
  constexpr Index kStrip = 12;
  const Index rank = to_features.cols();
  Columns<double> features(rows, rank);
  const RowSplit split(features.padded_rows(), 8 * kBlockRows, features.padded_rows());
  context.parallel_for(split.parts, 3 * real(split.size(0) * rank), [&](Index part) {
    Columns<double> block(kBlockRows, rank);
    for (Index r = split.begin(part); r < split.begin(part + 1); r += kBlockRows) {
      const Index count = std::min(kBlockRows, split.begin(part + 1) - r);
      fill(r, count, block);
      for (Index j = 0; j < rank; j += kStrip) {
        const Index end = std::min(rank, j + kStrip);
        kernels().f64.combine(block.panel(0, 0, end), to_features.col(j).data(), rank, count,
                              features.target(r, j, end - j));
      }
    }
  });
  for (Index j = 0; j < rank; ++j) {
    std::fill(features.col(j) + rows, features.col(j) + features.padded_rows(), 0.0);
  }
  return features;
}

/// Factors (g_i . g_j)^2, which is a smooth kernel of the same variable.
Columns<double> factor_squares(const Columns<double>& features, const Landmarks& landmarks,
                               const Columns<double>& at_landmarks, const FactorOptions& options,
                               Context& context) {
  const Matrix points = to_matrix(at_landmarks).transpose();
  const auto squared_products = [&](Panel<const double> rows, Index count, const double* others,
                                    Panel<double> out) {
    kernels().f64.combine(rows, others, points.rows(), count, out);
    for (Index j = 0; j < out.cols; ++j) {
      Eigen::Map<Vector> column(out.data + j * out.stride, count);
      column = column.cwiseAbs2();
    }
  };
  const Pivots pivots = choose_pivots(
      landmarks, points.colwise().squaredNorm().cwiseAbs2(),
      [&](Index p, double* out) {
        squared_products(at_landmarks.panel(), at_landmarks.padded_rows(), points.col(p).data(),
                         {out, 0, 1});
      },
      options, context);
  const Matrix chosen = points(Eigen::indexing::all, pivots.chosen);
  return features_of(
      features.rows(), pivots.to_features,
      [&](Index row, Index count, Columns<double>& block) {
        squared_products(features.panel(row), count, chosen.data(), block.target());
      },
      context);
}

}  // namespace

GaussianFactor factor_gaussian_kernel(const double* values, Index rows,
                                      const FactorOptions& options, Context& context) {
  const auto gaussian = kernels().gaussian_column;
  const Landmarks landmarks(values, rows, options.width);
  const double* points = landmarks.values.col(0);
  const Index count = landmarks.values.rows();
  const Pivots pivots = choose_pivots(
      landmarks, Vector::Ones(count),
      [&](Index p, double* out) {
        gaussian(points, points[p], 1 / options.width, padded(count), out);
      },
      options, context);
  const auto features_at = [&](const double* x, Index size) {
    return features_of(
        size, pivots.to_features,
        [&](Index row, Index block_rows, Columns<double>& block) {
          for (Index k = 0; k < block.cols(); ++k) {
            gaussian(x + row, points[pivots.chosen[k]], 1 / options.width, block_rows,
                     block.col(k));
          }
        },
        context);
  };

  GaussianFactor result{features_at(values, rows), {}};
  Vector means(result.features.cols());
  for (Index k = 0; k < means.size(); ++k) {
    means[k] = result.features.vector(k).mean();
    result.features.vector(k).array() -= means[k];
  }
  if (options.with_squares) {
    Columns<double> at_landmarks = features_at(points, count);
    for (Index k = 0; k < means.size(); ++k) at_landmarks.vector(k).array() -= means[k];
    result.squared_features =
        factor_squares(result.features, landmarks, at_landmarks, options, context);
  }
  return result;
}

}  // namespace fastlingam
