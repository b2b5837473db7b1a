#include "fastlingam/search/families.hpp"

#include <utility>

#include "fastlingam/regression/edge_price.hpp"
#include "fastlingam/runtime/dispatch.hpp"
#include "fastlingam/runtime/random.hpp"

namespace fastlingam {
namespace {

// How many of the best candidates outside a family are tried in it.
constexpr Index kMostTrials = 6;
// Scores can be worked out again, so a full shelf is simply emptied.
constexpr Index kSlotsInAll = 1 << 21;
constexpr Index kLeastSlots = 256;

/// This thread's regression, on the given parents.
Stepwise& regression(const LocalCorrelations& local, Index target, const Indices& parents) {
  thread_local Stepwise fit;
  fit.reset(local, local.place_of(target));
  for (const Index parent : parents) fit.add(local.place_of(parent));
  return fit;
}

}  // namespace

std::pair<std::uint64_t, double>& Families::Shelf::slot(std::uint64_t digest) {
  const std::size_t mask = slots_.size() - 1;
  std::size_t place = (digest >> 1) & mask;
  while (slots_[place].first != 0 && slots_[place].first != digest) place = (place + 1) & mask;
  return slots_[place];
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

Families::Families(const Sample& sample, const Constraints& constraints,
                   const Neighbourhoods& neighbourhoods, Context& context)
    : sample_(sample),
      constraints_(constraints),
      neighbourhoods_(neighbourhoods),
      context_(context),
      noise_(sample.rows()),
      grains_(constraints.variables()),
      digests_(sample.cols()),
      shelves_(constraints.variables()),
      // With a choice of more columns than rows, a long enough regression would fit anything.
      most_parents_(sample.rows() > sample.cols() ? sample.rows() - 3 : sample.rows() / 4) {
  context.parallel_for(grains_.size(), 20 * real(sample.rows()), [&](Index j) {
    grains_[j] = rounding_grain(sample.values.col(j), sample.rows());
  });
  Random random(0, 0);
  for (std::uint64_t& digest : digests_) digest = random.bits();
}

void Families::set_price(double price, bool doubting) {
  price_ = price;
  paying_ = strength_of(price, sample_.rows());
  worth_trying_ = doubting ? strength_of(0.3 * price, sample_.rows()) : paying_;
  beyond_doubt_ = strength_of(2 * price, sample_.rows());
}

const LocalCorrelations& Families::covering(Index target, const Indices& columns,
                                            Spare& spare) const {
  const LocalCorrelations& own = neighbourhoods_.correlations(target);
  const auto is_member = [&](Index column) { return contains(own.members(), column); };
  if (std::all_of(columns.begin(), columns.end(), is_member)) return own;
  return spare.emplace(sample_, distinct(joined<Index>({own.members(), columns})));
}

// The weights depend on the set of parents alone, down to the last bit, so it cannot matter which
// thread shelves a score.
const double* Families::residual(const LocalCorrelations& local, Index target,
                                 const Indices& parents) const {
  struct Gathered final : Correlations {
    Index size() const override { return length(places); }
    const double* column(Index j) const override { return &values[j * size()]; }
    Indices places;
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
  among.places.clear();
  for (const Index parent : parents) among.places.push_back(local.place_of(parent));
  among.places.push_back(local.place_of(target));
  among.values.clear();
  for (const Index j : among.places) {
    const double* column = local.column(j);
    for (const Index i : among.places) among.values.push_back(column[i]);
  }
  fit.reset(among, length(parents));
  for (Index k = 0; k < length(parents); ++k) fit.add(k);
  columns.clear();
  weights.clear();
  for (Index k = 0; k < length(parents); ++k) {
    columns.push_back(sample_.values.col(parents[k]));
    weights.push_back(fit.weight(k));
  }
  if (result.rows() != sample_.rows()) result = Columns<double>(sample_.rows(), 1);
  kernels().subtract_sum(sample_.values.col(target), columns.data(), weights.data(),
                         length(columns), result.padded_rows(), result.col(0));
  return result.col(0);
}

const double* Families::residual(Index target, const Indices& parents) const {
  if (parents.empty()) return sample_.values.col(target);
  Spare spare;
  return residual(covering(target, parents, spare), target, parents);
}

double Families::score(const LocalCorrelations& local, Index target, const Indices& parents) const {
  std::uint64_t digest = 0;
  for (const Index parent : parents) digest += digests_[parent];
  digest |= 1;
  std::optional<double> value = shelves_[target].find(digest);
  if (!value) {
    context_.poll();
    value = noise_.negative_log_likelihood(residual(local, target, parents), grains_[target]);
    shelves_[target].put(digest, *value, std::max(kLeastSlots, kSlotsInAll / sample_.cols() / 2));
  }
  return *value + price_ * real(length(parents));
}

double Families::scoring_work(Index parents) const {
  return 3000 + real(sample_.rows()) * (2 + 0.25 * real(parents));
}

FamilyPointer Families::finish(const LocalCorrelations& local, Index target, Stepwise& fit) const {
  auto family = std::make_shared<Family>();
  family->target = target;
  family->parents = sorted(fit.parents());
  family->strengths.reserve(family->parents.size());
  for (Index& parent : family->parents) {
    family->strengths.push_back(static_cast<float>(fit.strength(parent)));
    parent = local.members()[parent];
  }
  thread_local Links outsiders;
  if (length(outsiders) < local.size()) outsiders.resize(local.size());
  const double* gains = fit.gains().data();
  const Index* members = local.members().data();
  const double scale = 1 / fit.residual_variance();
  Link* end = outsiders.data();
  for (Index j = 0, size = local.size(); j < size; ++j) {
    *end = {members[j], gains[j] * scale};
    end += gains[j] * scale > worth_trying_ ? 1 : 0;
  }
  family->outsiders.assign(outsiders.data(), end);
  family->score = score(local, target, family->parents);
  family->shape = family->score - price_ * real(length(family->parents)) -
                  real(sample_.rows()) / 2 * std::log(fit.residual_variance());
  return family;
}

FamilyPointer Families::make(Index target, const Indices& parents) const {
  Spare spare;
  const LocalCorrelations& local = covering(target, parents, spare);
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
  const LocalCorrelations& local = covering(target, parents, spare);
  const Indices& members = local.members();
  Stepwise& fit = regression(local, target, parents);
  fit.select(
      paying_, most_parents_,
      [&, own = trial.key(target)](Index j) { return trial.key(members[j]) < own; },
      [&](Index j) { return members[j] == forced || contains(required, members[j]); });
  const Index count = length(fit.parents());
  trial.work += scoring_work(count) + real(local.size()) * (10 + 0.1 * square(real(count)));
  return finish(local, target, fit);
}

// The correlations cannot tell a weak edge from an accident, but the noise's shape often can: a
// false parent blurs the residual, and a true one sharpens it.
FamilyPointer Families::refine(Trial& trial, const Family& family, Index forced) const {
  const Index target = family.target;
  Links doubtful;
  for (const Link& link : family.outsiders) {
    if (trial.precedes(link.variable, target)) doubtful.push_back(link);
  }
  std::sort(doubtful.begin(), doubtful.end(), stronger);
  const Index room = std::clamp(most_parents_ - length(family.parents), Index{0}, kMostTrials);
  if (length(doubtful) > room) doubtful.erase(doubtful.begin() + room, doubtful.end());
  for (Index k = 0; k < length(family.parents); ++k) {
    const Index parent = family.parents[k];
    if (family.strengths[k] < beyond_doubt_ && parent != forced &&
        !contains(constraints_.required_parents(target), parent)) {
      doubtful.emplace_back(parent, family.strengths[k]);
    }
  }
  if (doubtful.empty()) return nullptr;
  std::sort(doubtful.begin(), doubtful.end(), stronger);

  Indices involved = family.parents;
  for (const Link& link : doubtful) involved.push_back(link.variable);
  Spare spare;
  const LocalCorrelations& local = covering(target, involved, spare);
  Indices parents = family.parents;
  double best = family.score;
  for (const Link& link : doubtful) {
    Indices toggled = parents;
    const auto place = std::lower_bound(toggled.begin(), toggled.end(), link.variable);
    if (place != toggled.end() && *place == link.variable) {
      toggled.erase(place);
    } else {
      toggled.insert(place, link.variable);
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
  const LocalCorrelations& local = neighbourhoods_.correlations(target);
  Indices earlier;
  for (const Index member : local.members()) {
    if (trial.precedes(member, target)) earlier.push_back(member);
  }
  const Stepwise& fit = regression(local, target, earlier);
  const double least = 4 / real(sample_.rows() - length(earlier) + 3);
  const auto weak = [&](Index member) { return fit.strength(local.place_of(member)) <= least; };
  earlier.erase(std::remove_if(earlier.begin(), earlier.end(), weak), earlier.end());
  return earlier;
}

Indices Families::overgrown(const Trial& trial, const Family& family) const {
  Spare spare;
  const LocalCorrelations& local = covering(family.target, family.parents, spare);
  Stepwise& fit = regression(local, family.target, family.parents);
  fit.select(
      worth_trying_, std::min(most_parents_, length(family.parents) + kMostTrials),
      [&](Index j) { return trial.precedes(local.members()[j], family.target); },
      [](Index) { return false; });
  Indices parents;
  for (const Index j : fit.parents()) parents.push_back(local.members()[j]);
  return parents;
}

std::vector<double> Families::strengths(const Family& family, const Indices& others) const {
  const Indices members = distinct(joined<Index>({{family.target}, family.parents, others}));
  const LocalCorrelations& own = neighbourhoods_.correlations(family.target);
  Spare spare;
  const LocalCorrelations& local =
      std::includes(own.members().begin(), own.members().end(), members.begin(), members.end())
          ? own
          : spare.emplace(sample_, members);
  const Stepwise& fit = regression(local, family.target, family.parents);
  std::vector<double> found;
  found.reserve(others.size());
  for (const Index other : others) found.push_back(fit.strength(local.place_of(other)));
  return found;
}

}  // namespace fastlingam
