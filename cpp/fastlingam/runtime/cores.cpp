#include "fastlingam/runtime/cores.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <thread>

#ifdef _OPENMP
#include <omp.h>
#endif
#ifndef _WIN32
#include <pthread.h>
#endif
#ifdef __linux__
#include <sched.h>
#endif

namespace fastlingam {
namespace {

bool forked = false;
#ifndef _WIN32
[[maybe_unused]] const int kForkHandler = pthread_atfork(nullptr, nullptr, [] { forked = true; });
#endif

int number_in_environment(const char* name) {
  const char* text = std::getenv(name);
  return text == nullptr ? 0
                         : static_cast<int>(std::clamp(std::strtol(text, nullptr, 10), 0L, 1024L));
}

/// Version 2 keeps the quota and its period in one file, and version 1 in two.
int quota_in(const std::string& folder) {
  double quota = 0;
  double period = 0;
  if (!(std::ifstream(folder + "/cpu.max") >> quota >> period)) {
    std::ifstream(folder + "/cpu.cfs_quota_us") >> quota;
    std::ifstream(folder + "/cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? static_cast<int>(std::min(1e6, std::ceil(quota / period))) : 0;
}

int core_count() {
  static const int pretended = number_in_environment("FASTLINGAM_CORES");
  if (pretended > 0) return pretended;
#ifdef _OPENMP
  // OpenMP may have bound this thread to one core, and it alone remembers the others.
  return omp_get_num_procs();
#else
#ifdef __linux__
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof(allowed), &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return static_cast<int>(std::max(1U, std::thread::hardware_concurrency()));
#endif
}

}  // namespace

bool has_openmp() {
#ifdef _OPENMP
  return true;
#else
  return false;
#endif
}

int thread_limit() {
#ifdef _OPENMP
  return std::min(core_count(), omp_get_thread_limit());
#else
  return core_count();
#endif
}

int quota_of_cores(const std::string& root) {
  int least = 0;
  std::ifstream groups(root + "/proc/self/cgroup");
  // Each line is a number, the controllers (none in version 2), and the group's path.
  for (std::string number, controllers, path; std::getline(groups, number, ':') &&
                                              std::getline(groups, controllers, ':') &&
                                              std::getline(groups, path);) {
    if (!controllers.empty() && ("," + controllers + ",").find(",cpu,") == std::string::npos)
      continue;
    const std::string mount =
        root + (controllers.empty() ? "/sys/fs/cgroup" : "/sys/fs/cgroup/cpu");
    for (std::size_t end = path.size(); end != std::string::npos; end = path.rfind('/')) {
      path.resize(end);
      const int quota = quota_in(mount + path);
      if (quota > 0 && (least == 0 || quota < least)) least = quota;
    }
  }
  return least;
}

int default_thread_count() {
  if (forked) return 1;
  static const int quota = quota_of_cores();
#ifdef _OPENMP
  const int wanted = omp_get_max_threads();
#else
  static const int wanted = number_in_environment("OMP_NUM_THREADS");
#endif
  int threads = thread_limit();
  for (const int limit : {quota, wanted}) threads = limit > 0 ? std::min(threads, limit) : threads;
  return threads;
}

}  // namespace fastlingam
