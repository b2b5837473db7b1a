// The core's own tests. They also serve builds that Python cannot load: with sanitizers, or for
// another CPU.
#include "check.hpp"

int main() {
  Tally tally;
  test_kernels(tally);
  test_linalg(tally);
  test_models(tally);
  test_released(tally);
  test_shortcuts(tally);
  std::printf("core: %d passed, %d failed\n", tally.passed, tally.failed);
  return tally.failed == 0 ? 0 : 1;
}
