#include "fissura/base/quadrature.hpp"
#include "fissura/base/roots.hpp"

#include <algorithm>

#include <boost/math/special_functions/legendre.hpp>
#include <boost/math/tools/toms748_solve.hpp>

namespace fissura {
namespace {

using Enough = std::function<bool(double, double)>;

/// Alefeld, Potra and Shi's bracketing method, until the bracket is narrow `enough`.
double close_in(const std::function<double(double)>& function, double low, double high,
                const Enough& enough) {
  boost::uintmax_t evaluations = 200;
  const auto [left, right] =
      boost::math::tools::toms748_solve(function, low, high, enough, evaluations);
  return (left + right) / 2;
}

} // namespace

std::vector<QuadraturePoint> gauss_rule(int points) {
  std::vector<QuadraturePoint> rule;
  for (const double zero : boost::math::legendre_p_zeros<double>(points)) {
    const double slope = boost::math::legendre_p_prime(points, zero);
    const double weight = 1 / ((1 - zero * zero) * slope * slope);
    rule.push_back({(1 + zero) / 2, weight});
    if (zero != 0) {
      rule.push_back({(1 - zero) / 2, weight});
    }
  }
  std::ranges::sort(rule, {}, &QuadraturePoint::x);
  return rule;
}

double find_root(const std::function<double(double)>& function, double low, double high, int bits) {
  return close_in(function, low, high, boost::math::tools::eps_tolerance<double>(bits));
}

double find_positive_root(const std::function<double(double)>& function, double low, double high,
                          double tolerance) {
  const std::function<double(double)> of_log = [&](double log) { return function(std::exp(log)); };
  const Enough narrow = [&](double left, double right) { return right - left <= tolerance; };
  return std::exp(close_in(of_log, std::log(low), std::log(high), narrow));
}

} // namespace fissura
