// Options arrive as plain dictionaries, which can be pickled and sent to other machines.
#pragma once

#include "bindings/common.hpp"
#include "fastlingam/models/model.hpp"

namespace fastlingam::bindings {

Correction correction_from(const py::handle& name);
PruneOptions pruning_from(const py::dict& options);
Model model_from(const py::dict& options);

}  // namespace fastlingam::bindings
