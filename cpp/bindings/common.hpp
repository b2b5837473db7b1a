// What every binding does: view the arrays, release the GIL, call.
#pragma once

#include <pybind11/eigen.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <initializer_list>
#include <string>
#include <utility>

#include "fastlingam/linalg/matrix.hpp"
#include "fastlingam/runtime/context.hpp"

namespace fastlingam::bindings {

namespace py = pybind11;
using namespace pybind11::literals;

using Array = py::array_t<double, py::array::forcecast>;

/// The thread count (0 for the default) and a function for progress reports, or None.
using Resources = std::pair<int, py::object>;

Table view(const Array& array);
std::vector<Table> views(const std::vector<Array>& arrays);

template <class T>
py::array_t<T> to_array(const std::vector<T>& values) {
  return py::array_t<T>(length(values), values.data());
}

template <class T>
std::vector<T> to_vector(const py::object& values) {
  const py::array_t<T, py::array::c_style | py::array::forcecast> array(values);
  return {array.data(), array.data() + array.size()};
}

/// Once the interpreter is shutting down, it ends any other thread that asks for the GIL by
/// unwinding its stack, which C++ cannot survive. This makes such a thread sleep instead, until the
/// process ends.
struct SleepIfEnded {
  SleepIfEnded() = default;
  ~SleepIfEnded();
  SleepIfEnded(const SleepIfEnded&) = delete;
  SleepIfEnded& operator=(const SleepIfEnded&) = delete;

  bool armed = true;
};

/// Returns work(), run with the GIL, from a thread that lacks it.
template <class Work>
auto with_gil(const Work& work) {
  SleepIfEnded while_asking;
  const py::gil_scoped_acquire acquire;
  while_asking.armed = false;
  const SleepIfEnded while_working;
  return work();
}

/// One call into the core. It releases the GIL, but to check for Ctrl-C and report progress.
class Call {
 public:
  explicit Call(const Resources& resources);
  ~Call();
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;

  Context context;

 private:
  PyThreadState* state_;
};

/// Returns work(context), run without the GIL.
template <class Work>
auto run(const Resources& resources, const Work& work) {
  Call call(resources);
  return work(call.context);
}

/// The value that the name stands for.
template <class Value>
Value choice(const py::handle& name, std::initializer_list<std::pair<const char*, Value>> values) {
  const auto text = py::str(name).cast<std::string>();
  for (const auto& [key, value] : values) {
    if (text == key) return value;
  }
  throw std::invalid_argument("unknown option '" + text + "'");
}

void bind_runtime(py::module_& module);
void bind_graph(py::module_& module);
void bind_questions(py::module_& module);
void bind_estimates(py::module_& module);
void bind_blocks(py::module_& module);
void bind_models(py::module_& module);
void bind_ica(py::module_& module);
void bind_stats(py::module_& module);
void bind_bootstrap(py::module_& module);
void bind_independence(py::module_& module);

}  // namespace fastlingam::bindings
