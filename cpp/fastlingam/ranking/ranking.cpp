#include "fastlingam/ranking/ranking.hpp"

#include <cmath>
#include <stdexcept>
#include <tuple>
#include <utility>

#include "fastlingam/ranking/damping.hpp"
#include "fastlingam/runtime/dispatch.hpp"
#include "fastlingam/search/leaders.hpp"

namespace fastlingam {
namespace {

// Both were chosen on expression data of E. coli, and on two simulated sets.
constexpr double kCeiling = 5;
constexpr Index kNeighbours = 20;
/// Shares among fewer causes say nothing, so all columns then set the scale.
constexpr Index kMinCausesForShares = 3;
/// A block stays in the second cache while tiles stream past.
constexpr Index kBlock = 96;
constexpr Index kTile = 60;

using Tile = Eigen::Array<double, kBlock, kTile>;
using Floats = Eigen::Array<float, Eigen::Dynamic, Eigen::Dynamic>;

Index blocks_in(Index count, Index size) { return (count + size - 1) / size; }

struct Surroundings {
  /// By column: those most like it, the likest first.
  std::vector<CandidateList> neighbours;
  /// By column: its summed squared correlations with the other columns that count.
  Vector totals;
};

/// The only work on all pairs of columns.
Surroundings surroundings_of(const Columns<float>& units, const Eigen::ArrayXd& counts,
                             Progress& progress, Context& context) {
  // Sums of whole numbers have the same bits in any order.
  constexpr double kFixedPoint = 0x1p40;
  const Index size = units.cols();
  Leaders leaders(size, kNeighbours, 1e-30);
  std::vector<std::atomic<std::int64_t>> totals(size);
  const Index blocks = blocks_in(size, kBlock);
  context.parallel_for(blocks, 0.01 * real(kBlock * size * units.rows()), [&](Index task) {
    const Index first = task * kBlock;
    const Index count = std::min(kBlock, size - first);
    Eigen::ArrayXd own = Eigen::ArrayXd::Zero(count);
    for (Index begin = first; begin < size; begin += kTile) {
      const Index width = std::min(kTile, size - begin);
      Tile squares = Tile::Zero();
      kernels().f32.cross(units.panel(0, first, count), units.panel(0, begin, width),
                          units.padded_rows(), false, squares.data(), kBlock);
      squares = squares.square();
      Eigen::Array<double, kBlock, 1> bars;
      for (Index i = 0; i < count; ++i) bars[i] = leaders.bar(first + i);
      for (Index j = begin; j < begin + width; ++j) {
        const Index earlier = std::min(count, j - first);
        const auto column = squares.col(j - begin).head(earlier);
        if (earlier == 0) continue;
        if (counts[j] != 0) own.head(earlier) += column;
        totals[j] += static_cast<std::int64_t>(kFixedPoint *
                                               (column * counts.segment(first, earlier)).sum());
        const double bar = leaders.bar(j);
        // The margin covers the rounding to single precision.
        if ((1.001 * column - bars.head(earlier).min(bar)).maxCoeff() < 0) continue;
        for (Index i = 0; i < earlier; ++i) {
          const auto likeness = static_cast<float>(column[i]);
          if (likeness >= bars[i]) leaders.offer(first + i, {j, likeness});
          if (likeness >= bar) leaders.offer(j, {first + i, likeness});
        }
      }
      context.poll();
    }
    for (Index i = 0; i < count; ++i)
      totals[first + i] += static_cast<std::int64_t>(kFixedPoint * own[i]);
    progress.advance();
  });
  Surroundings found{leaders.take(), Vector(size)};
  context.parallel_for(size, 300, [&](Index j) {
    std::sort(found.neighbours[j].begin(), found.neighbours[j].end(), stronger);
    found.totals[j] = real(totals[j]) / kFixedPoint;
  });
  return found;
}

bool comes_first(const RankedPair& a, const RankedPair& b) {
  return std::tuple(b.score, a.cause, a.effect) < std::tuple(a.score, b.cause, b.effect);
}

/// The best pairs so far. The outcome does not depend on the order in which they come.
class BestPairs {
 public:
  explicit BestPairs(Index count) : count_(count) {}

  /// No pair with a lower score can join.
  float bar() const { return bar_.load(std::memory_order_relaxed); }

  void add(const std::vector<RankedPair>& more) {
    const std::lock_guard<std::mutex> lock(mutex_);
    pairs_.insert(pairs_.end(), more.begin(), more.end());
    if (length(pairs_) / 2 > count_) trim();
  }

  std::vector<RankedPair> take() {
    if (length(pairs_) > count_) trim();
    std::sort(pairs_.begin(), pairs_.end(), comes_first);
    return std::move(pairs_);
  }

 private:
  void trim() {
    std::nth_element(pairs_.begin(), pairs_.begin() + count_ - 1, pairs_.end(), comes_first);
    pairs_.resize(count_);
    bar_.store(pairs_.back().score, std::memory_order_relaxed);
  }

  Index count_;
  std::vector<RankedPair> pairs_;
  std::atomic<float> bar_{std::numeric_limits<float>::min()};
  std::mutex mutex_;
};

/// Scores a block of causes against all effects, which have a column each.
class Scorer {
 public:
  Scorer(const Columns<float>& units, Surroundings around, double counted, Context& context)
      : units_(units),
        around_(std::move(around)),
        counted_(counted),
        context_(context),
        shares_(kBlock, units.cols()),
        scores_(kBlock, units.cols()) {}

