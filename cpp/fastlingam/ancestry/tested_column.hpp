// A column that takes part in many tests. Each form of it is worked out once, when first needed.
#pragma once

#include <mutex>
#include <optional>

#include "fastlingam/independence/low_rank.hpp"
#include "fastlingam/regression/sample.hpp"
#include "fastlingam/stats/bandwidth.hpp"
#include "fastlingam/stats/joint_hsic.hpp"

namespace fastlingam {

/// Any number of threads may use it.
class TestedColumn {
 public:
  /// It standardises the one column that it is given.
  TestedColumn(Columns<double> values, Bandwidth bandwidth, Context& context);

  const double* values() const { return values_.col(0); }
  Index rows() const { return values_.rows(); }
  /// The standard deviation that it had.
  double scale() const { return scale_; }

  struct HsicFactor {
    GaussianFactor factor;
    /// Of the centred kernel matrix: its squared diagonal, its trace, and its sum of squares.
    Vector squared_diagonal;
    double trace = 0;
    double squares = 0;
  };
  /// A `rough` one is much quicker, and has no squared features.
  const HsicFactor& hsic_factor(bool rough) const;
  const Columns<double>& canonical() const;
  double shapiro_p_value() const;

 private:
  template <class T>
  struct Lazy {
    template <class Make>
    const T& get(const Make& make) {
      const std::lock_guard<std::mutex> lock(mutex);
      return value ? *value : value.emplace(make());
    }
    std::mutex mutex;
    std::optional<T> value;
  };

  double width() const;

  Columns<double> values_;
  double scale_;
  Bandwidth bandwidth_;
  Context& context_;
  mutable Lazy<double> width_, shapiro_;
  mutable Lazy<HsicFactor> rough_, fine_;
  mutable Lazy<Columns<double>> canonical_;
};

/// A standardised column less its least-squares fit on some others.
Columns<double> residual_on(const Sample& sample, Index target, const Indices& predictors,
                            Context& context);

/// The gamma test (Gretton et al. 2008).
HsicTest hsic_test(const TestedColumn& x, const TestedColumn& y, Context& context);

/// Quick guesses, far below and far above that test's p-value.
std::pair<double, double> hsic_p_range(const TestedColumn& x, const TestedColumn& y,
                                       Context& context);

/// The p-value of some independent p-values together, by Fisher's method.
class FisherSum {
 public:
  void add(double p_value);
  double statistic() const { return statistic_; }
  double p_value() const;

 private:
  double statistic_ = 0;
  double degrees_ = 0;
};

}  // namespace fastlingam
