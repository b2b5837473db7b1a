#include "fastlingam/stats/rank_terms.hpp"

#include <cmath>

#include "fastlingam/runtime/dispatch.hpp"
#include "fastlingam/stats/chi_square.hpp"

namespace fastlingam {
namespace {

constexpr double kTopRank = 127;
/// The histogram is read in this many parts for its slopes.
constexpr Index kStretches = 32;

/// The median of some of the values, and their typical distance from it, which is never zero.
std::pair<double, double> centre_and_spread(const double* values, Index rows) {
  constexpr Index kMaxPicked = 31;
  std::array<double, kMaxPicked> picked{};
  const Index count = std::min(rows, kMaxPicked);
  for (Index k = 0; k < count; ++k) picked[k] = values[(2 * k + 1) * rows / (2 * count)];
  std::sort(picked.begin(), picked.begin() + count);
  const double centre = picked[count / 2];
  double spread = picked[3 * count / 4] - picked[count / 4];
  if (spread == 0) {
    spread = (Eigen::Map<const Vector>(values, rows).array() - centre).abs().mean();
  }
  return {centre, spread > 0 ? spread : 1};
}

}  // namespace

void RankTerms::set(Index column, const double* values) {
  const Index bins = std::clamp(rows_ / kStretches, Index{4}, Index{32}) * kStretches;
  const auto [centre, spread] = centre_and_spread(values, rows_);
  const double half = real(bins) / 2;
  std::vector<std::int32_t> bin_of(rows_);
  for (Index r = 0; r < rows_; ++r) {
    const double u = values[r] - centre;
    bin_of[r] = static_cast<std::int32_t>(half + (half - 0.5) * u / (std::abs(u) + spread));
  }
  Indices counts(bins, 0);
  for (const std::int32_t bin : bin_of) ++counts[std::clamp<Index>(bin, 0, bins - 1)];

  std::vector<std::int8_t> rank_of(bins);
  std::array<double, 2 * kTerms + 1> moments{};
  const double share = 1 / real(rows_);
  // Of each power of the rank with the values, which the middles of their bins stand for.
  Eigen::Vector4d products = Eigen::Vector4d::Zero();
  for (Index bin = 0, below = 0; bin < bins; below += counts[bin++]) {
    const double above_least = kTopRank * real(2 * below + counts[bin]) * share;
    const int rank = static_cast<int>(std::floor(above_least + 0.5)) - static_cast<int>(kTopRank);
    rank_of[bin] = static_cast<std::int8_t>(rank);
    double power = real(counts[bin]) * share;
    const double warped = (real(bin) + 0.5 - half) / half;
    const double value = warped / (1 - std::abs(warped));
    for (Index k = 0; k < length(moments); ++k) {
      moments[k] += power;
      if (k <= kTerms) products[k] += power * value;
      power *= rank * (1 / kTopRank);
    }
  }
  std::int8_t* ranks = ranks_.data() + column * rows_;
  for (Index r = 0; r < rows_; ++r) ranks[r] = rank_of[std::clamp<Index>(bin_of[r], 0, bins - 1)];
  bases_[column] = orthonormal(moments);
  add_directions(counts, rows_, products, bases_[column]);
}

void RankTerms::add_directions(const Indices& counts, Index rows, const Eigen::Vector4d& products,
                               Basis& basis) {
  const auto terms_at = [&](double rank) {
    return Eigen::Vector3d::NullaryExpr([&](Index k) {
             const auto& own = basis.terms[k];
             return own[0] + rank * (own[1] + rank * (own[2] + rank * own[3]));
           })
        .eval();
  };
  const Index width = length(counts) / kStretches;
  double rank = -1;
  for (Index k = 0; k < kStretches; ++k) {
    const auto begin = counts.begin() + k * width;
    const double share = real(std::accumulate(begin, begin + width, Index{0})) / real(rows);
    const double warped = (2 * real(k) + 1) / kStretches - 1;
    const double room = 1 - std::abs(warped);
    basis.drift += share * square(room) * (terms_at(rank + 2 * share) - terms_at(rank));
    rank += 2 * share;
  }
  for (Index k = 0; k < kTerms; ++k) {
    basis.trend[k] = products.dot(Eigen::Vector4f(basis.terms[k].data()).cast<double>());
  }
  basis.drift.normalize();
  basis.trend.normalize();
}

RankTerms::Basis RankTerms::orthonormal(const std::array<double, 2 * kTerms + 1>& moments) {
  const Eigen::Matrix4d gram =
      Eigen::Matrix4d::NullaryExpr([&](Index i, Index j) { return moments[i + j]; });
  Eigen::Matrix4d all = Eigen::Matrix4d::Identity();
  Basis basis;
  for (Index k = 1; k <= kTerms; ++k) {
    for (Index j = 0; j < k; ++j) all.col(k) -= all.col(j) * all.col(j).dot(gram * all.col(k));
    const double squares = all.col(k).dot(gram * all.col(k));
    if (squares < 1e-7) break;
    all.col(k) /= std::sqrt(squares);
    for (Index j = 0; j <= k; ++j) basis.terms[k - 1][j] = static_cast<float>(all(j, k));
    basis.count = k;
  }
  return basis;
}

void RankTerms::fill(const Indices& columns, Index row, Index count, Columns<float>& block) const {
  for (Index k = 0; k < length(columns); ++k) {
    const std::int8_t* __restrict ranks = ranks_.data() + columns[k] * rows_ + row;
    const auto [a, b, c] = bases_[columns[k]].terms;
    float* __restrict linear = block.col(kTerms * k);
    float* __restrict quadratic = block.col(kTerms * k + 1);
    float* __restrict cubic = block.col(kTerms * k + 2);
    for (Index r = 0; r < count; ++r) {
      const float x = static_cast<float>(ranks[r]) * static_cast<float>(1 / kTopRank);
      linear[r] = a[0] + x * a[1];
      quadratic[r] = b[0] + x * (b[1] + x * b[2]);
      cubic[r] = c[0] + x * (c[1] + x * (c[2] + x * c[3]));
    }
    for (Index r = count; r < padded(count); ++r) linear[r] = quadratic[r] = cubic[r] = 0;
  }
}

RankTerms::Shape RankTerms::shape(Index residual, const Vector& values, Index other) const {
  Columns<float> terms(rows_, 2 * kTerms);
  fill({other, residual}, 0, rows_, terms);
  const auto term = [&](Index k) { return terms.vector(k).cast<double>(); };
  const Vector noise = (values.array() - values.mean()).matrix().stableNormalized();
  double curve = 0;
  double statistic = 0;
  double all = 1e-300;
  double beyond_trend = 0;
  for (Index k = 0; k < bases_[other].count; ++k) {
    const Vector products = term(k).cwiseProduct(noise);
    curve += square(products.sum()) / real(rows_);
    statistic += square(products.sum()) / std::max(products.squaredNorm(), 1e-300);
    for (Index j = 0; j < bases_[residual].count; ++j) {
      const double own = square(term(k).dot(term(kTerms + j))) / real(rows_);
      all += own;
      beyond_trend += k > 0 ? own - 1 : 0;
    }
  }
  return {curve, chi_square_tail(statistic, real(bases_[other].count)), 1 - beyond_trend / all};
}

Matrix RankTerms::statistics(const Indices& first, const Indices& second, Fitted fitted) const {
  const Index block_rows = std::min(padded(rows_), Index{512});
  Columns<float> left(block_rows, kTerms * length(first));
  Columns<float> right(block_rows, kTerms * length(second));
  Matrix sums = Matrix::Zero(left.cols(), right.cols());
  for (Index row = 0; row < rows_; row += block_rows) {
    const Index count = std::min(block_rows, rows_ - row);
    fill(first, row, count, left);
    fill(second, row, count, right);
    kernels().f32.cross(left.panel(), right.panel(), padded(count), false, sums.data(),
                        sums.rows());
  }
  return Matrix::NullaryExpr(length(first), length(second), [&](Index i, Index j) {
    const Basis& a = bases_[first[i]];
    const Basis& b = bases_[second[j]];
    const Eigen::Matrix3d block = sums.block<kTerms, kTerms>(i * kTerms, j * kTerms);
    const double along = a.drift.dot(block * b.trend);
    double squares = block.squaredNorm() - square(along);
    if (fitted == Fitted::kBoth) {
      const double overlap = a.drift.dot(a.trend) * b.drift.dot(b.trend);
      squares -= square(a.trend.dot(block * b.drift) - overlap * along) /
                 std::max(1 - square(overlap), 1e-9);
    }
    return std::max(squares, 0.0) / real(rows_);
  });
}

}  // namespace fastlingam
