#pragma once

#include <deque>

#include "fastlingam/direct/measure.hpp"

namespace fastlingam {

using MeasureFactory = std::unique_ptr<Measure> (*)(const Residuals&);

/// One measure summed over groups, each weighted by its share of the rows (Shimizu 2012, eq. 6).
class PooledMeasure {
 public:
  PooledMeasure(const std::vector<Sample>& samples, MeasureFactory factory, Context& context);

  /// Regresses `chosen` out of the remaining variables, in every group.
  void remove(Index chosen, const Indices& remaining);

  bool scores_both() const { return groups_.front().measure->scores_both(); }
  /// The rough time to screen one pair, in nanoseconds.
  double pair_cost() const { return pair_cost_; }
  double mean_rows() const { return real(rows_) / real(length(groups_)); }

  double recall(Index candidate, const std::vector<bool>& unaffected);
  /// It gets each pair's position and bounds, on any thread.
  using Receiver = std::function<void(Index, const PairHarm&)>;
  void screen(const std::vector<Pair>& pairs, const Receiver& receive);
  double exact(const Pair& pair) const;
  double guess(Index i, Index j) const;
  double squared_correlation(Index i, Index j) const;

 private:
  struct Group {
    Group(const Sample& sample, MeasureFactory factory, double share, Context& context)
        : residuals(sample, context), measure(factory(residuals)), share(share) {}

    Residuals residuals;
    std::unique_ptr<Measure> measure;
    double share;
  };

  template <class Update>
  void update_groups(Index columns, const Update& update);

  Context& context_;
  std::deque<Group> groups_;  // a deque, because each measure refers to its residuals
  Index rows_ = 0;
  double pair_cost_ = 0;
};

}  // namespace fastlingam
