// Programs written against the releases of fit_model, with the results that they gave. They name
// every member of the supported types, and fill option structs by position. Only ever add to them.
#include <cmath>
#include <fastlingam/models/model.hpp>

#include "check.hpp"

using namespace fastlingam;

// Likely names in a user's program, which must not become ambiguous.
struct Edge {};
struct Graph {};

namespace {

/// Uniform noises from a fixed generator, with effects from the two columns to the right.
Matrix simulated(Index rows, std::uint64_t state) {
  Matrix x(rows, 4);
  for (Index t = 0; t < rows; ++t) {
    for (Index j = 3; j >= 0; --j) {
      state = state * 6364136223846793005ULL + 1442695040888963407ULL;
      x(t, j) = static_cast<double>(state >> 11) * 0x1p-53;
      if (j < 3) x(t, j) += 0.8 * x(t, j + 1);
      if (j < 2) x(t, j) -= 0.5 * x(t, j + 2);
      if (j == 0 && t > 0) x(t, j) += 0.4 * x(t - 1, 0);
    }
  }
  return x;
}

/// A sum that changes with any entry or its place.
double digest(const Matrix& matrix) {
  double sum = real(matrix.rows()) + 2 * real(matrix.cols());
  for (Index k = 0; k < matrix.size(); ++k) {
    sum += (std::isfinite(matrix(k)) ? matrix(k) : 7) * (2 + std::sin(real(k)));
  }
  return sum;
}

double digest(const Indices& list) {
  double sum = 0;
  for (const Index value : list) sum = 1.5 * sum + real(value);
  return sum;
}

double digest(const Fit& fit) {
  const auto& [order, groups, converged, ica, var, search] = fit;
  double sum = digest(order) + (converged ? 1 : 0);
  for (const Equations& e : groups) {
    sum += digest(e.weights) + digest(e.intercept) + digest(e.noise_variance) + digest(e.columns) +
           digest(e.factor.upper) + digest(e.factor.correlation) + digest(e.scale) +
           1e-2 * real(e.factor.rows + e.factor.size()) + (e.factor.well_conditioned ? 1 : 0);
  }
  if (ica) {
    sum += digest(ica->weights) + digest(ica->standard_errors) + ica->feedback_score +
           1e-2 * digest(ica->non_gaussianity) + (ica->iterations > 0 ? 1 : 0);
  }
  if (var) {
    sum += digest(var->weights) + digest(var->intercept) + 1e-1 * digest(var->residuals) +
           digest(var->whiteness);
  }
  if (search) sum += 1e-2 * (search->score + digest(search->reversal_costs)) + search->price;
  return sum;
}

Fit own_model(const Table& table, Context& /*context*/) {
  Fit fit;
  fit.order = {3, 2, 1, 0};
  fit.groups.resize(1);
  fit.groups[0].weights = Matrix::Zero(table.cols, table.cols);
  fit.groups[0].weights(2, 3) = 0.75;
  return fit;
}

/// The weights that are further than 0.15 from those of `simulated`, which has one lag.
Index errors_of(const Matrix& weights) {
  Matrix truth = Matrix::Zero(4, weights.cols());
  truth.leftCols(4).diagonal(1).setConstant(0.8);
  truth.leftCols(4).diagonal(2).setConstant(-0.5);
  if (weights.cols() > 4) truth(0, 4) = 0.4;
  return ((weights - truth).array().abs() > 0.15).count();
}

/// Those of 530ee32. Each is set by its position and read by its name.
void test_later_members(Tally& tally) {
  const auto zero = [](const Matrix& predictors, const Vector&) -> Vector {
    return Vector::Zero(predictors.rows());
  };
  const DirectOptions direct{true, 2, false};
  tally.check(direct.kernel && direct.n_ordered == 2 && !direct.standardize, "DirectOptions");
  const SearchOptions search{false, 1, Robust::kAlways, true, false};
  tally.check(!search.reversal_costs && search.given == 1 && search.robust == Robust::kAlways &&
                  search.impute && !search.confounded && Robust::kAuto != Robust::kNever,
              "SearchOptions");
  const RcdOptions rcd{3, 0.1, 0.2, 0.3, true, Bandwidth::kScott, 0.4};
  tally.check(rcd.most_regressors == 3 && rcd.correlation_level == 0.1 &&
                  rcd.independence_level == 0.2 && rcd.normality_level == 0.3 &&
                  rcd.hsic_regression && rcd.bandwidth == Bandwidth::kScott &&
                  rcd.most_f_correlation == 0.4 && Bandwidth::kMedian != Bandwidth::kSilverman,
              "RcdOptions");
  const ParceOptions parce{0.2, 0.4, zero};
  tally.check(parce.level == 0.2 && parce.most_f_correlation == 0.4 && parce.regressor,
              "ParceOptions");
  const HighDimOptions high{2, 3, 0.25, false};
  tally.check(
      high.most_parents == 2 && high.moment == 3 && high.cutoff == 0.25 && !high.with_weights,
      "HighDimOptions");
  const PanelOptions panel{3, 2, true};
  tally.check(panel.times == 3 && panel.lags == 2 && panel.kernel, "PanelOptions");
  const ResitOptions resit{0.2, zero};
  tally.check(resit.level == 0.2 && resit.regressor, "ResitOptions");
  const MovingAverageOptions moving{2, 9, Matrix::Ones(1, 2)};
  const VarOptions var{1, Criterion::kNone, std::nullopt, Matrix::Ones(1, 1), moving};
  tally.check(var.given_weights.size() == 1 && var.moving_average->lags == 2 &&
                  moving.most_iterations == 9 && moving.given_weights->size() == 2 &&
                  !VarDetails().moving_average,
              "VarOptions");
  const PruneOptions pruning{Pruning::kWald, 2, 0.1, Correction::kHolm, 5, Matrix(), false};
  tally.check(pruning.lasso_power == 2 && pruning.seed == 5 && !pruning.for_tests, "PruneOptions");
  const Knowledge known{{}, {}, true, {0, 1}, {1}, {{1, 0, 1}}, {{0, 1, 0}}, {{0, 2, 1}}, false};
  tally.check(known.soft && known.tiers.size() == 2 && known.closed_tiers.size() == 1 &&
                  known.listed_paths[0].effect == 1 && known.listed_edges[0].cause == 1 &&
                  known.lagged_edges[0].value == 1 && !known.absence_orders,
              "Knowledge");
  const Model models[] = {{rcd, {}, {}},  {parce, {}, {}}, {KnownOptions(), {}, {}},
                          {high, {}, {}}, {panel, {}, {}}, {resit, {}, {}}};
  for (std::size_t k = 0; k < std::size(models); ++k) {
    tally.check(models[k].method.index() == 4 + k, "the order of the methods");
  }
}

}  // namespace

