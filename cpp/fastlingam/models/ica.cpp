#include "fastlingam/models/ica.hpp"

#include <mutex>

#include "fastlingam/ica/fixed_point.hpp"
#include "fastlingam/ica/precision.hpp"
#include "fastlingam/ica/skew.hpp"
#include "fastlingam/linalg/assignment.hpp"
#include "fastlingam/linalg/orthogonal.hpp"
#include "fastlingam/linalg/triangular.hpp"
#include "fastlingam/order/triangular_order.hpp"
#include "fastlingam/order/two_sided_order.hpp"
#include "fastlingam/runtime/random.hpp"

namespace fastlingam {
namespace {

constexpr Index kMaxForAutomaticExactOrder = 14;

/// The sample, whitened in a way that depends on neither the order nor the units of its columns,
/// so that one seed means one starting point however the table is laid out.
struct Whitened {
  Whitened(const Table& table, Context& context)
      : sample(standardize(table, context)),
        whitening(canonical_whitening(context)),
        data(product(sample.values, whitening, context), true, context) {}

  Matrix canonical_whitening(Context& context) {
    const CanonicalColumns canonical = canonical_columns(sample, context);
    columns = canonical.order;
    Matrix result(sample.cols(), sample.cols());
    // Dependent columns are reported in the user's order, not in this one.
    factor_columns(sample, first_indices(sample.cols()), context);
    result(columns, Eigen::indexing::all) =
        invert_upper(factor_columns(sample, columns, context).upper, context);
    return result * canonical.signs(columns).asDiagonal();
  }

