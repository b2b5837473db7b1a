#include "fastlingam/graph/likeliest_cells.hpp"

#include <stdexcept>

namespace fastlingam {
namespace {

/// The sum of the squared standardised noises of some rows, as a function of their cells.
struct Misfit {
  /// Calls visit(row, variable, weight) for each term of the equation of variable i in row r.
  template <class Visit>
  void for_each_term(Index r, Index i, const Visit& visit) const {
    visit(r, i, 1.0);
    for (Index k = graph.starts[i]; k < graph.starts[i + 1]; ++k) {
      const Index cause = graph.causes[k];
      visit(r - cause / graph.variables(), cause % graph.variables(), -graph.weights[k]);
    }
  }

  template <class Visit>
  void for_each_equation(Index rows, const Visit& visit) const {
    for (Index r = graph.columns / graph.variables() - 1; r < rows; ++r) {
      for (Index i = 0; i < graph.variables(); ++i) visit(r, i);
    }
  }

  /// Half of it.
  Matrix gradient(const Matrix& x, const Vector& intercept) const {
    Matrix sums = Matrix::Zero(x.rows(), x.cols());
    for_each_equation(x.rows(), [&](Index r, Index i) {
      double noise = -intercept[i];
      for_each_term(r, i, [&](Index s, Index j, double w) { noise += w * x(s, j); });
      for_each_term(r, i,
                    [&](Index s, Index j, double w) { sums(s, j) += w * noise / variances[i]; });
    });
    return sums;
  }

  Matrix curvature(Index rows) const {
    Matrix sums = Matrix::Zero(rows, graph.variables());
    for_each_equation(rows, [&](Index r, Index i) {
      for_each_term(r, i, [&](Index s, Index j, double w) { sums(s, j) += w * w / variances[i]; });
    });
    return sums;
  }

  const SparseGraph& graph;
  const Vector& variances;
};

/// By conjugate gradients over the missing cells (Hestenes and Stiefel 1952).
Matrix filled(const Matrix& rows, const Misfit& misfit, const Vector& intercept, Context& context) {
  const Mask missing = rows.array().isNaN();
  if (!missing.any()) return rows;
  const Matrix curvature = misfit.curvature(rows.rows());
  const Matrix scales =
      (missing.array() && curvature.array() > 0).select(curvature.cwiseInverse(), 0);
  const Vector none = Vector::Zero(intercept.size());
  Matrix x = missing.select(intercept.transpose().replicate(rows.rows(), 1), rows);
  Matrix slope = misfit.gradient(x, intercept);
  Matrix direction = -scales.cwiseProduct(slope);
  double left = -direction.cwiseProduct(slope).sum();
  for (Index step = 0; step < 100 + 2 * missing.count() && left > 1e-20; ++step) {
    const Matrix change = misfit.gradient(direction, none);
    const double stride = left / direction.cwiseProduct(change).sum();
    x += stride * direction;
    slope += stride * change;
    const double before = std::exchange(left, scales.cwiseProduct(slope.cwiseAbs2()).sum());
    direction = left / before * direction - scales.cwiseProduct(slope);
    context.poll();
  }
  return x;
}

}  // namespace

Matrix with_likeliest_cells(Matrix table, const SparseGraph& graph, const Vector& intercept,
                            const Vector& variances, Context& context) {
  const Index size = graph.variables();
  if (size == 0 || table.cols() != size || intercept.size() != size || variances.size() != size) {
    throw std::invalid_argument("the table does not fit the graph");
  }
  const Misfit misfit{graph, variances};
  if (graph.columns > size) return filled(table, misfit, intercept, context);
  context.parallel_for(table.rows(), 50 * real(size + graph.edges()), [&](Index r) {
    table.row(r) = filled(table.row(r), misfit, intercept, context);
  });
  return table;
}

}  // namespace fastlingam
