#include "fastlingam/repair/bad_cells.hpp"

#include <cmath>
#include <tuple>

namespace fastlingam {
namespace {

// The log-likelihood that setting a cell aside must gain. It is that of a residual of five spreads.
constexpr double kPenalty = 5;
constexpr double kDegrees = 4;
constexpr int kReweightings = 5;

/// Under Student's law, so that one wild residual does not outweigh all the others.
double cost_of(double score) { return (kDegrees + 1) / 2 * std::log1p(square(score) / kDegrees); }

struct Correction {
  double change = 0;
  /// Less the penalty.
  double gain = -HUGE_VAL;
  bool is_witnessed = false;
};

/// From the centre of the column, so that another error nearby does not lead it astray.
double best_change(const Imputer& imputer, Index row, Index column) {
  double change = imputer.masked.location_scales[column].centre - imputer.values(row, column);
  for (int round = 0; round < kReweightings; ++round) {
    double precision = 0;
    double pull = 0;
    imputer.for_each_score(row, column, [&](double score, double slope, Index) {
      const double weight = 1 / (kDegrees + square(score + slope * change));
      precision += weight * square(slope);
      pull += weight * slope * score;
    });
    change = -pull / precision;
  }
  return change;
}

Correction correction_of(const Imputer& imputer, Index row, Index column) {
  double largest = 0;
  imputer.for_each_score(row, column, [&](double score, double, Index) {
    largest = std::max(largest, std::abs(score));
  });
  if (largest < kLargeScore) return {};
  const double change = best_change(imputer, row, column);
  double own = NAN;
  double others = 0;
  double greatest = 0;
  imputer.for_each_score(row, column, [&](double score, double slope, Index) {
    double gain = cost_of(score) - cost_of(score + slope * change);
    // A residual that is large already may hold another error, so it cannot vouch for this cell.
    if (std::abs(score) > kLargeScore) gain = std::max(gain, 0.0);
    greatest = std::max(greatest, gain);
    if (std::isnan(own)) {
      own = gain;
    } else {
      others += gain;
    }
  });
  if (others < -1) return {};
  // Any large residual can be blamed on some cause. A cell that looks ordinary needs more
  // witnesses.
  const bool is_far = (imputer.flags(row, column) & kFar) != 0;
  const LocationScale typical = imputer.masked.location_scales[column];
  const double distance = imputer.values(row, column) - typical.centre;
  const bool comes_nearer = std::abs(distance + change) < std::abs(distance);
  return {change, own + others - kPenalty - (is_far && comes_nearer ? 0 : greatest),
          others > kPenalty};
}

bool is_ruined(const Imputer& imputer, Index row, Index ruinous) {
  Index count = 0;
  for (Index j = 0; j < imputer.masked.cols(); ++j) {
    count +=
        (imputer.flags(row, j) & kBad) != 0 || std::abs(imputer.own_score(row, j)) > kLargeScore;
  }
  return count >= ruinous;
}

bool may_be_bad(const Imputer& imputer, Index row, Index column) {
  const auto is_gross = [](std::uint8_t flags) { return (flags & kGross) != 0; };
  const std::uint8_t flags = imputer.flags(row, column);
  // Without some of a coarse column's usual values, the others would fit exactly.
  if ((flags & kMissing) != 0 || imputer.is_covariate(column) ||
      (imputer.masked.coarse[column] != 0 && !is_gross(flags)))
    return false;
  if (imputer.has_edges(column)) return true;
  // There it does no harm, unless two in a row make a false edge.
  return is_gross(flags) && imputer.flags.row(row).unaryExpr(is_gross).count() > 1;
}

/// The clearest first, and each judged again once those are corrected.
bool correct_cells(Imputer& imputer, Index begin, Index end) {
  std::vector<std::tuple<double, Index, Index>> suspects;
  for (Index j = 0; j < imputer.masked.cols(); ++j) {
    for (Index row = begin; row < end; ++row) {
      if ((imputer.flags(row, j) & kBad) != 0) {
        imputer.shift(row, j, best_change(imputer, row, j));
      } else if (may_be_bad(imputer, row, j)) {
        const double gain = correction_of(imputer, row, j).gain;
        if (gain > 0) suspects.emplace_back(-gain, row, j);
      }
    }
  }
  std::sort(suspects.begin(), suspects.end());
  for (const auto& [rank, row, j] : suspects) {
    const Correction correction = correction_of(imputer, row, j);
    if (correction.gain <= 0) continue;
    imputer.shift(row, j, correction.change);
    imputer.flags(row, j) |= correction.is_witnessed ? kBad | kWitnessed : kBad;
  }
  return !suspects.empty();
}

}  // namespace

void flag_errors(Imputer& imputer, Repair& repair) {
  constexpr int kMaxPasses = 3;
  const MaskedTable& masked = imputer.masked;
  imputer.for_each_stretch(30, [&](Index begin, Index end) {
    for (int pass = 0; pass < kMaxPasses && correct_cells(imputer, begin, end);) ++pass;
  });
  Index judged = 0;
  for (Index j = 0; j < masked.cols(); ++j) judged += imputer.is_judged(j) ? 1 : 0;
  const Index ruinous = std::max(Index{3}, judged / 4);
  std::vector<char> ruined(masked.rows());
  imputer.for_each_stretch(2, [&](Index begin, Index end) {
    for (Index row = begin; row < end; ++row)
      ruined[row] = is_ruined(imputer, row, ruinous) ? 1 : 0;
  });
  // Where so much is out of line, it is the model that is wrong.
  if (4 * std::count(ruined.begin(), ruined.end(), 1) >= masked.rows()) {
    imputer.flags = masked.flags;
    return;
  }
  for (Index row = 0; row < masked.rows(); ++row) {
    if (ruined[row] == 0) continue;
    repair.rows.push_back(row);
    // Heavy tails can meet in a quarter of a row by chance, but hardly in half.
    if (is_ruined(imputer, row, judged / 2)) imputer.flags.row(row).setConstant(kWitnessed);
    if (!masked.is_series) imputer.scales[row] = HUGE_VAL;
  }
  for (Index j = 0; j < masked.cols(); ++j) {
    for (Index row = 0; row < masked.rows(); ++row) {
      if (ruined[row] != 0) imputer.flags(row, j) |= kBad;
      if (ruined[row] == 0 && (imputer.flags(row, j) & kBad) != 0) repair.cells.push_back({row, j});
    }
  }
}

}  // namespace fastlingam
