#include "fastlingam/confounding/mixed_search.hpp"

#include <utility>

#include "fastlingam/confounding/mixed_moves.hpp"
#include "fastlingam/runtime/dispatch.hpp"
#include "fastlingam/search/family.hpp"

namespace fastlingam {
namespace {

// The constants of the penalties were tuned on simulations.
constexpr double kBasePenalty = 3;
// Confounding must first show that it is there, or a dense graph could trade its edges for it.
constexpr double kFirstExtraPenalty = 5;
constexpr double kEdgesToHalveIt = 2;
constexpr int kMaxPenalties = 4;
// Every move lowers the score, so this only bounds the time.
constexpr int kMaxRounds = 40;
constexpr Index kMaxCandidates = 8;
// A variable with more relatives has too many trios to try.
constexpr Index kMaxForTrios = 16;

Indices relatives(const Relations& own) {
  return distinct(joined<Index>({own.parents, own.children, own.siblings}));
}

class MixedSearch {
 public:
  MixedSearch(const Sample& sample, const SparseGraph& start, const Knowledge& knowledge,
              Context& context)
      : graph(sample.cols()),
        context_(context),
        costs_(sample, context),
        rules_{costs_, knowledge} {
    for (Index v = 0; v < size(); ++v) {
      for (Index k = start.starts[v]; k < start.starts[v + 1]; ++k) {
        graph[v].parents.push_back(start.causes[k]);
        graph[start.causes[k]].children.push_back(v);
      }
    }
    knowledge.for_each_claim([&](Index effect, Index cause) {
      if (knowledge.precedence(cause, effect) == 2) graph[cause].later.push_back(effect);
    });
    const double pairs = real(size() * (size() - 1)) / 2;
    rules_.penalty =
        kBasePenalty + std::max(std::log(std::max(pairs, 1.0)), std::log(real(sample.rows())) / 2);
  }

  /// The extra penalty follows the log of the odds of directed to bidirected edges, taken again
  /// until it settles.
  void run() {
    for (int step = 0; step < kMaxPenalties; ++step) {
      double edges = 1;
      double bidirected = 0;
      for (const Relations& own : graph) {
        edges += real(length(own.parents));
        bidirected += real(length(own.siblings)) / 2;
      }
      const double extra_penalty =
          step == 0 ? kFirstExtraPenalty
                    : std::max(std::log(edges / (bidirected + 1)) - 1,
                               kFirstExtraPenalty / (1 + bidirected / kEdgesToHalveIt));
      if (step > 0 && std::abs(extra_penalty - rules_.extra_penalty) < 0.5) return;
      rules_.extra_penalty = extra_penalty;
      find_candidates();
      std::vector<char> dirty(size(), 1);
      for (int round = 0; round < kMaxRounds && improve(dirty);) ++round;
    }
  }

  MixedGraph graph;

 private:
  Index size() const { return length(graph); }

  void find_candidates() {
    constexpr Index kBlock = 64;
    const Sample& sample = costs_.sample();
    Columns<float> noises(sample.rows(), size(), context_);
    context_.parallel_for(size(), 5 * real(sample.rows()), [&](Index v) {
      const Variant own(graph);
      const DistrictCosts::Pointer entry = costs_.fitted(own, own.district_of(v));
      const Columns<double> all = noises_of(entry->district, sample);
      noises.vector(v) =
          all.vector(position_in(entry->district.members, v)).normalized().cast<float>();
    });
    rules_.candidates.assign(size(), {});
    const Index blocks = (size() + kBlock - 1) / kBlock;
    context_.parallel_for(blocks, 0.02 * real(kBlock * size() * sample.rows()), [&](Index block) {
      const Index first = block * kBlock;
      Matrix products = Matrix::Zero(size(), std::min(kBlock, size() - first));
      kernels().f32.cross(noises.panel(), noises.panel(0, first, products.cols()),
                          noises.padded_rows(), false, products.data(), size());
      for (Index k = 0; k < products.cols(); ++k) {
        CandidateList strongest;
        for (Index v = 0; v < size(); ++v) {
          const double partial_r2 = square(products(v, k));
          if (v != first + k && real(sample.rows()) * partial_r2 > rules_.penalty)
            strongest.emplace_back(v, partial_r2);
        }
        std::sort(strongest.begin(), strongest.end(), stronger);
        strongest.resize(std::min(length(strongest), kMaxCandidates));
        for (const Candidate& candidate : strongest)
          rules_.candidates[first + k].push_back(candidate.variable);
      }
    });
  }

