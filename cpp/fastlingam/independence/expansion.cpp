#include "fastlingam/independence/expansion.hpp"

#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {
namespace {

/// The residual is x + stretch x - slope y.
Expansion expansion_for(double correlation, const float* regressor = nullptr) {
  const double gain = 1 / std::sqrt(1 - square(correlation));
  const double slope = gain * correlation;
  return {regressor, square(slope) / (1 + gain), slope, {0, 0}};
}

}  // namespace

std::vector<Shape> shape_changes(const Columns<float>& screen,
                                 const std::vector<Regression>& regressions, Context& context) {
  // Sorts by column: those of column j take the places from starts[j] to starts[j + 1].
  Indices starts(screen.cols() + 1, 0);
  for (const Regression& regression : regressions) ++starts[regression.column + 1];
  Indices columns;
  for (Index j = 0; j < screen.cols(); ++j) {
    if (starts[j + 1] > 0) columns.push_back(j);
    starts[j + 1] += starts[j];
  }
  Indices next = starts;
  Indices places;
  places.reserve(regressions.size());
  std::vector<Expansion> expansions(regressions.size());
  for (const auto& [column, regressor, correlation] : regressions) {
    places.push_back(next[column]++);
    expansions[places.back()] = expansion_for(correlation, screen.col(regressor));
  }
  // The busiest go first, so that the threads finish together.
  const auto count = [&](Index j) { return starts[j + 1] - starts[j]; };
  std::stable_sort(columns.begin(), columns.end(),
                   [&](Index a, Index b) { return count(a) > count(b); });

  // Each column is read many times, so all work on one band of rows while it is in the cache.
  constexpr Index kBandValues = 2'000'000;
  constexpr Index kRunRows = 512;
  const Index band = kRunRows * (1 + kBandValues / kRunRows / std::max(length(columns), Index{1}));
  for (Index begin = 0; begin < screen.padded_rows(); begin += band) {
    const Index end = std::min(begin + band, screen.padded_rows());
    context.parallel_for(length(columns), 2 * real(end - begin), [&](Index k) {
      const Index j = columns[k];
      kernels().expand(screen.col(j), begin, end, &expansions[starts[j]], count(j));
    });
  }

  std::vector<Shape> changes(regressions.size());
  for (Index k = 0; k < length(changes); ++k) {
    const auto [log_cosh, gaussian] = expansions[places[k]].change;
    changes[k] = {log_cosh / real(screen.rows()), gaussian / real(screen.rows())};
  }
  return changes;
}

double fourth_norm(const Columns<float>& screen, Index j) {
  const double sum = kernels().fourth_powers(screen.col(j), screen.padded_rows());
  return std::sqrt(std::sqrt(sum / real(screen.rows())));
}

Shape change_error(double correlation, double column_norm, double regressor_norm) {
  const Expansion step = expansion_for(correlation);
  // Lagrange's remainder, with Minkowski's inequality for the step's mean fourth power. The fourth
  // derivatives never exceed 2 and 5.79 in size.
  const double remainder =
      square(square(step.stretch * column_norm + std::abs(step.slope) * regressor_norm)) / 24;
  // The worst case for 64 additions in single precision, and for the rounding of each term.
  const double rounding = 6e-6 * (step.stretch + std::abs(step.slope));
  return {2.01 * remainder + rounding, 5.8 * remainder + rounding};
}

double expansion_error(const Shape& variable, const Shape& change, const Shape& error) {
  constexpr double kVariableError = 3e-6;  // screening_error's, if every row is tied
  const auto error_of_squares = [](double before, double step, double in_step) {
    return 2 * std::abs(step) * kVariableError +
           in_step * (2 * (std::abs(before + step) + kVariableError) + in_step);
  };
  return Shape::kTailWeight * error_of_squares(variable.tail, change.tail, error.tail) +
         Shape::kSkewWeight * error_of_squares(variable.skew, change.skew, error.skew);
}

}  // namespace fastlingam
