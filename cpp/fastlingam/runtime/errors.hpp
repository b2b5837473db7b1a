#pragma once

#include <exception>
#include <stdexcept>
#include <string>
#include <vector>

#include "fastlingam/kernels/kernels.hpp"

namespace fastlingam {

/// A fault in particular columns of the data.
///
/// In `pattern`, "{first}" stands for the first of `columns` and "{rest}" for the others. what()
/// fills in their numbers; a caller who knows their names can fill in those.
class DataError : public std::invalid_argument {
 public:
  DataError(std::string fault, std::vector<Index> columns, std::string advice = "");

  std::string pattern;  ///< the fault, and then any advice
  std::vector<Index> columns;
  Index group = -1;  ///< which of several tables, or -1
  std::string fault;
  std::string advice;
};

/// Runs `work` on one of `groups` tables, and marks a DataError with the table that it is about.
template <class Work>
void in_group(Index group, Index groups, const Work& work) {
  try {
    work();
  } catch (DataError& error) {
    if (groups > 1) error.group = group;
    throw;
  }
}

/// Unwinds the other threads after the callback has stopped the computation.
class Cancelled : public std::exception {
 public:
  const char* what() const noexcept override { return "the computation was cancelled"; }
};

}  // namespace fastlingam
