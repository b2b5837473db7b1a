#include "fastlingam/score/column_likelihood.hpp"

#include <array>
#include <cmath>
#include <cstring>
#include <utility>

#include "fastlingam/linalg/sorting.hpp"
#include "fastlingam/score/tilt.hpp"

namespace fastlingam {
namespace {

// Widths are in standard deviations. The noise model cannot see a narrower interval than this.
constexpr double kMinWidth = 0.05;
// A point mass is spread until it is no denser than a Gaussian's peak.
constexpr double kWidthPerShare = 2.5;
// A regression cannot imitate a column with steps this wide, or with a point mass this large.
constexpr double kCoarseStep = 1.1;
constexpr double kLargeMass = 0.1;
constexpr Index kMaxClasses = 8;
constexpr Index kMinRowsForShape = 10;
// About what the noise model pays to learn a shape, whatever the rows.
constexpr double kShapePrior = 3;

struct PointMass {
  double value;
  Index count;
  double width;
  bool is_coarse = false;
  /// A floor or a ceiling stands for values beyond it, so it spreads only that way.
  double shift = 0;
};

/// Whether a value comes again before another has taken its slot, as that of any point mass does.
bool has_repeats(const double* column, Index rows) {
  constexpr int kSlotBits = 10;
  std::array<double, 1 << kSlotBits> slots;
  slots.fill(NAN);
  for (Index r = 0; r < rows; ++r) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, column + r, sizeof(bits));
    double& slot = slots[(bits * 0x9e3779b97f4a7c15ULL) >> (64 - kSlotBits)];
    if (std::exchange(slot, column[r]) == column[r]) return true;
  }
  return false;
}

/// All the distinct values of a standardised column, or none if no point mass needs spreading.
std::vector<PointMass> point_masses_of(const double* column, Index rows) {
  const std::vector<double> values = sorted_copy(column, rows);
  std::vector<PointMass> masses;
  for (const double value : values) {
    if (masses.empty() || masses.back().value != value) masses.push_back({value, 0, 0});
    ++masses.back().count;
  }
  if (masses.size() == 1) return {};
  // A column that is mostly ties was rounded, to the typical step from a tied row to another value.
  std::vector<double> steps;
  for (Index k = 0; k < length(masses); ++k) {
    const double below = k > 0 ? masses[k].value - masses[k - 1].value : HUGE_VAL;
    const double above = k + 1 < length(masses) ? masses[k + 1].value - masses[k].value : HUGE_VAL;
    if (masses[k].count > 1) steps.insert(steps.end(), masses[k].count, std::min(below, above));
  }
  std::sort(steps.begin(), steps.end());
  const double step = 2 * length(steps) > rows ? median_of(steps) : 0;
  bool any = false;
  for (PointMass& mass : masses) {
    const double crowding = mass.count > 2 ? kWidthPerShare * real(mass.count) / real(rows) : 0;
    mass.width = std::max(step, crowding);
    const double side = &mass == &masses.front() ? -1 : &mass == &masses.back() ? 1 : 0;
    mass.shift = side * (mass.width - step) / 2;
    mass.is_coarse =
        step > kCoarseStep || (crowding > 2 * step && crowding > kWidthPerShare * kLargeMass);
    any = any || mass.width >= kMinWidth;
  }
  return any ? masses : std::vector<PointMass>();
}

/// An order of the rows that depends on neither the table's layout nor its units.
Indices rows_by_values(const Sample& sample, Context& context) {
  constexpr Index kBlockRows = 256;
  Eigen::ArrayXd keys = Eigen::ArrayXd::Zero(sample.rows());
  const Index blocks = (sample.rows() + kBlockRows - 1) / kBlockRows;
  context.parallel_for(blocks, real(kBlockRows * sample.cols()), [&](Index block) {
    const Index begin = block * kBlockRows;
    const Index count = std::min(kBlockRows, sample.rows() - begin);
    for (Index j = 0; j < sample.cols(); ++j) {
      keys.segment(begin, count) += sample.values.vector(j).segment(begin, count).array().abs();
    }
  });
  Indices rows = first_indices(sample.rows());
  std::stable_sort(rows.begin(), rows.end(), [&](Index a, Index b) { return keys[a] < keys[b]; });
  return rows;
}

/// Each point mass's class. Neighbouring small point masses share one.
std::vector<std::uint8_t> classes_of(const std::vector<PointMass>& masses, Index rows) {
  const Index enough = length(masses) <= kMaxClasses ? 1 : rows / (2 * kMaxClasses) + 1;
  std::vector<std::uint8_t> classes;
  Index held = 0;
  std::uint8_t current = 0;
  for (const PointMass& mass : masses) {
    if (held >= enough || (held > 0 && mass.count >= enough)) {
      ++current;
      held = 0;
    }
    held += mass.count;
    classes.push_back(current);
  }
  return classes;
}

}  // namespace

