#pragma once

#include <optional>
#include <string>
#include <vector>

#include "fissura/model/weight_function.hpp"
#include "fissura/part/weakest_link.hpp"

namespace fissura {

/// What is left empty is found from the field.
struct CrackLineCase {
  WeakestLinkCase part;
  std::optional<Vector3> from, direction, normal;
  std::optional<CrackShape> shape;
  double aspect = 1;
  double start = 0;
  std::optional<double> end;
  bool has_width = true; ///< Whether the far side of the part is a free face.
  Location place;
};

CrackLineCase read_crack_line_case(const Settings& settings);

/// The stress of an added load across a crack, with its scale, at each depth of the line.
struct LineLoad {
  std::string name;
  std::vector<double> stresses;
};

/// The stress that opens a crack, along the line on which it would run.
struct CrackLine {
  std::string source;
  Vector3 from{}, direction{}, normal{};
  double way_across = 0; ///< To where the line leaves the part.
  CrackGeometry geometry;
  double start = 0, end = 0;
  std::vector<double> depths, stresses; ///< Of the main load.
  std::vector<std::string> warnings;
  std::vector<LineLoad> loads{};
  /// On the main load and then the added ones: those under which the line was chosen.
  std::vector<double> factors{1};
};

/// The crack starts at the riskiest point, lies across the largest principal stress there, and runs
/// the way in which that falls fastest.
CrackLine find_crack_line(const CrackLineCase& problem);

} // namespace fissura