void test_released(Tally& tally) {
  [[maybe_unused]] const Edge edge;
  [[maybe_unused]] const Graph graph;
  const Matrix x = simulated(600, 1);
  const Matrix y = simulated(400, 2);
  Claims paths = Claims::Constant(4, 4, -1);
  Claims edges = paths;
  paths(3, 0) = 0;
  edges(0, 3) = 1;
  edges(1, 3) = 0;
  const PruneOptions wald{Pruning::kWald, 1, 0.01, Correction::kHolm, 5, Matrix()};
  const PruneOptions stepwise{Pruning::kStepwise, 1, 0.05, Correction::kNone, 0, Matrix()};
  const Settings informed{{paths, edges, false}, wald, 3};
  const Settings searching{{}, stepwise, 0};
  const VarOptions chosen{3, Criterion::kBic, PruneOptions(), Matrix()};
  const VarOptions given{1, Criterion::kNone, std::nullopt, 0.1 * Matrix::Identity(4, 4)};

  struct Case {
    const char* name;
    Model model;
    Index tables;
    double expected;
  };
  const Case cases[] = {
      {"direct", Model(), 1, 131.376157630},
      {"groups", {DirectOptions{true, 3}, {}, {}}, 2, 211.259995372},
      {"knowledge", {DirectOptions(), informed, {}}, 1, 131.952928184},
      {"ica", {IcaOptions{IcaOrdering::kExact, 200}, {}, {}}, 1, 161.354086065},
      {"series", {DirectOptions(), {}, chosen}, 2, 548.592727581},
      {"series with a function", {InstantaneousModel(own_model), {}, given}, 1, 499.453247294},
      {"a function alone", {InstantaneousModel(own_model), {}, {}}, 1, 38.367955517},
  };
  for (const Case& one : cases) {
    std::vector<Table> tables{table_of(x), Table{y.data(), y.rows(), y.cols(), 1, y.rows()}};
    tables.resize(one.tables);
    Context context(2, [](Index /*done*/, Index /*total*/) {});
    const double found = digest(fit_model(tables, one.model, context));
    // ICA stops at a tolerance, so other instruction sets end elsewhere.
    const bool iterative = std::holds_alternative<IcaOptions>(one.model.method);
    tally.check(std::abs(found - one.expected) < (iterative ? 1e-2 : 1e-6),
                std::string("the released result of ") + one.name + ": " + std::to_string(found));
  }

  // The search is free to improve, so it is held to the truth and to its likelihood.
  const auto search = [&](const Model& model) {
    Context context(2);
    return fit_model({table_of(x)}, model, context);
  };
  const Fit plain = search({SearchOptions{true}, searching, {}});
  tally.check(errors_of(plain.groups[0].weights) == 0, "the search's edges");
  tally.check(plain.search->reversal_costs(0, 1) > 2, "the search's reversal costs");
  const double unpenalised = plain.search->score - 5 * plain.search->price;
  tally.check(unpenalised < 2723.139, "the search's likelihood: " + std::to_string(unpenalised));
  const Fit known = search({SearchOptions{false}, informed, {}});
  tally.check(known.groups[0].weights(0, 3) != 0 && known.groups[0].weights(1, 3) == 0 &&
                  known.search->reversal_costs.size() == 0,
              "the search with knowledge, and without costs");
  const Fit series = search({SearchOptions(), searching, chosen});
  tally.check(errors_of(series.groups[0].weights) == 0 && series.groups[0].weights.cols() == 8,
              "the search in a series");
  test_later_members(tally);
}
