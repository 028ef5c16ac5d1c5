#include "pooled_size_curve.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "fissura/part/effective_size.hpp"

namespace fissura {
namespace {

constexpr int size_nodes = 20;

double size_node_angle(int node) { return std::numbers::pi * (node + 0.5) / size_nodes; }

} // namespace

SizeCurve::SizeCurve(const WeibullLaw& law, const Field& field, double usual_modulus) {
  std::vector<double> moduli;
  moduli.reserve(size_nodes);
  for (int node = 0; node < size_nodes; ++node) {
    moduli.push_back(std::sqrt(least_modulus * most_modulus) *
                     std::pow(most_modulus / least_modulus, std::cos(size_node_angle(node)) / 2));
  }
  const std::vector<double> sizes = effective_sizes(field, law, moduli, usual_modulus);
  for (int order = 0; order < size_nodes; ++order) {
    double sum = 0;
    for (int node = 0; node < size_nodes; ++node) {
      sum += std::log(sizes[static_cast<std::size_t>(node)] / law.reference_volume) *
             std::cos(order * size_node_angle(node));
    }
    terms_.push_back(sum * (order == 0 ? 1 : 2) / size_nodes);
  }
}

SizeCurve::Point SizeCurve::at(double modulus) const {
  if (terms_.empty()) {
    return {};
  }
  const double within = std::clamp(modulus, least_modulus, most_modulus);
  const double span = std::log(most_modulus / least_modulus);
  const double x = std::log(within * within / (least_modulus * most_modulus)) / span;
  // Chebyshev's recurrence, and its derivative in x.
  Point sum;
  Point before{x, 1};
  Point now{1, 0};
  for (const double term : terms_) {
    sum.log_size += term * now.log_size;
    sum.slope += term * now.slope;
    before = std::exchange(now, {2 * x * now.log_size - before.log_size,
                                 2 * now.log_size + 2 * x * now.slope - before.slope});
  }
  return {sum.log_size, within == modulus ? sum.slope * 2 / (span * modulus) : 0};
}

} // namespace fissura
