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

/// The first rows of the stretches that the table is sorted into, and then its end. A column that
/// is constant in a few long stretches marks them, as the arm of a trial does.
Indices block_starts(const Columns<double>& columns, Index variables) {
  constexpr Index kMinBlockRows = 5;
  const Index rows = columns.rows();
  // Centring more blocks would itself correlate their rows.
  const Index most = std::max(Index{4}, static_cast<Index>(std::sqrt(real(rows)) / 3));
  std::vector<Indices> marks;
  for (Index j = 0; j < variables; ++j) {
    Indices own{0};
    bool is_mark = true;
    for (Index r = 1; r <= rows && is_mark; ++r) {
      if (r < rows && columns.col(j)[r] == columns.col(j)[r - 1]) continue;
      is_mark = r - own.back() >= kMinBlockRows && length(own) <= most;
      own.push_back(r);
    }
    if (is_mark) marks.push_back(std::move(own));
  }
  std::sort(marks.begin(), marks.end(), [](const Indices& a, const Indices& b) {
    return a.size() != b.size() ? a.size() < b.size() : a < b;
  });
  Indices starts{0, rows};
  for (const Indices& own : marks) {
    Indices both = distinct(joined<Index>({starts, own}));
    if (length(both) <= most + 1) starts = std::move(both);
  }
  return starts;
}

/// By variable: the p-value of its noise's autocorrelation, within those blocks.
Vector autocorrelations(const Columns<double>& noise, const Indices& starts, Context& context) {
  if (length(starts) == 2) {
    return autocorrelation_p_values(noise, {noise.rows()}, kAutocorrelationLags, 0, true, context);
  }
  Columns<double> centred = copy_columns(noise.table(), context);
  Indices lengths(starts.size() - 1);
  for (Index k = 0; k < length(lengths); ++k) lengths[k] = starts[k + 1] - starts[k];
  context.parallel_for(noise.cols(), real(noise.rows()), [&](Index j) {
    for (Index k = 0; k < length(lengths); ++k) {
      auto block = centred.vector(j).segment(starts[k], lengths[k]).array();
      block -= double{block[0]};
      block -= block.mean();
    }
  });
  return autocorrelation_p_values(centred, lengths, kAutocorrelationLags, 0, true, context);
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

  const Indices starts = block_starts((plain.rows() == table.rows ? plain : sample).values, size);
  found.is_sorted = length(starts) > 2;

  sample = standardize_columns(standardized_residuals(sample, graph, context), context,
                               Constants::kZeroed);
  const Columns<double>& noise = sample.values;
  const Vector p_values = autocorrelations(noise, starts, context);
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
