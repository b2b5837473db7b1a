#include "fastlingam/stats/edge_support.hpp"

#include <array>
#include <cmath>
#include <iterator>
#include <limits>
#include <optional>
#include <stdexcept>

#include "fastlingam/graph/residuals.hpp"
#include "fastlingam/independence/entropy.hpp"
#include "fastlingam/linalg/triangular.hpp"
#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {
namespace {

constexpr Index kRowsLeftOut = 3;
constexpr Index kSharedInACrowd = 3;
constexpr double kCollinearGap = 0.2;
constexpr double kTiny = 1e-300;

double dot(const double* x, const double* y, Index rows) { return kernels().dot(x, y, rows); }

/// Centres each column, and returns their sums of squares.
Vector centre(Columns<double>& columns, Context& context) {
  Vector squares(columns.cols());
  context.parallel_for(columns.cols(), real(columns.rows()), [&](Index j) {
    columns.vector(j).array() -= columns.vector(j).mean();
    squares[j] = dot(columns.col(j), columns.col(j), columns.rows());
  });
  return squares;
}

/// The sums of two columns, and of their squares and products.
struct PairSums {
  double rows;
  double x;
  double y;
  double xx;
  double xy;
  double yy;

  void remove(double a, double b) {
    *this = {rows - 1, x - a, y - b, xx - a * a, xy - a * b, yy - b * b};
  }

  /// That of a positive slope.
  double statistic() const {
    const double covariance = xy - x * y / rows;
    const double of_x = xx - x * x / rows;
    const double of_y = yy - y * y / rows;
    // Rounding is all that is left of a column that varied only in the rows removed.
    if (covariance <= 0 || of_x <= 1e-10 * xx || of_y <= 1e-10 * yy) return 0;
    return -rows * std::log(std::max(1 - covariance / of_x * (covariance / of_y), 1e-16));
  }
};

/// The link is that between x and noise + weight x.
double kept_share(const double* x, double squares, const Vector& noise, double noise_squares,
                  double weight) {
  const Index rows = noise.size();
  if (rows < kRowsLeftOut + 3) return 0;
  const double sign = weight < 0 ? -1 : 1;
  const double slope = std::abs(weight);
  const double overlap = sign * dot(x, noise.data(), rows);
  PairSums sums{real(rows),
                0,
                0,
                squares,
                overlap + slope * squares,
                noise_squares + slope * (2 * overlap + slope * squares)};
  const double whole = sums.statistic();
  if (whole == 0) return 0;
  // Each row's product and values, from the least up. The values break ties.
  std::array<std::array<double, 3>, kRowsLeftOut> top{};
  top.fill({-HUGE_VAL, 0, 0});
  constexpr Index kBlock = 16;
  using Block = Eigen::Map<const Eigen::Array<double, kBlock, 1>>;
  for (Index begin = 0; begin < rows; begin += kBlock) {
    if (begin + kBlock <= rows) {
      const Block own(x + begin);
      if ((own * (sign * Block(&noise[begin]) + slope * own)).maxCoeff() < top[0][0]) continue;
    }
    for (Index r = begin; r < std::min(rows, begin + kBlock); ++r) {
      const double y = sign * noise[r] + slope * x[r];
      const std::array<double, 3> row{x[r] * y, x[r], y};
      if (row[0] < top[0][0] || row <= top[0]) continue;
      top[0] = row;
      for (Index k = 1; k < kRowsLeftOut && top[k] < top[k - 1]; ++k) std::swap(top[k], top[k - 1]);
    }
  }
  for (const auto& row : top) sums.remove(row[1], row[2]);
  // Removing most of a column's variance leaves too few digits to judge the rest by.
  if (sums.xx < 1e-12 * squares) return 0;
  return std::min(1.0, sums.statistic() / whole);
}

/// Each variable's neighbours in increasing order. Past values are none.
std::vector<Indices> neighbours_in(const SparseGraph& graph) {
  std::vector<Indices> neighbours(graph.variables());
  for (Index v = 0; v < graph.variables(); ++v) {
    for (Index k = graph.starts[v]; k < graph.starts[v + 1]; ++k) {
      if (graph.causes[k] >= graph.variables()) break;
      neighbours[v].push_back(graph.causes[k]);
      neighbours[graph.causes[k]].push_back(v);
    }
  }
  for (Indices& own : neighbours) std::sort(own.begin(), own.end());
  return neighbours;
}

bool share_a_crowd(const Indices& fewer, const Indices& more) {
  Index shared = 0;
  return std::any_of(fewer.begin(), fewer.end(),
                     [&](Index v) { return contains(more, v) && ++shared == kSharedInACrowd; });
}

std::vector<char> crowded_variables(const SparseGraph& graph) {
  const std::vector<Indices> neighbours = neighbours_in(graph);
  std::vector<char> crowded(graph.variables());
  for (Index a = 0; a < graph.variables(); ++a) {
    if (length(neighbours[a]) <= kSharedInACrowd) continue;
    for (const Index b : neighbours[a]) {
      if (neighbours[b].size() < neighbours[a].size() || (crowded[a] & crowded[b]) != 0) continue;
      if (share_a_crowd(neighbours[a], neighbours[b])) crowded[a] = crowded[b] = 1;
    }
  }
  return crowded;
}

/// A column that nearly copies a cause is always its neighbour, so no other pair needs a look.
std::vector<double> rival_gaps(const SparseGraph& graph, const std::vector<double>& gaps) {
  std::vector<std::vector<std::pair<double, Index>>> close(graph.columns);
  for (Index v = 0; v < graph.variables(); ++v) {
    for (Index k = graph.starts[v]; k < graph.starts[v + 1]; ++k) {
      if (graph.causes[k] >= graph.variables() || gaps[k] >= kCollinearGap) continue;
      close[v].emplace_back(gaps[k], graph.causes[k]);
      close[graph.causes[k]].emplace_back(gaps[k], v);
    }
  }
  for (auto& own : close) std::sort(own.begin(), own.end());
  std::vector<double> least(graph.edges(), 1);
  for (Index v = 0; v < graph.variables(); ++v) {
    const auto first = graph.causes.begin() + graph.starts[v];
    const auto last = graph.causes.begin() + graph.starts[v + 1];
    for (Index k = graph.starts[v]; k < graph.starts[v + 1]; ++k) {
      for (const auto& [gap, rival] : close[graph.causes[k]]) {
        if (rival == v || std::binary_search(first, last, rival)) continue;
        least[k] = gap;
        break;
      }
    }
  }
  return least;
}

/// The regression of one variable on its causes, and perhaps on further columns.
class Equation {
 public:
  Equation(const Columns<double>& columns, const Vector& squares, const SparseGraph& graph,
           Index variable, Vector noise)
      : columns_(columns), squares_(squares), noise_(std::move(noise)) {
    add(graph.causes_of(variable));
    weights_ = Eigen::Map<const Vector>(&graph.weights[graph.starts[variable]], length(terms_));
    noise_squares_ = dot(noise_.data(), noise_.data(), noise_.size());
  }

