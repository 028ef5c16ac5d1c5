#include "risk_sums.hpp"

#include <algorithm>
#include <bit>

namespace fissura {

namespace {

double highest_load(const LoadHistory* loads) {
  const double highest = loads != nullptr ? loads->highest_factor() : 0;
  return highest > 0 ? highest : 1;
}

} // namespace

RiskSums::RiskSums(const FlawPopulation& flaws, const LoadHistory* loads)
    : flaws_(flaws), law_(flaws.law()), equivalent_(flaws.equivalent()),
      shifts_(law_.threshold > 0 && equivalent_.shifts_principals()),
      keeps_spectrum_(loads != nullptr || law_.is_heated()), weibull_(law_.modulus),
      spectrum_(flaws, highest_load(loads)) {}

void RiskSums::add_to_band(const FieldPoint& point, double stress) {
  std::uint64_t key = std::bit_cast<std::uint64_t>(stress) >> 41;
  if (shifts_) {
    key = std::bit_cast<std::uint64_t>(point.principal[0]) >> 44;
    for (const double lesser : {point.principal[1], point.principal[2]}) {
      // Finer as it nears the largest.
      const double place = std::log1p(law_.modulus * (1 - lesser / point.principal[0]));
      key = key << 8 | static_cast<std::uint64_t>(std::min(8 * place, 255.0));
    }
  }
  Band& band = bands_[key];
  band.volume += point.volume;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    band.moments[axis] += point.volume * (shifts_ ? point.principal[axis] : stress);
  }
}

RiskSums::Added RiskSums::add(const FieldPoint& point) {
  Added added{};
  if (law_.is_heated()) {
    flaws_.check_temperature(point);
    const LocalLaw local = flaws_.at(point.temperature);
    added.stress = flaws_.stress(point.principal, local.modulus);
    added.risk = point.volume * std::min(std::pow(added.stress / local.scale, local.modulus) /
                                             law_.reference_volume,
                                         1e290);
  } else {
    added.stress = equivalent_(point.principal);
    const double excess = shifts_ ? equivalent_.excess(point.principal, law_.threshold)
                                  : added.stress - law_.threshold;
    added.risk = point.volume * risk_density(law_, excess + law_.threshold);
    for (PowerSum* sum : {&first_, &second_, &weibull_}) {
      sum->add(excess, point.volume);
    }
  }
  volume_ += point.volume;
  risk_ += added.risk;
  peak_ = std::max(peak_, added.stress);
  if ((law_.threshold > 0 || law_.terms.size() > 1) && added.stress > 1e-4 * peak_ &&
      point.volume > 0) {
    add_to_band(point, added.stress);
  }
  if (keeps_spectrum_) {
    spectrum_.add(point, added.stress);
  }
  return added;
}

double RiskSums::risk_at(double load_factor) const {
  if (law_.is_heated()) {
    return spectrum_.at_load(load_factor);
  }
  if (bands_.empty()) {
    return std::pow(load_factor / usual_load_factor(), law_.modulus);
  }
  double risk = 0;
  for (const auto& [key, band] : bands_) {
    Vector3 stresses = band.moments;
    for (double& stress : stresses) {
      stress *= load_factor / band.volume;
    }
    risk +=
        band.volume *
        risk_density(law_, shifts_ ? equivalent_.excess(stresses, law_.threshold) + law_.threshold
                                   : stresses[0]);
  }
  return risk;
}

double RiskSums::usual_load_factor() const {
  if (!bands_.empty() || (law_.is_heated() && spectrum_.at_load(law_.scale / peak_) > 0)) {
    return (law_.threshold + law_.scale) / peak_;
  }
  return weibull_.relative() > 0
             ? law_.scale * std::pow(law_.terms[0].coefficient, -1 / law_.modulus) /
                   weibull_.weibull_stress(law_.reference_volume)
             : HUGE_VAL;
}

std::optional<double> RiskSums::only_power() const {
  return bands_.empty() && !law_.is_heated() ? std::optional(law_.modulus) : std::nullopt;
}

void RiskSums::conclude(WeakestLink& result) {
  if (keeps_spectrum_) {
    spectrum_.close();
  }
  result.peak_stress = std::max(result.peak_stress, peak_);
  result.risk += risk_;
  result.failure_probability = -std::expm1(-result.risk);
  const double effective = law_.is_heated() ? NAN
                           : law_.terms.size() > 1 && risk_ > 0
                               ? risk_ / risk_density(law_, weibull_.peak() + law_.threshold)
                               : weibull_.relative();
  if (law_.on_surface) {
    result.surface = {law_, volume_, peak_, risk_, effective};
    return;
  }
  result.volume = volume_;
  result.volume_risk = risk_;
  result.effective_volume = effective;
  if (!law_.is_heated()) {
    result.heterogeneity_1 = first_.relative() / volume_;
    result.heterogeneity_2 = second_.relative() / volume_;
    result.heterogeneity_m = weibull_.relative() / volume_;
    result.weibull_stress = weibull_.weibull_stress(law_.reference_volume);
  }
}

} // namespace fissura
