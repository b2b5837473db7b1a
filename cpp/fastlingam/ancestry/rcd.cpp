#include "fastlingam/ancestry/rcd.hpp"

#include <map>
#include <memory>
#include <utility>

#include "fastlingam/ancestry/hsic_regression.hpp"
#include "fastlingam/independence/f_correlation.hpp"
#include "fastlingam/linalg/triangular.hpp"
#include "fastlingam/runtime/dispatch.hpp"
#include "fastlingam/stats/chi_square.hpp"

namespace fastlingam {
namespace {

/// A variable's residual on some others, in each group.
using Residual = std::vector<std::unique_ptr<TestedColumn>>;
using ResidualPointer = std::shared_ptr<const Residual>;

Indices shared_by(const Indices& a, const Indices& b) {
  Indices both;
  std::set_intersection(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(both));
  return both;
}

Residual residual_of(const Samples& samples, Index v, const Indices& given, Bandwidth bandwidth,
                     Context& context) {
  Residual residual;
  for (const Sample& sample : samples)
    residual.push_back(
        std::make_unique<TestedColumn>(residual_on(sample, v, given, context), bandwidth, context));
  return residual;
}

double correlation_of(const TestedColumn& a, const TestedColumn& b) {
  return kernels().dot(a.values(), b.values(), a.rows()) / real(a.rows());
}

bool are_correlated(const Residual& a, const Residual& b, double level) {
  FisherSum sum;
  for (Index g = 0; g < length(a); ++g)
    sum.add(correlation_p_value(correlation_of(*a[g], *b[g]), real(a[g]->rows())));
  return sum.p_value() < level;
}

/// Answers by key, worked out once. Any number of threads may ask.
template <class Value>
class Memo {
 public:
  /// Beyond `room` answers, it forgets them all.
  explicit Memo(Index room) : room_(room) {}

  template <class Make>
  Value get(const std::vector<Indices>& key, const Make& make) {
    {
      const std::lock_guard<std::mutex> lock(mutex_);
      const auto found = known_.find(key);
      if (found != known_.end()) return found->second;
    }
    Value made = make();
    const std::lock_guard<std::mutex> lock(mutex_);
    if (length(known_) >= room_) known_.clear();
    return known_.emplace(key, std::move(made)).first->second;
  }

 private:
  Index room_;
  std::mutex mutex_;
  std::map<std::vector<Indices>, Value> known_;
};

/// The tests on sets of variables. Each depends on the data alone, so it can be made ahead of time.
class SetTests {
 public:
  SetTests(const Samples& samples, const RcdOptions& options, Context& context)
      : samples_(samples),
        options_(options),
        context_(context),
        residuals_(
            std::max(Index{16}, static_cast<Index>(kFactorBudget / 800) / total_rows(samples))) {}

  /// Whether, given their common ancestors, all pairs are correlated and no member is Gaussian.
  bool is_promising(const Indices& set, const Indices& given) {
    for (Index j = 0; j < length(set); ++j) {
      for (Index i = 0; i < j; ++i) {
        const auto test = [&] {
          return are_correlated(*residual(set[i], given), *residual(set[j], given),
                                options_.correlation_level);
        };
        if (!verdicts_.get({{set[i], set[j]}, given}, test)) return false;
      }
    }
    return std::all_of(set.begin(), set.end(), [&](Index v) {
      FisherSum sum;
      const ResidualPointer own = residual(v, given);
      for (const auto& column : *own) sum.add(column->shapiro_p_value());
      return sum.p_value() <= options_.normality_level;
    });
  }

  /// Whether the member's residual on the others is independent of each.
  bool is_sink(Index member, const Indices& others, const Indices& given) {
    return verdicts_.get({{member}, others, given}, [&] {
      std::vector<ResidualPointer> causes;
      for (const Index other : others) causes.push_back(residual(other, given));
      const ResidualPointer own = residual(member, given);
      const auto passes = [&](bool by_hsic) {
        Residual left;
        for (Index g = 0; g < length(samples_); ++g) {
          left.push_back(std::make_unique<TestedColumn>(
              regressed(g, member, *own, others, causes, by_hsic), options_.bandwidth, context_));
        }
        return std::all_of(causes.begin(), causes.end(),
                           [&](const auto& cause) { return are_independent(left, *cause); });
      };
      return passes(false) || (options_.hsic_regression && others.size() > 1 && passes(true));
    });
  }

