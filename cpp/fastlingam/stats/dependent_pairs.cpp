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
// The earlier noise of a pair has one term less.
constexpr Index kFewer = kTerms - 1;
// The raw columns are Legendre's first polynomials of the rank, a constant, and the noise.
constexpr Index kConstant = kTerms;
constexpr Index kNoise = kTerms + 1;
constexpr Index kRaw = kTerms + 2;

using Gram = Eigen::Matrix<double, kRaw, kRaw>;
using Block = Eigen::Matrix<double, kFewer, kTerms>;
using Places = std::pair<Index, Index>;

/// Some variables, to be tested against some others where those come later.
using Tile = std::pair<Indices, Indices>;

Block block_of(const Matrix& correlations, Index i, Index j) {
  return correlations.block<kFewer, kTerms>(i * kFewer, j * kTerms);
}

/// A sum of rare products has Poisson's tail, and its spread is then the count over the expected
/// count. This is Poisson's deviance over Pearson's statistic at that ratio.
double deviance_share(double spread) {
  if (spread < 1.001) return 1;
  return 2 * (spread * std::log(spread) - spread + 1) / square(spread - 1);
}

/// Orthonormal combinations of one variable's raw columns, with zeros for any that it lacks.
struct TermBasis {
  Matrix weights;
  Index rank = 0;
};

TermBasis orthonormal(const Gram& gram, Indices removed, Index first_term, Index terms) {
  Matrix all = Matrix::Zero(kRaw, kRaw);
  const Index skipped = length(removed);
  for (Index term = first_term; term < terms; ++term) removed.push_back(term);
  TermBasis basis;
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
  Terms(const Columns<double>& noise, const Indices& variables, const SparseGraph& graph,
        Context& context)
      : noise_(noise),
        ranks_(noise.rows(), noise.cols(), context),
        bases_(noise.cols()),
        is_spiky_(noise.cols()) {
    context.parallel_for(length(variables), 40 * real(noise.rows()), [&](Index k) {
      const Index v = variables[k];
      const bool is_fitted = graph.starts[v + 1] > graph.starts[v];
      is_spiky_[v] =
          has_spike(sorted_copy(noise.col(v), noise.rows()), noise.rows() / 5, 0.1) ? 1 : 0;
      if (is_fitted && is_spiky(v)) {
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
      // Higher terms would pick out how an error in a weight splits the spike.
      const Index terms = is_fitted && is_spiky(v) ? 2 : kTerms;
      bases_[v] = {orthonormal(gram, {kConstant, kNoise}, 1, terms),
                   orthonormal(gram, {kConstant}, 0, terms)};
    });
  }

  /// Block (i, j) has the correlations of the terms of earlier[i] with those of later[j].
  Matrix correlations(const Tile& tile, Context& context) const {
    Matrix products = Matrix::Zero(kFewer * length(tile.first), kTerms * length(tile.second));
    for_blocks(tile, context, [&](const Columns<double>& a, const Columns<double>& b, Index rows) {
      kernels().f64.cross(a.panel(), b.panel(), rows, false, products.data(), products.rows());
    });
    return products;
  }

  /// For some pairs of places in the tile: the variance over the rows of the one combination of
  /// products in which the pair's dependence lies. It is near 1 unless a few rows make up the sum.
  Vector spreads(const Tile& tile, const Matrix& correlations, const std::vector<Places>& pairs,
                 Context& context) const {
    Vector sums = Vector::Zero(length(pairs));
    Columns<double> combined(kBlockRows, kTerms);
    for_blocks(tile, context, [&](const Columns<double>& a, const Columns<double>& b, Index rows) {
      for (Index k = 0; k < length(pairs); ++k) {
        const Index i = pairs[k].first;
        const Index j = pairs[k].second;
        const Block direction = block_of(correlations, i, j).normalized();
        kernels().f64.combine(a.panel(0, i * kFewer, kFewer), direction.data(), kFewer, rows,
                              combined.target());
        const auto term = [&](Index t) {
          return combined.vector(t).head(rows).cwiseProduct(b.vector(j * kTerms + t).head(rows));
        };
        sums[k] += (term(0) + term(1) + term(2) + term(3)).squaredNorm();
      }
    });
    return real(noise_.rows()) * sums;
  }

  /// The terms of such a noise can be carried by its few other rows.
  bool is_spiky(Index v) const { return is_spiky_[v] != 0; }

  double degrees(Index earlier, Index later) const {
    return real(bases_[earlier][0].rank * bases_[later][1].rank);
  }

 private:
  /// Calls visit(the earlier terms, the later terms, their padded rows) for each block of rows.
  template <class Visit>
  void for_blocks(const Tile& tile, Context& context, const Visit& visit) const {
    Columns<double> raw(kBlockRows, kRaw);
    std::array sides{Columns<double>(kBlockRows, kFewer * length(tile.first)),
                     Columns<double>(kBlockRows, kTerms * length(tile.second))};
    for (Index row = 0; row < noise_.rows(); row += kBlockRows) {
      Index rows = 0;
      for (const int side : {0, 1}) {
        const Indices& variables = side == 0 ? tile.first : tile.second;
        for (Index k = 0; k < length(variables); ++k) {
          const Matrix& weights = bases_[variables[k]][side].weights;
          rows = fill(variables[k], row, raw);
          kernels().f64.combine(raw.panel(), weights.data(), kRaw, rows,
                                sides[side].target(0, k * weights.cols(), weights.cols()));
        }
      }
      visit(sides[0], sides[1], rows);
      context.poll();
    }
  }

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
  std::vector<std::array<TermBasis, 2>> bases_;
  std::vector<char> is_spiky_;
};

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

  const Terms terms(noise, order, graph, context);
  std::vector<std::vector<std::tuple<double, Index, Index>>> found(tiles.size());
  context.parallel_for(length(tiles), (all ? 200 : 20) * real(noise.rows()), [&](Index t) {
    const Indices& earlier = tiles[t].first;
    const Indices& later = tiles[t].second;
    const Matrix correlations = terms.correlations(tiles[t], context);
    const auto statistic = [&](Index i, Index j) {
      return real(noise.rows()) * block_of(correlations, i, j).squaredNorm();
    };
    const auto is_clear = [&](Index i, Index j, double value) {
      const double degrees = terms.degrees(earlier[i], later[j]);
      // The factor of 2 over Bonferroni's allows for the chi-square law's error with few rows.
      return degrees > 0 && value > 2 * degrees &&
             chi_square_tail(value, degrees) * 2 * tests < options.level;
    };
    std::vector<Places> suspects;
    for (Index j = 0; j < length(later); ++j) {
      for (Index i = 0; i < length(earlier); ++i) {
        if (position[earlier[i]] >= position[later[j]] || !is_clear(i, j, statistic(i, j)))
          continue;
        if (terms.is_spiky(earlier[i]) || terms.is_spiky(later[j])) {
          suspects.emplace_back(i, j);
        } else {
          found[t].emplace_back(-statistic(i, j), earlier[i], later[j]);
        }
      }
    }
    if (suspects.empty()) return;
    const Vector spreads = terms.spreads(tiles[t], correlations, suspects, context);
    for (Index k = 0; k < length(suspects); ++k) {
      const auto [i, j] = suspects[k];
      const double value = statistic(i, j) * deviance_share(spreads[k]);
      if (is_clear(i, j, value)) found[t].emplace_back(-value, earlier[i], later[j]);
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
