#include "fastlingam/ica/fastica.hpp"

#include "fastlingam/linalg/orthogonal.hpp"
#include "fastlingam/regression/least_squares.hpp"

namespace fastlingam {
namespace {

/// The leading principal axes, each as long as its standard deviation. They come from a triangular
/// factor, because the covariance itself would lose the small axes when units differ widely.
Matrix leading_axes(const Sample& sample, Index count, Context& context) {
  const Indices columns = first_indices(sample.cols());
  const bool all = count == sample.cols();
  const Matrix upper = all ? factor_columns(sample, columns, context).upper
                           : triangle_from_data(sample, columns, context);
  const double unit = sample.scale.maxCoeff();
  Matrix axes = principal_axes((sample.scale / unit).asDiagonal() * upper.transpose(), context)
                    .leftCols(count);
  for (Index j = 0; j < count; ++j) {
    if (!(axes.col(j).norm() > (all ? 1e-14 : 1e-11) * axes.col(0).norm())) {
      throw std::invalid_argument(
          "the data span only " + std::to_string(j) +
          " dimensions; lower n_components, or give the columns like units");
    }
    if (axes(0, j) < 0) axes.col(j) *= -1;
  }
  return unit * axes;
}

}  // namespace

Separation fast_ica(const Table& table, const Matrix& start, bool whiten,
                    const FastIcaOptions& options, Context& context) {
  const Index count = start.rows();
  if (count < 1 || count != start.cols() || count > table.cols || (!whiten && count < table.cols)) {
    throw std::invalid_argument("the starting matrix does not fit the table");
  }
  Separation result;
  Matrix axes = Matrix::Identity(table.cols, count);
  result.mean = Vector::Zero(table.cols);
  result.whitening = axes;
  Columns<double> white;
  if (whiten) {
    const Sample sample = standardize(table, context);
    axes = leading_axes(sample, count, context);
    result.mean = sample.mean;
    // An inverse whitens exactly even where rounding has left the axes slightly oblique.
    result.whitening =
        count == table.cols
            ? invert(axes, context)
            : Matrix(axes.colwise().squaredNorm().cwiseInverse().asDiagonal() * axes.transpose());
    white =
        product(sample.values, sample.scale.asDiagonal() * result.whitening.transpose(), context);
  } else {
    white = copy_columns(table, context);
  }
  const Rotation rotation = find_rotation(WhiteData(std::move(white), whiten, context),
                                          start.transpose(), options, context);
  result.unmixing = multiply(rotation.directions.transpose(), result.whitening, context);
  result.mixing = multiply(axes, rotation.directions, context);
  result.iterations = rotation.iterations;
  result.converged = rotation.converged;
  return result;
}

}  // namespace fastlingam
