#pragma once

#include <cstdint>
#include <limits>
#include <string_view>

#include "fissura/model/k_path.hpp"

namespace fissura {

enum class CrackShape : std::uint8_t { edge, centre, penny, surface };

std::string_view name_of(CrackShape shape);
/// Whether its weight function knows of a finite width.
bool takes_width(CrackShape shape);
/// Whether it is a half-ellipse, with an aspect, in a plate of some thickness.
bool takes_aspect(CrackShape shape);
/// Whether it starts from a face, across which the plate can be bent.
bool starts_at_face(CrackShape shape);

/// A crack's length is its depth, half-length or radius. `width` is the plate's whole width, or for
/// a surface crack its thickness.
struct CrackGeometry {
  CrackShape shape = CrackShape::edge;
  double width = std::numeric_limits<double>::infinity();
  double aspect = 1; ///< Of a surface crack: its depth over half its length.

  /// The longest crack for which the weight function holds.
  [[nodiscard]] double longest_crack() const;
};

/// K_I from the opening stress along the line in the uncracked body, measured from the mouth or
/// the centre. It assumes linear elasticity, faces that do not touch, and ends free to rotate.
double k_from_stress(const CrackGeometry& geometry, const Curve& stress, double length);

/// The same as a table, whose points are added until it is linear to 1e-6 or they lie closer than
/// `finest`.
Curve tabulate_k(const CrackGeometry& geometry, const Curve& stress, double from, double to,
                 double finest);

} // namespace fissura
