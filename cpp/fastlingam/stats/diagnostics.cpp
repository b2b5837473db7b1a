#include "fastlingam/stats/diagnostics.hpp"

#include <cmath>
#include <optional>
#include <stdexcept>

#include "fastlingam/linalg/sorting.hpp"
#include "fastlingam/regression/sample.hpp"
#include "fastlingam/score/noise_model.hpp"
#include "fastlingam/stats/autocorrelation.hpp"
#include "fastlingam/stats/dependent_pairs.hpp"
#include "fastlingam/stats/identities.hpp"

namespace fastlingam {
namespace {

constexpr double kLevel = 0.01;
constexpr Index kMaxValues = 10;
constexpr double kOutlierDeviations = 15;
constexpr Index kAutocorrelationLags = 5;
constexpr Index kMinRows = 30;
constexpr Index kMaxForAllPairs = 1000;

bool has_dominant_outliers(std::vector<double> increasing) {
  const double median = median_of(increasing);
  const std::vector<double> distances = sorted_distances(std::move(increasing), median);
  const double deviation = 1.4826 * median_of(distances);
  double balance = 0;
  for (const double distance : distances) {
    balance += distance > kOutlierDeviations * deviation ? square(distance) : -square(distance);
  }
  return deviation > 0 && balance > 0;
}

template <class Test>
Indices those_below(Index count, const Test& test) {
  Indices kept;
  for (Index j = 0; j < count; ++j) {
    if (test(j)) kept.push_back(j);
  }
  return kept;
}

}  // namespace

Diagnosis diagnose(const Table& table, const Table& unrepaired, const SparseGraph& graph,
                   const Indices& order, Context& context) {
  const Index size = graph.variables();
  const auto is_variable = [&](Index v) { return v >= 0 && v < size; };
  if (table.cols != graph.columns || unrepaired.cols != table.cols ||
      !std::all_of(order.begin(), order.end(), is_variable)) {
    throw std::invalid_argument("the table or the order does not fit the graph");
  }
  Diagnosis found;
  found.has_enough_rows = table.rows >= kMinRows;
  if (table.rows < 2) return found;
  Sample sample = standardize_columns(table, context, Constants::kZeroed);
  std::optional<Sample> other;
  if (unrepaired.data != table.data)
    other = standardize_columns(unrepaired, context, Constants::kZeroed);
  const Sample& plain = other ? *other : sample;
  std::vector<char> few(size), outlying(size), gaussian(size);
  context.parallel_for(size, 20 * real(table.rows), [&](Index j) {
    std::vector<double> values = sorted_copy(sample.values.col(j), table.rows);
    few[j] = has_few_values(other ? sorted_copy(plain.values.col(j), plain.rows()) : values,
                            std::min(kMaxValues, plain.rows() / 3));
    outlying[j] = has_dominant_outliers(std::move(values)) ? 1 : 0;
  });
  found.few_values = those_below(size, [&](Index j) { return few[j] != 0; });
  found.outliers = those_below(size, [&](Index j) { return outlying[j] != 0; });
  if (!found.has_enough_rows) return found;
  found.identities = near_identities(plain, graph, context);

  sample = standardize_columns(standardized_residuals(sample, graph, context), context,
                               Constants::kZeroed);
  const Columns<double>& noise = sample.values;
  const Vector p_values =
      autocorrelation_p_values(noise, {table.rows}, kAutocorrelationLags, 0, true, context);
  found.autocorrelated =
      those_below(size, [&](Index j) { return p_values[j] * real(size) < kLevel; });
  const NoiseModel model(table.rows);
  context.parallel_for(size, 3e3 + 2 * real(table.rows), [&](Index j) {
    const double entropy = model.negative_log_likelihood(noise.col(j)) / real(table.rows);
    gaussian[j] = entropy > kGaussianEntropy ? 1 : 0;
  });
  found.gaussian = those_below(size, [&](Index j) { return gaussian[j] != 0; });
  const PairTests tests{kLevel, length(order) <= kMaxForAllPairs};
  found.dependent = dependent_pairs(noise, order, graph, tests, context);
  const auto is_confounded = [&](const std::pair<Index, Index>& pair) {
    const std::pair<Index, Index> ends = std::minmax(pair.first, pair.second);
    return std::count(graph.confounded.begin(), graph.confounded.end(), ends) > 0;
  };
  found.dependent.erase(
      std::remove_if(found.dependent.begin(), found.dependent.end(), is_confounded),
      found.dependent.end());
  return found;
}

}  // namespace fastlingam
