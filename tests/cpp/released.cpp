// A program written against the first release's fit_model, with the results that it gave. It names
// every member of the supported types, and fills option structs by position. Never update it.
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
      {"search", {SearchOptions{true}, searching, {}}, 1, 181.946389080},
      {"search without costs", {SearchOptions{false}, informed, {}}, 1, 165.275885214},
      {"series", {DirectOptions(), {}, chosen}, 2, 548.592727581},
      {"series with a search", {SearchOptions(), searching, chosen}, 1, 554.405339563},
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
}
