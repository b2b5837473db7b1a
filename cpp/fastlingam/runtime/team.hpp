// Threads that wait between loops, so that a warm fit starts none.
#pragma once

#include <atomic>
#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

namespace fastlingam {

/// An OpenMP team would not do. It waits for every member, however small the loop; it ends its
/// threads when a loop asks for fewer; and it hangs in the child of a fork.
class Team {
 public:
  struct Return {
    void operator()(Team* team) const;
  };
  /// Only its holder may use a team. Teams last as long as the process, so that none is torn down
  /// under a thread that is still at work.
  using Lease = std::unique_ptr<Team, Return>;

  /// An idle team or a new one, with `size` members if the system allows. The caller is member 0.
  static Lease borrow(int size);

  /// Calls work(0), and work(k) for each other member below `size` that arrives before that has
  /// returned. Then it calls `wait` now and then until they have all returned. Neither may throw.
  void run(int size, const std::function<void(int)>& work, const std::function<void()>& wait);

 private:
  struct alignas(64) Member {
    std::mutex mutex;
    std::condition_variable alarm;
    std::atomic<bool> asleep{false};
  };

  void grow(int size);
  void serve(int place, Member& own);
  void wake(int place);

  static constexpr int kMaxMembers = 1024;
  static constexpr unsigned kClosed = 1U << 31;

  std::vector<std::unique_ptr<Member>> members_{kMaxMembers};
  int size_ = 1;
  const std::function<void(int)>* work_ = nullptr;
  /// A count of the loops, times twice kMaxMembers, plus the size of the last.
  alignas(64) std::atomic<std::uint64_t> call_{0};
  /// The members at work, and whether it is too late to join them.
  alignas(64) std::atomic<unsigned> inside_{kClosed};
};

}  // namespace fastlingam
