// Reads the frozen dataclasses that mirror the core's option structs, as in _input/model.py.
#pragma once

#include "bindings/common.hpp"
#include "fastlingam/ica/fixed_point.hpp"
#include "fastlingam/models/model.hpp"

namespace fastlingam::bindings {

Bandwidth bandwidth_from(const py::handle& name);
Correction correction_from(const py::handle& name);
PruneOptions pruning_from(const py::handle& options);
FastIcaOptions fast_ica_from(const py::handle& options);
std::vector<Kind> kinds_from(const py::handle& names);
Model model_from(const py::handle& options);

}  // namespace fastlingam::bindings
