#include "fastlingam/direct/residuals.hpp"

#include <cmath>

#include "fastlingam/regression/least_squares.hpp"
#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {
namespace {

// Updating a correlation by formula multiplies its error by the two columns' gains.
constexpr double kLargestUncheckedGain = 30;
// A column that has shrunk this much may have nothing left but rounding.
constexpr double kSuspectGain = 1e5;

}  // namespace

Residuals::Residuals(const Sample& sample, Context& context)
    : sample_(sample),
      values_(sample.rows(), sample.cols(), context),
      screen_(sample.rows(), sample.cols(), context),
      screen_sums_(sample.cols()),
      correlation_(sample.correlation),
      total_gain_(Vector::Ones(sample.cols())),
      unchecked_gain_(Vector::Ones(sample.cols())),
      removed_(sample.cols(), false) {}

void Residuals::start(const Visitor& visit, double visit_cost, Context& context) {
  context.parallel_for(values_.cols(), real(rows()) + visit_cost, [&](Index j) {
    values_.vector(j) = sample_.values.vector(j);
    eliminate(j, j, 0, 1);
    visit(j);
  });
}

void Residuals::remove(Index chosen, const Indices& remaining, const Visitor& visit,
                       double visit_cost, Context& context) {
  chosen_.push_back(chosen);
  removed_[chosen] = true;
  Vector slopes = Vector::Zero(values_.cols());
  Vector gains = Vector::Zero(values_.cols());
  Indices drifted;
  for (const Index j : remaining) {
    slopes[j] = correlation_(j, chosen);
    gains[j] = 1 / std::sqrt(std::max((1 - slopes[j]) * (1 + slopes[j]), 1e-16));
    total_gain_[j] *= gains[j];
    unchecked_gain_[j] *= gains[j];
    if (unchecked_gain_[j] > kLargestUncheckedGain) drifted.push_back(j);
  }
  const double cost = 0.3 * real(rows() + values_.cols()) + visit_cost;
  // Counting the removed columns too keeps each column with one thread, and in its cache.
  const double share = real(length(remaining)) / real(values_.cols());
  context.parallel_for(values_.cols(), share * cost, [&](Index j) {
    if (removed_[j]) return;
    eliminate(j, chosen, slopes[j], gains[j]);
    correlation_.col(j) = (correlation_.col(j) - slopes[j] * slopes).cwiseProduct(gains[j] * gains);
    if (unchecked_gain_[j] > kLargestUncheckedGain) renormalize(j, context);
    visit(j);
  });
  recompute_correlations(drifted, remaining, context);
}

void Residuals::eliminate(Index j, Index regressor, double slope, double gain) {
  screen_sums_[j] = kernels().eliminate(values_.col(j), values_.col(regressor), slope, gain,
                                        values_.padded_rows(), screen_.col(j));
}

void Residuals::renormalize(Index j, Context& context) {
  const Kernels& kernel = kernels();
  double* column = values_.col(j);
  const double* last = values_.col(chosen_.back());
  // The slope's own error, scaled up, has left a trace of the chosen column.
  kernel.axpy(-kernel.dot(column, last, rows()) / real(rows()), last, column, rows());
  values_.vector(j).array() -= values_.vector(j).mean();
  const double gain = std::sqrt(real(rows()) / kernel.dot(column, column, rows()));
  total_gain_[j] *= gain;
  unchecked_gain_[j] = 1;
  // A table with enough rows was checked for dependent columns as a whole.
  if (total_gain_[j] > kSuspectGain && rows() <= values_.cols()) {
    Indices involved = chosen_;
    involved.push_back(j);
    factor_columns(sample_, involved, context);
  }
  eliminate(j, j, 0, gain);
}

void Residuals::recompute_correlations(const Indices& columns, const Indices& remaining,
                                       Context& context) {
  if (columns.empty()) return;
  context.parallel_for(length(remaining), 0.2 * real(rows() * length(columns)), [&](Index k) {
    for (const Index j : columns) {
      correlation_(j, remaining[k]) =
          kernels().dot(values_.col(j), values_.col(remaining[k]), rows()) / real(rows());
    }
  });
  for (const Index j : columns) {
    for (const Index i : remaining) correlation_(i, j) = correlation_(j, i);
  }
}

}  // namespace fastlingam
