#include "fastlingam/regression/gram.hpp"

#include <atomic>
#include <utility>

namespace fastlingam {
namespace {

class LazyCorrelations final : public Correlations {
 public:
  LazyCorrelations(const Sample& sample, const Indices& members)
      : sample_(sample), members_(members), columns_(members.size()) {}

  ~LazyCorrelations() override {
    for (const auto& column : columns_) delete[] column.load();
  }

  Index size() const override { return length(members_); }

  const double* column(Index j) const override {
    if (size() == sample_.correlation.cols()) return sample_.correlation.col(j).data();
    const double* known = columns_[j].load(std::memory_order_acquire);
    if (known != nullptr) return known;
    auto fresh = std::make_unique<double[]>(size());
    for (Index i = 0; i < size(); ++i) {
      const double* crossing = columns_[i].load(std::memory_order_acquire);
      fresh[i] =
          crossing != nullptr ? crossing[j] : sample_.correlation_of(members_[i], members_[j]);
    }
    // Another thread may have got there first, with the same values.
    return columns_[j].compare_exchange_strong(known, fresh.get()) ? fresh.release() : known;
  }

 private:
  const Sample& sample_;
  const Indices& members_;
  mutable std::vector<std::atomic<const double*>> columns_;
};

}  // namespace

Gram::Gram(const Samples& samples, Indices members)
    : samples_(samples), members_(std::move(members)) {
  groups_.reserve(samples.size());
  for (const Sample& sample : samples) {
    groups_.push_back(std::make_unique<LazyCorrelations>(sample, members_));
  }
}

}  // namespace fastlingam
