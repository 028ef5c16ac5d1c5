#pragma once

#include <optional>
#include <unordered_map>
#include <vector>

#include "fissura/model/load_history.hpp"
#include "flaw_population.hpp"

namespace fissura {

/// The risk of a field, sorted by the stress on the flaws and by temperature. That is all that
/// another load, or slow growth, needs to know of it, and it does not grow with the points.
///
/// Points are first gathered into classes of temperature and of the ratios of their principal
/// stresses, and within those into narrow bands of stress. Only then is each class spread over its
/// directions. Every class and band stands at the mean of its members, weighted by their risk.
class RiskSpectrum {
public:
  /// Risks are held for the load factor `usual_load`, since a field may be given for a unit load
  /// under which they would underflow.
  RiskSpectrum(const FlawPopulation& flaws, double usual_load)
      : flaws_(flaws), usual_load_(usual_load) {}

  /// `stress` is the equivalent one.
  void add(const FieldPoint& point, double stress);
  /// Once, after the last point.
  void close();

  [[nodiscard]] double at_load(double factor) const;
  /// What is added from `since`, if that is given, to `time`. A `proof_factor` is applied for a
  /// moment before the loads, and the risk is then that of its survivors.
  [[nodiscard]] double in_service(const LoadHistory& loads, double time,
                                  std::optional<double> since, double proof_factor = 0) const;

private:
  struct Band {
    double risk = 0, log_stress = 0;
  };
  using Bands = std::unordered_map<int, Band>;
  struct Class {
    double risk = 0, temperature = 0;
    Vector3 shape{};
    Bands bands;
  };
  struct Line {
    double stress, risk;
  };
  struct Isotherm {
    LocalLaw law;
    std::vector<Line> lines;
  };

  void spread(const Class& points, const FlawStresses& stresses, Bands& bands) const;

  const FlawPopulation& flaws_;
  double usual_load_;
  std::unordered_map<std::uint64_t, Class> classes_;
  std::vector<Isotherm> isotherms_;
};

} // namespace fissura
