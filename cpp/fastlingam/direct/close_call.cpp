#include "fastlingam/direct/close_call.hpp"

namespace fastlingam {
namespace {

// Harms that differ by less than these are tied, and only rounding tells them apart.
constexpr double kTie = 1e-10;
constexpr double kMinDifference = 1e-26;

double width(const BoundedHarm* term) { return term->harm.high - term->harm.low; }

/// Rounding keeps the order of sums that are taken in the same order, so these need no slack.
Bounds total(const std::vector<BoundedHarm>& terms) {
  Bounds sum;
  for (const BoundedHarm& term : terms) {
    sum.low += term.harm.low;
    sum.high += term.harm.high;
  }
  return sum;
}

}  // namespace

Index least_total_harm(std::vector<std::vector<BoundedHarm>> lists, const PooledMeasure& measure,
                       Context& context) {
  Indices contenders = first_indices(length(lists));
  std::vector<Bounds> totals(lists.size());
  for (Index batch = 4;; batch += batch / 2) {
    for (const Index c : contenders) totals[c] = total(lists[c]);
    const Index best =
        *std::min_element(contenders.begin(), contenders.end(),
                          [&](Index a, Index b) { return totals[a].high < totals[b].high; });
    const double bar = totals[best].high * (1 + kTie) + kMinDifference;
    const auto beaten = [&](Index c) { return totals[c].low > bar; };
    contenders.erase(std::remove_if(contenders.begin(), contenders.end(), beaten),
                     contenders.end());

    std::vector<BoundedHarm*> open;
    for (const Index c : contenders) {
      for (BoundedHarm& term : lists[c]) {
        if (!term.exact) open.push_back(&term);
      }
    }
    if (contenders.size() == 1 || open.empty()) return contenders.front();
    const Index count = std::min(length(open), batch * length(contenders));
    std::nth_element(
        open.begin(), open.begin() + count - 1, open.end(),
        [](const BoundedHarm* a, const BoundedHarm* b) { return width(a) > width(b); });
    context.parallel_for(count, 2 * measure.pair_cost(), [&](Index k) {
      const double harm = measure.exact(open[k]->pair);
      open[k]->harm = {harm, harm};
      open[k]->exact = true;
    });
  }
}

}  // namespace fastlingam