  /// The sets of variables to try moves on, each in increasing order.
  std::vector<Indices> moves_around(const std::vector<char>& dirty) const {
    std::vector<std::vector<Indices>> found(size());
    context_.parallel_for(size(), 2e3, [&](Index v) {
      const auto offer = [&](Indices variables) {
        const auto is_dirty = [&](Index k) { return dirty[k] != 0; };
        if (std::any_of(variables.begin(), variables.end(), is_dirty))
          found[v].push_back(sorted(std::move(variables)));
      };
      const Indices near = relatives(graph[v]);
      offer({v});
      for (const Index other : joined<Index>({near, rules_.candidates[v]})) offer({v, other});
      for (Index j = 0; j < length(near) && length(near) <= kMaxForTrios; ++j) {
        const Indices further = relatives(graph[near[j]]);
        for (Index i = 0; i < j; ++i) {
          const int bidirected = (contains(graph[v].siblings, near[i]) ? 1 : 0) +
                                 (contains(graph[v].siblings, near[j]) ? 1 : 0);
          if (bidirected == 2) offer({near[i], near[j]});
          if (bidirected > 0 || contains(further, near[i])) offer({v, near[i], near[j]});
        }
      }
    });
    std::vector<Indices> moves = joined(found);
    std::sort(moves.begin(), moves.end());
    moves.erase(std::unique(moves.begin(), moves.end()), moves.end());
    return moves;
  }

  /// One round. It leaves in `dirty` the variables that are worth another.
  bool improve(std::vector<char>& dirty) {
    const std::vector<Indices> moves = moves_around(dirty);
    std::vector<std::optional<Proposal>> proposals(moves.size());
    context_.parallel_for(length(moves), 2e5,
                          [&](Index k) { proposals[k] = best_move(graph, moves[k], rules_); });
    std::vector<std::pair<Proposal, Index>> ranking;
    for (Index k = 0; k < length(moves); ++k) {
      if (std::optional<Proposal>& own = proposals[k]) ranking.emplace_back(std::move(*own), k);
    }
    std::stable_sort(ranking.begin(), ranking.end(),
                     [](const auto& a, const auto& b) { return a.first.gain > b.first.gain; });
    std::fill(dirty.begin(), dirty.end(), 0);
    const MixedGraph before = graph;
    std::vector<Indices> changes;
    changes.reserve(ranking.size());
    for (const auto& [proposal, k] : ranking) changes.push_back(proposal.graph.changed());
    // A gain holds as long as the districts that it was worked out from are untouched.
    std::vector<char> touched(size(), 0);
    for (Index position = 0; position < length(ranking); ++position) {
      const Indices& changed = changes[position];
      Indices involved;
      for (const Index v : changed)
        involved = joined<Index>({involved, Variant(before).district_of(v)});
      const auto is_touched = [&](Index v) { return touched[v] != 0; };
      const Indices& own = moves[ranking[position].second];
      if (std::any_of(involved.begin(), involved.end(), is_touched)) {
        if (std::none_of(own.begin(), own.end(), [&](Index v) { return dirty[v] != 0; }))
          dirty[own[0]] = 1;
        continue;
      }
      Variant merged(graph);
      merged.copy_from(ranking[position].first.graph, changed);
      if (!is_allowed(merged, rules_.knowledge)) continue;
      merged.write_to(graph);
      for (const Index v : involved) touched[v] = 1;
      for (const Index v : changed) dirty[v] = 1;
    }
    return std::count(touched.begin(), touched.end(), 1) > 0;
  }

  Context& context_;
  DistrictCosts costs_;
  Rules rules_;
};

}  // namespace

MixedGraph search_mixed_graph(const Sample& sample, const SparseGraph& start,
                              const Knowledge& knowledge, Context& context) {
  MixedSearch search(sample, start, knowledge, context);
  search.run();
  return std::move(search.graph);
}

}  // namespace fastlingam
