// The likelihood of a table with categories or curves.
#pragma once

#include <optional>

#include "fastlingam/score/block_gram.hpp"
#include "fastlingam/score/local_score.hpp"
#include "fastlingam/score/odds.hpp"

namespace fastlingam {

/// A continuous effect has noise of an unknown law, whose size may follow the parents, and a
/// discrete one has odds. `trust` is the weight of that likelihood against the Gaussian one. There
/// must be one sample, and it and the blocks must outlive the scores.
LocalScores block_scores(const Samples& samples, const std::vector<Block>& blocks, double trust,
                         Context& context);

/// How one parent acts, in standard deviations.
struct TermFit {
  /// From its first columns to the effect's own. With more rows than the parent
  /// has of its own, it is a curve.
  Matrix weights;
  /// Those of the logarithm of the noise's size, on its spreads. Empty if the size is even.
  Vector size_slopes;
  /// The fall in R² if it alone were left out, and its evidence as in BlockGram::Prospects.
  double share = 0;
  double partial_r2 = 0;
  /// Whether it moves the noise's size alone. The evidence is then that of the exact likelihood.
  bool is_only_size = false;
  /// For a discrete effect: what it gains under the odds model alone, less its surcharge.
  std::optional<double> odds_gain = {};
};

struct FamilyFit {
  std::vector<TermFit> terms;
  double residual_variance = 1;
  /// It is 0 unless the rows were weighted for their noise's size.
  double intercept = 0;
  /// Empty unless the effect is discrete.
  OddsFit odds;
};

/// The model behind one of those scores' `nll`.
FamilyFit fit_terms(const LocalScore& score, Index target, const Indices& parents);

}  // namespace fastlingam
