#include "fastlingam/ica/fastica.hpp"

#include "fastlingam/ica/whitening.hpp"
#include "fastlingam/linalg/orthogonal.hpp"

namespace fastlingam {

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
    if (count >= table.rows) throw std::invalid_argument("there must be more rows than components");
    // A dead channel does no harm if enough others are left for the components.
    Sample sample = standardize_columns(
        table, context, count < table.cols ? Constants::kZeroed : Constants::kRefused);
    for (Index j = 0; j < table.cols; ++j) {
      if (sample.values.vector(j).isZero(0)) sample.scale[j] = 0;
    }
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
