#pragma once

#include <functional>
#include <map>
#include <vector>

#include "patch.hpp"

namespace fissura {

/// The stress tensor, the plastic strain and the temperature.
using DataPatch = BernsteinPatch<8>;
using PointData = DataPatch::Value;
inline constexpr std::size_t strain_slot = 6, temperature_slot = 7;

/// One cell, or one of its faces, at one step, in SI.
struct CellField {
  BernsteinPatch<3> place;
  DataPatch data;
  bool axisymmetric = false;
  double thickness = 1; ///< Of a plane cell.
  bool is_face = false;
};

/// A part of the unit cube, with the number of Gauss points along each of its sides.
struct CellBox {
  Vector3 corner{};
  double size = 1;
  int order = 0;
};

/// A Gauss point. Its volume is negative where the cell is left-handed.
struct CellPoint {
  Vector3 place;
  PointData data;
  double volume;
  Vector3 normal{}; ///< On a face, where the volume is an area.
};

/// What is integrated: a rising function of the stress, here as a share of a reference stress.
struct Integrand {
  double exponent = 1;
  StressMeasure stress;
  double reference = 1;
  bool is_heated = false; ///< Whether it depends on the temperature.

  [[nodiscard]] double stress_at(const PointData& data, const Vector3& normal = {}) const;
  [[nodiscard]] double operator()(const CellPoint& point) const;
};

/// Gauss rules on the boxes of a cell, and the search for boxes that are small enough.
class CellQuadrature {
public:
  /// Relative, of the whole integral.
  static constexpr double tolerance = 1e-4;

  /// Valid until the next call. `data` is left out if the field has none.
  const std::vector<CellPoint>& points(const CellField& field, const CellBox& box);

  struct Result {
    double integral = 0, error = 0;
  };
  /// Raises the order of the boxes, and halves them, until two rules agree on the cell to the
  /// tolerance, or to that share of `floor` if that is more. It never coarsens them.
  Result refine(const CellField& field, const Integrand& integrand, double floor,
                std::vector<CellBox>& boxes);

  double integral(const CellField& field, const CellBox& box, const Integrand& integrand);

private:
  struct Rule {
    std::vector<double> weights;
    Matrix<double> values, slopes;
  };
  struct Judged {
    CellBox box;
    double integral = 0, error = 0;

    bool operator<(const Judged& other) const { return error < other.error; }
  };

  const Rule& rule(std::size_t side, int order);
  /// Valid until the next call.
  const CellField& part_of(const CellField& field, const CellBox& box);
  const std::vector<CellPoint>& points_of_whole(const CellField& field, int order);
  Judged judge(const CellField& field, CellBox box, const Integrand& integrand, double negligible);

  std::map<std::pair<std::size_t, int>, Rule> rules_;
  CellField part_;
  BernsteinPatch<3> places_;
  std::array<BernsteinPatch<3>, 3> slopes_;
  DataPatch data_;
  std::vector<CellPoint> points_;
};

/// The integral over a mesh, as its cells or faces are refined one by one.
struct RunningIntegral {
  Integrand integrand;
  double rough = 0; ///< Before any refinement; it errs low.
  CellQuadrature::Result refined{};

  /// Refines the boxes of one of `parts` cells or faces, and adds it.
  void add(CellQuadrature& quadrature, const CellField& field, std::size_t parts,
           std::vector<CellBox>& boxes);
  [[nodiscard]] double relative_error() const;
};

Tensor tensor_of(const PointData& data);

} // namespace fissura
