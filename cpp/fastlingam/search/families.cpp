#include "fastlingam/search/families.hpp"

#include <utility>

#include "fastlingam/runtime/dispatch.hpp"
#include "fastlingam/runtime/random.hpp"
#include "fastlingam/score/penalty.hpp"

namespace fastlingam {
namespace {

// How many of the best candidates outside a family are tried in it.
constexpr Index kMaxTrials = 6;
// Where the model fails, a wrong edge can reshape a residual and gain in proportion to the rows.
constexpr double kShapeWeight = 0.02;
// Costs are shelved across changes of the penalty, so they must rest on a fixed one.
constexpr double kNominalPenalty = 4;
// Scores can be worked out again, so a full shelf is simply emptied.
constexpr Index kSlotsInAll = 1 << 21;
constexpr Index kMinSlots = 256;

/// This thread's regression, on the given parents.
JointStepwise& regression(const Gram& local, Index target, const Indices& parents) {
  thread_local JointStepwise fit;
  fit.reset(local, local.position_of(target));
  for (const Index parent : parents) fit.add(local.position_of(parent));
  return fit;
}

}  // namespace

std::pair<std::uint64_t, double>& Families::Shelf::slot(std::uint64_t digest) {
  const std::size_t mask = slots_.size() - 1;
  std::size_t position = (digest >> 1) & mask;
  while (slots_[position].first != 0 && slots_[position].first != digest)
    position = (position + 1) & mask;
  return slots_[position];
}

std::optional<double> Families::Shelf::find(std::uint64_t digest) {
  const std::lock_guard<std::mutex> lock(mutex_);
  if (slots_.empty()) return std::nullopt;
  const auto& [found, value] = slot(digest);
  return found == digest ? std::optional(value) : std::nullopt;
}

void Families::Shelf::put(std::uint64_t digest, double value, Index room) {
  const std::lock_guard<std::mutex> lock(mutex_);
  if (4 * used_ >= 3 * length(slots_)) {
    const bool full = length(slots_) >= room;
    const Index size = std::max(Index{16}, length(slots_) * (full ? 1 : 2));
    const auto old = std::exchange(slots_, decltype(slots_)(size));
    if (full) used_ = 0;
    for (Index k = 0; !full && k < length(old); ++k) {
      if (old[k].first != 0) slot(old[k].first) = old[k];
    }
  }
  slot(digest) = {digest, value};
  ++used_;
}

Families::Families(const Samples& samples, const Constraints& constraints,
                   const CandidateSets& candidate_sets, const Samples* raw, Context& context)
    : samples_(samples),
      rows_(total_rows(samples)),
      constraints_(constraints),
      candidate_sets_(candidate_sets),
      context_(context),
      raw_(raw),
      digests_(constraints.columns()),
      shelves_(constraints.variables()) {
  // With a choice of more columns than rows, a long enough regression would fit anything.
  const Index fewest = fewest_rows(samples);
  most_parents_ = fewest > constraints.columns() ? fewest - 3 : std::min(fewest - 3, rows_ / 4);
  likelihoods_.reserve(samples.size());
  for (const Sample& sample : uses_copula() ? *raw : samples) {
    likelihoods_.emplace_back(sample, constraints.variables(), context);
  }
  Random random(0, 0);
  for (std::uint64_t& digest : digests_) digest = random.bits();
}

double Families::partial_r2_at(double share) const {
  return partial_r2_of(joint_gain(share * single_penalty_, length(samples_)), rows_);
}

void Families::set_penalty(double penalty, bool doubting) {
  single_penalty_ = penalty;
  penalty_ = joint_gain(penalty, length(samples_));
  paying_ = partial_r2_at(1);
  worth_trying_ = doubting ? partial_r2_at(0.3) : paying_;
  beyond_doubt_ = partial_r2_at(2);
}

bool Families::has_ties(Index target) const {
  return std::any_of(likelihoods_.begin(), likelihoods_.end(),
                     [&](const ColumnLikelihood& own) { return own.has_ties(target); });
}

const Gram& Families::covering(Index target, const Indices& columns, Spare& spare) const {
  const Gram& own = candidate_sets_.correlations(target);
  const auto is_member = [&](Index column) { return contains(own.members(), column); };
  if (std::all_of(columns.begin(), columns.end(), is_member)) return own;
  return spare.emplace(samples_, distinct(joined<Index>({own.members(), columns})));
}

// The weights depend on the set of parents alone, down to the last bit, so it cannot matter which
// thread shelves a score.
const double* Families::residual(const Gram& local, Index group, Index target,
                                 const Indices& parents) const {
  const Sample& sample = local.samples()[group];
  struct Gathered final : Correlations {
    Index size() const override { return length(positions); }
    const double* column(Index j) const override { return &values[j * size()]; }
    Indices positions;
    std::vector<double> values;
  };
  struct Workspace {
    Gathered among;
    Stepwise fit;
    std::vector<const double*> columns;
    std::vector<double> weights;
    Columns<double> result;
  };
  thread_local Workspace space;
  auto& [among, fit, columns, weights, result] = space;
  among.positions.clear();
  for (const Index parent : parents) among.positions.push_back(local.position_of(parent));
  among.positions.push_back(local.position_of(target));
  among.values.clear();
  for (const Index j : among.positions) {
    const double* column = local.in_group(group).column(j);
    for (const Index i : among.positions) among.values.push_back(column[i]);
  }
  fit.reset(among, length(parents));
  for (Index k = 0; k < length(parents); ++k) fit.add(k);
  columns.clear();
  weights.clear();
  for (Index k = 0; k < length(parents); ++k) {
    columns.push_back(sample.values.col(parents[k]));
    weights.push_back(fit.weight(k));
  }
  if (result.rows() < sample.rows()) result = Columns<double>(sample.rows(), 1);
  kernels().subtract_sum(sample.values.col(target), columns.data(), weights.data(), length(columns),
                         sample.values.padded_rows(), result.col(0));
  return result.col(0);
}

const double* Families::residual(Index group, Index target, const Indices& parents) const {
  if (parents.empty()) return samples_[group].values.col(target);
  Spare spare;
  return residual(covering(target, parents, spare), group, target, parents);
}

double Families::cost(const Gram& local, Index target, const Indices& parents) const {
  double sum = 0;
  if (!uses_copula()) {
    for (Index g = 0; g < length(samples_); ++g) {
      sum += likelihoods_[g].cost(target, residual(local, g, target, parents));
    }
    return sum;
  }
  const Gram own(*raw_, sorted(joined<Index>({parents, {target}})));
  for (Index g = 0; g < length(samples_); ++g) {
    const Index rows = samples_[g].rows();
    const auto as_gaussian = [&](const double* values) {
      const double variance = std::max(kernels().dot(values, values, rows) / real(rows), 1e-100);
      return real(rows) * (kGaussianEntropy + std::log(variance) / 2);
    };
    sum += as_gaussian(residual(local, g, target, parents));
    const double* values = residual(own, g, target, parents);
    sum += kShapeWeight * (likelihoods_[g].cost(target, values) - as_gaussian(values));
  }
  return sum;
}

double Families::score(const Gram& local, Index target, const Indices& parents) const {
  std::uint64_t digest = 0;
  for (const Index parent : parents) digest += digests_[parent];
  digest |= 1;
  std::optional<double> value = shelves_[target].find(digest);
  if (!value) {
    context_.poll();
    value = cost(local, target, parents) + group_penalty(local, target, parents);
    const Index room = std::max(kMinSlots, kSlotsInAll / constraints_.columns() / 2);
    shelves_[target].put(digest, *value, room);
  }
  return *value + penalty_of(length(parents));
}

// The joint penalty only guards against accidents. An edge that is beyond doubt pays BIC's penalty
// for each group that has it, so that an order gains from the groups that it lets go without.
double Families::group_penalty(const Gram& local, Index target, const Indices& parents) const {
  // A very small group cannot tell whether it has an edge.
  constexpr Index kMinRows = 30;
  if (samples_.size() == 1 || rows_ < kMinRows * length(samples_)) return 0;
  thread_local Stepwise fit;
  Eigen::ArrayXd gains = Eigen::ArrayXd::Zero(length(parents));
  Eigen::ArrayXd profits = gains;
  for (Index g = 0; g < length(samples_); ++g) {
    const Index rows = samples_[g].rows();
    fit.reset(local.in_group(g), local.position_of(target));
    for (const Index parent : parents) fit.add(local.position_of(parent));
    for (Index k = 0; k < length(parents); ++k) {
      const double gain = squared_score(fit.partial_r2(local.position_of(parents[k])), rows) / 2 *
                          effective_rows(rows, length(parents) - 1) / real(rows);
      gains[k] += gain;
      profits[k] += std::max(0.0, gain - std::log(real(rows)) / 2);
    }
  }
  const double doubt = joint_gain(kNominalPenalty, length(samples_));
  return (gains - doubt - (profits - kNominalPenalty).max(doubt)).max(0.0).sum();
}

// Accidents gain more in a small group, and with many groups that adds up.
double Families::penalty_of(Index parents) const {
  double penalty = penalty_ * real(parents);
  if (samples_.size() == 1) return penalty;
  for (const Sample& sample : samples_) {
    for (Index k = 0; k < parents; ++k) {
      penalty += (real(sample.rows()) / effective_rows(sample.rows(), k) - 1) / 2;
    }
  }
  return penalty;
}

double Families::scoring_work(Index parents) const {
  return 3000 * real(length(samples_)) + real(rows_) * (2 + 0.25 * real(parents));
}

FamilyPointer Families::finish(const Gram& local, Index target, JointStepwise& fit) const {
  auto family = std::make_shared<Family>();
  family->target = target;
  family->parents = sorted(fit.parents());
  family->partial_r2s.reserve(family->parents.size());
  for (Index& parent : family->parents) {
    family->partial_r2s.push_back(static_cast<float>(fit.partial_r2(parent)));
    parent = local.members()[parent];
  }
  thread_local Candidates near_misses;
  if (length(near_misses) < local.size()) near_misses.resize(local.size());
  const double* gains = fit.gains().data();
  const Index* members = local.members().data();
  const double scale = 1 / fit.residual_variance();
  Candidate* end = near_misses.data();
  for (Index j = 0, size = local.size(); j < size; ++j) {
    *end = {members[j], gains[j] * scale};
    end += gains[j] * scale > worth_trying_ ? 1 : 0;
  }
  family->near_misses.assign(near_misses.data(), end);
  family->score = score(local, target, family->parents);
  family->shape = family->score - penalty_of(length(family->parents)) -
                  real(rows_) / 2 * std::log(fit.residual_variance());
  return family;
}

FamilyPointer Families::make(Index target, const Indices& parents) const {
  Spare spare;
  const Gram& local = covering(target, parents, spare);
  return finish(local, target, regression(local, target, parents));
}

FamilyPointer Families::select(Trial& trial, Index target, const Indices& start,
                               Index forced) const {
  const Indices& required = constraints_.required_parents(target);
  thread_local Indices parents;
  parents.clear();
  const auto keep = [&](Index parent) {
    if (trial.precedes(parent, target) && std::count(parents.begin(), parents.end(), parent) == 0) {
      parents.push_back(parent);
    }
  };
  for (const Index parent : start) keep(parent);
  for (const Index parent : required) keep(parent);
  if (forced >= 0) keep(forced);

  Spare spare;
  const Gram& local = covering(target, parents, spare);
  const Indices& members = local.members();
  JointStepwise& fit = regression(local, target, parents);
  fit.select(
      paying_, most_parents_,
      [&, own = trial.key(target)](Index j) { return trial.key(members[j]) < own; },
      [&](Index j) { return members[j] == forced || contains(required, members[j]); });
  const Index count = length(fit.parents());
  trial.work += scoring_work(count) +
                real(local.size() * length(samples_)) * (10 + 0.1 * square(real(count)));
  return finish(local, target, fit);
}

// The correlations cannot tell a weak edge from an accident, but the noise's shape often can: a
// false parent blurs the residual, and a true one sharpens it.
FamilyPointer Families::refine(Trial& trial, const Family& family, Index forced) const {
  const Index target = family.target;
  Candidates doubtful;
  for (const Candidate& candidate : family.near_misses) {
    if (trial.precedes(candidate.variable, target)) doubtful.push_back(candidate);
  }
  std::sort(doubtful.begin(), doubtful.end(), stronger);
  const Index room = std::clamp(most_parents_ - length(family.parents), Index{0}, kMaxTrials);
  if (length(doubtful) > room) doubtful.erase(doubtful.begin() + room, doubtful.end());
  for (Index k = 0; k < length(family.parents); ++k) {
    const Index parent = family.parents[k];
    if (family.partial_r2s[k] < beyond_doubt_ && parent != forced &&
        !contains(constraints_.required_parents(target), parent)) {
      doubtful.emplace_back(parent, family.partial_r2s[k]);
    }
  }
  if (doubtful.empty()) return nullptr;
  std::sort(doubtful.begin(), doubtful.end(), stronger);

  Indices involved = family.parents;
  for (const Candidate& candidate : doubtful) involved.push_back(candidate.variable);
  Spare spare;
  const Gram& local = covering(target, involved, spare);
  Indices parents = family.parents;
  double best = family.score;
  for (const Candidate& candidate : doubtful) {
    Indices toggled = parents;
    const auto position = std::lower_bound(toggled.begin(), toggled.end(), candidate.variable);
    if (position != toggled.end() && *position == candidate.variable) {
      toggled.erase(position);
    } else {
      toggled.insert(position, candidate.variable);
    }
    trial.work += scoring_work(length(toggled));
    const double found = score(local, target, toggled);
    if (found > best - kNegligible) continue;
    best = found;
    parents = std::move(toggled);
  }
  return parents == family.parents ? nullptr
                                   : finish(local, target, regression(local, target, parents));
}

Indices Families::promising(const Trial& trial, Index target) const {
  const Gram& local = candidate_sets_.correlations(target);
  Indices earlier;
  for (const Index member : local.members()) {
    if (trial.precedes(member, target)) earlier.push_back(member);
  }
  const JointStepwise& fit = regression(local, target, earlier);
  const double least = 2 * joint_gain(2, length(samples_)) / real(rows_ - length(earlier) + 3);
  const auto weak = [&](Index member) {
    return fit.partial_r2(local.position_of(member)) <= least;
  };
  earlier.erase(std::remove_if(earlier.begin(), earlier.end(), weak), earlier.end());
  return earlier;
}

Indices Families::overgrown(const Trial& trial, const Family& family) const {
  Spare spare;
  const Gram& local = covering(family.target, family.parents, spare);
  JointStepwise& fit = regression(local, family.target, family.parents);
  fit.select(
      worth_trying_, std::min(most_parents_, length(family.parents) + kMaxTrials),
      [&](Index j) { return trial.precedes(local.members()[j], family.target); },
      [](Index) { return false; });
  Indices parents;
  for (const Index j : fit.parents()) parents.push_back(local.members()[j]);
  return parents;
}

std::vector<double> Families::partial_r2s(const Family& family, const Indices& others) const {
  const Indices members = distinct(joined<Index>({{family.target}, family.parents, others}));
  const Gram& own = candidate_sets_.correlations(family.target);
  Spare spare;
  const Gram& local =
      std::includes(own.members().begin(), own.members().end(), members.begin(), members.end())
          ? own
          : spare.emplace(samples_, members);
  const JointStepwise& fit = regression(local, family.target, family.parents);
  std::vector<double> found;
  found.reserve(others.size());
  for (const Index other : others) found.push_back(fit.partial_r2(local.position_of(other)));
  return found;
}

}  // namespace fastlingam
