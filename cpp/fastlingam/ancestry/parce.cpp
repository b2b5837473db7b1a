#include "fastlingam/ancestry/parce.hpp"

#include <cmath>
#include <memory>

#include "fastlingam/ancestry/tested_column.hpp"
#include "fastlingam/independence/f_correlation.hpp"

namespace fastlingam {
namespace {

using ColumnPointer = std::unique_ptr<TestedColumn>;

struct Contender {
  Index variable;
  Indices predictors;
  ColumnPointer residual = nullptr;
  /// The dependence of its residual on the predictors, and a quick figure that is surely lower.
  double dependence = HUGE_VAL;
  double at_least = 0;
  bool is_independent = false;
};

class SinkSearch {
 public:
  SinkSearch(const Sample& sample, const ParceOptions& options, Context& context)
      : sample_(sample), options_(options), context_(context), columns_(sample.cols()) {
    context.parallel_for(sample.cols(), 500 * real(sample.rows()), [&](Index j) {
      columns_[j] = tested(residual_on(sample, j, {}, context));
      if (!options.most_f_correlation) columns_[j]->hsic_factor(false);
    });
  }

  /// The candidate whose residual is least dependent, or -1 if even that is too dependent.
  Index next_sink(std::vector<Contender> candidates) const {
    // The user's regressor is one object.
    const double cost = 200 * real(sample_.rows());
    context_.parallel_for(length(candidates), options_.regressor ? 0 : cost, [&](Index k) {
      candidates[k].residual = tested(residual_of(candidates[k]));
    });
    context_.parallel_for(length(candidates), cost, [&](Index k) { screen(candidates[k]); });
    std::stable_sort(
        candidates.begin(), candidates.end(),
        [](const Contender& a, const Contender& b) { return a.at_least < b.at_least; });
    const Contender* best = candidates.data();
    for (Contender& candidate : candidates) {
      if (candidate.at_least > best->dependence || candidate.at_least == HUGE_VAL) break;
      judge(candidate);
      if (std::pair(candidate.dependence, candidate.variable) <
          std::pair(best->dependence, best->variable))
        best = &candidate;
    }
    return best->is_independent ? best->variable : -1;
  }

 private:
  ColumnPointer tested(Columns<double> values) const {
    return std::make_unique<TestedColumn>(std::move(values), Bandwidth::kMedian, context_);
  }

  Columns<double> residual_of(const Contender& candidate) const {
    if (!options_.regressor)
      return residual_on(sample_, candidate.variable, candidate.predictors, context_);
    const auto centred = [&](Index j) -> Vector {
      return sample_.scale[j] * sample_.values.vector(j);
    };
    Matrix predictors(sample_.rows(), length(candidate.predictors));
    for (Index k = 0; k < predictors.cols(); ++k)
      predictors.col(k) = centred(candidate.predictors[k]);
    const Vector target = centred(candidate.variable);
    const Vector predicted = options_.regressor(predictors, target);
    if (predicted.size() != target.size() || !predicted.allFinite()) {
      throw std::invalid_argument("the regressor must predict one finite number for each row");
    }
    Columns<double> residual(sample_.rows(), 1);
    residual.vector(0) = target - predicted;
    return residual;
  }

  void screen(Contender& candidate) const {
    if (options_.most_f_correlation) {
      for (const Index j : candidate.predictors) {
        candidate.at_least = std::max(
            candidate.at_least,
            f_correlation(columns_[j]->canonical(), candidate.residual->canonical(), context_));
      }
    } else if (candidate.predictors.size() > 1) {
      FisherSum sum;
      for (const Index j : candidate.predictors)
        sum.add(hsic_p_range(*columns_[j], *candidate.residual, context_).second);
      candidate.at_least = sum.statistic();
    }
  }

  void judge(Contender& candidate) const {
    if (options_.most_f_correlation) {
      candidate.dependence = candidate.at_least;
      candidate.is_independent = candidate.dependence < *options_.most_f_correlation;
      return;
    }
    candidate.residual->hsic_factor(false);
    std::vector<HsicTest> tests(candidate.predictors.size());
    context_.parallel_for(length(tests), 100 * real(sample_.rows()), [&](Index k) {
      tests[k] = hsic_test(*columns_[candidate.predictors[k]], *candidate.residual, context_);
    });
    FisherSum sum;
    for (const HsicTest& test : tests) sum.add(test.p_value);
    candidate.dependence = tests.size() == 1 ? tests[0].statistic : sum.statistic();
    candidate.is_independent = sum.p_value() >= options_.level / real(sample_.cols() - 1);
  }

  const Sample& sample_;
  const ParceOptions& options_;
  Context& context_;
  std::vector<ColumnPointer> columns_;
};

}  // namespace

Indices parce_sinks(const Sample& sample, const ParceOptions& options, const Knowledge& knowledge,
                    Context& context) {
  Progress progress(context, sample.cols());
  const SinkSearch search(sample, options, context);
  Indices remaining = first_indices(sample.cols());
  Indices sinks;
  while (remaining.size() > 1) {
    const Indices possible = possible_sinks(knowledge, remaining);
    std::vector<Contender> candidates;
    for (const Index v : possible) {
      candidates.push_back({v, without(possible.size() == 1 ? remaining : possible, v)});
    }
    const Index sink = search.next_sink(std::move(candidates));
    if (sink < 0) return sinks;
    sinks.insert(sinks.begin(), sink);
    remaining.erase(std::find(remaining.begin(), remaining.end(), sink));
    progress.advance();
  }
  return joined<Index>({remaining, sinks});
}

}  // namespace fastlingam
