#include "fastlingam/runtime/region.hpp"

#include <system_error>
#include <utility>
#include <vector>

#ifdef _OPENMP
#include <omp.h>
#endif
#ifdef __linux__
#include <sched.h>
#endif

namespace fastlingam {
namespace {

/// Threads that run work(1) to work(count), or as many of those as the system allows.
std::vector<std::thread> start_threads(int count, const std::function<void(int)>& work) {
  std::vector<std::thread> threads;
  threads.reserve(count);
  for (int k = 1; k <= count; ++k) {
    try {
      threads.emplace_back(work, k);
    } catch (const std::system_error&) {
      break;
    }
  }
  return threads;
}

/// OpenMP ends the process if the system refuses it a thread, so this asks first. It asks for twice
/// as many, since a thread still counts for a moment after it is joined.
int threads_allowed(int wanted) {
  std::promise<void> counted;
  const std::shared_future<void> done = counted.get_future();
  std::vector<std::thread> trial = start_threads(2 * wanted, [done](int) { done.wait(); });
  counted.set_value();
  for (std::thread& thread : trial) thread.join();
  return static_cast<int>(trial.size()) / 2;
}

/// LLVM's runtime counts places from that of the thread that opens the region, and so can bind a
/// member to the core of its stand-in. There, members may use all the places instead.
[[maybe_unused]] void leave_shared_place() {
#if defined(__linux__) && defined(KMP_VERSION_MAJOR)
  if (omp_get_proc_bind() == omp_proc_bind_false) return;
  cpu_set_t all;
  CPU_ZERO(&all);
  for (int place = 0; place < omp_get_num_places(); ++place) {
    std::vector<int> cores(omp_get_place_num_procs(place));
    omp_get_place_proc_ids(place, cores.data());
    for (const int core : cores) CPU_SET(core, &all);
  }
  sched_setaffinity(0, sizeof(all), &all);
#endif
}

}  // namespace

Region::Region(int wanted, std::function<void(int)> serve) : serve_(std::move(serve)) {
  const int allowed = threads_allowed(wanted);
  if (allowed < 2) return;
  std::future<int> size = opened_.get_future();
  try {
    host_ = std::thread(&Region::host, this, allowed);
  } catch (const std::system_error&) {
    return;
  }
  size_ = size.get();
}

Region::~Region() {
  closed_.set_value();
  if (host_.joinable()) host_.join();
}

void Region::host(int size) {
  const std::future<void> closed = closed_.get_future();
  // Waiting at the region's own barrier might spin.
  const auto sleep = [&](int members) {
    opened_.set_value(members);
    closed.wait();
  };
#ifdef _OPENMP
  // The load of this moment says nothing of a region that lasts.
  omp_set_dynamic(0);
#pragma omp parallel num_threads(size)
  if (omp_get_thread_num() == 0) {
    sleep(omp_get_num_threads());
  } else {
    leave_shared_place();
    serve_(omp_get_thread_num());
  }
#else
  std::vector<std::thread> members = start_threads(size - 1, serve_);
  sleep(1 + static_cast<int>(members.size()));
  for (std::thread& member : members) member.join();
#endif
}

}  // namespace fastlingam
