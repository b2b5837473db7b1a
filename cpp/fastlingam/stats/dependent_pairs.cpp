#include "fastlingam/stats/dependent_pairs.hpp"

#include <array>
#include <cmath>
#include <tuple>

#include "fastlingam/linalg/sorting.hpp"
#include "fastlingam/runtime/dispatch.hpp"
#include "fastlingam/stats/chi_square.hpp"

namespace fastlingam {
namespace {

constexpr Index kBlockRows = 256;
constexpr Index kTerms = 4;
// The raw columns are Legendre's first polynomials of the rank, a constant, and the noise.
constexpr Index kConstant = kTerms;
constexpr Index kNoise = kTerms + 1;
constexpr Index kRaw = kTerms + 2;

using Gram = Eigen::Matrix<double, kRaw, kRaw>;

/// Orthonormal combinations of one variable's raw columns, with zeros for any that it lacks.
struct Basis {
  Matrix weights;
  Index rank = 0;
};

Basis orthonormal(const Gram& gram, Indices removed, Index first_term) {
  Matrix all = Matrix::Zero(kRaw, kRaw);
  const Index skipped = length(removed);
  for (Index term = first_term; term < kTerms; ++term) removed.push_back(term);
  Basis basis;
  for (Index k = 0; k < length(removed); ++k) {
    Eigen::Matrix<double, kRaw, 1> next = Gram::Identity().col(removed[k]);
    for (Index j = 0; j < k; ++j) next -= all.col(j) * all.col(j).dot(gram * next);
    const double squares = next.dot(gram * next);
    if (squares <= std::max(1e-6, 1e-11 * gram(kConstant, kConstant))) continue;
    all.col(k) = next / std::sqrt(squares);
    basis.rank += k >= skipped ? 1 : 0;
  }
  basis.weights = all.middleCols(skipped, kTerms - first_term);
  return basis;
}

/// Each noise's terms. Only the ranks are stored, and the rest is made a block of rows at a time.
class Terms {
 public:
  Terms(const Columns<double>& noise, const Indices& variables, bool smooth, Context& context)
      : noise_(noise), ranks_(noise.rows(), noise.cols(), context), bases_(noise.cols()) {
    context.parallel_for(length(variables), 40 * real(noise.rows()), [&](Index k) {
      const Index v = variables[k];
      if (smooth) {
        const auto x = noise.vector(v).array();
        ranks_.vector(v) =
            (x / (x.square() + square(1.4 * x.abs().mean()) + 1e-30).sqrt()).cast<float>();
      } else {
        centred_ranks(noise.col(v), noise.rows(), ranks_.col(v));
      }
      Columns<double> raw(kBlockRows, kRaw);
      Gram gram = Gram::Zero();
      for (Index row = 0; row < noise.rows(); row += kBlockRows) {
        kernels().f64.cross(raw.panel(), raw.panel(), fill(v, row, raw), false, gram.data(), kRaw);
      }
      bases_[v] = {orthonormal(gram, {kConstant, kNoise}, 1), orthonormal(gram, {kConstant}, 0)};
    });
  }

  /// Entry (i, j) is the sum of the squared correlations of the terms of earlier[i] and later[j].
  Matrix statistics(const Indices& earlier, const Indices& later, Context& context) const {
    constexpr Index kFewer = kTerms - 1;
    Columns<double> raw(kBlockRows, kRaw);
    std::array sides{Columns<double>(kBlockRows, kFewer * length(earlier)),
                     Columns<double>(kBlockRows, kTerms * length(later))};
    Matrix products = Matrix::Zero(sides[0].cols(), sides[1].cols());
    for (Index row = 0; row < noise_.rows(); row += kBlockRows) {
      Index rows = 0;
      for (const int side : {0, 1}) {
        const Indices& variables = side == 0 ? earlier : later;
        for (Index k = 0; k < length(variables); ++k) {
          const Matrix& weights = bases_[variables[k]][side].weights;
          rows = fill(variables[k], row, raw);
          kernels().f64.combine(raw.panel(), weights.data(), kRaw, rows,
                                sides[side].target(0, k * weights.cols(), weights.cols()));
        }
      }
      kernels().f64.cross(sides[0].panel(), sides[1].panel(), rows, false, products.data(),
                          products.rows());
      context.poll();
    }
    return Matrix::NullaryExpr(length(earlier), length(later), [&](Index i, Index j) {
      return real(noise_.rows()) *
             products.block<kFewer, kTerms>(i * kFewer, j * kTerms).squaredNorm();
    });
  }

  double degrees(Index earlier, Index later) const {
    return real(bases_[earlier][0].rank * bases_[later][1].rank);
  }

