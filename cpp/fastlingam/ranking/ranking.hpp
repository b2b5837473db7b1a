// A ranking of all pairs, for tables on which no direction can be read from the noise.
#pragma once

#include "fastlingam/regression/redundant_columns.hpp"

namespace fastlingam {

struct RankingOptions {
  /// The only columns that may be causes, in increasing order. Empty means all.
  Indices regulators = {};
  /// This many of the table's last columns are regressed out of the others, and are in no pair.
  Index covariates = 0;
  Index top = 100000;
};

struct RankedPair {
  float score;
  std::int32_t cause;
  std::int32_t effect;
};

struct Ranking {
  /// Best first, and each with a positive score.
  std::vector<RankedPair> pairs;
  /// They are in no pair.
  RedundantColumns redundant;
};

/// A pair's score is its share of its effect's squared, damped correlations with all the causes,
/// averaged over the columns most like that effect. With no regulators, it is multiplied by its
/// cause's mean score. The memory follows the table and `top`.
Ranking rank_edges(const Table& table, const RankingOptions& options, Context& context);

}  // namespace fastlingam
