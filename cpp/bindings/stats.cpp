#include "bindings/graph.hpp"
#include "bindings/options.hpp"
#include "fastlingam/stats/chi_square.hpp"
#include "fastlingam/stats/diagnostics.hpp"
#include "fastlingam/stats/granger.hpp"
#include "fastlingam/stats/logarithms.hpp"
#include "fastlingam/stats/model_fit.hpp"
#include "fastlingam/stats/moments.hpp"
#include "fastlingam/stats/shapiro.hpp"
#include "fastlingam/stats/student.hpp"
#include "fastlingam/stats/uneven_noise.hpp"
#include "fastlingam/stats/wald.hpp"

namespace fastlingam::bindings {
namespace {

/// `edges` is indexed (effect, cause) by position; only earlier causes count.
Parents parents_of(const Mask& edges, Index positions) {
  if (edges.rows() != positions || edges.cols() != positions) {
    throw std::invalid_argument("the graph does not fit the columns");
  }
  Parents parents(positions);
  for (Index position = 0; position < positions; ++position) {
    for (Index earlier = 0; earlier < position; ++earlier) {
      if (edges(position, earlier)) parents[position].push_back(earlier);
    }
  }
  return parents;
}

py::tuple granger(const Matrix& upper, Index rows, const Indices& order,
                  const std::optional<Matrix>& inflation, const Resources& resources) {
  const GrangerStatistics found = run(resources, [&](Context& context) {
    return granger_statistics(factor_from_cholesky(upper, rows, context), order, context,
                              inflation.value_or(Matrix()));
  });
  return py::make_tuple(found.generalized, found.classic);
}

py::tuple unpruned_estimates(const Matrix& upper, Index rows, Index given, const Vector& scale,
                             const std::optional<Mask>& forbidden,
                             const std::optional<Matrix>& inflation, const Resources& resources) {
  EstimateMatrices found = run(resources, [&](Context& context) {
    return full_estimates(factor_from_cholesky(upper, rows, context), given, scale,
                          forbidden.value_or(Mask()), inflation.value_or(Matrix()), context);
  });
  return py::make_tuple(std::move(found.weights), std::move(found.errors));
}

py::tuple wald_tests(const Matrix& weights, const Matrix& errors, const py::handle& correction) {
  if (weights.rows() != errors.rows() || weights.cols() != errors.cols()) {
    throw std::invalid_argument("the errors do not fit the weights");
  }
  const Matrix statistics = weights.cwiseQuotient(errors).cwiseAbs2();
  return py::make_tuple(statistics, wald_p_values(statistics, correction_from(correction)));
}

/// The standardised error of each weight given the other parents, by the positions of its ends.
py::array_t<double> weight_errors(const Matrix& upper, Index rows, const py::handle& edges,
                                  const Resources& resources) {
  const SparseGraph graph = graph_from(edges);
  if (graph.columns != upper.rows() || graph.variables() != upper.rows()) {
    throw std::invalid_argument("the edges do not fit the factor");
  }
  return to_array(run(resources, [&](Context& context) {
    const Parents parents = parents_in(graph);
    for (Index i = 0; i < graph.variables(); ++i) {
      if (!parents[i].empty() && parents[i].back() >= i) {
        throw std::invalid_argument("an edge runs against the order");
      }
    }
    const OrderedFactor factor = factor_from_cholesky(upper, rows, context);
    std::vector<double> errors;
    for (const Estimates& own : regression_estimates(factor, parents, context)) {
      errors.insert(errors.end(), own.errors.begin(), own.errors.end());
    }
    return errors;
  }));
}

double stored_fit_statistic(const Matrix& upper, Index rows, const Mask& edges, Index given,
                            const std::optional<Matrix>& inflation, const Resources& resources) {
  return run(resources, [&](Context& context) {
    return likelihood_fit_statistic(
        factor_from_cholesky(upper, rows, context), parents_of(edges, upper.rows()), given,
        inflation.value_or(Matrix()), Calibration::kExactMoments, context);
  });
}

/// The array's columns are in causal order.
double fit_statistic(const Array& array, const Mask& edges, Index given, bool by_moments,
                     bool for_difference, const Resources& resources) {
  const Table table = view(array);
  const Parents parents = parents_of(edges, table.cols);
  return run(resources, [&](Context& context) {
    const Sample sample = standardize(table, context);
    const Indices columns = first_indices(table.cols);
    const OrderedSample ordered{sample, columns, given, factor_columns(sample, columns, context)};
    if (by_moments) return moment_fit_statistic(ordered, parents, context);
    return likelihood_fit_statistic(
        ordered.factor, parents, given, variance_inflation(ordered, context),
        for_difference ? Calibration::kBartlett : Calibration::kExactMoments, context);
  });
}

py::tuple moments(const Array& array, bool full, Index shuffles, std::uint64_t seed,
                  const Resources& resources) {
  const Table table = view(array);
  const MomentTest test = run(resources, [&](Context& context) {
    return moment_test(table, full, shuffles, seed, context);
  });
  return py::make_tuple(test.statistic, test.degrees, test.exceedances);
}

/// One tuple for each table and its graph.
py::list diagnoses(const std::vector<Array>& arrays, const std::vector<Array>& unrepaired,
                   const py::list& given, const Indices& order, const Resources& resources) {
  const std::vector<Table> tables = views(arrays);
  const std::vector<Table> plain = views(unrepaired);
  std::vector<SparseGraph> graphs;
  for (const py::handle& graph : given) graphs.push_back(graph_from(graph));
  std::vector<Diagnosis> found(tables.size());
  run(resources, [&](Context& context) {
    context.run_tasks(length(tables), [&](Index g) {
      found[g] = diagnose(tables[g], plain.at(g), graphs.at(g), order, context);
    });
  });
  py::list result;
  for (const Diagnosis& own : found) {
    result.append(py::make_tuple(own.few_values, own.outliers, own.has_enough_rows,
                                 own.autocorrelated, own.gaussian, own.dependent, own.identities,
                                 own.is_sorted));
  }
  return result;
}

py::tuple log_advice(const Array& array, const py::handle& edges, const Resources& resources) {
  const Table table = view(array);
  const SparseGraph graph = graph_from(edges);
  const LogAdvice advice =
      run(resources, [&](Context& context) { return advise_logarithms(table, graph, context); });
  return py::make_tuple(advice.variables, advice.gain);
}

}  // namespace

void bind_stats(py::module_& module) {
  module.def("advise_logarithms", log_advice);
  module.def("chi_square_tail", py::vectorize(chi_square_tail));
  module.def("correlation_p_value", py::vectorize(correlation_p_value));
  module.def("student_p_value", py::vectorize(student_p_value));
  module.def("student_critical_value", py::vectorize(student_critical_value));
  module.def("shapiro_wilk_p_value", shapiro_wilk_p_value);
  module.def("diagnose", diagnoses);
  module.def("granger", granger);
  module.def("unpruned_estimates", unpruned_estimates);
  module.def("weight_errors", weight_errors);
  module.def("wald_tests", wald_tests);
  module.def("stored_fit_statistic", stored_fit_statistic);
  module.def("fit_statistic", fit_statistic);
  module.def("moment_fit_is_practical", moment_fit_is_practical);
  module.def("moment_test", moments);
  module.def("adjust_p_values",
             [](const Vector& p_values, const py::object& correction, Index unlisted) {
               return adjust_p_values(p_values, correction_from(correction), unlisted);
             });
}

}  // namespace fastlingam::bindings
