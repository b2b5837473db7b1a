#include "fastlingam/direct/pooled_measure.hpp"

#include "fastlingam/runtime/errors.hpp"

namespace fastlingam {

template <class Update>
void PooledMeasure::update_groups(Index columns, const Update& update) {
  const Index count = length(groups_);
  // Many groups share out the threads among themselves; few leave them to their columns.
  const double cost =
      count >= 4 * Index{context_.threads()} ? pair_cost_ * real(columns) / real(count) : 0;
  context_.parallel_for(count, cost, [&](Index g) {
    Measure& measure = *groups_[g].measure;
    in_group(g, count, [&] {
      update(groups_[g].residuals, [&](Index j) { measure.refresh(j, context_); }, measure.cost());
    });
  });
}

PooledMeasure::PooledMeasure(const std::vector<Sample>& samples, MeasureFactory factory,
                             Context& context)
    : context_(context) {
  for (const Sample& sample : samples) rows_ += sample.rows();
  for (const Sample& sample : samples) {
    groups_.emplace_back(sample, factory, real(sample.rows()) / real(rows_), context);
    pair_cost_ += 2 * groups_.back().measure->cost();
  }
  update_groups(samples.front().cols(),
                [&](Residuals& residuals, const Residuals::Visitor& visit, double cost) {
                  residuals.start(visit, cost, context_);
                });
}

void PooledMeasure::remove(Index chosen, const Indices& remaining) {
  update_groups(length(remaining),
                [&](Residuals& residuals, const Residuals::Visitor& visit, double cost) {
                  residuals.remove(chosen, remaining, visit, cost, context_);
                });
}

double PooledMeasure::recall(Index candidate, const std::vector<bool>& unaffected) {
  double sum = 0;
  for (Group& group : groups_) sum += group.share * group.measure->recall(candidate, unaffected);
  return sum;
}

std::vector<PairHarm> PooledMeasure::screen(const std::vector<Pair>& pairs) {
  std::vector<std::vector<std::optional<PairHarm>>> ready;
  ready.reserve(groups_.size());
  for (const Group& group : groups_)
    ready.push_back(group.measure->screen_together(pairs, context_));
  const auto is_ready = [&](Index g, Index k) { return !ready[g].empty() && ready[g][k]; };
  std::vector<PairHarm> sums(pairs.size());
  const auto add_up = [&](Index k) {
    PairHarm sum;
    for (Index g = 0; g < length(groups_); ++g) {
      const Group& group = groups_[g];
      const PairHarm harm =
          is_ready(g, k) ? *ready[g][k] : group.measure->screen(pairs[k], context_);
      sum.to_candidate.low += group.share * harm.to_candidate.low;
      sum.to_candidate.high += group.share * harm.to_candidate.high;
      sum.to_partner.low += group.share * harm.to_partner.low;
      sum.to_partner.high += group.share * harm.to_partner.high;
    }
    sums[k] = sum;
  };
  Indices costly;
  for (Index k = 0; k < length(pairs); ++k) {
    Index g = 0;
    while (g < length(groups_) && is_ready(g, k)) ++g;
    g == length(groups_) ? add_up(k) : costly.push_back(k);
  }
  context_.parallel_for(length(costly), pair_cost_, [&](Index k) { add_up(costly[k]); });
  return sums;
}

double PooledMeasure::exact(const Pair& pair) const {
  double sum = 0;
  for (const Group& group : groups_) sum += group.share * group.measure->exact(pair, context_);
  return sum;
}

double PooledMeasure::guess(Index i, Index j) const {
  double sum = 0;
  for (const Group& group : groups_) {
    sum += group.share * group.measure->guess(group.residuals.correlation(i, j));
  }
  return sum;
}

double PooledMeasure::squared_correlation(Index i, Index j) const {
  double sum = 0;
  for (const Group& group : groups_) sum += group.share * square(group.residuals.correlation(i, j));
  return sum;
}

}  // namespace fastlingam
