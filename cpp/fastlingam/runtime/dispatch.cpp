#include "fastlingam/runtime/dispatch.hpp"

#include <algorithm>
#include <cstdlib>
#include <stdexcept>
#include <string>

namespace fastlingam {
namespace {

const Kernels& choose_kernels() {
  const std::vector<const Kernels*> tables = available_kernels();
  const char* wanted = std::getenv("FASTLINGAM_ISA");
  if (wanted == nullptr || *wanted == '\0') return *tables.back();
  std::string names;
  for (const Kernels* table : tables) {
    if (std::string(table->name) == wanted) return *table;
    names += (names.empty() ? "" : ", ") + std::string(table->name);
  }
  throw std::invalid_argument("FASTLINGAM_ISA is '" + std::string(wanted) +
                              "', but this machine offers only: " + names);
}

#ifdef FASTLINGAM_X86_KERNELS
/// __builtin_cpu_supports needs a runtime library that clang-cl does not link, so this asks the CPU
/// itself (Intel's manual, volume 1, sections 14.3 and 15.2).
struct Cpu {
  struct Answer {
    unsigned a, b, c, d;
  };

  static Answer ask(unsigned leaf) {
    Answer own{};
    __asm__("cpuid" : "=a"(own.a), "=b"(own.b), "=c"(own.c), "=d"(own.d) : "a"(leaf), "c"(0));
    return own;
  }

  static bool has_bits(unsigned word, std::initializer_list<int> bits) {
    return std::all_of(bits.begin(), bits.end(), [&](int bit) { return (word >> bit & 1) != 0; });
  }

  Cpu() {
    // FMA, a system that saves the wide registers, and AVX.
    if (ask(0).a < 7 || !has_bits(ask(1).c, {12, 27, 28})) return;
    unsigned saved = 0;
    __asm__ volatile("xgetbv" : "=a"(saved) : "c"(0) : "edx");
    has_avx2 = has_bits(saved, {1, 2}) && has_bits(ask(7).b, {5});
    has_avx512 = has_avx2 && has_bits(saved, {5, 6, 7}) && has_bits(ask(7).b, {16, 17});
  }

  bool has_avx2 = false;
  bool has_avx512 = false;
};
#endif

}  // namespace

std::vector<const Kernels*> available_kernels() {
  std::vector<const Kernels*> tables{&baseline_kernels()};
#ifdef FASTLINGAM_X86_KERNELS
  const Cpu cpu;
  if (cpu.has_avx2) tables.push_back(&avx2_kernels());
  if (cpu.has_avx512) tables.push_back(&avx512_kernels());
#endif
  return tables;
}

const Kernels& kernels() {
  static const Kernels& chosen = choose_kernels();
  return chosen;
}

}  // namespace fastlingam
