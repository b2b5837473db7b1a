// The parallel loop, on more threads than the machine may have.
#include <filesystem>
#include <fstream>
#include <stdexcept>

#include "check.hpp"
#include "fastlingam/linalg/matrix.hpp"
#include "fastlingam/runtime/context.hpp"
#include "fastlingam/runtime/random.hpp"

using namespace fastlingam;

namespace {

bool loops_run_each_index_once(int threads) {
  Context context(threads);
  Random random(0, threads);
  for (int loop = 0; loop < 400; ++loop) {
    Indices calls(random.below(200), 0);
    context.parallel_for(length(calls), 1e4 * random.uniform(), [&](Index k) { ++calls[k]; });
    if (std::count(calls.begin(), calls.end(), 1) != length(calls)) return false;
    if (loop % 100 == 0) std::this_thread::sleep_for(std::chrono::milliseconds(3));
  }
  return true;
}

void test_quotas(Tally& tally) {
  namespace fs = std::filesystem;
  const auto now = std::chrono::steady_clock::now().time_since_epoch().count();
  const fs::path root = fs::temp_directory_path() / ("fastlingam-" + std::to_string(now));
  const auto write = [&](const char* name, const char* text) {
    fs::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text;
  };
  write("proc/self/cgroup", "0::/slurm/job/step\n");
  write("sys/fs/cgroup/slurm/job/step/cpu.max", "max 100000\n");
  tally.check(quota_of_cores(root.string()) == 0, "no quota");
  write("sys/fs/cgroup/cpu.max", "800000 100000\n");
  write("sys/fs/cgroup/slurm/job/cpu.max", "250000 100000\n");
  tally.check(quota_of_cores(root.string()) == 3, "the quota of an enclosing group");
  write("proc/self/cgroup", "5:cpuset:/other\n3:cpu,cpuacct:/job\n");
  write("sys/fs/cgroup/cpu/job/cpu.cfs_quota_us", "500000\n");
  write("sys/fs/cgroup/cpu/job/cpu.cfs_period_us", "100000\n");
  tally.check(quota_of_cores(root.string()) == 5, "a quota of version 1");
  fs::remove_all(root);
}

}  // namespace

void test_runtime(Tally& tally) {
  bool beside = false;
  std::thread other([&] { beside = loops_run_each_index_once(5); });
  for (const int threads : {2, 32, 3}) tally.check(loops_run_each_index_once(threads), "a loop");
  other.join();
  tally.check(beside, "a loop beside another");

  Context context(8);
  std::string first;
  try {
    context.parallel_for(500, 1e5, [](Index k) {
      if (k % 50 == 17) throw std::invalid_argument(std::to_string(k));
    });
  } catch (const std::invalid_argument& error) {
    first = error.what();
  }
  tally.check(first == "17", "the error that one thread would raise");
  test_quotas(tally);
}
