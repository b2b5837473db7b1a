#include "fastlingam/regression/local_correlations.hpp"

#include <memory>
#include <utility>

namespace fastlingam {

LocalCorrelations::LocalCorrelations(const Sample& sample, Indices members)
    : sample_(sample), members_(std::move(members)), columns_(members_.size()) {}

LocalCorrelations::~LocalCorrelations() {
  for (const auto& column : columns_) delete[] column.load();
}

const double* LocalCorrelations::column(Index j) const {
  if (size() == sample_.correlation.cols()) return sample_.correlation.col(j).data();
  const double* known = columns_[j].load(std::memory_order_acquire);
  if (known != nullptr) return known;
  auto fresh = std::make_unique<double[]>(size());
  for (Index i = 0; i < size(); ++i) {
    const double* crossing = columns_[i].load(std::memory_order_acquire);
    fresh[i] = crossing != nullptr ? crossing[j] : sample_.correlation_of(members_[i], members_[j]);
  }
  // Another thread may have got there first, with the same values.
  return columns_[j].compare_exchange_strong(known, fresh.get()) ? fresh.release() : known;
}

}  // namespace fastlingam
