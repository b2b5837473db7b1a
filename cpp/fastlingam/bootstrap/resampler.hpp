// Ways to turn random row numbers into tables like the original ones.
#pragma once

#include "fastlingam/linalg/matrix.hpp"

namespace fastlingam {

/// Tables to fit, and the memory that they view.
struct Resample {
  std::vector<Indices> rows;
  std::vector<Matrix> series;
  std::vector<Table> tables;
};

class Resampler {
 public:
  Resampler() = default;
  Resampler(const Resampler&) = delete;
  Resampler& operator=(const Resampler&) = delete;
  virtual ~Resampler() = default;

  /// How many rows each pool has. As many are drawn from it.
  virtual Indices pool_sizes() const = 0;
  virtual Resample build(std::vector<Indices> rows) const = 0;
};

/// Draws rows within each table.
class RowResampler final : public Resampler {
 public:
  explicit RowResampler(std::vector<Table> tables) : tables_(std::move(tables)) {}

  Indices pool_sizes() const override;
  Resample build(std::vector<Indices> rows) const override;

 private:
  std::vector<Table> tables_;
};

/// Draws whole clusters within each table, so a resample need not have as many rows.
class ClusterResampler final : public Resampler {
 public:
  /// By table and row: its cluster. Each number from 0 to the last must occur.
  ClusterResampler(std::vector<Table> tables, const std::vector<Indices>& clusters);

  Indices pool_sizes() const override;
  Resample build(std::vector<Indices> clusters) const override;

 private:
  std::vector<Table> tables_;
  /// By table and cluster: its rows.
  std::vector<std::vector<Indices>> members_;
};

/// Draws an autoregression's residuals, and rebuilds each series from its real first rows. The
/// cells that were missing are missing again.
class SeriesResampler final : public Resampler {
 public:
  /// `weights` is M_1 ... M_k side by side, and `residuals` are those of all the series, stacked.
  SeriesResampler(std::vector<Table> series, const Matrix& weights, Vector intercept,
                  const Table& residuals, Matrix moving_average = {});

  Indices pool_sizes() const override { return {residuals_.rows}; }
  Resample build(std::vector<Indices> rows) const override;

 private:
  /// The cell, or if it is missing the next one of its column that is not.
  double nearest_value(const Table& run, Index row, Index column) const;

  std::vector<Table> series_;
  bool has_missing_ = false;
  Index lags_;
  /// Column i holds variable i's weights on the last `lags_` rows, oldest first.
  Matrix from_past_;
  Vector intercept_;
  Table residuals_;
  /// Theta_1 ... Theta_q side by side, or empty.
  Matrix moving_average_;
};

}  // namespace fastlingam