  void rank(const Indices& causes, bool favours_hubs, BestPairs& best) {
    share(causes);
    const Eigen::ArrayXf means = borrow(causes);
    for_each_tile(2 * real(kBlock), [&](Index begin, Index end) {
      std::vector<RankedPair> found;
      const float bar = best.bar();
      for (Index j = begin; j < end; ++j) {
        for (Index k = 0; k < length(causes); ++k) {
          const float score = scores_(k, j) * (favours_hubs ? means[k] : 1);
          if (score < bar) continue;
          found.push_back(
              {score, static_cast<std::int32_t>(causes[k]), static_cast<std::int32_t>(j)});
        }
      }
      if (!found.empty()) best.add(found);
    });
  }

 private:
  template <class Work>
  void for_each_tile(double cost_per_effect, const Work& work) const {
    context_.parallel_for(
        blocks_in(units_.cols(), kTile), cost_per_effect * real(kTile),
        [&](Index tile) { work(tile * kTile, std::min(units_.cols(), (tile + 1) * kTile)); });
  }

  void share(const Indices& causes) {
    Columns<float> block(units_.rows(), length(causes));
    for (Index k = 0; k < length(causes); ++k) block.vector(k) = units_.vector(causes[k]);
    for_each_tile(0.02 * real(kBlock * units_.rows()), [&](Index begin, Index end) {
      Tile products = Tile::Zero();
      kernels().f32.cross(block.panel(), units_.panel(0, begin, end - begin), units_.padded_rows(),
                          false, products.data(), kBlock);
      for (Index j = begin; j < end; ++j) {
        const double mean = std::max(around_.totals[j] / counted_, 1e-30);
        shares_.col(j) = (products.col(j - begin).square() / mean).cast<float>();
        if (contains(causes, j)) shares_(position_in(causes, j), j) = 0;
      }
    });
  }

  /// Returns each cause's mean score.
  Eigen::ArrayXf borrow(const Indices& causes) {
    Floats sums(kBlock, blocks_in(units_.cols(), kTile));
    for_each_tile(0.3 * real(kBlock * kNeighbours), [&](Index begin, Index end) {
      for (Index j = begin; j < end; ++j) {
        Eigen::Array<float, kBlock, 1> sum = shares_.col(j);
        float weights = 1;
        for (const Candidate& near : around_.neighbours[j]) {
          sum += near.partial_r2 * shares_.col(near.variable);
          weights += near.partial_r2;
        }
        scores_.col(j) = sum / weights;
        if (contains(causes, j)) scores_(position_in(causes, j), j) = 0;
      }
      sums.col(begin / kTile) = scores_.middleCols(begin, end - begin).rowwise().sum();
    });
    return sums.rowwise().sum() / static_cast<float>(units_.cols());
  }

  const Columns<float>& units_;
  Surroundings around_;
  double counted_;
  Context& context_;
  Floats shares_, scores_;
};

}  // namespace

Ranking rank_edges(const Table& table, const RankingOptions& options, Context& context) {
  const Index size = table.cols - options.covariates;
  const Indices& regulators = options.regulators;
  if (options.covariates < 0 || size < 1 || options.top < 1 || regulators != distinct(regulators) ||
      !all_in(regulators, [&](Index j) { return j >= 0 && j < size; })) {
    throw std::invalid_argument("the options of the ranking do not fit the table");
  }
  Ranking ranking{{}, redundant_columns({table}, options.covariates, regulators, context)};
  const Indices left_out = ranking.redundant.all();
  Indices kept, causes;
  for (Index j = 0; j < table.cols; ++j) {
    if (contains(left_out, j)) continue;
    if (j < size && (regulators.empty() || contains(regulators, j))) causes.push_back(length(kept));
    kept.push_back(j);
  }
  if (causes.empty()) return ranking;
  Table used = table;
  used.cols = length(kept);
  used.columns = kept.data();
  const Index count = used.cols - options.covariates;

  Progress progress(context, 1 + blocks_in(count, kBlock) + blocks_in(length(causes), kBlock));
  const Columns<float> units =
      damped_columns(tamed_columns(used, options.covariates, context), kCeiling, context);
  progress.advance();
  Eigen::ArrayXd counts =
      Eigen::ArrayXd::Constant(count, length(causes) < kMinCausesForShares ? 1 : 0);
  counts(causes) = 1;
  Scorer scorer(units, surroundings_of(units, counts, progress, context), counts.sum(), context);
  BestPairs best(options.top);
  for (Index first = 0; first < length(causes); first += kBlock) {
    const Index end = std::min(length(causes), first + kBlock);
    scorer.rank({causes.begin() + first, causes.begin() + end}, regulators.empty(), best);
    progress.advance();
  }
  ranking.pairs = best.take();
  for (RankedPair& pair : ranking.pairs) {
    pair.cause = static_cast<std::int32_t>(kept[pair.cause]);
    pair.effect = static_cast<std::int32_t>(kept[pair.effect]);
  }
  return ranking;
}

}  // namespace fastlingam
