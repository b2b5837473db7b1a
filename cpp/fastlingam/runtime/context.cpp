#include "fastlingam/runtime/context.hpp"

#include <algorithm>
#include <cmath>
#include <exception>
#include <fstream>
#include <mutex>
#include <utility>
#include <vector>

#include "fastlingam/runtime/errors.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif
#ifndef _WIN32
#include <pthread.h>
#endif

namespace fastlingam {
namespace {

using Clock = std::chrono::steady_clock;

constexpr auto kCallbackInterval = std::chrono::milliseconds(50);
// Costs in nanoseconds: the least work worth a thread, one trip to the queue, one look at the
// clock.
constexpr double kCostPerThread = 8e3;
constexpr double kCostPerChunk = 2e3;
constexpr double kCostPerPoll = 1e5;

thread_local bool inside_team = false;

// After fork(), libgomp would wait for ever for the parent's threads.
bool forked = false;
#ifndef _WIN32
[[maybe_unused]] const int kForkHandler = pthread_atfork(nullptr, nullptr, [] { forked = true; });
#endif

/// The CPUs that a Linux control group (version 2, then 1) allows, or 0 for no limit.
[[maybe_unused]] int container_quota() {
  double quota = 0;
  double period = 0;
  if (!(std::ifstream("/sys/fs/cgroup/cpu.max") >> quota >> period)) {
    std::ifstream("/sys/fs/cgroup/cpu/cpu.cfs_quota_us") >> quota;
    std::ifstream("/sys/fs/cgroup/cpu/cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? static_cast<int>(std::ceil(quota / period)) : 0;
}

int place_in_team() {
#ifdef _OPENMP
  return omp_get_thread_num();
#else
  return 0;
#endif
}

Index calls_within(double budget, double cost) {
  return static_cast<Index>(std::max(1.0, budget / std::max(cost, 1.0)));
}

}  // namespace

bool has_openmp() {
#ifdef _OPENMP
  return true;
#else
  return false;
#endif
}

int default_thread_count() {
#ifdef _OPENMP
  if (forked) return 1;
  static const int quota = container_quota();
  const int threads = std::min(omp_get_max_threads(), omp_get_num_procs());
  return quota > 0 ? std::min(threads, quota) : threads;
#else
  return 1;
#endif
}

Context::Context(int threads, Callback callback)
    : threads_(threads > 0 ? threads : default_thread_count()), callback_(std::move(callback)) {}

int Context::threads() const { return inside_team || forked || !has_openmp() ? 1 : threads_; }

void Context::poll() {
  if (cancelled_.load(std::memory_order_relaxed)) throw Cancelled();
  if (!callback_ || std::this_thread::get_id() != owner_) return;
  if (Clock::now() - last_callback_ < kCallbackInterval) return;
  try {
    callback_(done_.load(), total_.load());
  } catch (...) {
    cancelled_ = true;
    throw;
  }
  last_callback_ = Clock::now();
}

void Context::parallel_for(Index count, double cost, const std::function<void(Index)>& body) {
  const auto size = static_cast<double>(count);
  const auto team =
      static_cast<int>(std::min({size, size * cost / kCostPerThread, 1.0 * threads()}));
  if (team > 1) {
    run_team(team, count, calls_within(kCostPerChunk, cost), body);
    return;
  }
  const Index between_polls = calls_within(kCostPerPoll, cost);
  for (Index i = 0; i < count; ++i) {
    body(i);
    if ((i + 1) % between_polls == 0) poll();
  }
}

void Context::run_tasks(Index count, const std::function<void(Index)>& task) {
  Progress progress(*this, count);
  parallel_for(count, count < threads() ? 0 : kCostPerPoll, [&](Index i) {
    task(i);
    progress.advance();
  });
}

void Context::run_team(int team, Index count, Index chunk, const std::function<void(Index)>& body) {
  // The chunks are dealt out in turn, and a thread takes from other hands once its own is empty. A
  // loop that is run again thus finds most of its data in the cache of the thread that gets it.
  struct alignas(64) Hand {
    std::atomic<Index> taken{0};
  };
  std::vector<Hand> hands(team);
  alignas(64) std::atomic<Index> stop{count};
  alignas(64) std::atomic<int> working{0};
  std::mutex mutex;
  std::exception_ptr failure;
  Index failed_at = count + 1;

  // Calls with a lower index still finish, so the error is the one that one thread would raise.
  const auto guarded = [&](Index index, const auto& work) {
    try {
      work();
    } catch (const Cancelled&) {
      stop = 0;
    } catch (...) {
      const std::lock_guard<std::mutex> lock(mutex);
      if (index < failed_at) {
        stop = failed_at = index;
        failure = std::current_exception();
      }
    }
  };

#ifdef _OPENMP
#pragma omp parallel num_threads(team)
#endif
  {
    inside_team = true;
    ++working;
    for (int turn = 0; turn < team; ++turn) {
      const int hand = (place_in_team() + turn) % team;
      for (Index start = 0;
           !cancelled_ && (start = (hands[hand].taken++ * team + hand) * chunk) < stop;) {
        guarded(start, [&] {
          for (Index i = start; i < std::min(start + chunk, count); ++i) body(i);
          poll();
        });
      }
    }
    --working;
    // The owner keeps listening for Ctrl-C while the others finish their last calls.
    if (std::this_thread::get_id() == owner_) {
      const auto idle_since = Clock::now();
      while (working.load() > 0) {
        if (Clock::now() - idle_since < std::chrono::milliseconds(1)) continue;
        std::this_thread::sleep_for(std::chrono::microseconds(100));
        if (!cancelled_) guarded(count, [&] { poll(); });
      }
    }
    inside_team = false;
  }
  if (failure) std::rethrow_exception(failure);
  if (cancelled_) throw Cancelled();
}

Progress::Progress(Context& context, Index total) : context_(context) {
  Index unclaimed = 0;
  outermost_ = !inside_team && context.total_.compare_exchange_strong(unclaimed, total);
}

Progress::~Progress() {
  if (outermost_) context_.total_ = context_.done_ = 0;
}

void Progress::advance() {
  if (outermost_) ++context_.done_;
  context_.poll();
}

}  // namespace fastlingam
