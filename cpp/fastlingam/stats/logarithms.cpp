#include "fastlingam/stats/logarithms.hpp"

#include <array>
#include <cmath>

#include "fastlingam/regression/sample.hpp"
#include "fastlingam/regression/stepwise.hpp"
#include "fastlingam/score/column_likelihood.hpp"

namespace fastlingam {
namespace {

constexpr double kMinSkew = 0.3;
/// Over a narrower range the logarithm is nearly a straight line.
constexpr double kMinRatioOfEnds = 3;
constexpr Index kMinRows = 30;
// The advice must gain this much, and this much again for each row and variable that it concerns.
constexpr double kMinGain = 10;
constexpr double kMinGainPerCell = 0.01;

/// Values that are logarithms already may be skewed too, but a second one would hardly change that.
bool calls_for_logarithm(const Table& table, Index column, double skew) {
  if (skew < kMinSkew) return false;
  Eigen::ArrayXd logs =
      Eigen::ArrayXd::NullaryExpr(table.rows, [&](Index r) { return std::log(table(r, column)); });
  logs -= logs.mean();
  return logs.maxCoeff() - logs.minCoeff() > std::log(kMinRatioOfEnds) &&
         logs.cube().mean() / std::pow(logs.square().mean(), 1.5) < skew / 2;
}

/// Each column in two forms: as it is, and then as its logarithm where it is a candidate.
class Forms {
 public:
  Forms(const Table& table, const SparseGraph& graph, const std::vector<char>& candidates,
        Sample plain, Context& context)
      : graph_(graph),
        samples_(both_forms(table, candidates, std::move(plain), context)),
        likelihoods_{ColumnLikelihood(samples_[0], graph.variables(), context),
                     ColumnLikelihood(samples_[1], graph.variables(), context)} {}

  /// What the variable's parents explain of it. Its own law is left out, since the logarithm
  /// changes that by exactly the Jacobian, and the two estimates of it would differ only by error.
  template <class IsLogged>
  double explained(Index variable, const IsLogged& is_logged) const {
    Indices columns = graph_.causes_of(variable);
    const Index count = length(columns);
    if (count == 0) return 0;
    columns.push_back(variable);
    const auto form = [&](Index k) { return is_logged(columns[k] % graph_.variables()) ? 1 : 0; };
    const auto values = [&](Index k) { return samples_[form(k)].values.vector(columns[k]); };
    const Index rows = samples_[0].rows();
    const Matrix among = Matrix::NullaryExpr(count + 1, count + 1, [&](Index i, Index j) {
      return i == j ? 1 : values(i).dot(values(j)) / real(rows);
    });
    const DenseCorrelations correlations(among);
    Stepwise fit;
    fit.reset(correlations, count);
    for (Index k = 0; k < count; ++k) fit.add(k);
    Columns<double> residual(rows, 1);
    residual.vector(0) = values(count);
    for (Index k = 0; k < count; ++k) residual.vector(0) -= fit.weight(k) * values(k);
    const ColumnLikelihood& likelihood = likelihoods_[form(count)];
    return likelihood.cost(variable, values(count).data()) -
           likelihood.cost(variable, residual.col(0));
  }

 private:
  static Samples both_forms(const Table& table, const std::vector<char>& candidates, Sample plain,
                            Context& context) {
    Columns<double> logs = copy_columns(table, context);
    context.parallel_for(logs.cols(), 5 * real(logs.rows()), [&](Index j) {
      if (candidates[j % length(candidates)] != 0) logs.vector(j) = logs.vector(j).array().log();
    });
    Samples samples;
    samples.push_back(std::move(plain));
    samples.push_back(standardize_columns(std::move(logs), context, Constants::kZeroed));
    return samples;
  }

  const SparseGraph& graph_;
  Samples samples_;
  std::array<ColumnLikelihood, 2> likelihoods_;
};

}  // namespace

LogAdvice advise_logarithms(const Table& table, const SparseGraph& graph, Context& context) {
  const Index size = graph.variables();
  if (table.cols != graph.columns) throw std::invalid_argument("the table does not fit the graph");
  if (table.rows < kMinRows) return {};
  // By variable: the equations that it is in.
  std::vector<Indices> equations(size);
  for (Index v = 0; v < size; ++v) {
    for (Index k = graph.starts[v]; k < graph.starts[v + 1]; ++k) {
      equations[v].push_back(v);
      equations[graph.causes[k] % size].push_back(v);
    }
  }
  std::vector<char> logged(size);
  context.parallel_for(size, real(table.rows), [&](Index v) {
    bool positive = !equations[v].empty();
    for (Index j = v; j < table.cols; j += size) {
      for (Index r = 0; r < table.rows && positive; ++r) positive = table(r, j) > 0;
    }
    logged[v] = positive ? 1 : 0;
  });
  const auto is_none = [&] { return std::count(logged.begin(), logged.end(), 1) == 0; };
  if (is_none()) return {};
  Sample plain = standardize_columns(table, context, Constants::kZeroed);
  context.parallel_for(size, 5 * real(table.rows), [&](Index v) {
    if (logged[v] != 0 &&
        !calls_for_logarithm(table, v, plain.values.vector(v).array().cube().mean()))
      logged[v] = 0;
  });
  if (is_none()) return {};

  const Forms forms(table, graph, logged, std::move(plain), context);
  const double cost = 1e4 + 20 * real(table.rows);
  const auto all_explained = [&](const std::vector<char>& chosen) {
    Vector gains(size);
    context.parallel_for(size, cost, [&](Index v) {
      gains[v] = forms.explained(v, [&](Index j) { return chosen[j] != 0; });
    });
    return gains;
  };
  // Logarithms help together, so all candidates start in, and those that do better without leave.
  const Vector with_all = all_explained(logged);
  std::vector<char> kept = logged;
  context.parallel_for(size, 3 * cost, [&](Index v) {
    if (logged[v] == 0) return;
    double gain = 0;
    for (const Index own : distinct(equations[v])) {
      gain +=
          with_all[own] - forms.explained(own, [&](Index j) { return logged[j] != 0 && j != v; });
    }
    kept[v] = gain > 0 ? 1 : 0;
  });
  const Vector with_kept = all_explained(kept);
  if (with_kept.sum() > with_all.sum()) logged = kept;
  LogAdvice advice;
  advice.gain =
      std::max(with_kept.sum(), with_all.sum()) - all_explained(std::vector<char>(size, 0)).sum();
  for (Index v = 0; v < size; ++v) {
    if (logged[v] != 0) advice.variables.push_back(v);
  }
  const double least = kMinGain + kMinGainPerCell * real(table.rows * length(advice.variables));
  return advice.gain > least ? advice : LogAdvice();
}

}  // namespace fastlingam
