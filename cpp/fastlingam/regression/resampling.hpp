// Drawing rows with replacement.
#pragma once

#include "fastlingam/linalg/matrix.hpp"
#include "fastlingam/runtime/errors.hpp"
#include "fastlingam/runtime/random.hpp"

namespace fastlingam {

inline constexpr Index kMaxAttempts = 100;

enum class Resampling : char { kBootstrap = 1, kPruning = 2 };

/// Stored bootstrap results rebuild their row numbers from this, so it must never change.
inline Random resampling_stream(std::uint64_t seed, Resampling purpose, Index draw, Index attempt) {
  const auto stream = static_cast<std::uint64_t>(draw * kMaxAttempts + attempt);
  return {seed, (static_cast<std::uint64_t>(purpose) << 56) + stream};
}

inline Indices draw_rows(Index count, Random& random) {
  Indices rows(count);
  for (Index& row : rows) row = random.below(count);
  return rows;
}

/// Calls work(0), work(1) and so on until one throws no DataError, and returns that attempt.
template <class Work>
Index until_not_degenerate(const Work& work) {
  for (Index attempt = 0;; ++attempt) {
    try {
      work(attempt);
      return attempt;
    } catch (const DataError& error) {
      if (attempt + 1 < kMaxAttempts) continue;
      DataError last(
          "there are too few distinct rows to resample: " + std::to_string(kMaxAttempts) +
              " resamples in a row were degenerate, and in the last, " + error.fault,
          error.columns, error.advice);
      last.group = error.group;
      throw DataError(last);
    }
  }
}

}  // namespace fastlingam
