// The choice of instruction set at run time.
#pragma once

#include <type_traits>
#include <vector>

#include "fastlingam/kernels/kernels.hpp"

namespace fastlingam {

/// The kernel tables that this build has and this CPU can run, slowest first.
std::vector<const Kernels*> available_kernels();

/// The fastest available table, or the one that the environment variable FASTLINGAM_ISA names.
const Kernels& kernels();

template <class T>
const TypedKernels<T>& typed_kernels() {
  if constexpr (std::is_same_v<T, float>) {
    return kernels().f32;
  } else {
    return kernels().f64;
  }
}

}  // namespace fastlingam
