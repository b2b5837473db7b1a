#include "fastlingam/ancestry/tested_column.hpp"

#include <cmath>
#include <utility>

#include "fastlingam/independence/f_correlation.hpp"
#include "fastlingam/independence/hsic.hpp"
#include "fastlingam/linalg/sorting.hpp"
#include "fastlingam/regression/least_squares.hpp"
#include "fastlingam/runtime/dispatch.hpp"
#include "fastlingam/stats/chi_square.hpp"
#include "fastlingam/stats/shapiro.hpp"

namespace fastlingam {
namespace {

constexpr double kRoughTolerance = 2e-3;

double gamma_p_value(double statistic, const TestedColumn::HsicFactor& x,
                     const TestedColumn::HsicFactor& y, double squares) {
  return hsic_gamma_p_value(statistic, x.trace * y.trace, squares, x.squared_diagonal.size());
}

double squared_products(const Columns<double>& x, const Columns<double>& y, Context& context) {
  return cross_product(x, y, context).squaredNorm();
}

}  // namespace

TestedColumn::TestedColumn(Columns<double> values, Bandwidth bandwidth, Context& context)
    : values_(std::move(values)), bandwidth_(bandwidth), context_(context) {
  auto column = values_.vector(0);
  column.array() -= column.mean();
  scale_ = std::max(column.norm() / std::sqrt(real(rows())), 1e-150);
  column *= 1 / scale_;
}

double TestedColumn::width() const {
  return width_.get([&] {
    if (bandwidth_ == Bandwidth::kMedian) return std::max(kernel_width(values(), rows()), 1e-8);
    const double n = real(rows());
    return rule_of_thumb_width(values(), rows(), std::sqrt(n / (n - 1)), bandwidth_);
  });
}

const TestedColumn::HsicFactor& TestedColumn::hsic_factor(bool rough) const {
  const FactorOptions options{width(), rough ? kRoughTolerance : 1e-6, 300, !rough};
  return (rough ? rough_ : fine_).get([&] {
    HsicFactor made{factor_gaussian_kernel(values(), rows(), options, context_),
                    Vector::Zero(rows())};
    const Columns<double>& features = made.factor.features;
    for (Index k = 0; k < features.cols(); ++k)
      made.squared_diagonal += features.vector(k).cwiseAbs2();
    made.trace = made.squared_diagonal.sum();
    made.squared_diagonal = made.squared_diagonal.cwiseAbs2();
    made.squares = rough ? squared_products(features, features, context_) : 0;
    return made;
  });
}

const Columns<double>& TestedColumn::canonical() const {
  return canonical_.get([&] { return canonical_factor(values(), rows(), context_); });
}

double TestedColumn::shapiro_p_value() const {
  return shapiro_.get([&] { return shapiro_wilk_p_value(sorted_copy(values(), rows())); });
}

Columns<double> residual_on(const Sample& sample, Index target, const Indices& predictors,
                            Context& context) {
  Columns<double> residual(sample.rows(), 1);
  residual.vector(0) = sample.values.vector(target);
  const Index count = length(predictors);
  if (count == 0) return residual;
  const OrderedFactor factor =
      factor_columns(sample, joined<Index>({predictors, {target}}), context);
  const Vector weights = regress(factor, count, first_indices(count), context).weights;
  for (Index k = 0; k < count; ++k)
    kernels().axpy(-weights[k], sample.values.col(predictors[k]), residual.col(0), sample.rows());
  return residual;
}

HsicTest hsic_test(const TestedColumn& x, const TestedColumn& y, Context& context) {
  const TestedColumn::HsicFactor& a = x.hsic_factor(false);
  const TestedColumn::HsicFactor& b = y.hsic_factor(false);
  const double statistic =
      squared_products(a.factor.features, b.factor.features, context) / real(x.rows());
  const double squares =
      squared_products(a.factor.squared_features, b.factor.squared_features, context) -
      a.squared_diagonal.dot(b.squared_diagonal);
  return {statistic, gamma_p_value(statistic, a, b, squares)};
}

// The variance is taken as under independence. Dependence moves it, but the statistic far more.
std::pair<double, double> hsic_p_range(const TestedColumn& x, const TestedColumn& y,
                                       Context& context) {
  constexpr Index kMinRows = 100;
  if (x.rows() < kMinRows) return {0, 1};
  const TestedColumn::HsicFactor& a = x.hsic_factor(true);
  const TestedColumn::HsicFactor& b = y.hsic_factor(true);
  const double n = real(x.rows());
  const double statistic = squared_products(a.factor.features, b.factor.features, context) / n;
  const double squares = a.squares * b.squares / square(n);
  // Where the diagonals are large together, so are the other entries.
  const double together = a.squared_diagonal.dot(b.squared_diagonal) * n /
                          a.squared_diagonal.sum() / b.squared_diagonal.sum();
  const double narrow = squares * std::min(1.0, square(together)) / 1.3;
  const double wide = squares * std::max(1.0, square(together)) * 1.5;
  const auto p_values = [&](double own) {
    return std::minmax({gamma_p_value(own, a, b, narrow), gamma_p_value(own, a, b, wide)});
  };
  return {p_values(1.05 * statistic).first, p_values(0.95 * statistic).second};
}

void FisherSum::add(double p_value) {
  statistic_ -= 2 * std::log(p_value);
  degrees_ += 2;
}

double FisherSum::p_value() const { return chi_square_tail(statistic_, degrees_); }

}  // namespace fastlingam
