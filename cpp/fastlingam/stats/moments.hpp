// The fourth-moment test that least-squares residuals are independent (Shimizu, Hyvärinen, Hoyer
// and Kano 2006, sections 3 and 5), with the moments' covariance taken under independence.
#pragma once

#include <cstdint>

#include "fastlingam/linalg/matrix.hpp"
#include "fastlingam/runtime/context.hpp"

namespace fastlingam {

struct MomentTest {
  double statistic = 0;
  Index degrees = 0;
  /// How many of the shuffles gave a statistic at least as large.
  Index exceedances = 0;
};

/// The table's columns are in causal order. `full` adds the moments of three and four variables to
/// those of pairs, at a cost of O(n m^4) instead of O(n m^2).
MomentTest moment_test(const Table& table, bool full, Index shuffles, std::uint64_t seed,
                       Context& context);

}  // namespace fastlingam
