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

void Expansions::reserve(const Indices& counts) {
  ends_.resize(counts.size());
  std::exclusive_scan(counts.begin(), counts.end(), ends_.begin(), Index{0});
  size_ = ends_.back() + counts.back();
  if (size_ <= length(numbers_)) return;
  numbers_.resize(size_);
  sums_.resize(size_);
}

void Expansions::run(const Columns<float>& screen,
                     const std::function<PairRegression(std::int32_t)>& numbered,
                     Context& context) {
  if (size_ == 0) return;
  rows_ = real(screen.rows());
  // A busy column is shared out, though each task then takes its derivatives again. The large tasks
  // go first, so that the threads finish together.
  const Index most =
      context.threads() == 1 ? size_ : std::max(Index{6}, size_ / context.threads() / 4 * 2);
  tasks_.clear();
  Index columns = 0;
  for (Index j = 0, begin = 0; j < length(ends_); begin = ends_[j++]) {
    columns += ends_[j] > begin ? 1 : 0;
    for (; begin < ends_[j]; begin += most)
      tasks_.push_back({j, begin, std::min(most, ends_[j] - begin)});
  }
  const Index mean = size_ / length(tasks_);
  std::partition(tasks_.begin(), tasks_.end(),
                 [&](const Task& task) { return task.count > 3 * mean / 2; });

  // Each column is read many times, so all work on one band of rows while it is in the cache.
  constexpr Index kBandValues = 2'000'000;
  constexpr Index kRunRows = 512;
  const Index band = kRunRows * (1 + kBandValues / kRunRows / columns);
  for (Index begin = 0; begin < screen.padded_rows();) {
    const Index end =
        screen.padded_rows() - begin < band * 3 / 2 ? screen.padded_rows() : begin + band;
    context.parallel_for(
        length(tasks_), (0.6 + 0.25 * real(mean)) * real(end - begin), [&](Index k) {
          const auto [column, first, count] = tasks_[k];
          for (Index position = first; begin == 0 && position < first + count; ++position) {
            const PairRegression regression = numbered(numbers_[position]);
            sums_[position] =
                expansion_for(regression.correlation, screen.col(regression.regressor));
          }
          kernels().expand(screen.col(column), begin, end, &sums_[first], count);
        });
    begin = end;
  }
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
