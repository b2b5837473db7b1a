#include "fastlingam/runtime/team.hpp"

#include <algorithm>
#include <chrono>
#include <system_error>
#include <thread>

#ifndef _WIN32
#include <pthread.h>
#endif
#ifdef __linux__
#include <sched.h>
#endif
#ifdef _OPENMP
#include <omp.h>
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

/// OMP_PROC_BIND ties the first thread to one core, and new threads would inherit that.
void leave_inherited_core() {
#if defined(__linux__) && defined(_OPENMP)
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

void Team::grow(int size) {
  try {
    for (; size_ < size; ++size_) {
      members_[size_] = std::make_unique<Member>();
      std::thread(&Team::serve, this, size_, std::ref(*members_[size_])).detach();
    }
  } catch (const std::system_error&) {
    // The members that there are do all the work.
    members_[size_].reset();
  }
}

void Team::wake(int place) {
  Member& member = *members_[place];
  if (!member.asleep) return;
  const std::lock_guard<std::mutex> lock(member.mutex);
  member.alarm.notify_one();
}

void Team::serve(int place, Member& own) {
  leave_inherited_core();
  const auto size_in = [](std::uint64_t call) {
    return static_cast<int>(call % (std::uint64_t{2} * kMaxMembers));
  };
  std::uint64_t answered = 0;
  const auto is_called = [&] {
    const std::uint64_t call = call_;
    return call != answered && place < size_in(call);
  };
  while (true) {
    if (!spin_until(is_called)) {
      std::unique_lock<std::mutex> lock(own.mutex);
      own.asleep = true;
      own.alarm.wait(lock, is_called);
      own.asleep = false;
    }
    answered = call_;
    const bool open = (inside_++ & kClosed) == 0;
    // The loop that it has joined may be a later one than that which called it.
    if (open) answered = call_;
    // Each wakes two more, so that the first does not spend a short loop waking them all.
    for (const int next : {2 * place + 1, 2 * place + 2}) {
      if (next < size_in(answered)) wake(next);
    }
    if (open && place < size_in(answered)) (*work_)(place);
    --inside_;
  }
}

void Team::run(int size, const std::function<void(int)>& work, const std::function<void()>& wait) {
  size = std::min(size, size_);
  work_ = &work;
  // A latecomer to the last loop may slip in as the door opens, and must find no call to answer.
  const std::uint64_t loops = call_ / (std::uint64_t{2} * kMaxMembers);
  call_ = (loops + 1) * 2 * kMaxMembers;
  inside_ &= ~kClosed;
  call_ += size;
  for (int place = 1; place < std::min(size, 3); ++place) wake(place);
  work(0);
  inside_ |= kClosed;
  if (spin_until([&] { return inside_ == kClosed; })) return;
  while (inside_ != kClosed) {
    std::this_thread::sleep_for(std::chrono::microseconds(100));
    wait();
  }
}

}  // namespace fastlingam
