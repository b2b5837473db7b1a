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
};

template <class Visit>
void for_each_witness(const Imputer& imputer, Index row, Index column, const Visit& visit) {
  imputer.for_each_score(row, column, [&](double score, double slope, Index v) {
    if (imputer.masked.coarse[v] == 0) visit(score, slope);
  });
}

/// From the centre of the column, so that another error nearby does not lead it astray.
double best_change(const Imputer& imputer, Index row, Index column) {
  double change = imputer.masked.location_scales[column].centre - imputer.values(row, column);
  for (int round = 0; round < kReweightings; ++round) {
    double precision = 0;
    double pull = 0;
    for_each_witness(imputer, row, column, [&](double score, double slope) {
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
  for_each_witness(imputer, row, column,
                   [&](double score, double) { largest = std::max(largest, std::abs(score)); });
  if (largest < kLargeScore) return {};
  const double change = best_change(imputer, row, column);
  double own = NAN;
  double others = 0;
  double greatest = 0;
  for_each_witness(imputer, row, column, [&](double score, double slope) {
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
  return {change, own + others - kPenalty - (is_far && comes_nearer ? 0 : greatest)};
}

bool is_ruined(const Imputer& imputer, Index row, Index ruinous) {
  Index count = 0;
  for (Index j = 0; j < imputer.masked.cols(); ++j) {
    if (imputer.masked.coarse[j] != 0) continue;
    count +=
        (imputer.flags(row, j) & kBad) != 0 || std::abs(imputer.own_score(row, j)) > kLargeScore;
  }
  return count >= ruinous;
}

/// The clearest first, and each judged again once those are corrected.
bool correct_cells(Imputer& imputer, Index begin, Index end) {
  std::vector<std::tuple<double, Index, Index>> suspects;
  for (Index j = 0; j < imputer.masked.cols(); ++j) {
    for (Index row = begin; row < end && imputer.masked.coarse[j] == 0; ++row) {
      if ((imputer.flags(row, j) & kBad) != 0) {
        imputer.shift(row, j, best_change(imputer, row, j));
      } else if ((imputer.flags(row, j) & kMissing) == 0) {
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
    imputer.flags(row, j) |= kBad;
  }
  return !suspects.empty();
}

}  // namespace

Indices flag_bad_cells(Imputer& imputer) {
  constexpr int kMaxPasses = 3;
  imputer.for_each_stretch(30, [&](Index begin, Index end) {
    for (int pass = 0; pass < kMaxPasses && correct_cells(imputer, begin, end);) ++pass;
  });
  const std::vector<char>& coarse = imputer.masked.coarse;
  const Index ruinous = ruinous_count(std::count(coarse.begin(), coarse.end(), 0));
  std::vector<char> ruined(imputer.masked.rows());
  imputer.for_each_stretch(2, [&](Index begin, Index end) {
    for (Index row = begin; row < end; ++row)
      ruined[row] = is_ruined(imputer, row, ruinous) ? 1 : 0;
  });
  Indices rows;
  for (Index row = 0; row < length(ruined); ++row) {
    if (ruined[row] != 0) rows.push_back(row);
  }
  return rows;
}

}  // namespace fastlingam