 private:
  /// Returns the number of rows, with their padding.
  Index fill(Index v, Index row, Columns<double>& raw) const {
    const Index count = std::min(kBlockRows, noise_.rows() - row);
    const float* ranks = ranks_.col(v) + row;
    double* __restrict first = raw.col(0);
    double* __restrict second = raw.col(1);
    double* __restrict third = raw.col(2);
    double* __restrict fourth = raw.col(3);
    for (Index r = 0; r < count; ++r) {
      const double x = ranks[r];
      const double squared = x * x;
      first[r] = x;
      second[r] = 1.5 * squared - 0.5;
      third[r] = (2.5 * squared - 1.5) * x;
      fourth[r] = (4.375 * squared - 3.75) * squared + 0.375;
    }
    std::fill_n(raw.col(kConstant), count, 1.0);
    std::copy_n(noise_.col(v) + row, count, raw.col(kNoise));
    for (Index j = 0; j < kRaw; ++j) std::fill(raw.col(j) + count, raw.col(j) + padded(count), 0.0);
    return padded(count);
  }

  const Columns<double>& noise_;
  Columns<float> ranks_;
  /// As the earlier of a pair, and as the later.
  std::vector<std::array<Basis, 2>> bases_;
};

/// Some variables, to be tested against some others where those come later.
using Tile = std::pair<Indices, Indices>;

std::vector<Tile> all_pairs(const Indices& order) {
  const Index side = std::clamp(length(order) / 10, Index{10}, Index{40});
  const auto part = [&](Index begin) {
    return Indices(order.begin() + begin, order.begin() + std::min(begin + side, length(order)));
  };
  std::vector<Tile> tiles;
  for (Index late = 0; late < length(order); late += side) {
    for (Index early = 0; early <= late; early += side) tiles.emplace_back(part(early), part(late));
  }
  return tiles;
}

std::vector<Tile> near_pairs(const Indices& order, const Indices& position,
                             const SparseGraph& graph) {
  std::vector<Indices> earlier(graph.variables());
  for (const Index v : order) {
    Indices family{v};
    for (Index k = graph.starts[v]; k < graph.starts[v + 1]; ++k) {
      const Index cause = graph.causes[k];
      if (cause < graph.variables() && position[cause] >= 0) family.push_back(cause);
    }
    for (const Index a : family) {
      for (const Index b : family) {
        if (position[a] < position[b]) earlier[b].push_back(a);
      }
    }
  }
  std::vector<Tile> tiles;
  for (const Index v : order) {
    if (!earlier[v].empty()) tiles.emplace_back(distinct(std::move(earlier[v])), Indices{v});
  }
  return tiles;
}

}  // namespace

std::vector<std::pair<Index, Index>> dependent_pairs(const Columns<double>& noise,
                                                     const Indices& order, const SparseGraph& graph,
                                                     const PairTests& options, Context& context) {
  Indices position(noise.cols(), -1);
  for (Index k = 0; k < length(order); ++k) position[order[k]] = k;
  const bool all = options.all_pairs;
  const std::vector<Tile> tiles = all ? all_pairs(order) : near_pairs(order, position, graph);
  double tests = all ? real(length(order) * (length(order) - 1)) / 2 : 0;
  for (Index t = 0; !all && t < length(tiles); ++t) tests += real(length(tiles[t].first));

  const Terms terms(noise, order, options.smooth, context);
  std::vector<std::vector<std::tuple<double, Index, Index>>> found(tiles.size());
  context.parallel_for(length(tiles), (all ? 200 : 20) * real(noise.rows()), [&](Index t) {
    const auto& [earlier, later] = tiles[t];
    const Matrix statistics = terms.statistics(earlier, later, context);
    for (Index j = 0; j < length(later); ++j) {
      for (Index i = 0; i < length(earlier); ++i) {
        const double degrees = terms.degrees(earlier[i], later[j]);
        // The factor of 2 over Bonferroni's allows for the chi-square law's error with few rows.
        if (position[earlier[i]] < position[later[j]] && statistics(i, j) > 2 * degrees &&
            chi_square_tail(statistics(i, j), degrees) * 2 * tests < options.level) {
          found[t].emplace_back(-statistics(i, j), earlier[i], later[j]);
        }
      }
    }
  });
  auto ranked = joined(found);
  std::sort(ranked.begin(), ranked.end());
  std::vector<std::pair<Index, Index>> pairs;
  pairs.reserve(ranked.size());
  for (const auto& [statistic, early, late] : ranked) pairs.emplace_back(early, late);
  return pairs;
}

}  // namespace fastlingam
