#include "fastlingam/confounding/dependence.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>
#include <array>
#include <cmath>

#include "fastlingam/runtime/dispatch.hpp"

namespace fastlingam {
namespace {

using Eigen::Matrix4d;
using Eigen::Vector4d;

/// Equally likely guesses at how the cross moments follow the derivatives.
struct Prior {
  double mean;
  double variance;
};
constexpr std::array<Prior, 4> kPriors{{{0, 0.005}, {0, 0.02}, {0.25, 0.1}, {0.7, 0.01}}};

Matrix4d mean_products(const Columns<double>& a, const Columns<double>& b) {
  Matrix4d sums = Matrix4d::Zero();
  kernels().f64.cross(a.panel(), b.panel(), a.padded_rows(), false, sums.data(), 4);
  return sums / real(a.rows());
}

/// The axes of the prior's spread for one noise, and its variance along each.
Eigen::SelfAdjointEigenSolver<Matrix4d> prior_axes(const Vector4d& slopes, const Vector4d& bends) {
  return Eigen::SelfAdjointEigenSolver<Matrix4d>(
      slopes * slopes.transpose() + 0.25 * bends * bends.transpose() + 0.15 * Matrix4d::Identity());
}

}  // namespace

NoiseShape::NoiseShape(const double* values, Index rows) : features(rows, 4) {
  const Kernels& kernel = kernels();
  const double n = real(rows);
  const Index all = features.padded_rows();
  const double unit = 0.8 * n / std::max(kernel.total_magnitude(values, rows), 1e-100);
  // Unclipped, one row with two large values would pass for dependence.
  constexpr double kClip = 3.5;
  features.vector(0) =
      (unit * Eigen::Map<const Vector>(values, rows)).cwiseMax(-kClip).cwiseMin(kClip);
  features.vector(1) = features.vector(0);
  kernel.f64.contrast(Contrast::kLogCosh, 1, features.col(1), all);
  kernel.gaussian_column(features.col(0), 0, 1, all, features.col(2));
  std::fill(features.col(2) + rows, features.col(2) + all, 0.0);
  const auto x = features.vector(0);
  const auto t = features.vector(1);
  features.vector(3) = x.cwiseProduct(features.vector(2));
  for (Index k = 0; k < 4; ++k) means[k] = features.vector(k).mean();
  const Matrix4d moments = mean_products(features, features);
  const double cubed_tanh = t.array().cube().mean();
  const double cubed_bell = (x.array().square() * features.vector(3).array()).mean();
  const Matrix4d covariance = moments - means * means.transpose() + 1e-9 * Matrix4d::Identity();
  whitening = covariance.llt().matrixL().solve(Matrix4d::Identity());
  slopes = whitening * Vector4d(1, 1 - moments(1, 1), -means[3], means[2] - moments(0, 3)) *
           std::sqrt(moments(0, 0));
  bends = whitening *
          Vector4d(0, 2 * (cubed_tanh - means[1]), moments(0, 3) - means[2],
                   cubed_bell - 3 * means[3]) *
          moments(0, 0);
}

double evidence_of_hidden_cause(const NoiseShape& earlier, const NoiseShape& later,
                                double correlation) {
  const double n = real(earlier.features.rows());
  Matrix4d scores =
      std::sqrt(n) * earlier.whitening *
      (mean_products(earlier.features, later.features) - earlier.means * later.means.transpose()) *
      later.whitening.transpose();
  // The regression has removed the linear terms, and the error in its slope adds variance.
  Vector4d first = earlier.slopes;
  Vector4d curved = later.slopes;
  first[0] = curved[0] = 0;
  const double information = curved.squaredNorm() + 1e-12;
  scores.row(0) -= (1 - 1 / std::sqrt(1 + information)) * scores.row(0).dot(curved) / information *
                   curved.transpose();

  const auto left = prior_axes(first, earlier.bends);
  const auto right = prior_axes(later.slopes, later.bends);
  const Eigen::Array44d z = left.eigenvectors().transpose() * scores * right.eigenvectors();
  const Eigen::Array44d centre = correlation * std::sqrt(n) * left.eigenvectors().transpose() *
                                 first * later.slopes.transpose() * right.eigenvectors();
  const Eigen::Array44d spread =
      n * square(correlation) * left.eigenvalues() * right.eigenvalues().transpose();
  Eigen::Array4d gains;
  for (Index k = 0; k < 4; ++k) {
    const Eigen::Array44d variance = 1 + kPriors[k].variance * spread;
    gains[k] =
        (z.square() - (z - kPriors[k].mean * centre).square() / variance - variance.log()).sum() /
        2;
  }
  const double gain = gains.maxCoeff() + std::log((gains - gains.maxCoeff()).exp().mean());
  // The quadratic form overstates strong dependence.
  return gain < 0 ? gain : n / 2 * std::log1p(2 * gain / n);
}

}  // namespace fastlingam
