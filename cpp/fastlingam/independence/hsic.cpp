#include "fastlingam/independence/hsic.hpp"

#include <cmath>

#include "fastlingam/independence/low_rank.hpp"
#include "fastlingam/regression/sample.hpp"
#include "fastlingam/runtime/dispatch.hpp"
#include "fastlingam/runtime/random.hpp"

namespace fastlingam {
namespace {

/// Sums over the entries of the centred kernel matrices K and L of each pair of columns.
struct KernelSums {
  Matrix products;            // of K * L
  Matrix squared_products;    // of (K * L)^2, off the diagonal
  Columns<double> diagonals;  // each K's own
};

/// From the non-zero distances, or 0 if the values are all equal.
double median_width(const std::vector<double>& values) {
  std::vector<double> squares;
  squares.reserve(values.size() * values.size() / 2);
  for (std::size_t j = 0; j < values.size(); ++j) {
    for (std::size_t i = 0; i < j; ++i) {
      // Rounding must not turn a tie into a tiny distance.
      if (std::abs(values[i] - values[j]) > 1e-13) squares.push_back(square(values[i] - values[j]));
    }
  }
  return width_from(std::move(squares));
}

/// Each row's mean in the kernel matrix, less half the grand mean: Kc(i, j) = K(i, j) - a_i - a_j.
void centring_terms(const double* x, Index rows, double width, double* terms) {
  Eigen::Map<Vector> sums(terms, rows);
  sums.setOnes();
  Vector column(padded(rows));
  for (Index i = 1; i < rows; ++i) {
    kernels().gaussian_column(x, x[i], 1 / width, padded(i), column.data());
    kernels().axpy(1, column.data(), terms, i);
    sums[i] += column.head(i).sum();
  }
  sums /= real(rows);
  sums.array() -= sums.mean() / 2;
}

KernelSums exact_sums(const Columns<double>& x, const Vector& widths, Context& context) {
  const Index rows = x.rows();
  const Index cols = x.cols();
  Columns<double> terms(rows, cols);
  KernelSums sums{Matrix(), Matrix::Zero(cols, cols), Columns<double>(rows, cols)};
  context.parallel_for(cols, square(real(rows)), [&](Index j) {
    centring_terms(x.col(j), rows, widths[j], terms.col(j));
    sums.diagonals.vector(j) = 1 - 2 * terms.vector(j).array();
  });

  // One row of every column's matrix at a time, below the diagonal only.
  const Index parts = std::clamp(Index{4000000} / (cols * cols), Index{2}, Index{16});
  std::vector<Matrix> partial(2 * parts, Matrix::Zero(cols, cols));
  context.parallel_for(parts, square(real(rows)) * real(cols) / real(parts), [&](Index part) {
    Columns<double> entries(rows, cols);
    for (Index i = part; i < rows; i += parts) {
      for (Index j = 0; j < cols; ++j) {
        kernels().gaussian_column(x.col(j), x.col(j)[i], 1 / widths[j], padded(i), entries.col(j));
        entries.vector(j).head(i).array() -= terms.vector(j).head(i).array() + terms.col(j)[i];
        std::fill(entries.col(j) + i, entries.col(j) + padded(i), 0.0);
      }
      for (Index power = 0; power < 2; ++power) {
        for (Index j = 0; j < cols * power; ++j) {
          entries.vector(j).head(i) = entries.vector(j).head(i).cwiseAbs2();
        }
        kernels().f64.cross(entries.panel(), entries.panel(), padded(i), true,
                            partial[2 * part + power].data(), cols);
      }
      context.poll();
    }
  });
  sums.products = cross_product(sums.diagonals, sums.diagonals, context);
  for (Index part = 0; part < parts; ++part) {
    sums.products += 2 * Matrix(partial[2 * part].selfadjointView<Eigen::Upper>());
    sums.squared_products += 2 * Matrix(partial[2 * part + 1].selfadjointView<Eigen::Upper>());
  }
  return sums;
}

KernelSums low_rank_sums(const Columns<double>& x, const Vector& widths, Context& context) {
  const Index cols = x.cols();
  KernelSums sums{Matrix::Zero(cols, cols), Matrix::Zero(cols, cols),
                  Columns<double>(x.rows(), cols)};
  const auto factor = [&](Index j) {
    // A column with far outliers can reach the cap on the rank. The test is then one with a
    // slightly coarser kernel, and keeps its level, since all three moments use that kernel.
    const FactorOptions options{widths[j], 1e-6, 200, true};
    GaussianFactor result = factor_gaussian_kernel(x.col(j), x.rows(), options, context);
    sums.diagonals.vector(j).setZero();
    for (Index k = 0; k < result.features.cols(); ++k) {
      sums.diagonals.vector(j) += result.features.vector(k).cwiseAbs2();
    }
    return result;
  };
  const auto score = [&](Index i, const GaussianFactor& a, Index j, const GaussianFactor& b) {
    sums.products(i, j) = sums.products(j, i) =
        cross_product(a.features, b.features, context).squaredNorm();
    sums.squared_products(i, j) = sums.squared_products(j, i) =
        cross_product(a.squared_features, b.squared_features, context).squaredNorm();
  };
  for_each_factor_pair(cols, 800 * real(x.rows()), factor, score, context);

  Columns<double> squares(x.rows(), cols);
  for (Index j = 0; j < cols; ++j) squares.vector(j) = sums.diagonals.vector(j).cwiseAbs2();
  sums.squared_products -= cross_product(squares, squares, context);
  return sums;
}

/// A column that is mostly one value: its other rows, and one of the point mass's.
struct Rarities {
  Indices rows;
  Index common_row = -1;
};

Rarities rarities_of(const double* x, Index rows) {
  // The majority vote of Boyer and Moore (1991).
  Index leader = 0;
  for (Index r = 0, lead = 0; r < rows; ++r) {
    if (lead == 0) leader = r;
    lead += x[r] == x[leader] ? 1 : -1;
  }
  if (2 * std::count(x, x + rows, x[leader]) <= rows) return {};
  Rarities found{{}, leader};
  for (Index r = 0; r < rows; ++r) {
    if (x[r] != x[leader]) found.rows.push_back(r);
  }
  return found;
}

/// It stops early once the p-value is known well enough (Besag and Clifford 1991).
double shuffled_p_value(const Matrix& rare, const Indices& rare_rows, const Matrix& other) {
  constexpr Index kEnough = 400;
  constexpr auto kMaxShuffles = static_cast<Index>(1 / kMinShuffledPValue);
  const Index count = length(rare_rows);
  const auto statistic = [&](const Index* partners) {
    const Eigen::Map<const Eigen::Array<Index, Eigen::Dynamic, 1>> rows(partners, count);
    const Matrix paired = other(rows, Eigen::indexing::all);
    return rare.transpose().lazyProduct(paired).squaredNorm();
  };
  const double bar = statistic(rare_rows.data()) * (1 - 1e-9);
  Indices rows = first_indices(other.rows());
  Random random(0, 0);
  Index exceeded = 0;
  Index shuffles = 0;
  for (; exceeded < kEnough && shuffles < kMaxShuffles; ++shuffles) {
    for (Index k = 0; k < count; ++k) std::swap(rows[k], rows[k + random.below(length(rows) - k)]);
    exceeded += statistic(rows.data()) >= bar ? 1 : 0;
  }
  return exceeded == 0 ? 0 : real(exceeded + 1) / real(shuffles + 1);
}

/// The gamma law's variance is estimated from the rows where both columns are off their point
/// masses. If few of those are to be expected, it can be far too small.
Matrix shuffled_p_values(const Columns<double>& x, const Vector& widths, Context& context) {
  constexpr Index kEnoughTogether = 30;
  const Index cols = x.cols();
  std::vector<Rarities> rarities(cols);
  std::vector<Matrix> features(cols);
  context.parallel_for(cols, 2 * real(x.rows()), [&](Index j) {
    rarities[j] = rarities_of(x.col(j), x.rows());
    if (rarities[j].rows.empty()) return;
    const FactorOptions options{widths[j], 1e-6, 200, false};
    features[j] = to_matrix(factor_gaussian_kernel(x.col(j), x.rows(), options, context).features);
  });
  Matrix p_values = Matrix::Constant(cols, cols, NAN);
  context.parallel_for(cols, 10 * real(cols), [&](Index j) {
    for (Index i = 0; i < j; ++i) {
      const Index first = length(rarities[i].rows);
      const Index second = length(rarities[j].rows);
      if (first * second == 0 || first * second >= kEnoughTogether * x.rows()) continue;
      context.poll();
      // The other's features are centred, so the rows of the point mass drop out of the product.
      const auto [a, b] = first <= second ? std::pair(i, j) : std::pair(j, i);
      const Matrix rare = features[a](rarities[a].rows, Eigen::indexing::all).rowwise() -
                          features[a].row(rarities[a].common_row);
      p_values(i, j) = p_values(j, i) = shuffled_p_value(rare, rarities[a].rows, features[b]);
    }
  });
  return p_values;
}

}  // namespace

double width_from(std::vector<double> squares) {
  if (squares.empty()) return 0;
  const auto upper = squares.begin() + length(squares) / 2;
  std::nth_element(squares.begin(), upper, squares.end());
  const double lower = squares.size() % 2 == 1 ? *upper : *std::max_element(squares.begin(), upper);
  return std::sqrt((lower + *upper) / 4);
}

double kernel_width(const double* x, Index rows) {
  std::vector<double> values(x, x + std::min(rows, Index{100}));
  const double width = median_width(values);
  if (width > 0) return width;
  for (Index k = 0; k < length(values); ++k) values[k] = x[k * rows / length(values)];
  values.push_back(*std::min_element(x, x + rows));
  values.push_back(*std::max_element(x, x + rows));
  return median_width(values);
}

HsicMoments pairwise_hsic(const Table& table, bool exact, Context& context) {
  if (table.rows < 6) throw std::invalid_argument("the HSIC test needs at least 6 rows");
  // The widths scale with the data, so standardising changes nothing but the rounding.
  const Sample sample = standardize_columns(table, context);
  Vector widths(table.cols);
  context.parallel_for(table.cols, 5e4, [&](Index j) {
    widths[j] = kernel_width(sample.values.col(j), table.rows);
  });
  const KernelSums sums = exact ? exact_sums(sample.values, widths, context)
                                : low_rank_sums(sample.values, widths, context);

  const double n = real(table.rows);
  // One less the mean of K off its diagonal is the trace of the centred K over n - 1.
  const Vector spreads = to_matrix(sums.diagonals).colwise().sum() / (n - 1);
  const double factor = 2 * (n - 4) * (n - 5) / (n * (n - 1) * (n - 2) * (n - 3));
  return {sums.products / n, spreads * spreads.transpose(),
          sums.squared_products * (factor * n / (n - 1)),
          shuffled_p_values(sample.values, widths, context)};
}

}  // namespace fastlingam
