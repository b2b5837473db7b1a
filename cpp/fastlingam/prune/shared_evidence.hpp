#pragma once

#include "fastlingam/search/order_search.hpp"

namespace fastlingam {

/// Each group's own parents, after a search of these samples: by group and then by variable, as
/// columns in increasing order. An edge is likelier in one group the more of the others have it, as
/// far as the groups turn out to share their edges.
std::vector<std::vector<Indices>> parents_by_group(const Samples& samples,
                                                   const OrderSearch& search, Context& context);

}  // namespace fastlingam