ColumnLikelihood::ColumnLikelihood(const Sample& sample, Index variables, Context& context)
    : sample_(sample), context_(context), noise_(sample.rows()), ties_(variables) {
  const double cost = 20 * real(sample.rows());
  std::vector<char> tied(variables);
  context.parallel_for(variables, cost, [&](Index j) {
    const double* column = sample.unadjusted().values.col(j);
    tied[j] = has_repeats(column, sample.rows()) && !point_masses_of(column, sample.rows()).empty()
                  ? 1
                  : 0;
  });
  if (std::count(tied.begin(), tied.end(), 1) == 0) return;
  const Indices rows = rows_by_values(sample, context);
  context.parallel_for(variables, 2 * cost, [&](Index j) {
    if (tied[j] != 0) ties_[j] = spread_out(j, rows);
  });
}

std::unique_ptr<ColumnLikelihood::Ties> ColumnLikelihood::spread_out(
    Index j, const Indices& rows_by_key) const {
  const Index rows = sample_.rows();
  // The skew sets the sign, so that negating the column changes nothing.
  const Sample& tied = sample_.unadjusted();
  const double sign = std::copysign(1.0, tied.values.vector(j).array().cube().sum() + 1e-6);
  const Vector column = sign * tied.values.vector(j);
  const std::vector<PointMass> masses = point_masses_of(column.data(), rows);
  if (masses.empty()) return nullptr;
  const std::vector<std::uint8_t> classes = classes_of(masses, rows);
  auto ties = std::make_unique<Ties>();
  ties->jitter.resize(rows);
  ties->classes.resize(rows);
  Vector sizes = ties->levels = Vector::Zero(classes.back() + 1);
  Indices seen(masses.size(), 0);
  for (const Index row : rows_by_key) {
    const Index k =
        std::lower_bound(masses.begin(), masses.end(), column[row],
                         [](const PointMass& mass, double x) { return mass.value < x; }) -
        masses.begin();
    // Multiples of the golden ratio fill an interval evenly, and so does any stretch of them.
    const double turns = 0.5 + 0.6180339887498949 * real(seen[k]++);
    ties->jitter[row] = static_cast<float>(
        sign * (masses[k].shift + masses[k].width * (turns - std::floor(turns) - 0.5)));
    ties->classes[row] = classes[k];
    ties->levels[classes[k]] += sign * column[row];
    sizes[classes[k]] += 1;
  }
  ties->jitter.array() -= ties->jitter.mean();
  ties->jitter *= static_cast<float>(tied.scale[j] / sample_.scale[j]);
  ties->levels.array() /= sizes.array();
  ties->alone = shaped_cost(j, ties.get(), sample_.values.col(j), {});
  const auto is_coarse = [](const PointMass& mass) { return mass.is_coarse; };
  // Once covariates are regressed out, the values no longer fall in classes.
  if (sample_.adjustment || !any_in(masses, is_coarse)) ties->classes = {};
  return ties;
}

// The variance is the plain residual's, and only the shape comes from the jittered and observed
// rows. Their own variance would favour some orders of a Gaussian model over others.
double ColumnLikelihood::shaped_cost(Index target, const Ties* ties, const double* residual,
                                     Indices blurring) const {
  const Index rows = sample_.rows();
  thread_local Columns<double> room;
  if (room.rows() != rows) room = Columns<double>(rows, 1);
  auto values = room.vector(0);
  const Eigen::Map<const Vector> plain(residual, rows);
  values = plain;
  if (ties != nullptr) values += ties->jitter.cast<double>();
  const double variance = std::max(plain.squaredNorm(), 1e-100) / real(rows);
  Index count = rows;
  if (!sample_.observed.is_complete()) {
    blurring.push_back(target);
    count = sample_.observed.compact(blurring, values.data());
    if (count < kMinRowsForShape) {
      return real(rows) * (kGaussianEntropy + std::log(variance) / 2) + kShapePrior;
    }
    values.head(count).array() -= values.head(count).mean();
    values.tail(rows - count).setZero();
  }
  const double widening = std::max(values.squaredNorm(), 1e-100) / real(count) / variance;
  const double cost =
      noise_.negative_log_likelihood(values.data(), count) - real(count) / 2 * std::log(widening);
  // It stands for all the rows, so that no order gains by how many of them it observes.
  return (cost - kShapePrior) * real(rows) / real(count) + kShapePrior;
}

// Parents may add to a coarse column, or else only change the odds of its values.
double ColumnLikelihood::cost(Index target, const double* residual, const Indices& blurring) const {
  const Ties* ties = ties_[target].get();
  if (ties == nullptr && sample_.observed.is_complete()) {
    return noise_.negative_log_likelihood(residual);
  }
  const double added = shaped_cost(target, ties, residual, blurring);
  if (ties == nullptr || ties->classes.empty()) return added;
  const Vector fitted =
      sample_.values.vector(target) - Eigen::Map<const Vector>(residual, sample_.rows());
  return std::min(added, ties->alone - tilt_gain(fitted, ties->classes, ties->levels, context_));
}

}  // namespace fastlingam
