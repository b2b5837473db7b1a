#include "bindings/common.hpp"

namespace fastlingam::bindings {

Table view(const Array& array) {
  constexpr auto kItem = static_cast<Index>(sizeof(double));
  if (array.ndim() != 2 || array.strides(0) % kItem != 0 || array.strides(1) % kItem != 0) {
    throw std::invalid_argument("expected an aligned two-dimensional array");
  }
  return {array.data(), array.shape(0), array.shape(1), array.strides(0) / kItem,
          array.strides(1) / kItem};
}

std::vector<Table> views(const std::vector<Array>& arrays) {
  std::vector<Table> tables;
  tables.reserve(arrays.size());
  for (const Array& array : arrays) tables.push_back(view(array));
  return tables;
}

}  // namespace fastlingam::bindings

PYBIND11_MODULE(_core, module) {
  using namespace fastlingam::bindings;
  bind_runtime(module);
  bind_graph(module);
  bind_questions(module);
  bind_estimates(module);
  bind_blocks(module);
  bind_models(module);
  bind_ica(module);
  bind_stats(module);
  bind_bootstrap(module);
  bind_independence(module);
}
