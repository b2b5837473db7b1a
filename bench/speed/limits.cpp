// Times each hot kernel on one core beside what the core can do. Prints: name, share of the limit,
// nanoseconds per element, and the limit.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <vector>

#include "fastlingam/kernels/kernels.cpp"  // NOLINT: compiled here with the same flags

using namespace fastlingam;

template <class Work>
double nanoseconds(double elements, int repeats, const Work& work) {
  double best = 1e30;
  for (int trial = 0; trial < 40; ++trial) {
    const auto start = std::chrono::steady_clock::now();
    for (int k = 0; k < repeats; ++k) work();
    const std::chrono::duration<double, std::nano> took = std::chrono::steady_clock::now() - start;
    best = std::min(best, took.count());
  }
  return best / repeats / elements;
}

template <class T>
T* filled(Index count) {
  T* values = new (std::align_val_t{64}) T[count];
  for (Index i = 0; i < count; ++i) values[i] = static_cast<T>(i * 7919 % 1000 - 500) / 300;
  return values;
}

int main() {
  const Kernels* volatile hidden =
      &FASTLINGAM_KERNELS_GETTER();  // so that no call is optimised away
  const Kernels& k = *hidden;
  // The time of one vector multiply-add when twelve independent chains keep the units busy.
  const double multiply = nanoseconds(12 * 1000, 50, [] {
    Vec<float> chains[12] = {};
    Vec<float> factor = {};
    asm volatile("" : "+v"(factor));
    for (int step = 0; step < 1000; ++step) {
      FASTLINGAM_UNROLL
      for (int i = 0; i < 12; ++i) chains[i] = chains[i] * factor + factor;
      asm volatile(""
                   : "+v"(chains[0]), "+v"(chains[1]), "+v"(chains[2]), "+v"(chains[3]),
                     "+v"(chains[4]), "+v"(chains[5]), "+v"(chains[6]), "+v"(chains[7]),
                     "+v"(chains[8]), "+v"(chains[9]), "+v"(chains[10]), "+v"(chains[11]));
    }
  });
  const auto arithmetic = [&](const char* name, double multiplies, Index lanes, double time) {
    std::printf("%s\t%.3f\t%.3f\t%.0f GFLOP/s\n", name, multiplies * multiply / lanes / time, time,
                2 * lanes / multiply);
  };

  constexpr Index kRows = 4992, kCols = 96, kBlock = 512, kStride = 528, kHuge = 20000000;
  float* f = filled<float>(kHuge);
  double* d = filled<double>(kHuge);
  double* out = filled<double>(kHuge);
  float* mixed = filled<float>(kStride * kCols);
  EntropySums sums[2];
  // The counts are the multiplications, fused or not, per element in each kernel's source.
  arithmetic("Pair entropy, single", 36, kLanes<float>,
             nanoseconds(kRows, 50, [&] { k.f32.pair_entropy(f, f + kRows, 0.1, kRows, sums); }));
  // The update's three multiplications in double precision count twice.
  arithmetic("Residual update with its entropy, from the cache", 16 + 6, kLanes<float>,
             nanoseconds(kRows, 50, [&] { sums[0] = k.eliminate(out, d, 0, 1, kRows, f); }));
  arithmetic("Pair entropy, double", 62, kLanes<double>,
             nanoseconds(kRows, 20, [&] { k.f64.pair_entropy(d, d + kRows, 0.1, kRows, sums); }));
  // A column with 16 partners: 8 multiplications for each, and 1/16 of the column's own 27.
  Expansion partners[16];
  for (int j = 0; j < 16; ++j) partners[j] = {f + (j + 1) * kRows, 1e-4, 1e-2, {}};
  arithmetic("Expansion of weak pairs, single", 8 + 27.0 / 16, kLanes<float>,
             nanoseconds(16 * kRows, 10, [&] { k.expand(f, 0, kRows, partners, 16); }));
  arithmetic("Gaussian kernel column", 15, kLanes<double>,
             nanoseconds(1024, 200, [&] { k.gaussian_column(d, 0.1, 2, 1024, out); }));
  const Panel<const float> single{f, kStride, kCols};
  const Panel<const double> twice{d, kStride, kCols};
  arithmetic("FastICA projection, single", 1, kLanes<float>,
             nanoseconds(kBlock * kCols * kCols, 5, [&] {
               k.f32.combine(single, f, kCols, kBlock, {mixed, kStride, kCols});
             }));
  arithmetic("FastICA cross product, single", 1, kLanes<float>,
             nanoseconds(kBlock * kCols * kCols, 5,
                         [&] { k.f32.cross(single, single, kBlock, false, out, kCols); }));
  arithmetic("Correlations and KGV products", 1, kLanes<double>,
             nanoseconds(kBlock * kCols * kCols, 5,
                         [&] { k.f64.cross(twice, twice, kBlock, false, out, kCols); }));

  // Each multiplication needs a load, so the limit is the rate of reading the same columns.
  constexpr Index kParents = 8;
  const double* parents[kParents];
  for (Index j = 0; j < kParents; ++j) parents[j] = d + (j + 1) * kRows;
  const double read = nanoseconds(kParents * kRows, 50, [&] {
    Vec<double> parts[8] = {};
    for (Index i = 0; i < kParents * kRows; i += 8 * kLanes<double>) {
      FASTLINGAM_UNROLL
      for (int j = 0; j < 8; ++j) parts[j] += load(d + i + j * kLanes<double>);
    }
    FASTLINGAM_UNROLL
    for (Vec<double>& part : parts) asm volatile("" : "+v"(part) : : "memory");
  });
  const double residual = nanoseconds((kParents + 2) * kRows, 50,
                                      [&] { k.subtract_sum(d, parents, d, kParents, kRows, out); });
  std::printf("LiNGAM's residuals, from the cache\t%.3f\t%.3f\t%.0f GB/s\n", read / residual,
              residual, 8 / read);

  // The limit is the rate of updating memory in place. A row's update has 12 bytes of that.
  const double byte = nanoseconds(8.0 * kHuge, 1, [&] {
    // One core needs several streams to keep the memory busy.
    for (Index i = 0; i < kHuge / 4; i += kLanes<double>) {
      FASTLINGAM_UNROLL
      for (Index j = 0; j < kHuge; j += kHuge / 4) store(out + i + j, load(out + i + j) + 1);
    }
  });
  const double update = nanoseconds(kHuge / kRows * kRows, 1, [&] {
    for (Index r = 0; r + kRows <= kHuge; r += kRows) k.eliminate(out + r, d, 0, 1, kRows, f + r);
  });
  std::printf("Residual update with its entropy, from memory\t%.3f\t%.3f\t%.0f GB/s\n",
              12 * byte / update, update, 1 / byte);
}
