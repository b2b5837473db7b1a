#include "fastlingam/runtime/team.hpp"

#include <algorithm>
#include <chrono>
#include <thread>

#ifndef _WIN32
#include <pthread.h>
#endif

namespace fastlingam {
namespace {

using Clock = std::chrono::steady_clock;

// Waking a sleeper takes tens of microseconds, and most gaps between loops are shorter than this.
constexpr auto kSpinTime = std::chrono::microseconds(1000);

struct Idle {
  std::mutex mutex;
  std::vector<Team*> teams;
};

Idle*& idle() {
  static Idle* current = [] {
#ifndef _WIN32
    // The child of a fork has none of the threads, and the mutex may be held for good.
    pthread_atfork(nullptr, nullptr, [] { idle() = new Idle(); });
#endif
    return new Idle();
  }();
  return current;
}

/// Returns whether `done` came true in time. It lets any other thread that wants the core have it.
template <class Test>
bool spin_until(const Test& done) {
  if (done()) return true;
  for (const auto start = Clock::now(); Clock::now() - start < kSpinTime;
       std::this_thread::yield()) {
    for (int turn = 0; turn < 100; ++turn) {
      if (done()) return true;
#ifdef __x86_64__
      __builtin_ia32_pause();
#endif
    }
  }
  return false;
}

}  // namespace

void Team::Return::operator()(Team* team) const {
  const std::lock_guard<std::mutex> lock(idle()->mutex);
  idle()->teams.push_back(team);
}

Team::Lease Team::borrow(int size) {
  Lease team;
  {
    const std::lock_guard<std::mutex> lock(idle()->mutex);
    std::vector<Team*>& teams = idle()->teams;
    team.reset(teams.empty() ? new Team() : teams.back());
    if (!teams.empty()) teams.pop_back();
  }
  team->grow(std::min(size, kMaxMembers));
  return team;
}

// A region cannot gain members, so a larger one takes its place.
void Team::grow(int size) {
  const auto asked = static_cast<int>(sleepers_.size());
  if (size <= asked && region_) return;
  dismissed_ = true;
  for (int member = 1; member < asked; ++member) wake(member);
  region_.reset();
  dismissed_ = false;
  sleepers_ = std::vector<Sleeper>(size);
  region_ = std::make_unique<Region>(size, [this](int member) { serve(member); });
}

void Team::wake(int member) {
  Sleeper& sleeper = sleepers_[member];
  if (!sleeper.asleep) return;
  const std::lock_guard<std::mutex> lock(sleeper.mutex);
  sleeper.alarm.notify_one();
}

void Team::serve(int member) {
  Sleeper& own = sleepers_[member];
  const auto size_in = [](std::uint64_t call) {
    return static_cast<int>(call % (std::uint64_t{2} * kMaxMembers));
  };
  std::uint64_t answered = 0;
  const auto is_called = [&] {
    const std::uint64_t call = call_;
    return (call != answered && member < size_in(call)) || dismissed_;
  };
  while (true) {
    if (!spin_until(is_called)) {
      std::unique_lock<std::mutex> lock(own.mutex);
      own.asleep = true;
      own.alarm.wait(lock, is_called);
      own.asleep = false;
    }
    if (dismissed_) return;
    answered = call_;
    const bool open = (inside_++ & kClosed) == 0;
    // The loop that it has joined may be a later one than that which called it.
    if (open) answered = call_;
    // Each wakes two more, so that the first does not spend a short loop waking them all.
    for (const int next : {2 * member + 1, 2 * member + 2}) {
      if (next < size_in(answered)) wake(next);
    }
    if (open && member < size_in(answered)) (*work_)(member);
    --inside_;
  }
}

void Team::run(int size, const std::function<void(int)>& work, const std::function<void()>& wait) {
  size = std::min(size, region_->size());
  work_ = &work;
  // A latecomer to the last loop may slip in as the door opens, and must find no call to answer.
  const std::uint64_t loops = call_ / (std::uint64_t{2} * kMaxMembers);
  call_ = (loops + 1) * 2 * kMaxMembers;
  inside_ &= ~kClosed;
  call_ += size;
  for (int member = 1; member < std::min(size, 3); ++member) wake(member);
  work(0);
  inside_ |= kClosed;
  if (spin_until([&] { return inside_ == kClosed; })) return;
  while (inside_ != kClosed) {
    std::this_thread::sleep_for(std::chrono::microseconds(100));
    wait();
  }
}

}  // namespace fastlingam
