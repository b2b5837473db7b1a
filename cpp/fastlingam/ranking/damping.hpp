// Correlations in which a broad programme, such as growth, counts no more than one small module.
#pragma once

#include "fastlingam/regression/sample.hpp"

namespace fastlingam {

/// Each standardised column plus its standardised normal scores, which tames its tails but keeps
/// some of their size. The table's last `covariates` columns are regressed out of the others.
Columns<float> tamed_columns(const Table& table, Index covariates, Context& context);

/// Unit columns whose products are the correlations of the given unit columns, with each eigenvalue
/// w turned into w / (w + ceiling). They have no more rows than columns. Zero columns stay zero.
Columns<float> damped_columns(const Columns<float>& units, double ceiling, Context& context);

}  // namespace fastlingam