  Sample sample;
  Indices columns;
  /// White data = sample.values * whitening.
  Matrix whitening;
  WhiteData data;
};

/// The squared entries, with each column scaled to unit length. That frees W of the data's units,
/// and gives all its entries about the same sampling error.
Matrix column_shares(const Matrix& matrix) { return matrix.colwise().normalized().cwiseAbs2(); }

/// An order of the columns of W, and for each column the row of W that is its noise.
struct Pairing {
  Indices order;
  Indices row_of;
};

Pairing two_sided_pairing(const Indices& variables, const Indices& components) {
  Pairing pairing{variables, Indices(variables.size())};
  for (Index k = 0; k < length(variables); ++k) pairing.row_of[variables[k]] = components[k];
  return pairing;
}

Pairing pair_and_order(const Matrix& unmixing, IcaOrdering ordering, Context& context) {
  if (ordering == IcaOrdering::kMixing) {
    const Matrix shares = column_shares(invert(unmixing, context).transpose());
    const TwoSidedOrder found = two_sided_order(shares.transpose(), context);
    return two_sided_pairing(found.rows, found.columns);
  }
  const Matrix shares = column_shares(unmixing);
  if (ordering == IcaOrdering::kUnmixing) {
    const TwoSidedOrder found = two_sided_order(shares, context);
    return two_sided_pairing(found.columns, found.rows);
  }
  const Matrix penalties = shares.transpose().cwiseSqrt().cwiseInverse();
  const Indices row_of = solve_assignment(table_of(penalties), false, context).second;
  const Matrix cost = shares(row_of, Eigen::indexing::all);
  if (ordering == IcaOrdering::kThreshold) return {threshold_order(cost), row_of};
  if (ordering == IcaOrdering::kExact || cost.rows() <= kMaxForAutomaticExactOrder) {
    return {exact_order(cost, context), row_of};
  }
  return {improve_order(cost, threshold_order(cost), context), row_of};
}

struct Estimate {
  Indices order;
  /// Column i gives the noise of variable i, from the white data.
  Rotation rotation;
  /// By variable: whether its noise was found by its skew.
  std::vector<char> skewed;
};

/// Of the first `skewed` directions by their skew, and of the others by tanh.
Estimate ordered(const Whitened& white, Rotation rotation, Index skewed, IcaOrdering ordering,
                 Context& context) {
  const Matrix directions = rotation.directions;
  Estimate result{{}, std::move(rotation), std::vector<char>(directions.cols())};
  const Matrix unmixing =
      multiply(white.whitening(white.columns, Eigen::indexing::all), directions, context)
          .transpose();
  const Pairing pairing = pair_and_order(unmixing, ordering, context);
  for (Index k = 0; k < directions.cols(); ++k) {
    result.order.push_back(white.columns[pairing.order[k]]);
    result.rotation.directions.col(white.columns[k]) = directions.col(pairing.row_of[k]);
    result.skewed[white.columns[k]] = pairing.row_of[k] < skewed ? 1 : 0;
  }
  return result;
}

/// The largest entry that runs against the order, less what sampling error could explain.
double feedback_score(const Matrix& unmixing, const Matrix& errors, const Indices& order) {
  const double allowance = std::sqrt(2 * std::log(1000 * real(unmixing.size())));
  double score = 0;
  for (Index late = 0; late < length(order); ++late) {
    const Index j = order[late];
    const double norm = unmixing.col(j).norm();
    for (Index early = 0; early < late; ++early) {
      const Index i = order[early];
      score = std::max(score, (std::abs(unmixing(i, j)) - allowance * errors(i, j)) / norm);
    }
  }
  return score;
}

IcaDetails describe(const Whitened& white, const Estimate& estimate, Context& context) {
  const Matrix& directions = estimate.rotation.directions;
  const Matrix unmixing = multiply(white.whitening, directions, context).transpose();
  const IcaPrecision precision = ica_precision(product(white.data.values, directions, context),
                                               unmixing, estimate.skewed, context);
  const Vector& scale = white.sample.scale;
  const Matrix to_weights =
      scale.cwiseQuotient(unmixing.diagonal()) * scale.cwiseInverse().transpose();
  IcaDetails details;
  details.weights = -unmixing.cwiseProduct(to_weights);
  details.weights.diagonal().setZero();
  details.standard_errors = precision.standard_errors.cwiseProduct(to_weights.cwiseAbs());
  details.non_gaussianity = precision.non_gaussianity;
  details.feedback_score = feedback_score(unmixing, precision.standard_errors, estimate.order);
  details.iterations = estimate.rotation.iterations;
  return details;
}

/// By tanh, as published, unless that leaves several noises looking Gaussian and their skew tells
/// them apart.
std::pair<Estimate, IcaDetails> estimate_order(const Whitened& white, const IcaOptions& options,
                                               Random random, Context& context) {
  const Index size = white.sample.cols();
  Matrix start(size, size);
  for (Index k = 0; k < start.size(); ++k) start(k) = random.normal();
  FastIcaOptions ica;
  ica.max_iterations = options.max_iterations;
  ica.tolerance = 1e-5;
  const Rotation by_tanh = find_rotation(white.data, start, ica, context);
  const auto described = [&](const Rotation& rotation, Index skewed) {
    const Estimate estimate = ordered(white, rotation, skewed, options.ordering, context);
    return std::pair(estimate, describe(white, estimate, context));
  };
  const double by_chance = non_gaussianity_by_chance(size);
  const auto vague = [&](const IcaDetails& details) {
    return (details.non_gaussianity.array() < by_chance).count();
  };
  auto published = described(by_tanh, 0);
  if (vague(published.second) < 2) return published;
  const SkewRotation by_skew =
      rotate_by_skew(white.data, by_tanh.directions, by_chance, ica, context);
  if (by_skew.skewed == 0) return published;
  auto other = described(by_skew.rotation, by_skew.skewed);
  return vague(other.second) + 1 < vague(published.second) ? other : published;
}

SparseFit fit_from_start(const Whitened& white, Index start, const IcaOptions& options,
                         const Settings& settings, Context& context) {
  auto [estimate, details] = estimate_order(white, options, Random(settings.seed, start), context);
  SparseFit fit;
  fit.order = estimate.order;
  fit.converged = estimate.rotation.converged;
  fit.ica = std::move(details);
  PruneOptions pruning = settings.pruning;
  pruning.wald_statistics = fit.ica->weights.cwiseQuotient(fit.ica->standard_errors).cwiseAbs2();
  fit.groups.push_back(
      estimate_equations(white.sample, white.sample.cols(), fit.order, {}, pruning, context));
  return fit;
}

}  // namespace

SparseFit fit_ica(const Table& table, const IcaOptions& options, const Settings& settings,
                  Context& context) {
  if (!settings.knowledge.empty()) throw std::invalid_argument("ICA takes no prior knowledge");
  return fit_from_start(Whitened(table, context), 0, options, settings, context);
}

IcaStability ica_stability(const Table& table, Index starts, const IcaOptions& options,
                           const Settings& settings, Context& context) {
  const Whitened white(table, context);
  IcaStability result{std::vector<Indices>(starts), Eigen::MatrixXi::Zero(table.cols, table.cols),
                      0};
  std::mutex mutex;
  context.run_tasks(starts, [&](Index start) {
    const SparseFit fit = fit_from_start(white, start, options, settings, context);
    const std::lock_guard<std::mutex> lock(mutex);
    result.orders[start] = fit.order;
    const SparseGraph& graph = fit.groups[0].graph;
    for (Index i = 0; i < graph.variables(); ++i) {
      for (Index k = graph.starts[i]; k < graph.starts[i + 1]; ++k) {
        ++result.edge_counts(i, graph.causes[k]);
      }
    }
    result.converged += fit.converged ? 1 : 0;
  });
  return result;
}

}  // namespace fastlingam
