#include "fastlingam/bootstrap/resampler.hpp"

#include <cmath>
#include <stdexcept>
#include <utility>

#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {

Indices RowResampler::pool_sizes() const {
  Indices sizes;
  for (const Table& table : tables_) sizes.push_back(table.rows);
  return sizes;
}

Resample RowResampler::build(std::vector<Indices> rows) const {
  Resample resample{std::move(rows), {}, tables_};
  for (Index g = 0; g < length(tables_); ++g) resample.tables[g].picked = resample.rows[g].data();
  return resample;
}

ClusterResampler::ClusterResampler(std::vector<Table> tables, const std::vector<Indices>& clusters)
    : tables_(std::move(tables)), members_(tables_.size()) {
  for (Index g = 0; g < length(tables_); ++g) {
    const Indices labels = distinct(clusters.at(g));
    if (length(clusters[g]) != tables_[g].rows || labels != first_indices(length(labels))) {
      throw std::invalid_argument("the clusters do not fit the table");
    }
    members_[g].resize(labels.size());
    for (Index r = 0; r < tables_[g].rows; ++r) members_[g][clusters[g][r]].push_back(r);
  }
}

Indices ClusterResampler::pool_sizes() const {
  Indices sizes;
  for (const std::vector<Indices>& own : members_) sizes.push_back(length(own));
  return sizes;
}

Resample ClusterResampler::build(std::vector<Indices> clusters) const {
  Resample resample{std::vector<Indices>(tables_.size()), {}, tables_};
  for (Index g = 0; g < length(tables_); ++g) {
    Indices& rows = resample.rows[g];
    for (const Index k : clusters[g])
      rows.insert(rows.end(), members_[g][k].begin(), members_[g][k].end());
    resample.tables[g].picked = rows.data();
    resample.tables[g].rows = length(rows);
  }
  return resample;
}

SeriesResampler::SeriesResampler(std::vector<Table> series, const Matrix& weights, Vector intercept,
                                 const Table& residuals, Matrix moving_average)
    : series_(std::move(series)),
      lags_(weights.cols() / std::max(weights.rows(), Index{1})),
      from_past_(weights.cols(), weights.rows()),
      intercept_(std::move(intercept)),
      residuals_(residuals),
      moving_average_(std::move(moving_average)) {
  const Index size = weights.rows();
  Index rows = 0;
  bool fits = intercept_.size() == size && residuals.cols == size && weights.cols() == lags_ * size;
  fits = fits && (moving_average_.size() == 0 || moving_average_.rows() == size);
  for (const Table& table : series_) {
    fits = fits && table.cols == size && table.rows > lags_;
    rows += table.rows - lags_;
    for (Index k = 0; k < table.rows * table.cols && !has_missing_; ++k) {
      has_missing_ = std::isnan(table(k / table.cols, k % table.cols));
    }
  }
  if (!fits || rows != residuals.rows) {
    throw std::invalid_argument("the autoregression does not fit the series");
  }
  for (Index lag = 0; lag < lags_; ++lag) {
    from_past_.middleRows((lags_ - 1 - lag) * size, size) =
        weights.middleCols(lag * size, size).transpose();
  }
}

double SeriesResampler::nearest_value(const Table& run, Index row, Index column) const {
  for (; row < run.rows; ++row) {
    if (!std::isnan(run(row, column))) return run(row, column);
  }
  return intercept_[column];
}

Resample SeriesResampler::build(std::vector<Indices> rows) const {
  const auto dot = kernels().dot;
  const Index size = residuals_.cols;
  Resample resample{std::move(rows), {}, {}};
  resample.series.reserve(series_.size());
  auto drawn = resample.rows[0].begin();
  for (const Table& original : series_) {
    Matrix& by_time = resample.series.emplace_back(size, original.rows);
    for (Index t = 0; t < lags_; ++t) {
      for (Index i = 0; i < size; ++i) by_time(i, t) = nearest_value(original, t, i);
    }
    for (Index t = lags_; t < original.rows; ++t, ++drawn) {
      const double* past = by_time.col(t - lags_).data();
      for (Index i = 0; i < size; ++i) {
        by_time(i, t) = intercept_[i] + residuals_(*drawn, i) +
                        dot(from_past_.data() + i * lags_ * size, past, lags_ * size);
      }
      for (Index j = 0; j < std::min(moving_average_.cols(), (t - lags_) * size); ++j) {
        by_time.col(t) += residuals_(*(drawn - 1 - j / size), j % size) * moving_average_.col(j);
      }
    }
    for (Index t = 0; has_missing_ && t < original.rows; ++t) {
      for (Index i = 0; i < size; ++i) {
        if (std::isnan(original(t, i))) by_time(i, t) = NAN;
      }
    }
    resample.tables.push_back({by_time.data(), original.rows, size, size, 1});
  }
  return resample;
}

}  // namespace fastlingam
