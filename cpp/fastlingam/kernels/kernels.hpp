// The hot loops, as a table of plain functions that is compiled once per instruction set.
#pragma once

#include <cstddef>

namespace fastlingam {

using Index = std::ptrdiff_t;

/// Columns are padded with zeros to a multiple of this many rows, so no pass over one needs a tail.
inline constexpr Index kRowPadding = 32;

/// Single-precision columns hold u * sqrt(log2(e) / 2), which turns exp(-u^2/2) into 2^(-v^2).
inline constexpr double kScreenScale = 0.84932180028801904272;

/// Sums over rows of log cosh u and of u exp(-u^2/2).
struct EntropySums {
  double log_cosh;
  double gaussian;
};

/// How the sums of a column x change when it becomes x + stretch x - slope regressor.
struct Expansion {
  const float* regressor;
  double stretch;
  double slope;
  EntropySums change;
};

/// Short vectors are padded to a multiple of this many doubles, where a kernel asks for it.
inline constexpr Index kWidestVector = 8;

inline constexpr Index kNoiseBins = 256;

/// A value at a distance u from the centre lies u / (width + |u| growth) bins from the middle.
struct Warp {
  double centre;
  double width;
  double growth;
};

/// The least of some values, and the first position that has it.
struct Nearest {
  double value;
  Index position;
};

enum class Contrast : char { kLogCosh, kExp, kCube };

/// A column-major block whose row count is a multiple of kRowPadding.
template <class T>
struct Panel {
  T* data;
  Index stride;
  Index cols;
};

template <class T>
struct TypedKernels {
  /// out(i, j) += a_i . b_j. With `upper`, entries below the diagonal are unspecified.
  void (*cross)(Panel<const T> a, Panel<const T> b, Index rows, bool upper, double* out,
                Index out_stride);
  /// out = x w. The column-major w is x.cols by out.cols.
  void (*combine)(Panel<const T> x, const T* w, Index w_stride, Index rows, Panel<T> out);
  EntropySums (*entropy)(const T* x, Index rows);
  /// The sums for the standardised residuals of x on y (out[0]) and of y on x (out[1]).
  void (*pair_entropy)(const T* x, const T* y, double correlation, Index rows, EntropySums* out);
  /// Replaces y by g(y), and returns the sum of g'(y) - g'(0).
  double (*contrast)(Contrast kind, double alpha, T* y, Index rows);
};

struct Kernels {
  const char* name;
  TypedKernels<float> f32;
  TypedKernels<double> f64;
  /// x = gain (x - slope z); `screen` receives the single-precision copy. Returns its sums.
  EntropySums (*eliminate)(double* x, const double* z, double slope, double gain, Index rows,
                           float* screen);
  /// The sums for the standardised residual of one single-precision column on another.
  EntropySums (*residual_entropy)(const float* x, const float* y, double correlation, Index rows);
  /// Adds the rows from `begin` to `end` to each change, to the third order in the step.
  void (*expand)(const float* x, Index begin, Index end, Expansion* expansions, Index count);
  /// The sum of u^4 over a single-precision column.
  double (*fourth_powers)(const float* x, Index rows);
  /// out = exp(-((x - centre) inverse_width)^2 / 2).
  void (*gaussian_column)(const double* x, double centre, double inverse_width, Index rows,
                          double* out);
  /// out = exp(-d^2 / 2), where d is each row's distance from row `centre`.
  void (*joint_gaussian_column)(Panel<const double> x, Index centre, Index rows, double* out);
  /// These take any length.
  double (*dot)(const double* x, const double* y, Index size);
  void (*axpy)(double a, const double* x, double* y, Index size);
  /// out = start - the weighted sum of `count` columns. `out` may be `start`.
  void (*subtract_sum)(const double* start, const double* const* columns, const double* weights,
                       Index count, Index size, double* out);
  /// These take at least kWidestVector. The first lowers each distance to cost - price + offset,
  /// noting `row` as the source of those it lowers, and returns the least distance.
  Nearest (*relax)(const double* cost, const double* price, double offset, double row, Index size,
                   double* distance, double* source);
  Nearest (*least_difference)(const double* cost, const double* price, Index size);
  double (*total_magnitude)(const double* x, Index size);
  /// The sum of the values, and of their distances from a centre, once they are clipped.
  double (*clipped_sum)(const double* x, Index size, double low, double high);
  double (*clipped_distance)(const double* x, Index size, double low, double high, double centre);
  /// Shares each value of a padded column between its two nearest of kNoiseBins + 2 counts.
  void (*warped_histogram)(const double* x, Index size, const Warp& warp, double* counts);
  /// These take a multiple of kWidestVector. The first is the weighted sum of log max(x, floor).
  double (*sum_of_logs)(const double* weights, const double* x, Index size, double floor);
  double (*log_sum_exp)(const double* x, Index size);
  /// Scales a direction d, then takes sign d^2 from the variances and sign along d from the
  /// covariances.
  void (*project_out)(double* direction, double scale, double sign, double along, Index size,
                      double* variances, double* covariances);
  /// out = scale covariance^2 / variance, or 0 where the variance is too small. Returns the
  /// largest.
  double (*scaled_ratios)(const double* covariances, const double* variances, const double* scales,
                          double least_variance, Index size, double* out);
};

const Kernels& baseline_kernels();
const Kernels& avx2_kernels();
const Kernels& avx512_kernels();

}  // namespace fastlingam
