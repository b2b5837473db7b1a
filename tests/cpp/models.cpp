// Known answers, and seeded property tests with odd shapes and extreme values.
#include <cmath>

#include "check.hpp"
#include "fastlingam/bootstrap/bootstrap.hpp"
#include "fastlingam/graph/propagation.hpp"
#include "fastlingam/graph/total_effects.hpp"
#include "fastlingam/ica/fastica.hpp"
#include "fastlingam/independence/hsic.hpp"
#include "fastlingam/independence/kgv.hpp"
#include "fastlingam/linalg/assignment.hpp"
#include "fastlingam/runtime/random.hpp"
#include "fastlingam/stats/edge_checks.hpp"
#include "fastlingam/stats/edge_support.hpp"
#include "fastlingam/stats/granger.hpp"
#include "fastlingam/stats/moments.hpp"
#include "fastlingam/stats/noise_density.hpp"
#include "fastlingam/stats/scatter.hpp"

using namespace fastlingam;

namespace {

/// Each column is caused by the one after it, with a weight of 0.8.
Matrix chain(Index rows, Index cols, Random& random) {
  Matrix x = Matrix::NullaryExpr(rows, cols, [&] { return random.uniform(); });
  for (Index j = cols - 2; j >= 0; --j) x.col(j) += 0.8 * x.col(j + 1);
  return x;
}

/// A regression on the first predictor alone.
Vector first_slope(const Matrix& predictors, const Vector& target) {
  return predictors.col(0) * (predictors.col(0).dot(target) / predictors.col(0).squaredNorm());
}

Model model_number(Index number, Random& random) {
  Model model;
  const IcaOptions ica{static_cast<IcaOrdering>(random.below(5)), 50};
  const decltype(model.method) methods[] = {DirectOptions(),
                                            DirectOptions{true, 0},
                                            ica,
                                            SearchOptions(),
                                            DirectOptions{false, 2},
                                            SearchOptions{true, 0, Robust::kAlways, true},
                                            SearchOptions{true, 0, Robust::kAuto, true, true},
                                            RcdOptions{2, 0.01, 0.01, 0.01, true},
                                            ParceOptions(),
                                            HighDimOptions(),
                                            PanelOptions(),
                                            KnownOptions(),
                                            ResitOptions{0.01, first_slope}};
  model.method = methods[number % 13];
  return model;
}

void spoil(Matrix& x, Random& random) {
  const double extremes[] = {1e300, 1e135, 1e-135, 1e-320, 1e9, NAN, INFINITY, 0};
  const double extreme = extremes[random.below(8)];
  auto column = x.col(random.below(x.cols()));
  const Vector other = x.col(random.below(x.cols()));
  const Vector options[] = {column * extreme,
                            column.array().round(),
                            other + 1e-9 * column,
                            -2 * other,
                            column.array() + extreme,
                            column,
                            column};
  column = options[random.below(7)];
  if (random.below(4) == 0) column[random.below(x.rows())] = extreme;
}

void test_known_answers(Tally& tally) {
  Random random(1, 0);
  const Matrix x = chain(1501, 5, random);
  for (Index number = 0; number < 4; ++number) {
    const Model model = model_number(number, random);
    Context one(1);
    Context three(3);
    const Fit fit = fit_model({table_of(x)}, model, one);
    const Matrix& weights = fit.groups[0].weights;
    tally.check(fit.order == Indices{4, 3, 2, 1, 0}, "order of a chain");
    tally.check((weights.diagonal(1).array() - 0.8).abs().maxCoeff() < 0.1, "weights of a chain");
    tally.check(fit_model({table_of(x)}, model, three).groups[0].weights == weights, "threads");
  }
  const Matrix costs = Vector::LinSpaced(150, 0, 149) * Vector::LinSpaced(150, 0, 149).transpose();
  Context context;
  tally.check(solve_assignment(table_of(costs), true, context).second == first_indices(150),
              "assignment");
}

void test_wide(Tally& tally) {
  Random random(3, 0);
  const Matrix x = chain(120, 250, random);
  Model model{SearchOptions(), {}, {}};
  model.settings.pruning.method = Pruning::kStepwise;
  Context one(1);
  Context five(5);
  const Matrix weights = fit_model({table_of(x)}, model, one).groups[0].weights;
  tally.check((weights.diagonal(1).array() != 0).count() > 240, "the edges of a wide chain");
  tally.check(fit_model({table_of(x)}, model, five).groups[0].weights == weights, "wide threads");
  for (const Draw& draw : bootstrap(RowResampler({table_of(x)}), model, 0, 2, five)) {
    tally.check(length(topological_order(draw.groups[0])) == x.cols(), "a wide draw");
  }
}

/// No order keeps a ring of absent paths, but a required edge must still point its own way.
void test_ring_of_absent_paths(Tally& tally) {
  Random random(6, 0);
  Matrix x = chain(300, 4, random);
  x.rowwise() -= x.colwise().mean().eval();
  for (const decltype(Model::method)& method :
       std::vector<decltype(Model::method)>{DirectOptions(), ResitOptions{0.01, first_slope}}) {
    Model model{method, {}, {}};
    model.settings.knowledge.listed_paths = {{1, 2, 0}, {2, 3, 0}, {3, 1, 0}};
    model.settings.knowledge.listed_edges = {{1, 0, 1}};
    Context context(1);
    const Fit fit = fit_model({table_of(x)}, model, context);
    tally.check(fit.groups[0].weights(1, 0) != 0, "a required edge beside a ring of absent paths");
  }
}

bool same_bits(const Matrix& a, const Matrix& b) {
  return (a.array() == b.array() || (a.array().isNaN() && b.array().isNaN())).all();
}

/// Every search on one table with a hidden cause, errors, ties and, if it takes them, missing
/// cells.
void test_dirt_and_hidden_causes(Tally& tally) {
  Random random(4, 0);
  Matrix x = chain(700, 12, random);
  const Vector hidden = chain(700, 1, random).array().square();
  x.col(0) += 2 * hidden;
  x.col(11) += 2 * hidden;
  x.col(5) = (3 * x.col(5)).array().round();
  Matrix dirty = x;
  for (Index k = 0; k < 60; ++k) dirty(random.below(700), random.below(12)) += k % 2 == 0 ? 9 : NAN;
  const auto check = [&](const char* name, const Matrix& values, Index tables, Model model) {
    if (std::holds_alternative<SearchOptions>(model.method))
      model.settings.pruning.method = Pruning::kStepwise;
    const std::vector<Table> all(tables, table_of(values));
    Context one(1);
    Context five(5);
    const Fit fit = fit_model(all, model, one);
    tally.check(same_bits(fit.groups[0].weights, fit_model(all, model, five).groups[0].weights),
                name);
    if (!model.var) tally.check(length(bootstrap(RowResampler(all), model, 0, 2, five)) == 2, name);
  };
  const SearchOptions filling{true, 0, Robust::kAuto, true};
  check("repairs", dirty, 1, {filling, {}, {}});
  check("repairs of groups", dirty, 2, {filling, {}, {}});
  check("repairs of a series", dirty, 2, {filling, {}, VarOptions()});
  check("confounded pairs", dirty, 1, {SearchOptions{true, 0, Robust::kAuto, true, true}, {}, {}});
  check("RCD", x.leftCols(5), 2, {RcdOptions(), {}, {}});
  check("ParceLiNGAM", x, 1, {ParceOptions(), {}, {}});
  check("a panel", x, 1, {PanelOptions{3, 1}, {}, {}});
  check("higher moments", chain(30, 40, random), 1, {HighDimOptions(), {}, {}});
  check("RESIT", x.leftCols(3), 1, {ResitOptions{0.01, first_slope}, {}, {}});
  VarOptions varma;
  varma.moving_average = MovingAverageOptions();
  check("a moving average", x.leftCols(4), 1, {DirectOptions(), {}, varma});
}

/// Each draw is the fit to its own rows, however the draws are divided, and is finite and acyclic.
bool draws_are_sound(const Table& table, const Model& model, Context& context) {
  const RowResampler resampler({table});
  const std::vector<Draw> draws = bootstrap(resampler, model, 0, 2, context);
  const SparseGraph& second = draws.at(1).groups.at(0);
  const Indices rows = drawn_rows(model.settings.seed, 1, draws[1].attempt, {table.rows})[0];
  Table picked = table;
  picked.picked = rows.data();
  const auto is_sound = [&](const Draw& draw) {
    const SparseGraph& graph = draw.groups.at(0);
    return length(topological_order(graph)) == table.cols &&
           std::all_of(graph.weights.begin(), graph.weights.end(),
                       [](double w) { return std::isfinite(w); });
  };
  const SparseGraph direct = fit_graph({picked}, model, context).groups[0].graph;
  return std::all_of(draws.begin(), draws.end(), is_sound) && direct.causes == second.causes &&
         direct.weights == second.weights &&
         bootstrap(resampler, model, 1, 1, context)[0].groups[0].weights == second.weights;
}

/// Whatever the method, a call that makes no sense throws std::invalid_argument.
void test_bad_calls(Tally& tally) {
  Random random(5, 0);
  const Matrix x = chain(60, 4, random);
  const Table table = table_of(x);
  const auto refused = [&](const char* name, const std::vector<Table>& tables, const Model& model) {
    Context context(1);
    try {
      fit_model(tables, model, context);
      tally.check(false, name);
    } catch (const std::exception& error) {
      tally.check(dynamic_cast<const std::invalid_argument*>(&error) != nullptr, name);
    }
  };
  for (Index number = 0; number < 13; ++number) {
    const Model model = model_number(number, random);
    refused("no table", {}, model);
    refused("no data", {Table{nullptr, 60, 4, 1, 60}}, model);
    refused("no rows", {Table{x.data(), 0, 4, 1, 60}}, model);
    refused("no columns", {Table{x.data(), 60, 0, 1, 60}}, model);
    refused("other columns", {table, Table{x.data(), 60, 3, 1, 60}}, model);
    Model wrong = model;
    wrong.settings.knowledge.listed_edges = {{9, 0, 1}};
    refused("a claim about no variable", {table}, wrong);
    for (const Index lags : {-1, 60}) {
      refused("impossible lags", {table},
              {model.method, {}, VarOptions{lags, Criterion::kNone, {}, {}}});
    }
  }
  for (Model model : {Model{RcdOptions(), {}, {}}, Model{PanelOptions{2, 1, false}, {}, {}},
                      Model{IcaOptions(), {}, {}}, Model{HighDimOptions(), {}, {}}}) {
    model.settings.knowledge.listed_edges = {{1, 0, 1}};
    refused("knowledge that the model cannot use", {table}, model);
  }
  refused("no function", {table}, {InstantaneousModel(), {}, {}});
  const InstantaneousModel empty = [](const Table&, Context&) { return Fit(); };
  refused("no answer", {table}, {empty, {}, VarOptions()});
}

bool questions_are_sound(const Table& table, Context& context) {
  const SparseEquations fit = fit_graph({table}, Model(), context).groups[0];
  const Columns<double> columns = copy_columns(table, context);
  const EdgeChecks checks = check_edges(columns, fit.graph, context);
  const EdgeSupport support = edge_support(copy_columns(table, context), fit.graph, true, context);
  const NoiseDensities densities = fit_noise_densities(columns, fit.graph, context);
  const Matrix noises = draw_noises(densities, 20, 0, context);
  const auto is_share = [](double p_value) { return p_value >= 0 && p_value <= 1; };
  const auto holds_all_rows = [&](const Scatter& own) {
    return std::accumulate(own.counts[1].begin(), own.counts[1].end(), Index{0}) == table.rows;
  };
  const auto scatters =
      binned_scatters(columns, fit.graph, first_indices(fit.graph.edges()), 5, context);
  return std::all_of(checks.cause.begin(), checks.cause.end(), is_share) &&
         std::all_of(checks.noises.begin(), checks.noises.end(), is_share) &&
         std::all_of(support.kept.begin(), support.kept.end(), is_share) &&
         std::all_of(scatters.begin(), scatters.end(), holds_all_rows) &&
         log_densities(densities, table_of(noises), context).allFinite() &&
         propagate(fit.graph, noises, context).allFinite();
}

}  // namespace

