#include "fissura/model/quadrature.hpp"
#include "fissura/model/roots.hpp"

#include <algorithm>

#include <boost/math/special_functions/legendre.hpp>
#include <boost/math/tools/toms748_solve.hpp>

namespace fissura {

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
  boost::uintmax_t evaluations = 200;
  const auto [left, right] = boost::math::tools::toms748_solve(
      function, low, high, boost::math::tools::eps_tolerance<double>(bits), evaluations);
  return (left + right) / 2;
}

} // namespace fissura
