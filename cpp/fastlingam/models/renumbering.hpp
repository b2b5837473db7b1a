// Knowledge and results, for the same columns in another order.
#pragma once

#include "fastlingam/models/model.hpp"

namespace fastlingam {

/// New numbers for the variables, which their past values follow.
class Renumbering {
 public:
  /// Variable v becomes numbers[v].
  explicit Renumbering(Indices numbers) : numbers_(std::move(numbers)) {}

  Index operator()(Index column) const {
    return column - column % length(numbers_) + numbers_[column % length(numbers_)];
  }
  Indices operator()(Indices columns) const;

  /// Column j goes to the place of the new j, and if `both` so does row j.
  template <class Dense>
  void move_columns(Dense& matrix, bool both) const {
    const Dense before = matrix;
    const Indices rows = first_indices(matrix.rows());
    matrix(both ? (*this)(rows) : rows, (*this)(first_indices(matrix.cols()))) = before;
  }

  /// To its knowledge and its kinds.
  void apply(Model& model) const;
  void apply(SparseFit& fit, Context& context) const;

 private:
  template <class Items>
  void move_entries(Items& items) const;
  void apply(Knowledge& knowledge) const;
  SparseGraph graph(const SparseGraph& old, const std::vector<double>& by_edge) const;
  void apply(SparseEquations& equations, Context& context) const;

  Indices numbers_;
};

}  // namespace fastlingam
