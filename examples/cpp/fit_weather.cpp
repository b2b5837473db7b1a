// Fits a model without Python. It exits with 0 if it finds that rain causes mud.
#include <cstdio>
#include <fastlingam/models/model.hpp>
#include <random>

int main() {
  using namespace fastlingam;
  const char* const names[] = {"mud", "rain"};
  std::mt19937 generator(1);
  std::uniform_real_distribution<double> noise;
  Matrix data(2000, 2);
  for (Index row = 0; row < data.rows(); ++row) {
    data(row, 1) = noise(generator);
    data(row, 0) = 2 * data(row, 1) + noise(generator);
  }

  Model model;
  model.method = DirectOptions();  // or IcaOptions, or SearchOptions
  Context context;                 // all cores
  const Fit fit = fit_model({table_of(data)}, model, context);

  const Index cause = fit.order[0];
  const Index effect = fit.order[1];
  const double weight = fit.groups[0].weights(effect, cause);
  std::printf("cause %s, effect %s, weight %.3f\n", names[cause], names[effect], weight);
  return cause == 1 && std::abs(weight - 2) < 0.1 ? 0 : 1;
}
