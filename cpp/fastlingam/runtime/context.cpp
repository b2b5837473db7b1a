#include "fastlingam/runtime/context.hpp"

#include <algorithm>
#include <cmath>
#include <exception>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include "fastlingam/runtime/buffers.hpp"
#include "fastlingam/runtime/errors.hpp"

namespace fastlingam {
namespace {

using Clock = std::chrono::steady_clock;

constexpr auto kCallbackInterval = std::chrono::milliseconds(50);
// Costs in nanoseconds: the least work worth sharing, that worth one more thread, one trip to the
// queue, and one look at the clock.
constexpr double kMinSharedCost = 2e4;
constexpr double kCostPerThread = 4e3;
constexpr double kCostPerChunk = 2e3;
constexpr double kCostPerPoll = 1e5;

thread_local bool inside_team = false;

struct InsideTeam {
  InsideTeam() { inside_team = true; }
  ~InsideTeam() { inside_team = false; }
  InsideTeam(const InsideTeam&) = delete;
  InsideTeam& operator=(const InsideTeam&) = delete;
};

Index calls_within(double budget, double cost) {
  return static_cast<Index>(std::max(1.0, budget / std::max(cost, 1.0)));
}

}  // namespace

Context::Context(int threads, Callback callback)
    : threads_(threads == 1  ? 1
               : threads > 0 ? std::min(threads, thread_limit())
                             : default_thread_count()),
      callback_(std::move(callback)) {}

void Context::trace_into(Trace& trace, int cores) {
  trace_ = &trace;
  threads_ = cores;
  last_traced_ = Clock::now();
}

int Context::threads() const { return inside_team ? 1 : threads_; }

void Context::poll() {
  if (cancelled_.load(std::memory_order_relaxed)) throw Cancelled();
  if (!callback_ || std::this_thread::get_id() != owner_) return;
  if (Clock::now() - last_callback_ < kCallbackInterval) return;
  try {
    const Index total = total_.load();
    // A fit that starts again, on a repaired table, must not seem to go backwards.
    if (total != 0 && total != reported_.second) reported_ = {0, total};
    if (total != 0) reported_.first = std::max(reported_.first, done_.load());
    callback_(reported_.first, reported_.second);
  } catch (...) {
    cancelled_ = true;
    throw;
  }
  last_callback_ = Clock::now();
}

void Context::parallel_for(Index count, double cost, const std::function<void(Index)>& body,
                           Site site) {
  share(count, cost, false, body, site);
}

void Context::run_tasks(Index count, const std::function<void(Index)>& task, Site site) {
  Progress progress(*this, count);
  const BufferReuse reuse;
  const auto counted = [&](Index i) {
    task(i);
    progress.advance();
  };
  share(count, count < threads() ? 0 : kCostPerPoll, true, counted, site);
}

void Context::share(Index count, double cost, bool reusing, const std::function<void(Index)>& body,
                    Site site) {
  const auto size = static_cast<double>(count);
  const auto team =
      static_cast<int>(std::min({size, size * cost / kCostPerThread, 1.0 * threads()}));
  if (team > 1 && size * cost >= kMinSharedCost) {
    const Index chunk = calls_within(kCostPerChunk, cost);
    return trace_ != nullptr ? run_traced({site, team, 0, {}}, count, chunk, body)
                             : run_team(team, count, chunk, reusing, body);
  }
  const Index between_polls = calls_within(kCostPerPoll, cost);
  for (Index i = 0, next_poll = between_polls; i < count;) {
    body(i);
    if (++i < next_poll) continue;
    poll();
    next_poll += between_polls;
  }
}

void Context::run_traced(TracedLoop loop, Index count, Index chunk,
                         const std::function<void(Index)>& body) {
  const auto lap = [&] {
    const Clock::time_point last = std::exchange(last_traced_, Clock::now());
    return std::chrono::duration<double>(last_traced_ - last).count();
  };
  const InsideTeam inside;
  loop.tasks.reserve(count / chunk + 1);
  loop.serial = lap();
  for (Index start = 0; start < count; start += chunk) {
    for (Index i = start; i < std::min(start + chunk, count); ++i) body(i);
    loop.tasks.push_back(lap());
  }
  trace_->push_back(std::move(loop));
  poll();
}

void Context::run_team(int team, Index count, Index chunk, bool reusing,
                       const std::function<void(Index)>& body) {
  // The chunks are dealt out in turn, and a thread takes from other hands once its own is empty. A
  // loop that is run again thus finds most of its data in the cache of the thread that gets it.
  struct alignas(64) Hand {
    std::atomic<Index> taken{0};
  };
  std::vector<Hand> hands(team);
  alignas(64) std::atomic<Index> stop{count};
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

  const auto take_chunks = [&](int member) {
    const InsideTeam inside;
    std::optional<BufferReuse> reuse;
    if (reusing) reuse.emplace();
    for (int turn = 0; turn < team; ++turn) {
      const int hand = (member + turn) % team;
      std::atomic<Index>& taken = hands[hand].taken;
      const auto start_of = [&](Index number) { return (number * team + hand) * chunk; };
      // Looking first spares a spent hand's cache line a write from every thread.
      while (!cancelled_ && start_of(taken) < stop) {
        const Index start = start_of(taken++);
        if (start >= stop) break;
        guarded(start, [&] {
          for (Index i = start; i < std::min(start + chunk, count); ++i) body(i);
          poll();
        });
      }
    }
  };
  // The owner keeps listening for Ctrl-C while the others finish their last calls.
  const auto listen = [&] {
    const InsideTeam inside;
    if (!cancelled_) guarded(count, [&] { poll(); });
  };
  if (!team_) team_ = Team::borrow(threads_);
  team_->run(team, std::cref(take_chunks), std::cref(listen));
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