 private:
  ResidualPointer residual(Index v, const Indices& given) {
    return residuals_.get({{v}, given}, [&] {
      return std::make_shared<const Residual>(
          residual_of(samples_, v, given, options_.bandwidth, context_));
    });
  }

  Columns<double> regressed(Index group, Index member, const Residual& own, const Indices& others,
                            const std::vector<ResidualPointer>& causes, bool by_hsic) const {
    const TestedColumn& target = *own[group];
    const Index count = length(causes);
    std::vector<const TestedColumn*> columns;
    Vector units(count + 1);
    for (Index k = 0; k <= count; ++k) {
      columns.push_back(k < count ? (*causes[k])[group].get() : &target);
      units[k] = columns[k]->scale() * samples_[group].scale[k < count ? others[k] : member];
    }
    const Matrix among = Matrix::NullaryExpr(count, count + 1, [&](Index i, Index j) {
      return i == j ? 1 + 1e-12 : correlation_of(*columns[i], *columns[j]);
    });
    Matrix inverse = among.leftCols(count);
    invert_in_place(inverse);
    const Vector weights = inverse * among.col(count);
    columns.pop_back();
    if (by_hsic) return least_hsic_residual(target, columns, weights, units, context_);
    Columns<double> left(target.rows(), 1);
    std::copy_n(target.values(), target.rows(), left.col(0));
    for (Index k = 0; k < count; ++k)
      kernels().axpy(-weights[k], columns[k]->values(), left.col(0), target.rows());
    return left;
  }

  bool are_independent(const Residual& a, const Residual& b) const {
    const Index groups = length(a);
    if (options_.most_f_correlation) {
      for (Index g = 0; g < groups; ++g) {
        if (f_correlation(a[g]->canonical(), b[g]->canonical(), context_) >=
            *options_.most_f_correlation)
          return false;
      }
      return true;
    }
    const double level = options_.independence_level;
    FisherSum low, high, exact;
    for (Index g = 0; g < groups; ++g) {
      const auto [least, most] = hsic_p_range(*a[g], *b[g], context_);
      low.add(least);
      high.add(most);
    }
    if (low.p_value() > level || high.p_value() < level) return low.p_value() > level;
    for (Index g = 0; g < groups; ++g) exact.add(hsic_test(*a[g], *b[g], context_).p_value);
    return exact.p_value() > level;
  }

  const Samples& samples_;
  const RcdOptions& options_;
  Context& context_;
  Memo<ResidualPointer> residuals_;
  Memo<bool> verdicts_{1 << 20};
};

/// Steps to the next set of its size in lexicographic order, if there is one.
bool advance(Indices& set, Index variables) {
  for (Index k = length(set) - 1; k >= 0; --k) {
    if (set[k] + length(set) - k >= variables) continue;
    std::iota(set.begin() + k, set.end(), set[k] + 1);
    return true;
  }
  return false;
}

class AncestorSearch {
 public:
  AncestorSearch(const Samples& samples, const RcdOptions& options, Context& context)
      : ancestors(samples[0].cols()), tests_(samples, options, context), context_(context) {}

  /// Over all sets of one size. Returns whether it found any ancestor.
  bool pass(Index size) {
    bool changed = false;
    Indices set = first_indices(size);
    for (bool more = size <= length(ancestors); more;) {
      // Each finding changes later tests. Few do, so other threads test the next sets on the
      // chance.
      std::vector<Indices> batch;
      const Index most = context_.threads() > 1 ? 4 * Index{context_.threads()} : 1;
      for (; more && length(batch) < most; more = advance(set, length(ancestors))) {
        if (is_new(set, common_ancestors(set))) batch.push_back(set);
        if (!batch.empty() && batch.back() != set) skipped_.push_back(set);
      }
      context_.poll();
      if (most > 1)
        context_.parallel_for(length(batch), 1e5,
                              [&](Index k) { sinks_of(batch[k], common_ancestors(batch[k])); });
      batch.insert(batch.end(), skipped_.begin(), skipped_.end());
      skipped_.clear();
      std::sort(batch.begin(), batch.end());
      for (const Indices& own : batch) changed = examine(own) || changed;
    }
    return changed;
  }

