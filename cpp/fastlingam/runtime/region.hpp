// The one place where threads come from: OpenMP, or in a build without it the standard library.
#pragma once

#include <functional>
#include <future>
#include <thread>

namespace fastlingam {

/// An OpenMP parallel region that lasts, opened by a thread of its own. That thread is member 0 and
/// only sleeps, so that whoever uses the region can stand in for it.
///
/// libgomp keeps a pool for each thread that opens regions, and a fork leaves that pool dead. A new
/// thread cannot inherit such a pool from another library, and leaves none on the caller's thread.
class Region {
 public:
  /// Calls serve(k) on each member k from 1 on. It must not throw, and must return before the
  /// region is destroyed.
  Region(int wanted, std::function<void(int)> serve);
  ~Region();
  Region(const Region&) = delete;
  Region& operator=(const Region&) = delete;

  /// With member 0. It is less than was wanted if OpenMP or the system sets a limit.
  int size() const { return size_; }

 private:
  void host(int size);

  std::function<void(int)> serve_;
  std::promise<int> opened_;
  std::promise<void> closed_;
  std::thread host_;
  int size_ = 1;
};

}  // namespace fastlingam
