#include "flaw_population.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "fissura/base/kinds.hpp"

namespace fissura {
namespace {

/// Shetty's criterion. Each shape has its own ratio of K_II to K_I.
double shear_weight_of(const WeibullLaw& law) {
  const double squared = law.shear_constant * law.shear_constant;
  switch (law.flaw) {
  case FlawShape::griffith:
    return 4 / squared;
  case FlawShape::penny:
    return 16 / (squared * std::pow(2 - law.poisson_ratio, 2));
  case FlawShape::semicircular:
    return 3.301 / squared;
  }
  unknown_kind();
}

} // namespace

FlawResponse WeibullLaw::response() const {
  return {criterion, poisson_ratio, criterion == Criterion::batdorf ? shear_weight_of(*this) : 0,
          on_surface};
}

double risk_density(const WeibullLaw& law, double stress) {
  double sum = 0;
  for (const FlawTerm& term : law.terms) {
    sum += stress > law.threshold
               ? term.coefficient * std::pow((stress - law.threshold) / law.scale, term.exponent)
               : 0;
  }
  return std::min(sum / law.reference_volume, 1e290);
}

FlawPopulation::FlawPopulation(WeibullLaw law)
    : law_(std::move(law)), equivalent_(law_.response(), law_.modulus) {}

void FlawPopulation::check_temperature(const FieldPoint& point) const {
  const TemperatureTable& table = law_.by_temperature;
  if (!law_.is_heated() || point.principal[0] <= 0) {
    return;
  }
  if (std::isnan(point.temperature)) {
    throw InputError(table.place, "the field gives no temperature here; read it from a table, a "
                                  "VTU or an .frd file, and add temperature_unit to [field]");
  }
  if (point.temperature < table.temperatures.front() - 0.5 ||
      point.temperature > table.temperatures.back() + 0.5) {
    throw InputError(table.place,
                     fmt::format("element {} is at {:.1f} K, and the table runs from {:.1f} to "
                                 "{:.1f} K; extend it, or check the units of both",
                                 point.element, point.temperature, table.temperatures.front(),
                                 table.temperatures.back()));
  }
}

LocalLaw FlawPopulation::at(double temperature) const {
  LocalLaw local{law_.modulus, law_.scale, law_.fatigue.value_or(SlowGrowth{})};
  if (!law_.is_heated()) {
    return local;
  }
  const TemperatureTable& table = law_.by_temperature;
  const std::vector<double>& rows = table.temperatures;
  const auto next = static_cast<std::size_t>(
      std::upper_bound(rows.begin() + 1, rows.end() - 1, temperature) - rows.begin());
  const double share =
      std::fmin(std::fmax((temperature - rows[next - 1]) / (rows[next] - rows[next - 1]), 0), 1);
  const auto between = [&](const std::vector<double>& column, double otherwise) {
    return column.empty() ? otherwise : std::lerp(column[next - 1], column[next], share);
  };
  local.modulus = between(table.moduli, local.modulus);
  local.scale = between(table.scales, local.scale);
  local.growth.exponent = between(table.exponents, local.growth.exponent);
  if (!table.constants.empty()) {
    local.growth.constant = table.constants[next - 1] *
                            std::pow(table.constants[next] / table.constants[next - 1], share);
  }
  return local;
}

double FlawPopulation::stress(const Vector3& principal, double modulus) const {
  if (modulus == law_.modulus) {
    return equivalent_(principal);
  }
  const FlawResponse response = law_.response();
  if (!response.averages_directions()) {
    return EquivalentStress(response, modulus)(principal);
  }
  // The stress is nearly linear in 1/m. With these steps the risk is good to 1e-4.
  constexpr double ratio = 1.02;
  const auto below = static_cast<int>(std::floor(std::log(modulus) / std::log(ratio)));
  const auto on_rung = [&](int rung) {
    return ladder_.try_emplace(rung, response, std::pow(ratio, rung)).first->second(principal);
  };
  return std::lerp(on_rung(below), on_rung(below + 1),
                   (1 - std::pow(ratio, below) / modulus) / (1 - 1 / ratio));
}

std::vector<StressMeasure> FlawPopulation::heated_integrands(double exponent) const {
  const auto measure = [this, exponent](bool grown) {
    return [this, exponent, grown](const Vector3& principal, double temperature) {
      const LocalLaw local = at(temperature);
      const double own = stress(principal, local.modulus);
      const double strength = grown ? local.lasting_strength(own) : own;
      return law_.scale * std::pow(strength / local.scale, local.modulus / exponent);
    };
  };
  return law_.fatigue ? std::vector<StressMeasure>{measure(false), measure(true)}
                      : std::vector<StressMeasure>{measure(false)};
}

void FlawPopulation::prepare(FieldSink& sink,
                             const std::function<void(const FieldPoint&)>& point) const {
  // Slow growth raises the power of the stress in the risk from m towards m N/(N - 2).
  const double exponent =
      law_.modulus *
      (law_.fatigue ? std::min(law_.fatigue->exponent / (law_.fatigue->exponent - 2), 4.0) : 1);
  std::vector<std::function<double(const Vector3&)>> plain{
      [this](const Vector3& principal) { return equivalent_.excess(principal, law_.threshold); }};
  if (law_.threshold > 0) { // Under another load, other parts of the field are over the threshold.
    plain.emplace_back(std::cref(equivalent_));
  }
  sink.needs_temperature = sink.needs_temperature || law_.is_heated();
  if (law_.on_surface) {
    sink.faces.point = point;
    sink.faces.exponent = exponent;
    for (const auto& stress : plain) {
      sink.faces.integrands.emplace_back(
          [stress](const Vector3& principal, double) { return stress(principal); });
    }
    if (law_.is_heated()) {
      sink.faces.integrands = heated_integrands(exponent);
    }
    return;
  }
  sink.point = point;
  sink.exponent = exponent;
  sink.integrands = plain;
  if (law_.is_heated()) {
    sink.integrands.clear();
    sink.heated_integrands = heated_integrands(exponent);
  }
}

FlawStresses::FlawStresses(const WeibullLaw& law, int order, DirectionSpan span)
    : response_(law.response()), weights_(law.criterion == Criterion::pia ? 3 : 1, 1.0) {
  if (!response_.averages_directions()) {
    equivalent_.emplace(response_, 1);
    return;
  }
  directions_ = flaw_directions(law.on_surface, order, span);
  weights_.resize(directions_.size());
  std::ranges::transform(directions_, weights_.begin(), &FlawDirection::weight);
  polar_.assign(directions_.begin(), directions_.begin() + order);
}

std::vector<double> FlawStresses::of(const Tensor& tensor, const Vector3& principal) const {
  std::vector<double> stresses(weights_.size());
  if (response_.criterion == Criterion::pia) {
    std::ranges::transform(principal, stresses.begin(),
                           [](double stress) { return std::max(stress, 0.0); });
  } else if (equivalent_) {
    stresses[0] = (*equivalent_)(principal);
  } else if (has_tension(principal)) {
    std::ranges::transform(directions_, stresses.begin(), [&](const FlawDirection& direction) {
      return stress_on_flaw(tensor, direction.normal, response_.shear_weight);
    });
  }
  return stresses;
}

Vector3 FlawStresses::principal_of(const Tensor& tensor) const {
  if (!response_.on_surface && (tensor[4] != 0 || tensor[5] != 0)) {
    return principal_stresses(tensor);
  }
  // Mohr's circle, which costs far less.
  const double mean = (tensor[0] + tensor[1]) / 2;
  const double radius = std::sqrt((tensor[0] - mean) * (tensor[0] - mean) + tensor[3] * tensor[3]);
  Vector3 principal{mean + radius, mean - radius, tensor[2]};
  if (!response_.on_surface) {
    std::ranges::sort(principal, std::greater());
  }
  return principal;
}

double FlawStresses::on_flaw(const Tensor& tensor, std::size_t flaw) const {
  if (response_.criterion == Criterion::pia) {
    return std::max(principal_of(tensor)[flaw], 0.0);
  }
  if (equivalent_) {
    return (*equivalent_)(principal_of(tensor));
  }
  // Without shear, a flaw that feels anything is in tension.
  const bool counts = response_.shear_weight == 0 || has_tension(principal_of(tensor));
  return counts ? stress_on_flaw(tensor, directions_[flaw].normal, response_.shear_weight) : 0;
}

double FlawStresses::uniaxial_sum(double modulus) const {
  double sum = 0;
  double weight = 0;
  for (const FlawDirection& direction : polar_) {
    sum += direction.weight *
           std::pow(stress_on_flaw({1}, direction.normal, response_.shear_weight), modulus);
    weight += direction.weight;
  }
  return polar_.empty() ? 1 : sum / weight;
}

} // namespace fissura
