#pragma once

#include "fastlingam/models/var.hpp"

namespace fastlingam {

/// VARMA-LiNGAM (Kawahara, Shimizu and Washio 2011). The columns of its graph are the present, the
/// past values, and then the past noises.
SparseFit fit_varma(const Table& series, const VarOptions& options,
                    const ResidualModel& instantaneous, const Settings& settings, Context& context);

}  // namespace fastlingam
