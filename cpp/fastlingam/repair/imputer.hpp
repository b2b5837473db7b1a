// A table under a graph's linear equations, which say what each cell should be.
#pragma once

#include "fastlingam/graph/sparse_graph.hpp"
#include "fastlingam/repair/masked_table.hpp"

namespace fastlingam {

/// The residuals, each in its own spreads, and NaN where there is none to go by.
using Scores = Eigen::MatrixXf;

/// It holds a copy of the values, to change, and keeps their residuals up to date.
class Imputer {
 public:
  /// Only the graph's edges count. A column that it gives no equation has no causes. The columns
  /// that it lacks are covariates: they are in every equation, and never in error.
  Imputer(const MaskedTable& masked, const SparseGraph& graph, std::uint64_t stream,
          Context& context);

  /// Goes back to the table's values, and then draws the `unknown` cells and fits the equations in
  /// turn, which is stochastic EM (Celeux and Diebolt 1985).
  void settle(std::uint8_t unknown, std::uint8_t shunned);
  /// Puts back the table's values in the cells with one of these flags.
  void restore(std::uint8_t shown);
  /// Fits each equation, by least squares on the rows where none of its cells has a `shunned` flag.
  void fit(std::uint8_t shunned);
  /// That of a cell given all others, if noises were Gaussian like their bulk.
  double entropy(Index row, Index column) const;
  double noise_spread(Index variable) const { return spreads_[variable]; }

  /// The residuals over their rows' scales. Those of coarse columns and of the first rows of a
  /// series are left out, and so are those that rest on a cell with a `doubted` flag.
  Scores scores(std::uint8_t doubted) const;

  /// Calls visit(score, slope, variable) for each residual that the cell enters, its own first.
  /// The slope is the score's change per unit of the cell.
  template <class Visit>
  void for_each_score(Index row, Index column, const Visit& visit) const {
    for_each_residual(row, column, [&](Index r, Index v, double slope) {
      visit(residuals_(r, v) / scales[r], slope / scales[r], v);
    });
  }
  double own_score(Index row, Index column) const { return residuals_(row, column) / scales[row]; }
  bool has_edges(Index column) const {
    return length(causes_[column]) > masked.cols() - variables_ || !effects_[column].empty();
  }
  Index variables() const { return variables_; }
  bool is_covariate(Index column) const { return column >= variables_; }
  /// Whether a large residual of it says anything.
  bool is_judged(Index column) const { return masked.coarse[column] == 0 && !is_covariate(column); }
  void shift(Index row, Index column, double change);

  /// Calls work(begin, end) for stretches of rows, on all threads. Two that run at once share no
  /// residual.
  void for_each_stretch(double cost_per_cell, const std::function<void(Index, Index)>& work) const;

  const MaskedTable& masked;
  Matrix values;
  Flags flags;
  /// By row: what its noises are multiplied by. It is infinite for a row that does not count.
  Vector scales;

 private:
  struct Term {
    Index variable;
    Index lag;
    /// The place of its weight.
    Index place;
  };

  template <class Visit>
  void for_each_residual(Index row, Index column, const Visit& visit) const {
    visit(row, column,
          1 / (has_past(row) ? spreads_[column] : masked.location_scales[column].spread));
    for (const auto& [effect, lag, place] : effects_[column]) {
      const Index later = row + lag;
      if (later < masked.rows() && has_past(later))
        visit(later, effect, -weights_[place] / spreads_[effect]);
    }
  }
  bool has_past(Index row) const { return masked.depth[row] >= lags_; }
  /// By row: the flags of all the cells in the variable's equation.
  Flags flags_around(Index variable) const;
  void fit_equation(Index variable, std::uint8_t shunned);
  void update_residuals(Index variable);
  /// Draws each cell with one of these flags from the Gaussian law that the others leave it.
  void draw(std::uint8_t unknown);

  std::uint64_t stream_;
  Context& context_;
  Index lags_ = 0;
  Index variables_ = 0;
  std::vector<std::vector<Term>> causes_;
  std::vector<std::vector<Term>> effects_;
  /// Each variable's intercept, and then the weights of all the terms.
  Vector weights_;
  /// Of each noise: the spread of its bulk, and its standard deviation in those spreads.
  Vector spreads_;
  Vector deviations_;
  /// In spreads. A row with too little past has the values' own distances from their centres.
  Matrix residuals_;
};

}  // namespace fastlingam
