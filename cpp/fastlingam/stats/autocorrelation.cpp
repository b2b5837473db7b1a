#include "fastlingam/stats/autocorrelation.hpp"

#include "fastlingam/runtime/dispatch.hpp"
#include "fastlingam/stats/chi_square.hpp"

namespace fastlingam {

Vector autocorrelation_p_values(const Columns<double>& columns, const Indices& lengths, Index lags,
                                Index fitted, bool allows_counts, Context& context) {
  Vector p_values(columns.cols());
  context.parallel_for(columns.cols(), 0.3 * real(columns.rows() * lags), [&](Index j) {
    const Vector values = columns.vector(j) / std::max(columns.vector(j).norm(), 1e-300);
    const Vector squares = values.cwiseAbs2();
    double statistic = 0;
    for (Index lag = 1; lag <= lags; ++lag) {
      double sum = 0;
      double spread = 0;
      Index start = 0;
      Index pairs = 0;
      for (const Index rows : lengths) {
        if (rows > lag) {
          sum += kernels().dot(&values[start], &values[start + lag], rows - lag);
          spread += kernels().dot(&squares[start], &squares[start + lag], rows - lag);
          pairs += rows - lag;
        }
        start += rows;
      }
      // If rare values happen never to meet, the spread would be far below that of independent
      // rows.
      if (allows_counts) spread = std::max(spread, real(pairs) / square(real(columns.rows())));
      if (spread > 0) statistic += square(sum) / spread;
    }
    // With few rows its tail is heavier than the chi-square law's, and most so for a flag.
    if (allows_counts) statistic *= real(columns.rows()) / real(columns.rows() + 2 * lags);
    p_values[j] = chi_square_tail(statistic, real(lags - fitted));
  });
  return p_values;
}

}  // namespace fastlingam
