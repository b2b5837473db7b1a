#include "fastlingam/score/block_gram.hpp"

#include <Eigen/Cholesky>
#include <cmath>
#include <utility>

#include "fastlingam/regression/stepwise.hpp"
#include "fastlingam/runtime/dispatch.hpp"
#include "fastlingam/runtime/random.hpp"
#include "fastlingam/score/penalty.hpp"
#include "fastlingam/score/tuning.hpp"

namespace fastlingam {
namespace {

/// It lets blocks overlap, as nested categories do.
constexpr double kRidge = 1e-7;
constexpr Index kSlots = 256;
constexpr int kMaxRounds = 21;

double determinant_of(const Matrix& covariance) {
  if (covariance.size() == 1) return std::max(covariance(0, 0), kRidge);
  return Eigen::LDLT<Matrix>(covariance).vectorD().cwiseMax(kRidge).prod();
}

}  // namespace

struct BlockGram::Given {
  /// The members' columns times orthonormal combinations of the terms: one of those in each column.
  Matrix along;
  /// The upper Cholesky factor of the terms' own products.
  Matrix upper;
  /// The covariance of what they leave of the target's own columns.
  Matrix left;
};

BlockGram::BlockGram(const Samples& samples, const std::vector<Block>& blocks, Index target,
                     Indices members)
    : Gram(samples, std::move(members)),
      blocks_(blocks),
      target_(position_of(target)),
      starts_{0},
      products_(size()),
      has_products_(size()),
      prospects_(1, kSlots) {
  for (Index j = 0; j < size(); ++j) starts_.push_back(starts_.back() + block(j).size());
}

const Matrix& BlockGram::products(Index position) const {
  std::call_once(has_products_[position], [&] {
    const Columns<double>& own = block(position).columns;
    Matrix& found = products_[position] = Matrix(starts_.back(), own.cols());
    const auto dot = kernels().dot;
    for (Index j = 0; j < size(); ++j) {
      for (Index a = 0; a < block(j).size(); ++a) {
        for (Index b = 0; b < own.cols(); ++b) {
          found(starts_[j] + a, b) =
              dot(block(j).columns.col(a), own.col(b), own.rows()) / real(own.rows());
        }
      }
    }
  });
  return products_[position];
}

double BlockGram::surcharge(const Term& term) const {
  const double further = tuning::kPenaltyPerWeight * real(term.size * target().own - 1);
  if (term.size == block(term.parent).own) return further;
  const double bic = std::log(real(target().columns.rows())) / 2;
  return further + tuning::kPenaltyOfABend +
         real(term.size - 1) * std::max(0.0, bic - tuning::kPenaltyPerWeight);
}

// By Gram-Schmidt on the products, entry by entry, so that other members change no bit.
BlockGram::Given BlockGram::given(const Terms& terms) const {
  Index count = 0;
  for (const Term& term : terms) count += term.size;
  const Index own = target().own;
  Given found{Matrix(starts_.back(), count), Matrix::Zero(count, count),
              Matrix::Identity(own, own) * (1 + kRidge)};
  Index k = 0;
  for (const auto& [parent, size] : terms) {
    for (Index a = 0; a < size; ++a, ++k) {
      const Index row = starts_[parent] + a;
      auto column = found.along.col(k);
      column = products(parent).col(a);
      for (Index j = 0; j < k; ++j) {
        found.upper(j, k) = found.along(row, j);
        column -= found.upper(j, k) * found.along.col(j);
      }
      found.upper(k, k) = std::sqrt(std::max(column[row], 0.0) + kRidge);
      column *= 1 / found.upper(k, k);
      const auto part = column.segment(starts_[target_], own);
      found.left -= part.lazyProduct(part.transpose());
    }
  }
  return found;
}

std::pair<Index, double> BlockGram::offer(const Given& given, Index candidate) const {
  const Index size = block(candidate).size();
  const Index own = target().own;
  const auto along = given.along.middleRows(starts_[candidate], size);
  thread_local Matrix inner, outer, left;
  inner.noalias() = -along.lazyProduct(along.transpose());
  inner.diagonal().array() += 1;
  outer = products(target_).block(starts_[candidate], 0, size, own);
  outer.noalias() -= along.lazyProduct(given.along.middleRows(starts_[target_], own).transpose());
  left = given.left;
  const double before = determinant_of(left);
  const double rows = real(target().columns.rows());
  std::pair<Index, double> best{block(candidate).own, -HUGE_VAL};
  // Each step sweeps one more column out of the rest.
  for (Index a = 0; a < size; ++a) {
    const double pivot = std::max(inner(a, a), 0.0) + kRidge;
    left.noalias() -= outer.row(a).transpose().lazyProduct(outer.row(a)) / pivot;
    for (Index b = a + 1; b < size; ++b) {
      const double weight = inner(b, a) / pivot;
      outer.row(b) -= weight * outer.row(a);
      for (Index c = b; c < size; ++c) inner(c, b) -= weight * inner(c, a);
    }
    if (a + 1 < block(candidate).own) continue;
    // Among many candidates, a regression that is long for its rows would fit anything.
    const double used = real(given.along.cols() + a + 1);
    if (used > std::max(rows / 4, 1.0)) break;
    const double net = (rows - used - 1) / 2 * std::log(before / determinant_of(left)) -
                       surcharge({candidate, a + 1});
    if (net > best.second) best = {a + 1, net};
  }
  return best;
}

Terms BlockGram::terms_of(const Indices& parents) const {
  Terms terms;
  for (const Index parent : parents) terms.push_back({parent, block(parent).own});
  // A curve may show only once another is fitted.
  for (int round = 0; round < 2; ++round) {
    bool has_changed = false;
    for (Index k = 0; k < length(terms); ++k) {
      if (block(parents[k]).size() == block(parents[k]).own) continue;
      Terms others = terms;
      others.erase(others.begin() + k);
      const Index size = offer(given(others), parents[k]).first;
      has_changed = std::exchange(terms[k].size, size) != size || has_changed;
    }
    if (!has_changed || terms.size() == 1) break;
  }
  return terms;
}

BlockGram::Solution BlockGram::solve(const Terms& terms) const {
  const Given found = given(terms);
  Matrix weights = found.along.middleRows(starts_[target_], target().own).transpose();
  for (Index k = weights.rows() - 1; k >= 0; --k) {
    weights.row(k) /= found.upper(k, k);
    for (Index j = 0; j < k; ++j) weights.row(j) -= found.upper(j, k) * weights.row(k);
  }
  return {std::move(weights), determinant_of(found.left)};
}

std::shared_ptr<const BlockGram::Prospects> BlockGram::prospects(const Indices& parents) const {
  std::uint64_t digest = 0;
  for (const Index parent : parents) digest += Random(0, parent).bits();
  return prospects_.get(0, digest, [&] {
    const Terms terms = terms_of(parents);
    const Given all = given(terms);
    auto found = std::make_shared<Prospects>(
        Prospects{determinant_of(all.left), std::vector<double>(size())});
    for (Index j = 0; j < size(); ++j) {
      if (j == target_) continue;
      double net = 0;
      if (contains(parents, j)) {
        Terms others = terms;
        others.erase(others.begin() + position_in(parents, j));
        net = offer(given(others), j).second;
      } else {
        net = offer(all, j).second;
      }
      found->partial_r2s[j] = partial_r2_of(std::max(net, 0.0), target().columns.rows());
    }
    return found;
  });
}

void BlockStepwise::add(Index column) {
  parents_.insert(std::lower_bound(parents_.begin(), parents_.end(), column), column);
  prospects_.reset();
}

const BlockGram::Prospects& BlockStepwise::prospects() const {
  if (!prospects_) prospects_ = gram_->prospects(parents_);
  return *prospects_;
}

const std::vector<double>& BlockStepwise::gains() {
  gains_ = prospects().partial_r2s;
  for (double& gain : gains_) gain *= residual_variance();
  for (const Index parent : parents_) gains_[parent] = 0;
  return gains_;
}

void BlockStepwise::select(double least, Index most_parents, const Test& allowed,
                           const Test& forced) {
  const auto grow = [&] {
    const Index before = length(parents_);
    while (length(parents_) < most_parents) {
      std::pair<double, Index> best{least, -1};
      for (Index j = 0; j < gram_->size(); ++j) {
        if (partial_r2(j) > best.first && !contains(parents_, j) && allowed(j))
          best = {partial_r2(j), j};
      }
      if (best.second < 0) break;
      add(best.second);
    }
    return length(parents_) > before;
  };
  const auto drop = [&](Index parent) {
    parents_ = without(std::move(parents_), parent);
    prospects_.reset();
  };
  grow_and_shrink(*this, least, kMaxRounds, grow, drop, forced);
}

}  // namespace fastlingam
