// Reads the frozen dataclasses in _input/model.py, which mirror the core's option structs.
#pragma once

#include "bindings/common.hpp"
#include "fastlingam/ica/fixed_point.hpp"
#include "fastlingam/models/model.hpp"

namespace fastlingam::bindings {

Correction correction_from(const py::handle& name);
PruneOptions pruning_from(const py::handle& options);
FastIcaOptions fast_ica_from(const py::handle& options);
Model model_from(const py::handle& options);

}  // namespace fastlingam::bindings
