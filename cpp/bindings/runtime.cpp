#include "bindings/common.hpp"
#include "fastlingam/runtime/dispatch.hpp"
#include "fastlingam/runtime/errors.hpp"

namespace fastlingam::bindings {
namespace {

// The thread that shuts the interpreter down is the one that goes on running.
std::atomic<std::thread::id> main_thread;

[[gnu::noinline]] void take_gil(PyThreadState* state) {
  SleepIfEnded guard;
  PyEval_RestoreThread(state);
  guard.armed = false;
}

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
    const py::object raised = type(error.pattern, error.columns, error.group);
    raised.attr("fault") = error.fault;
    py::set_error(type, raised);
  }
}

// While `traced` runs a function, these receive the loops of every call that its thread makes.
thread_local Trace* active_trace = nullptr;
thread_local int traced_cores = 0;

/// Calls the function, planning for this many cores. Returns each loop's place in the source, team,
/// serial time before it, and tasks' times.
py::list traced(const py::function& function, int cores) {
  Trace trace;
  {
    const auto stop = [](Trace* /*trace*/) { active_trace = nullptr; };
    const std::unique_ptr<Trace, decltype(stop)> tracing(active_trace = &trace, stop);
    traced_cores = std::max(cores, 1);
    function();
  }
  py::list loops;
  for (const auto& [site, team, serial, tasks] : trace) {
    loops.append(py::make_tuple(site.file, site.line, team, serial, to_array(tasks)));
  }
  return loops;
}

Context::Callback callback_for(const py::object& report) {
  return [&report](Index done, Index total) {
    with_gil([&] {
      if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      if (total > 0 && !report.is_none()) report(done, total);
    });
  };
}

}  // namespace

SleepIfEnded::~SleepIfEnded() {
  while (armed && Py_IsInitialized() == 0 && std::this_thread::get_id() != main_thread) {
    std::this_thread::sleep_for(std::chrono::hours(1));
  }
}

Call::Call(const Resources& resources)
    : context(resources.first, callback_for(resources.second)), state_(PyEval_SaveThread()) {
  if (active_trace != nullptr) context.trace_into(*active_trace, traced_cores);
}

Call::~Call() { take_gil(state_); }

void bind_runtime(py::module_& module) {
  module.attr("__version__") = FASTLINGAM_VERSION;
  const py::exception<DataError> data_error(module, "DataError", PyExc_ValueError);
  py::register_local_exception_translator(translate_data_error);
  module.def("configuration", configuration);
  module.def("traced", traced);
  py::module_::import("atexit").attr("register")(
      py::cpp_function([] { main_thread = std::this_thread::get_id(); }));
}

}  // namespace fastlingam::bindings
