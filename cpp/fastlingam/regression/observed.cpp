#include "fastlingam/regression/observed.hpp"

namespace fastlingam {

Observed::Observed(const Mask& filled) : rows_(filled.rows()), stride_((rows_ + 63) / 64) {
  if (!filled.any()) return;
  words_.resize(stride_ * filled.cols());
  for (Index j = 0; j < filled.cols(); ++j) {
    for (Index r = 0; r < rows_; ++r) {
      words_[j * stride_ + r / 64] |= std::uint64_t{filled(r, j) ? 0U : 1U} << (r % 64);
    }
  }
}

std::uint64_t Observed::word(const Indices& columns, Index k) const {
  std::uint64_t all = ~std::uint64_t{0};
  for (const Index j : columns) all &= words_[j * stride_ + k];
  return all;
}

double Observed::share(Index first, Index second) const {
  if (is_complete()) return 1;
  Index count = 0;
  for (Index k = 0; k < stride_; ++k) {
    count += __builtin_popcountll(words_[first * stride_ + k] & words_[second * stride_ + k]);
  }
  return real(count) / real(rows_);
}

double Observed::share(const Indices& columns) const {
  if (is_complete()) return 1;
  Index count = 0;
  for (Index k = 0; k < stride_; ++k) count += __builtin_popcountll(word(columns, k));
  return real(count) / real(rows_);
}

Index Observed::compact(const Indices& columns, double* values) const {
  Index count = 0;
  for (Index k = 0; k < stride_; ++k) {
    for (std::uint64_t bits = word(columns, k); bits != 0; bits &= bits - 1) {
      values[count++] = values[64 * k + __builtin_ctzll(bits)];
    }
  }
  return count;
}

}  // namespace fastlingam
