// The likelihoods that a table may have, each drafted when it is asked for.
#pragma once

#include "fastlingam/models/search.hpp"
#include "fastlingam/repair/impute.hpp"
#include "fastlingam/repair/misfit.hpp"

namespace fastlingam {

struct Contender {
  Contender(std::vector<Imputed> made, Prepared tables, const Drafter& drafter);

  /// By group, or none if it takes the tables as they are.
  std::vector<Imputed> imputed;
  Prepared prepared;
  std::unique_ptr<Draft> draft;
  /// The penalised negative log-likelihood of the tables as they were given.
  double score;
  /// As in Imputed, for any group.
  bool is_sure = false;
  /// Once it has been asked for.
  std::optional<Misfit> misfit;
};

class Contenders {
 public:
  Contenders(const Prepared& given, bool is_series, const SearchOptions& options,
             const Drafter& drafter, Context& context)
      : given_(given),
        is_series_(is_series),
        options_(options),
        drafter_(drafter),
        context_(context) {}

  /// It fills any missing cells.
  std::shared_ptr<Contender> linear();
  /// On the tables of another, which must outlive it.
  std::shared_ptr<Contender> copula(const Contender& base, const Indices& order) const;
  /// Null unless each of the remedies finds something to do.
  std::shared_ptr<Contender> repaired(const SparseGraph& graph, Remedies remedies);
  /// With the cells that have these flags filled in as well as can be done with no graph.
  std::shared_ptr<Contender> without(std::uint8_t hidden);

  bool can_hide_gross_cells();
  bool is_series() const { return is_series_; }

 private:
  using Fill = std::function<Imputed(const MaskedTable&, std::uint64_t stream)>;

  const std::vector<MaskedTable>& masked();
  bool has_missing_cells();
  std::vector<Imputed> each_group(const Fill& fill);
  std::shared_ptr<Contender> draft(std::vector<Imputed> imputed, bool discounted) const;

  const Prepared& given_;
  bool is_series_;
  const SearchOptions& options_;
  const Drafter& drafter_;
  Context& context_;
  std::vector<MaskedTable> masked_;
};

}  // namespace fastlingam