  std::vector<Indices> ancestors;

 private:
  Indices common_ancestors(const Indices& set) const {
    Indices common = ancestors[set[0]];
    for (const Index v : set) common = shared_by(common, ancestors[v]);
    return common;
  }

  bool is_new(const Indices& set, const Indices& given) const {
    const auto last = tested_given_.find(set);
    return last == tested_given_.end() || last->second != given;
  }

  /// Up to two, or nothing if the set is not worth testing.
  std::optional<Indices> sinks_of(const Indices& set, const Indices& given) {
    if (!tests_.is_promising(set, given)) return std::nullopt;
    Indices sinks;
    for (Index k = 0; k < length(set) && sinks.size() < 2; ++k) {
      const Indices others = without(set, set[k]);
      const auto descends = [&](Index other) { return contains(ancestors[other], set[k]); };
      if (std::any_of(others.begin(), others.end(), descends) ||
          shared_by(others, ancestors[set[k]]) == others)
        continue;
      if (tests_.is_sink(set[k], others, given)) sinks.push_back(set[k]);
    }
    return sinks;
  }

  bool examine(const Indices& set) {
    const Indices given = common_ancestors(set);
    if (!is_new(set, given)) return false;
    const std::optional<Indices> sinks = sinks_of(set, given);
    if (sinks) tested_given_[set] = given;
    if (!sinks || sinks->size() != 1) return false;
    const Index sink = sinks->front();
    ancestors[sink] = distinct(joined<Index>({ancestors[sink], without(set, sink)}));
    return true;
  }

  SetTests tests_;
  Context& context_;
  std::map<Indices, Indices> tested_given_;
  std::vector<Indices> skipped_;
};

}  // namespace

std::vector<Indices> rcd_ancestors(const Samples& samples, const RcdOptions& options,
                                   Context& context) {
  AncestorSearch search(samples, options, context);
  const Index most = std::min(options.most_regressors, samples[0].cols() - 1);
  for (Index regressors = 1; regressors <= most;)
    regressors = search.pass(regressors + 1) ? 1 : regressors + 1;
  return std::move(search.ancestors);
}

RcdGraph rcd_graph(const Samples& samples, const std::vector<Indices>& ancestors,
                   double correlation_level, Context& context) {
  const Index size = length(ancestors);
  const auto residual = [&](Index v, const Indices& given) {
    return residual_of(samples, v, given, Bandwidth::kMedian, context);
  };
  RcdGraph graph{std::vector<Indices>(size), {}};
  std::vector<Residual> noises(size);
  const double cost = 10 * real(total_rows(samples) * size);
  context.parallel_for(size, cost, [&](Index v) {
    for (const Index early : ancestors[v]) {
      if (are_correlated(residual(v, without(ancestors[v], early)),
                         residual(early, shared_by(ancestors[v], ancestors[early])),
                         correlation_level)) {
        graph.parents[v].push_back(early);
      }
    }
    noises[v] = residual(v, graph.parents[v]);
  });
  std::vector<std::vector<std::pair<Index, Index>>> confounded(size);
  context.parallel_for(size, cost / 10, [&](Index i) {
    for (Index j = i + 1; j < size; ++j) {
      const bool joined = contains(graph.parents[i], j) || contains(graph.parents[j], i);
      if (!joined && are_correlated(noises[i], noises[j], correlation_level))
        confounded[i].emplace_back(i, j);
    }
  });
  graph.confounded = joined(confounded);
  return graph;
}

}  // namespace fastlingam
