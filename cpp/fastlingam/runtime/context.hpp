// Threads, interruption and the one parallel loop.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <thread>

#include "fastlingam/kernels/kernels.hpp"

namespace fastlingam {

bool has_openmp();

/// What CPU affinity, the container's quota and OpenMP's own settings allow.
int default_thread_count();

/// The resources of one call into the core. Only the thread that created it runs the callback.
class Context {
 public:
  /// Called about twenty times a second with the work done and its total (0 if unknown). It stops
  /// the computation by throwing.
  using Callback = std::function<void(Index done, Index total)>;

  /// `threads` of 0 means default_thread_count().
  explicit Context(int threads = 0, Callback callback = {});

  /// The number of threads that a loop started here and now would use.
  int threads() const;

  /// A point at which the computation may be stopped. Any thread may call it.
  void poll();

  /// Runs body(i) for each i below `count`, in any order, and rethrows the exception of the lowest
  /// i that failed. `cost` is the rough time of one call in nanoseconds: cheap loops, nested loops
  /// and loops in a forked child run on the calling thread.
  void parallel_for(Index count, double cost, const std::function<void(Index)>& body);

  /// Runs large tasks, counting them as progress: one per thread, or in turn with all threads each
  /// if there are fewer tasks than threads.
  void run_tasks(Index count, const std::function<void(Index)>& task);

 private:
  friend class Progress;

  void run_team(int team, Index count, Index chunk, const std::function<void(Index)>& body);

  int threads_;
  Callback callback_;
  std::thread::id owner_ = std::this_thread::get_id();
  std::chrono::steady_clock::time_point last_callback_ = std::chrono::steady_clock::now();
  std::atomic<bool> cancelled_{false};
  std::atomic<Index> done_{0};
  std::atomic<Index> total_{0};
};

/// Counts finished work for the context's callback. Where several are nested, the outermost counts.
class Progress {
 public:
  Progress(Context& context, Index total);
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  void advance();

 private:
  Context& context_;
  bool outermost_;
};

}  // namespace fastlingam
