#include "fastlingam/runtime/errors.hpp"

#include <utility>

namespace fastlingam {
namespace {

void fill_in(std::string& text, const std::string& slot, const std::string& value) {
  const auto position = text.find(slot);
  if (position != std::string::npos) text.replace(position, slot.size(), value);
}

std::string with_column_numbers(std::string pattern, const std::vector<Index>& columns) {
  std::string rest;
  for (std::size_t i = 1; i < columns.size(); ++i) {
    rest += (i > 1 ? ", " : "") + std::to_string(columns[i]);
  }
  if (!columns.empty()) fill_in(pattern, "{first}", std::to_string(columns.front()));
  fill_in(pattern, "{rest}", rest);
  return pattern;
}

std::string with_advice(const std::string& fault, const std::string& advice) {
  return advice.empty() ? fault : fault + "; " + advice;
}

}  // namespace

DataError::DataError(std::string fault, std::vector<Index> columns, std::string advice)
    : std::invalid_argument(with_column_numbers(with_advice(fault, advice), columns)),
      pattern(with_advice(fault, advice)),
      columns(std::move(columns)),
      fault(std::move(fault)),
      advice(std::move(advice)) {}

}  // namespace fastlingam
