#include "fastlingam/repair/imputer.hpp"

#include <cmath>

#include "fastlingam/graph/total_effects.hpp"
#include "fastlingam/linalg/triangular.hpp"
#include "fastlingam/runtime/random.hpp"
#include "fastlingam/score/noise_model.hpp"

namespace fastlingam {

Imputer::Imputer(const MaskedTable& masked, const SparseGraph& graph, std::uint64_t stream,
                 Context& context)
    : masked(masked),
      flags(masked.flags),
      scales(Vector::Ones(masked.rows())),
      stream_(stream),
      context_(context),
      causes_(masked.cols()),
      effects_(masked.cols()),
      spreads_(masked.cols()),
      deviations_(Vector::Ones(masked.cols())),
      residuals_(masked.rows(), masked.cols()) {
  const Index size = masked.cols();
  if (graph.variables() > size ||
      (masked.is_series ? graph.columns % size != 0 : graph.columns > size)) {
    throw std::invalid_argument("the table does not fit the graph");
  }
  lags_ = masked.is_series ? graph.columns / size - 1 : 0;
  variables_ = std::min(graph.columns, size);
  std::vector<Indices> parents = parents_in(graph);
  // The later of a confounded pair depends on the earlier's noise: on it, and on its causes.
  const Indices position =
      graph.confounded.empty() ? Indices() : inverse_permutation(topological_order(graph));
  for (auto [early, late] : graph.confounded) {
    if (position[early] > position[late]) std::swap(early, late);
    parents[late] = distinct(joined<Index>({parents[late], graph.causes_of(early), {early}}));
  }
  Index place = size;
  for (Index v = 0; v < length(parents); ++v) {
    for (Index j = variables_; j < size; ++j) parents[v].push_back(j);
    for (const Index cause : parents[v]) {
      causes_[v].push_back({cause % size, cause / size, place});
      effects_[cause % size].push_back({v, cause / size, place++});
    }
  }
  weights_.setZero(place);
  for (Index v = 0; v < size; ++v) {
    weights_[v] = masked.location_scales[v].centre;
    spreads_[v] = masked.location_scales[v].spread;
  }
}

void Imputer::settle(std::uint8_t unknown, std::uint8_t shunned) {
  constexpr double kMinRounds = 2;
  constexpr double kMaxRounds = 60;
  constexpr double kGapLeft = 0.02;
  values = masked.without(unknown, flags);
  fit(unknown | shunned);
  if (unknown == 0) return;
  // A round closes about the observed share of the gap that is left.
  const double share = real(masked.fewest_observed) / real(masked.rows());
  const auto rounds = static_cast<Index>(
      std::clamp(std::log(kGapLeft) / std::log1p(1e-9 - share), kMinRounds, kMaxRounds));
  const auto draw_and_fit = [&] {
    draw(unknown);
    draw(unknown);
    fit(shunned);
  };
  for (Index round = 0; round < rounds; ++round) draw_and_fit();
  if (real(rounds) == kMinRounds) return;
  // The weights wander with the draws, so the last draws come from their mean over as many more.
  Vector mean = weights_;
  for (Index count = 2; count <= rounds; ++count) {
    draw_and_fit();
    mean += (weights_ - mean) / real(count);
  }
  weights_ = mean;
  restore(0);
  draw(unknown);
  draw(unknown);
}

void Imputer::restore(std::uint8_t shown) {
  // Correcting a value from farther away would leave its rounding error behind.
  constexpr double kFarthest = 1e9;
  context_.parallel_for(masked.cols(), real(masked.rows()), [&](Index j) {
    const auto [centre, spread] = masked.location_scales[j];
    for (Index r = 0; r < masked.rows(); ++r) {
      if ((flags(r, j) & shown) == 0) continue;
      values(r, j) = std::clamp(masked.values.col(j)[r], centre - kFarthest * spread,
                                centre + kFarthest * spread);
    }
  });
  context_.parallel_for(masked.cols(), 3 * real(masked.rows()),
                        [&](Index v) { update_residuals(v); });
}

Flags Imputer::flags_around(Index variable) const {
  Flags around = flags.col(variable);
  for (const Term& term : causes_[variable]) {
    const std::uint8_t* own = flags.col(term.variable).data();
    std::uint8_t* later = around.data() + term.lag;
    for (Index r = 0, end = masked.rows() - term.lag; r < end; ++r) later[r] |= own[r];
  }
  return around;
}

void Imputer::update_residuals(Index variable) {
  auto own = residuals_.col(variable);
  own = values.col(variable).array() - weights_[variable];
  for (const auto& [cause, lag, place] : causes_[variable]) {
    const Index count = std::max(Index{0}, masked.rows() - lag);
    own.tail(count) -= weights_[place] * values.col(cause).head(count);
  }
  own /= spreads_[variable];
  const LocationScale typical = masked.location_scales[variable];
  for (Index r = 0; lags_ > 0 && r < masked.rows(); ++r) {
    if (!has_past(r)) own[r] = (values(r, variable) - typical.centre) / typical.spread;
  }
}

void Imputer::fit_equation(Index variable, std::uint8_t shunned) {
  const std::vector<Term>& causes = causes_[variable];
  const Index count = length(causes);
  const Flags around = flags_around(variable);
  Indices rows;
  for (const std::uint8_t avoided : {shunned, static_cast<std::uint8_t>(shunned & kGross)}) {
    rows.clear();
    for (Index r = 0; r < masked.rows(); ++r) {
      if (has_past(r) && (around(r) & avoided) == 0 && scales[r] < HUGE_VAL) rows.push_back(r);
    }
    if (length(rows) > 2 * count + 5) break;
  }
  const Index used = length(rows);
  if (used <= count + 1) return;

  // The causes, a constant and the variable, each in its own spreads and over the row's scale.
  Columns<double> design(used, count + 2);
  design.vector(count) = scales(rows).cwiseInverse();
  const auto fill = [&](Index k, Index column, Index lag) {
    const LocationScale typical = masked.location_scales[column];
    const double unit = 1 / typical.spread;
    for (Index r = 0; r < used; ++r) {
      design.col(k)[r] =
          (values(rows[r] - lag, column) - typical.centre) * unit * design.col(count)[r];
    }
  };
  for (Index k = 0; k < count; ++k) fill(k, causes[k].variable, causes[k].lag);
  fill(count + 1, variable, 0);
  Matrix gram = cross_product(design, design, context_);
  // A cause may be constant in these rows.
  gram.diagonal() = gram.diagonal().array() * (1 + 1e-12) + 1e-12;
  const auto upper = cholesky(std::move(gram), 0, context_);
  if (!upper) return;
  Vector weights = upper->col(count + 1).head(count + 1);
  solve_upper(*upper, count + 1, weights.data());

  const LocationScale own = masked.location_scales[variable];
  auto noise = design.vector(count + 1);
  for (Index k = 0; k <= count; ++k) noise -= weights[k] * design.vector(k);
  weights_[variable] = own.centre + own.spread * weights[count];
  for (Index k = 0; k < count; ++k) {
    const LocationScale typical = masked.location_scales[causes[k].variable];
    weights_[causes[k].place] = weights[k] * own.spread / typical.spread;
    weights_[variable] -= weights_[causes[k].place] * typical.centre;
  }
  // The fitted rows have smaller residuals than the noise, and the others larger ones.
  const double overfit = real(used) / real(used - count - 1);
  const double deviation = std::max(noise.norm() * std::sqrt(overfit / real(used)), 1e-9);
  const double spread = overfit * location_scale_of(noise.data(), used).spread;
  // A rare value of a coarse column is nothing odd, and nor is one beside a spike of the noise.
  const double unit = masked.coarse[variable] != 0 ? 1 : std::max(spread, 0.4 * deviation);
  spreads_[variable] = unit * own.spread;
  deviations_[variable] = deviation / unit;
}

void Imputer::fit(std::uint8_t shunned) {
  context_.parallel_for(masked.cols(), 2e3 + 15 * real(masked.rows()), [&](Index v) {
    fit_equation(v, shunned);
    update_residuals(v);
  });
}

void Imputer::shift(Index row, Index column, double change) {
  values(row, column) += change;
  for_each_residual(row, column,
                    [&](Index r, Index v, double slope) { residuals_(r, v) += slope * change; });
}

void Imputer::for_each_stretch(double cost_per_cell,
                               const std::function<void(Index, Index)>& work) const {
  const Index size = std::max({Index{8}, 2 * lags_, std::min(masked.rows() / 128, Index{256})});
  const Index stretches = (masked.rows() + size - 1) / size;
  const Index turns = lags_ > 0 ? 2 : 1;
  for (Index turn = 0; turn < turns; ++turn) {
    const Index count = (stretches - turn + turns - 1) / turns;
    context_.parallel_for(count, cost_per_cell * real(size * masked.cols()), [&](Index k) {
      const Index begin = (k * turns + turn) * size;
      work(begin, std::min(begin + size, masked.rows()));
    });
  }
}

// One sweep of Gibbs sampling.
void Imputer::draw(std::uint8_t unknown) {
  ++stream_;
  for_each_stretch(5, [&](Index begin, Index end) {
    Random random(stream_, begin);
    for (Index j = 0; j < masked.cols(); ++j) {
      for (Index row = begin; row < end; ++row) {
        if ((flags(row, j) & unknown) == 0 || scales[row] == HUGE_VAL) continue;
        double precision = 0;
        double pull = 0;
        for_each_score(row, j, [&](double score, double slope, Index v) {
          precision += square(slope / deviations_[v]);
          pull += slope * score / square(deviations_[v]);
        });
        shift(row, j, random.normal() / std::sqrt(precision) - pull / precision);
      }
    }
  });
}

double Imputer::entropy(Index row, Index column) const {
  double precision = 0;
  for_each_score(row, column, [&](double, double slope, Index) { precision += square(slope); });
  return kGaussianEntropy - std::log(precision) / 2;
}

Scores Imputer::scores(std::uint8_t doubted) const {
  Scores scores(masked.rows(), masked.cols());
  context_.parallel_for(masked.cols(), 3 * real(masked.rows()), [&](Index v) {
    const Flags around = flags_around(v);
    for (Index r = 0; r < masked.rows(); ++r) {
      const bool counts =
          is_judged(v) && has_past(r) && (around(r) & doubted) == 0 && scales[r] < HUGE_VAL;
      scores(r, v) =
          counts ? static_cast<float>(std::clamp(residuals_(r, v) / scales[r], -1e9, 1e9)) : NAN;
    }
  });
  return scores;
}

}  // namespace fastlingam