void test_models(Tally& tally) {
  test_dirt_and_hidden_causes(tally);
  test_wide(tally);
  test_ring_of_absent_paths(tally);
  test_bad_calls(tally);
  test_known_answers(tally);
  int answered = 0;
  for (Index trial = 0; trial < 630; ++trial) {
    Random random(2, trial);
    Matrix x = chain(1 + random.below(trial % 3 == 0 ? 12 : 140), 1 + random.below(7), random);
    spoil(x, random);
    const Table table = table_of(x);
    Context context(1 + static_cast<int>(trial % 2));
    // The property: a clear refusal, or an answer that is finite and makes sense.
    const auto refused_or = [&](const char* name, const std::function<bool()>& sound) {
      try {
        tally.check(sound(), name + (" in trial " + std::to_string(trial)));
        ++answered;
      } catch (const std::invalid_argument& error) {
        tally.check(*error.what() != '\0', "an error with no message");
      }
    };
    Model model = model_number(trial, random);
    model.settings.pruning.method = static_cast<Pruning>(random.below(6));
    if (random.below(4) == 0)
      model.var = VarOptions{random.below(3), Criterion::kAic, model.settings.pruning, {}};
    if (model.var && random.below(2) == 0) model.var->moving_average = MovingAverageOptions();
    refused_or("fit", [&] {
      const Fit fit = fit_model({table}, model, context);
      const Equations& equations = fit.groups[0];
      const SparseGraph graph = to_sparse(equations.weights);
      const auto is_finite = [](double weight) { return std::isfinite(weight); };
      return std::all_of(graph.weights.begin(), graph.weights.end(), is_finite) &&
             equations.noise_variance.allFinite() && length(topological_order(graph)) == x.cols() &&
             (!fit.var || fit.var->moving_average ||
              granger_statistics(equations.factor, fit.order, context).classic.allFinite());
    });
    model.var.reset();
    model.settings.pruning.method = Pruning::kAdaptiveLasso;
    refused_or("bootstrap", [&] { return draws_are_sound(table, model, context); });
    refused_or("questions", [&] { return questions_are_sound(table, context); });
    refused_or("kgv",
               [&] { return pairwise_kgv(table, context).minCoeff<Eigen::PropagateNaN>() >= 0; });
    refused_or("hsic",
               [&] { return pairwise_hsic(table, trial % 2 == 0, context).variance.allFinite(); });
    refused_or("moments",
               [&] { return std::isfinite(moment_test(table, true, 2, 0, context).statistic); });
    refused_or("ica", [&] {
      FastIcaOptions options{trial % 2 == 0, static_cast<Contrast>(trial % 3), 1, 1e-4, 20};
      const Index count = 1 + random.below(x.cols());
      return fast_ica(table, Matrix::Identity(count, count), true, options, context)
          .unmixing.allFinite();
    });
    refused_or("assignment", [&] {
      return length(solve_assignment(table, trial % 2 == 0, context).first) ==
             std::min(x.rows(), x.cols());
    });
  }
  tally.check(answered > 1200, "most spoilt tables still get answers");
}
