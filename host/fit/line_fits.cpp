#include "line_fits.hpp"

#include <cmath>
#include <numbers>

#include <Eigen/Dense>

#include "fissura/base/statistics.hpp"

namespace fissura {

FittedLine least_squares_line(const std::vector<LinePoint>& points, int parameters) {
  const auto count = static_cast<double>(points.size());
  LinePoint mean{0, 0};
  for (const LinePoint& point : points) {
    mean = {mean.x + point.x / count, mean.y + point.y / count};
  }
  double products = 0;
  double squares = 0;
  for (const LinePoint& point : points) {
    products += (point.x - mean.x) * (point.y - mean.y);
    squares += (point.x - mean.x) * (point.x - mean.x);
  }
  FittedLine line{mean.y - products / squares * mean.x, products / squares};
  double residual = 0;
  for (const LinePoint& point : points) {
    residual += std::pow(point.y - line.at(point.x), 2);
  }
  line.deviation = std::sqrt(residual / (count - parameters));
  return line;
}

// In terms of z = modulus y - a - b x the log-likelihood is concave, so Newton's method, with steps
// halved until they gain, finds its maximum. It works on the residuals of least squares.
FittedLine weibull_line(const std::vector<LinePoint>& points) {
  const FittedLine rough = least_squares_line(points);
  if (rough.deviation < least_scatter) {
    return rough;
  }
  std::vector<Eigen::Vector3d> rows;
  double failures = 0;
  for (const LinePoint& point : points) {
    rows.emplace_back((point.y - rough.at(point.x)) / rough.deviation, -1, points[0].x - point.x);
    failures += point.censored ? 0 : 1;
  }
  const auto likelihood = [&](const Eigen::Vector3d& at) {
    double sum = failures * std::log(at[0]);
    for (std::size_t index = 0; index < rows.size(); ++index) {
      const double z = rows[index].dot(at);
      sum += (points[index].censored ? 0 : z) - std::exp(z);
    }
    return sum;
  };
  Eigen::Vector3d at(1, 0.5, 0);
  for (int round = 0; round < 60; ++round) {
    Eigen::Vector3d gradient(failures / at[0], 0, 0);
    Eigen::Matrix3d information = Eigen::Matrix3d::Zero();
    information(0, 0) = failures / (at[0] * at[0]);
    for (std::size_t index = 0; index < rows.size(); ++index) {
      const double hazard = std::exp(rows[index].dot(at));
      gradient += ((points[index].censored ? 0 : 1) - hazard) * rows[index];
      information += hazard * rows[index] * rows[index].transpose();
    }
    Eigen::Vector3d step = information.inverse() * gradient;
    if (step.norm() < 1e-7 * (1 + at.norm())) {
      const double scale = rough.deviation / at[0];
      return {rough.intercept + scale * (at[1] - at[2] * points[0].x - std::numbers::egamma),
              rough.slope + scale * at[2], scale * log_weibull_deviation};
    }
    const double before = likelihood(at);
    for (int halving = 0; halving < 40 && !(likelihood(at + step) >= before - 1e-11); ++halving) {
      step /= 2;
    }
    at += step;
  }
  return {NAN, NAN, NAN};
}

double normal_error(RandomStream& random) { return standard_normal_quantile(random.uniform()); }

double log_weibull_error(RandomStream& random) {
  return (std::log(-std::log(random.uniform())) + std::numbers::egamma) / log_weibull_deviation;
}

} // namespace fissura
