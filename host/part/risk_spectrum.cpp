#include "risk_spectrum.hpp"

#include <algorithm>
#include <map>

#include "fissura/field/direction_means.hpp"
#include "fissura/part/service/exposure.hpp"

namespace fissura {
namespace {

constexpr double bands_per_e_fold = 512;
constexpr double temperature_classes = 128;
constexpr double shape_classes = 16;
constexpr unsigned shape_bits = 16;

int band_of(double log_stress) {
  return static_cast<int>(std::floor(log_stress * bands_per_e_fold));
}

} // namespace

void RiskSpectrum::add(const FieldPoint& point, double stress) {
  const WeibullLaw& law = flaws_.law();
  const LocalLaw local = flaws_.at(point.temperature);
  const double power = std::min(std::pow(usual_load_ * stress / local.scale, local.modulus), 1e250);
  const double risk = law.terms[0].coefficient * power * point.volume / law.reference_volume;
  if (!(risk > 0)) {
    return;
  }
  std::uint64_t key = 0;
  if (const std::vector<double>& rows = law.by_temperature.temperatures; law.is_heated()) {
    key = static_cast<std::uint64_t>(1 + temperature_classes *
                                             std::max(point.temperature - rows.front(), 0.0) /
                                             (rows.back() - rows.front()));
  }
  const bool has_one_stress =
      law.criterion == Criterion::rankine || law.criterion == Criterion::damage;
  const Vector3 shape = has_one_stress ? Vector3{1, 0, 0} : moved({}, 1 / stress, point.principal);
  for (const double lesser : {shape[1], shape[2]}) {
    const double gap = shape[0] - lesser;
    key = key << (shape_bits / 2) |
          static_cast<std::uint64_t>(std::lround(2 * shape_classes * gap / (shape[0] + gap)));
  }
  Class& points = classes_[key];
  points.risk += risk;
  points.temperature += law.is_heated() ? risk * point.temperature : 0;
  points.shape = moved(points.shape, risk, shape);
  const double log_stress = std::log(stress);
  Band& band = points.bands[band_of(log_stress)];
  band.risk += risk;
  band.log_stress += risk * log_stress;
}

void RiskSpectrum::spread(const Class& points, const FlawStresses& stresses, Bands& bands) const {
  const double modulus = flaws_.at(points.temperature / points.risk).modulus;
  const Vector3 shape = moved({}, 1 / points.risk, points.shape);
  const std::vector<double> felt = stresses.of({shape[0], shape[1], shape[2]}, shape);
  const double highest = std::ranges::max(felt);
  const double equivalent = flaws_.stress(shape, modulus);
  // Without slow growth, directions make no difference.
  const bool by_direction = flaws_.law().fatigue && highest > 0;
  Bands shares{{0, {by_direction ? 0.0 : 1.0, 0}}};
  double whole = shares[0].risk;
  for (std::size_t index = 0; by_direction && index < felt.size(); ++index) {
    const double share = stresses.weights()[index] * std::pow(felt[index] / highest, modulus);
    if (share > 1e-9) {
      const double shift = std::log(felt[index] / equivalent);
      Band& band = shares[band_of(shift)];
      band.risk += share;
      band.log_stress += share * shift;
      whole += share;
    }
  }
  std::erase_if(shares, [](const auto& share) { return share.second.risk == 0; });
  for (const auto& [place, band] : points.bands) {
    for (const auto& [shift, share] : shares) {
      const double log_stress = band.log_stress / band.risk + share.log_stress / share.risk;
      const double risk = band.risk * share.risk / whole;
      Band& sum = bands[band_of(log_stress)];
      sum.risk += risk;
      sum.log_stress += risk * log_stress;
    }
  }
}

void RiskSpectrum::close() {
  const FlawStresses stresses(flaws_.law(), direction_order(flaws_.law().modulus),
                              DirectionSpan::mirrored);
  std::map<std::uint64_t, Class> by_temperature;
  for (auto& [key, points] : classes_) {
    std::erase_if(points.bands, [&, whole = points.risk](const auto& band) {
      return band.second.risk < std::max(1e-15 * whole, 1e-290);
    });
    Class& all = by_temperature[key >> shape_bits];
    all.risk += points.risk;
    all.temperature += points.temperature;
    if (!points.bands.empty()) {
      spread(points, stresses, all.bands);
    }
  }
  classes_.clear();
  for (const auto& [key, all] : by_temperature) {
    Isotherm isotherm{flaws_.at(all.temperature / all.risk)};
    for (const auto& [place, band] : all.bands) {
      isotherm.lines.push_back({std::exp(band.log_stress / band.risk), band.risk});
    }
    isotherms_.push_back(std::move(isotherm));
  }
}

double RiskSpectrum::at_load(double factor) const {
  double risk = 0;
  for (const Isotherm& isotherm : isotherms_) {
    const double gain = std::pow(factor / usual_load_, isotherm.law.modulus);
    for (const Line& line : isotherm.lines) {
      risk += gain * line.risk;
    }
  }
  return risk;
}

double RiskSpectrum::in_service(const LoadHistory& loads, double time, std::optional<double> since,
                                double proof_factor) const {
  double risk = 0;
  std::map<std::pair<double, double>, Exposure> exposures; // Isotherms may share their exponent.
  for (const Isotherm& isotherm : isotherms_) {
    const LocalLaw& law = isotherm.law;
    const auto until = [&](double moment) {
      return &exposures
                  .try_emplace({moment, law.growth.exponent}, loads, moment, law.growth.exponent)
                  .first->second;
    };
    const Exposure* now = until(time);
    const Exposure* before = since ? until(*since) : nullptr;
    for (const Line& line : isotherm.lines) {
      const double needed = now->strength_ratio(line.stress, law.growth.constant);
      const double proved = before != nullptr
                                ? before->strength_ratio(line.stress, law.growth.constant)
                                : proof_factor;
      if (needed > proved * (1 + 1e-14)) {
        risk += line.risk * std::pow(needed / usual_load_, law.modulus) *
                (1 - std::pow(proved / needed, law.modulus));
      }
    }
  }
  return risk;
}

} // namespace fissura
