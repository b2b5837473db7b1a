#include "fastlingam/stats/edge_checks.hpp"

#include "fastlingam/graph/residuals.hpp"
#include "fastlingam/stats/chi_square.hpp"
#include "fastlingam/stats/rank_terms.hpp"

namespace fastlingam {
namespace {

constexpr Index kMaxForAllPairs = 128;
constexpr double kLevel = 0.01;
constexpr auto kFirst = RankTerms::Fitted::kFirst;
constexpr auto kBoth = RankTerms::Fitted::kBoth;

/// Each noise's partners, or nothing if it is as quick to test all pairs.
std::vector<Indices> near_noises(const SparseGraph& graph) {
  const Index size = graph.variables();
  double pairs = 0;
  for (Index v = 0; v < size; ++v) pairs += square(real(graph.starts[v + 1] - graph.starts[v]));
  if (size <= kMaxForAllPairs || 4 * pairs > square(real(size))) return {};
  std::vector<Indices> partners(size);
  for (Index v = 0; v < size; ++v) {
    Indices family{v};
    for (Index k = graph.starts[v]; k < graph.starts[v + 1] && graph.causes[k] < size; ++k) {
      family.push_back(graph.causes[k]);
    }
    for (const Index member : family) {
      partners[member].insert(partners[member].end(), family.begin(), family.end());
    }
  }
  return partners;
}

/// By variable: the adjusted p-value of its noise's clearest dependence on another, and its size.
std::pair<Vector, Vector> noise_dependence(const RankTerms& terms, const SparseGraph& graph,
                                           Index rows, Context& context) {
  const Index size = graph.variables();
  std::vector<Indices> excused(size);
  for (Index v = 0; v < size; ++v) excused[v].push_back(v);
  for (const auto& [a, b] : graph.confounded) {
    excused.at(a).push_back(b);
    excused.at(b).push_back(a);
  }
  const std::vector<Indices> near = near_noises(graph);
  const Index side = near.empty() ? 16 : 1;
  Vector p_values = Vector::Ones(size);
  Vector sizes = Vector::Zero(size);
  const double cost = real(rows) * (near.empty() ? 6 * real(size) : 20);
  context.parallel_for((size + side - 1) / side, cost, [&](Index tile) {
    Indices own;
    for (Index v = tile * side; v < std::min(size, (tile + 1) * side); ++v) {
      if (graph.starts[v + 1] > graph.starts[v]) own.push_back(v);
    }
    if (own.empty()) return;
    const Indices others = near.empty() ? first_indices(size) : distinct(near[tile]);
    const Matrix statistics = terms.statistics(own, others, kBoth);
    for (Index i = 0; i < length(own); ++i) {
      const Indices skipped = sorted(excused[own[i]]);
      // By degrees of freedom, since a tail costs far more than a comparison.
      std::array<double, 10> largest{};
      for (Index j = 0; j < length(others); ++j) {
        double& best = largest[terms.degrees(own[i], others[j], kBoth)];
        if (!contains(skipped, others[j])) best = std::max(best, statistics(i, j));
      }
      for (Index degrees = 1; degrees < length(largest); ++degrees) {
        if (largest[degrees] == 0) continue;
        const double tail = chi_square_tail(largest[degrees], real(degrees));
        p_values[own[i]] = std::min(p_values[own[i]], tail * real(length(others)));
        sizes[own[i]] = std::max(sizes[own[i]], (largest[degrees] - real(degrees)) / real(rows));
      }
    }
  });
  return {p_values, sizes};
}

/// Whether the causes give the values exactly. What rounding leaves would depend on everything.
bool is_rounding(const Vector& noise, const double* values) {
  const Index some = std::min(noise.size(), Index{64});
  const double most = 1e-11 * Eigen::Map<const Vector>(values, some).cwiseAbs().maxCoeff();
  return all_in(noise, [&](double own) { return std::abs(own - noise[0]) <= most; });
}

bool has_two_values(const double* values, Index rows) {
  const auto [low, high] = std::minmax_element(values, values + rows);
  const std::pair ends(*low, *high);
  return std::all_of(values, values + rows,
                     [&](double x) { return x == ends.first || x == ends.second; });
}

}  // namespace

EdgeChecks check_edges(const Columns<double>& columns, const SparseGraph& graph, Context& context) {
  const Index size = graph.variables();
  const Index rows = columns.rows();
  // The noises come first, and then the table's own columns.
  RankTerms terms(rows, size + graph.columns);
  // A variable with no causes is its own noise.
  const auto is_root = [&](Index v) { return v < size && graph.starts[v + 1] == graph.starts[v]; };
  Indices causes = distinct(graph.causes);
  causes.erase(std::remove_if(causes.begin(), causes.end(), is_root), causes.end());
  context.parallel_for(size + length(causes), 2e3 + 5 * real(rows), [&](Index k) {
    if (k < size) {
      Vector noise = residual_column(columns, graph, k);
      if (!is_root(k) && is_rounding(noise, columns.col(k))) noise.setZero();
      terms.set(k, noise.data());
    } else {
      terms.set(size + causes[k - size], columns.col(causes[k - size]));
    }
  });
  const std::pair<Vector, Vector> of_noises = noise_dependence(terms, graph, rows, context);
  const std::vector<double> zeros(graph.edges(), 0.0);
  EdgeChecks checks{zeros, zeros, zeros, zeros, zeros, zeros};
  context.parallel_for(size, 1e3 + 5 * real(rows), [&](Index v) {
    const Index begin = graph.starts[v];
    Indices own;
    for (Index k = begin; k < graph.starts[v + 1]; ++k) {
      own.push_back(graph.causes[k] + (is_root(graph.causes[k]) ? 0 : size));
    }
    if (own.empty()) return;
    const Matrix statistics = terms.statistics({v}, own, kFirst);
    Vector noise;
    for (Index k = 0; k < length(own); ++k) {
      const double degrees = real(terms.degrees(v, own[k], kFirst));
      checks.cause[begin + k] = chi_square_tail(statistics(0, k), degrees);
      checks.cause_size[begin + k] = std::max(statistics(0, k) - degrees, 0.0) / real(rows);
      checks.noises[begin + k] = of_noises.first[v];
      checks.noises_size[begin + k] = of_noises.second[v];
      if (!(checks.cause[begin + k] < kLevel)) continue;
      checks.monotone[begin + k] = 1;
      if (has_two_values(columns.col(v), rows)) continue;
      if (noise.size() == 0) noise = residual_column(columns, graph, v);
      const RankTerms::Shape shape = terms.shape(v, noise, own[k]);
      checks.curve[begin + k] = shape.p_value < kLevel ? shape.curve : 0;
      checks.monotone[begin + k] = shape.monotone;
    }
  });
  return checks;
}

}  // namespace fastlingam
