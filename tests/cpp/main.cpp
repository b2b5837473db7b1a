// The core's own tests. They also serve builds that Python cannot load: with sanitizers, or for
// another CPU.
#include <cstdlib>

#include "check.hpp"

int main() {
  static char many_cores[] = "FASTLINGAM_CORES=32";
  if (std::getenv("FASTLINGAM_CORES") == nullptr) putenv(many_cores);
  Tally tally;
  test_runtime(tally);
  test_kernels(tally);
  test_linalg(tally);
  test_effects(tally);
  test_genomes(tally);
  test_models(tally);
  test_released(tally);
  test_scores(tally);
  test_shortcuts(tally);
  std::printf("core: %d passed, %d failed\n", tally.passed, tally.failed);
  return tally.failed == 0 ? 0 : 1;
}
