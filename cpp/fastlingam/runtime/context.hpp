// Threads, interruption and the one parallel loop.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <thread>
#include <utility>
#include <vector>

#include "fastlingam/kernels/kernels.hpp"
#include "fastlingam/runtime/cores.hpp"
#include "fastlingam/runtime/team.hpp"

namespace fastlingam {

/// Where a loop is in the source.
struct Site {
  Site(const char* file = __builtin_FILE(), int line = __builtin_LINE()) : file(file), line(line) {}

  const char* file;
  int line;
};

/// One loop that would have been shared out, as one thread ran it. Times are in seconds.
struct TracedLoop {
  Site site;
  int team;
  /// Since the loop before it.
  double serial;
  /// Of each share that a thread would take at once.
  std::vector<double> tasks;
};

using Trace = std::vector<TracedLoop>;

/// The resources of one call into the core. Only the thread that created it runs the callback.
class Context {
 public:
  /// Called about twenty times a second with the work done and its total (0 if unknown). It stops
  /// the computation by throwing.
  using Callback = std::function<void(Index done, Index total)>;

  /// `threads` of 0 means default_thread_count(). It never runs more than thread_limit().
  explicit Context(int threads = 0, Callback callback = {});

  /// From now on it plans for `cores` threads but runs on one, and times the tasks. That shows what
  /// a larger machine could gain.
  void trace_into(Trace& trace, int cores);

  /// The number of threads that a loop started here and now would use.
  int threads() const;

  /// A point at which the computation may be stopped. Any thread may call it.
  void poll();

  /// Runs body(i) for each i below `count`, in any order, and rethrows the exception of the lowest
  /// i that failed. `cost` is the rough time of one call in nanoseconds: cheap loops and nested
  /// loops run on the calling thread.
  void parallel_for(Index count, double cost, const std::function<void(Index)>& body,
                    Site site = {});

  /// Runs large tasks, counting them as progress: one per thread, or in turn with all threads each
  /// if there are fewer tasks than threads.
  void run_tasks(Index count, const std::function<void(Index)>& task, Site site = {});

 private:
  friend class Progress;

  void share(Index count, double cost, bool reusing, const std::function<void(Index)>& body,
             Site site);
  void run_team(int team, Index count, Index chunk, bool reusing,
                const std::function<void(Index)>& body);
  void run_traced(TracedLoop loop, Index count, Index chunk,
                  const std::function<void(Index)>& body);

  int threads_;
  Callback callback_;
  Team::Lease team_;
  Trace* trace_ = nullptr;
  std::chrono::steady_clock::time_point last_traced_;
  std::thread::id owner_ = std::this_thread::get_id();
  std::chrono::steady_clock::time_point last_callback_ = std::chrono::steady_clock::now();
  std::pair<Index, Index> reported_{0, 0};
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
