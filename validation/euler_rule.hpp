#pragma once

#include <Eigen/Core>

namespace fissura {

/// Euler inversion (Abate and Whitt) at time t, with the quadrature for the transforms that it
/// needs. In units of t the points w of the transform, and so all weights, are the same at any
/// time. A complex vector is stored as its real parts, then its imaginary parts.
struct EulerRule {
  Eigen::Index terms;
  /// Times, over t, at which a CDF G is needed.
  Eigen::VectorXd nodes;
  /// `weights * G(nodes)` is `w ∫ exp(-w u) G(u t) du`, G being a polynomial in ln u on each panel.
  Eigen::MatrixXd weights;
  /// Its product with the transform of a distribution is that distribution's CDF at t.
  Eigen::VectorXd inversion;
};

const EulerRule& euler_rule(int level);

} // namespace fissura