  /// The same with these columns too, after its own.
  Equation with(const Indices& others) const {
    Equation wider = *this;
    wider.add(others);
    if (wider.is_singular_) return wider;
    const Index count = length(wider.terms_);
    Vector overlaps = Vector::Zero(count);
    for (Index j = length(terms_); j < count; ++j) {
      overlaps[j] = dot(wider.terms_[j], noise_.data(), noise_.size()) / wider.sizes_[j];
    }
    wider.weights_ = (wider.inverse_ * overlaps).cwiseQuotient(wider.sizes_);
    kernels().subtract_sum(noise_.data(), wider.terms_.data(), wider.weights_.data(), count,
                           noise_.size(), wider.noise_.data());
    wider.weights_.head(length(terms_)) += weights_;
    wider.noise_squares_ = dot(wider.noise_.data(), wider.noise_.data(), noise_.size());
    return wider;
  }

  /// The log-likelihood ratio for the direction of one term's edge, given all the others.
  double ratio(Index term) const {
    if (is_singular_) return 0;
    const Index rows = noise_.size();
    // The cause less its regression on the others, which is uncorrelated with the noise.
    Vector slopes = -sizes_[term] / inverse_(term, term) * inverse_.col(term).cwiseQuotient(sizes_);
    slopes[term] = 0;
    Vector own(rows);
    kernels().subtract_sum(terms_[term], terms_.data(), slopes.data(), length(terms_), rows,
                           own.data());
    const double own_squares = dot(own.data(), own.data(), rows);
    const double overlap = dot(own.data(), noise_.data(), rows);
    Columns<float> screen(rows, 1);
    const auto negentropy = [&](double a, double b) {
      const double total = a * (a * own_squares + 2 * (b * overlap)) + b * (b * noise_squares_);
      if (total <= 0) return 0.0;
      const double gain = kScreenScale * std::sqrt(real(rows) / total);
      screen.vector(0) = (gain * a * own + gain * b * noise_).cast<float>();
      return Shape(kernels().f32.entropy(screen.col(0), screen.padded_rows()), rows).negentropy();
    };
    const double weight = weights_[term];
    const double effect_squares = weight * (weight * own_squares + 2 * overlap) + noise_squares_;
    // The residual of the cause on the effect, written so that nothing cancels.
    const double backward = negentropy((noise_squares_ + weight * overlap) / effect_squares,
                                       -(weight * own_squares + overlap) / effect_squares);
    const double found = negentropy(1, 0) + negentropy(0, 1) - negentropy(weight, 1) - backward;
    return std::isfinite(found) ? real(rows) * found : 0;
  }

