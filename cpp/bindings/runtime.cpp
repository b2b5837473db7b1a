#include "bindings/common.hpp"
#include "fastlingam/runtime/dispatch.hpp"
#include "fastlingam/runtime/errors.hpp"

namespace fastlingam::bindings {
namespace {

py::dict configuration() {
  py::list available;
  for (const Kernels* table : available_kernels()) available.append(table->name);
#ifdef EIGEN_VERSION_STRING
  const std::string eigen = EIGEN_VERSION_STRING;
#else
  const std::string eigen =
      "3." + std::to_string(EIGEN_MAJOR_VERSION) + "." + std::to_string(EIGEN_MINOR_VERSION);
#endif
  return py::dict("instruction_set"_a = kernels().name, "available_instruction_sets"_a = available,
                  "threads"_a = default_thread_count(), "openmp"_a = has_openmp(),
                  "compiler"_a = FASTLINGAM_COMPILER, "eigen"_a = eigen);
}

void translate_data_error(std::exception_ptr pointer) {
  try {
    if (pointer) std::rethrow_exception(std::move(pointer));
  } catch (const DataError& error) {
    const py::object type = py::module_::import("fastlingam._core").attr("DataError");
    py::set_error(type, type(error.pattern, error.columns, error.group));
  }
}

}  // namespace

void bind_runtime(py::module_& module) {
  module.attr("__version__") = FASTLINGAM_VERSION;
  const py::exception<DataError> data_error(module, "DataError", PyExc_ValueError);
  py::register_local_exception_translator(translate_data_error);
  module.def("configuration", configuration);
}

}  // namespace fastlingam::bindings
