// Threads that wait between loops, so that a warm fit starts none.
#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

#include "fastlingam/runtime/region.hpp"

namespace fastlingam {

/// The members of one lasting region serve loop after loop. A region for each loop would wait for
/// every member, however small the loop, and end its threads when a loop asks for fewer.
class Team {
 public:
  struct Return {
    void operator()(Team* team) const;
  };
  /// Only its holder may use a team. Teams last as long as the process, so that none is torn down
  /// under a thread that is still at work.
  using Lease = std::unique_ptr<Team, Return>;

  /// An idle team or a new one, with `size` members if OpenMP and the system allow.
  /// The caller is member 0.
  static Lease borrow(int size);

  /// Calls work(0), and work(k) for each other member below `size` that arrives before that has
  /// returned. Then it calls `wait` now and then until they have all returned. Neither may throw.
  void run(int size, const std::function<void(int)>& work, const std::function<void()>& wait);

 private:
  struct alignas(64) Sleeper {
    std::mutex mutex;
    std::condition_variable alarm;
    std::atomic<bool> asleep{false};
  };

  void grow(int size);
  void serve(int member);
  void wake(int member);

  static constexpr int kMaxMembers = 1024;
  static constexpr unsigned kClosed = 1U << 31;

  /// One for each member that was asked for.
  std::vector<Sleeper> sleepers_;
  std::unique_ptr<Region> region_;
  std::atomic<bool> dismissed_{false};
  const std::function<void(int)>* work_ = nullptr;
  /// A count of the loops, times twice kMaxMembers, plus the size of the last.
  alignas(64) std::atomic<std::uint64_t> call_{0};
  /// The members at work, and whether it is too late to join them.
  alignas(64) std::atomic<unsigned> inside_{kClosed};
};

}  // namespace fastlingam