 private:
  void add(const Indices& more) {
    const Index count = length(terms_) + length(more);
    sizes_.conservativeResize(count);
    correlations_.conservativeResize(count, count);
    for (const Index column : more) {
      const Index j = length(terms_);
      terms_.push_back(columns_.col(column));
      sizes_[j] = std::sqrt(std::max(squares_[column], kTiny));
      correlations_(j, j) = 1;
      for (Index i = 0; i < j; ++i) {
        correlations_(i, j) = correlations_(j, i) =
            dot(terms_[i], terms_[j], columns_.rows()) / sizes_[i] / sizes_[j];
      }
    }
    inverse_ = correlations_;
    is_singular_ = !std::isfinite(invert_in_place(inverse_));
  }

  const Columns<double>& columns_;
  const Vector& squares_;
  Vector noise_;
  double noise_squares_ = 0;
  std::vector<const double*> terms_;
  Vector weights_;
  Vector sizes_;
  Matrix correlations_;
  Matrix inverse_;
  bool is_singular_ = false;
};

/// The causes of `cause` that are not among those of `effect`.
Indices further_causes(const SparseGraph& graph, Index cause, Index effect) {
  const auto at = [&](Index variable) { return graph.causes.begin() + graph.starts[variable]; };
  Indices further;
  std::set_difference(at(cause), at(cause + 1), at(effect), at(effect + 1),
                      std::back_inserter(further));
  return further;
}

}  // namespace

EdgeSupport edge_support(Columns<double> columns, const SparseGraph& graph, bool with_directions,
                         Context& context) {
  if (columns.cols() != graph.columns) {
    throw std::invalid_argument("the table does not fit the graph");
  }
  const Index size = graph.variables();
  const Index rows = columns.rows();
  const Vector squares = centre(columns, context);
  const std::vector<char> crowded = crowded_variables(graph);
  const std::vector<double> unknown(graph.edges(), std::numeric_limits<double>::quiet_NaN());
  EdgeSupport found{unknown, unknown, {}, std::vector<char>(graph.edges()), unknown};
  const double cost = 2 * real(rows) * (1 + real(graph.edges()) / real(size));
  context.parallel_for(size, cost, [&](Index v) {
    const Index begin = graph.starts[v];
    if (graph.starts[v + 1] == begin) return;
    const Vector noise = residual_column(columns, graph, v);
    const double noise_squares = dot(noise.data(), noise.data(), rows);
    std::optional<Equation> equation;
    for (Index k = begin; k < graph.starts[v + 1]; ++k) {
      const Index cause = graph.causes[k];
      const double* x = columns.col(cause);
      found.kept[k] = kept_share(x, squares[cause], noise, noise_squares, graph.weights[k]);
      const double sizes = std::sqrt(squares[cause]) * std::sqrt(squares[v]);
      found.gap[k] =
          std::max(0.0, 1 - square(dot(x, columns.col(v), rows) / std::max(sizes, kTiny)));
      if (cause >= size) continue;
      found.is_crowded[k] = static_cast<char>(crowded[v] | crowded[cause]);
      // With no arrow into the cause, its reversal cost takes none for granted.
      const bool leans =
          found.gap[k] < kCollinearGap && graph.starts[cause + 1] > graph.starts[cause];
      if (!with_directions || (found.is_crowded[k] == 0 && !leans)) continue;
      if (!equation) equation.emplace(columns, squares, graph, v, noise);
      double& ratio = found.direction[k] = equation->ratio(k - begin);
      if (found.is_crowded[k] == 0 || ratio <= 0) continue;
      // In a crowd the search misses edges, so a cause of the cause may act on both.
      if (const Indices further = further_causes(graph, cause, v); !further.empty()) {
        ratio = std::min(ratio, equation->with(further).ratio(k - begin));
      }
    }
  });
  found.rival_gap = rival_gaps(graph, found.gap);
  return found;
}

}  // namespace fastlingam
