// LiNGAM's own likelihood: least squares, and noise of an unknown law.
#pragma once

#include "fastlingam/score/column_likelihood.hpp"
#include "fastlingam/score/local_score.hpp"

namespace fastlingam {

/// For the first `variables` columns. Groups have the same parents, but their own weights and
/// noise. The samples must outlive the scores.
LocalScores linear_scores(const Samples& samples, Index variables, Context& context);

/// By group. All the scores of a table share them.
using ColumnLikelihoods = std::shared_ptr<const std::vector<ColumnLikelihood>>;

ColumnLikelihoods column_likelihoods(const Samples& samples, Index variables, Context& context);

/// What least squares leaves of the target in one of the Gram's groups. It is a padded column,
/// which lasts until this thread next asks for one. `blurring` gets the parents whose filled
/// cells blur its shape.
const double* linear_residual(const Gram& gram, Index target, const Indices& parents, Index group,
                              Indices* blurring = nullptr);

}  // namespace fastlingam
