#include "fissura/base/special_functions.hpp"

#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <boost/math/special_functions/gamma.hpp>

namespace fissura {
namespace {

// Boost would otherwise work in long double, which is several times slower.
using InDouble = boost::math::policies::policy<boost::math::policies::promote_double<false>>;

} // namespace

double beta_below(double alpha, double beta, double x) {
  return boost::math::ibeta(alpha, beta, x, InDouble());
}

double gamma_below(double shape, double x) { return boost::math::gamma_p(shape, x, InDouble()); }

double gamma_above(double shape, double x) { return boost::math::gamma_q(shape, x, InDouble()); }

double inverse_erfc(double value) { return boost::math::erfc_inv(value, InDouble()); }

double beta_quantile_below(double alpha, double beta, double probability) {
  return boost::math::ibeta_inv(alpha, beta, probability, InDouble());
}

double beta_quantile_above(double alpha, double beta, double probability) {
  return boost::math::ibetac_inv(alpha, beta, probability, InDouble());
}

} // namespace fissura
