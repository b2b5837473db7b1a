// How many threads this process may usefully run.
#pragma once

#include <string>

namespace fastlingam {

bool has_openmp();

/// The cores that the process may run on, or OMP_THREAD_LIMIT if that is less. More threads than
/// cores would only wait for each other. The environment variable FASTLINGAM_CORES overrides their
/// count, to try many threads on a small machine.
int thread_limit();

/// The cores that the Linux control groups of this process and those above them allow, or 0 for no
/// limit. `root` is where /proc and /sys are.
int quota_of_cores(const std::string& root = "");

/// What CPU affinity, the quota and OpenMP's own settings allow. A forked child gets one, since its
/// siblings want cores too.
int default_thread_count();

}  // namespace fastlingam
