// Which cells of a sample were measured. The others were filled in, and are no evidence.
#pragma once

#include <cstdint>

#include "fastlingam/linalg/matrix.hpp"

namespace fastlingam {

class Observed {
 public:
  /// All of them.
  Observed() = default;
  explicit Observed(const Mask& filled);

  bool is_complete() const { return words_.empty(); }
  /// The share of the rows that observe both columns; or all of them.
  double share(Index first, Index second) const;
  double share(const Indices& columns) const;
  /// Moves the values of the rows that observe all the columns to the front, and counts them.
  Index compact(const Indices& columns, double* values) const;

 private:
  std::uint64_t word(const Indices& columns, Index k) const;

  Index rows_ = 0;
  Index stride_ = 0;
  /// One bit for each cell, by column.
  std::vector<std::uint64_t> words_;
};

}  // namespace fastlingam
