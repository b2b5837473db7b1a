#include "fastlingam/factors/scores.hpp"

#include <cmath>
#include <utility>

#include "fastlingam/factors/posterior.hpp"
#include "fastlingam/linalg/orthogonal.hpp"
#include "fastlingam/linalg/projection.hpp"
#include "fastlingam/linalg/sorting.hpp"
#include "fastlingam/regression/covariates.hpp"
#include "fastlingam/regression/stepwise.hpp"
#include "fastlingam/runtime/dispatch.hpp"
#include "fastlingam/runtime/random.hpp"

namespace fastlingam {
namespace {

constexpr double kClip = 4;
constexpr int kDrawsInARow = 5;
constexpr int kRefinements = 8;
/// It keeps a factor from collapsing onto one column.
constexpr double kMinNoiseShare = 0.02;

Vector sizes_of_rows(const Columns<double>& values, Context& context) {
  Eigen::ArrayXd sums = Eigen::ArrayXd::Zero(values.rows());
  const RowSplit split(values.padded_rows(), kRowPadding, 64);
  context.parallel_for(split.parts, real(split.size(0) * values.cols()), [&](Index part) {
    const Index begin = split.begin(part);
    const Index count = std::min(split.size(part), values.rows() - begin);
    for (Index j = 0; j < values.cols(); ++j) {
      sums.segment(begin, count) += values.vector(j).segment(begin, count).array().square();
    }
  });
  return (sums / real(values.cols())).sqrt();
}

/// A component of a few columns is a hub with its effects, which is the graph's to explain. They
/// are counted by the participation ratio of its loadings.
Columns<double> widespread(const Columns<double>& scores, const Columns<double>& values,
                           Context& context) {
  constexpr double kMinColumns = 20;
  const Eigen::ArrayXXd squares = cross_product(values, scores, context).array().square();
  Indices kept;
  for (Index k = 0; k < scores.cols(); ++k) {
    if (square(squares.col(k).sum()) >= kMinColumns * squares.col(k).square().sum())
      kept.push_back(k);
  }
  Table some = scores.table();
  some.cols = length(kept);
  some.columns = kept.data();
  return copy_columns(some, context);
}

Columns<double> centred_basis(Columns<double> columns) {
  for (Index k = 0; k < columns.cols(); ++k) columns.vector(k).array() -= columns.vector(k).mean();
  return orthonormal_basis(std::move(columns)).vectors;
}

}  // namespace

TamedTable::TamedTable(const Table& table, Index covariates, Context& context)
    : TamedTable(rough_sample(table, covariates, context).values, context) {}

TamedTable::TamedTable(Columns<double> values, Context& context) {
  const Vector sizes = sizes_of_rows(values, context);
  row_scales = (sizes / (median_of(sorted_copy(sizes.data(), sizes.size())) + 1e-300)).cwiseMax(1);
  const Eigen::ArrayXd shrinkage = row_scales.cwiseInverse();
  context.parallel_for(values.cols(), real(values.rows()), [&](Index j) {
    values.vector(j) = (values.vector(j).array() * shrinkage).min(kClip).max(-kClip);
  });
  sample = standardize_columns(std::move(values), context, Constants::kZeroed);
}

FactorScores::FactorScores(TamedTable table, std::optional<Index> count, Context& context)
    : table_(std::move(table)), count_(count), context_(context) {
  draw(table_.sample.values, kFirstMargin);
}

void FactorScores::draw(const Columns<double>& values, double margin) {
  scores_ = (count_ ? leading_components(values, *count_, 1e-9, scores_, context_)
                    : outstanding_components(values, margin, scores_, context_))
                .scores;
  if (!count_) scores_ = widespread(scores_, values, context_);
  for (int round = 0; round < kDrawsInARow && count() > 0; ++round) {
    const Matrix loadings =
        cross_product(values, scores_, context_) / std::sqrt(real(values.rows()));
    const Vector variances = (1 - loadings.rowwise().squaredNorm().array()).max(kMinNoiseShare);
    const FactorPosterior posterior(loadings, variances, context_);
    Columns<double> drawn = product(values, posterior.weights, context_);
    Columns<double> shocks(values.rows(), count());
    ++draws_;
    context_.parallel_for(count(), 30 * real(values.rows()), [&](Index k) {
      Random random(draws_, k);
      for (double& shock : shocks.vector(k)) shock = random.normal();
    });
    subtract_product(drawn, shocks, posterior.root.transpose(), context_);
    scores_ = centred_basis(std::move(drawn));
  }
}

void FactorScores::scale_rows(const Vector& scales) {
  for (Index k = 0; k < count(); ++k) scores_.vector(k).array() *= scales.array();
  scores_ = centred_basis(std::move(scores_));
}

Columns<double> FactorScores::beside_the_table() const {
  return side_by_side(table_.sample.values.table(), scores_.table(), context_);
}

void FactorScores::refine(const SparseGraph& graph, double margin) {
  const Sample& sample = table_.sample;
  const Index rows = sample.rows();
  // The correlations in each family do not change, and the scores only take from them.
  std::vector<Matrix> among(sample.cols());
  const auto family_of = [&](Index v) { return joined<Index>({graph.causes_of(v), {v}}); };
  context_.parallel_for(sample.cols(), 2 * real(rows),
                        [&](Index v) { among[v] = sample.correlations_among(family_of(v)); });
  for (int round = 0; round < kRefinements && count() > 0; ++round) {
    const Matrix loadings = cross_product(scores_, sample.values, context_) / std::sqrt(real(rows));
    Columns<double> left(rows, sample.cols(), context_);
    context_.parallel_for(sample.cols(), 1e3 + 2 * real(rows), [&](Index v) {
      const Indices family = family_of(v);
      const Index last = length(family) - 1;
      const Matrix own = loadings(Eigen::indexing::all, family);
      Matrix partial = among[v] - own.transpose().lazyProduct(own);
      const Vector deviations = partial.diagonal().cwiseMax(1e-12).cwiseSqrt();
      partial.array() /= deviations.lazyProduct(deviations.transpose()).array();
      const DenseCorrelations correlations(partial);
      thread_local Stepwise fit;
      fit.reset(correlations, last);
      for (Index k = 0; k < last; ++k) fit.add(k);
      left.vector(v) = sample.values.vector(v);
      for (const Index k : fit.parents())
        kernels().axpy(-fit.weight(k) * deviations[last] / deviations[k],
                       sample.values.col(family[k]), left.col(v), rows);
    });
    // A row of errors stands out far more among the residuals.
    const TamedTable tamed(
        standardize_columns(std::move(left), context_, Constants::kZeroed).values, context_);
    draw(tamed.sample.values, margin);
    scale_rows(tamed.row_scales);
  }
}

Matrix FactorScores::for_the_given_rows() && {
  if (count() == 0) return Matrix(table_.sample.rows(), 0);
  scale_rows(table_.row_scales);
  const Columns<double>& basis = scores_;
  const Matrix loadings = cross_product(table_.sample.values, basis, context_);
  const Columns<double> columns = copy_columns(table_of(loadings), context_);
  Matrix turn = principal_axes(cross_product(columns, columns, context_), context_);
  turn.colwise().normalize();
  // A factor's sign is arbitrary, so it is the one that raises the columns on the whole.
  const Vector sums = turn.transpose() * loadings.colwise().sum().transpose();
  for (Index k = 0; k < turn.cols(); ++k)
    turn.col(k) *= std::copysign(std::sqrt(real(basis.rows())), sums[k]);
  return to_matrix(product(basis, turn, context_));
}

}  // namespace fastlingam
