#include <algorithm>
#include <cmath>

#include "composite_checks.hpp"
#include "fissura/base/format.hpp"
#include "fissura/base/roots.hpp"
#include "fissura/composite/composite.hpp"

namespace fissura {
namespace {

void work_out(CompositeLife& result) {
  result.lives.clear();
  for (const Station& station : result.stations) {
    result.lives.push_back(result.composite.life(station));
  }
  result.critical = static_cast<std::size_t>(
      std::ranges::min_element(result.lives, {}, &StationLife::life) - result.lives.begin());
}

void scale_delays(CompositeLife& result, double factor) {
  for (Station& station : result.stations) {
    station.delay *= factor;
  }
  work_out(result);
}

/// Lifetimes are taken to be lognormal, so the part's life is matched to their geometric mean.
void fit_delay(const std::vector<double>& lives, const Location& place, CompositeLife& result) {
  const auto count = static_cast<double>(lives.size());
  double mean = 0;
  double squares = 0;
  for (const double life : lives) {
    mean += std::log(life) / count;
  }
  for (const double life : lives) {
    squares += std::pow(std::log(life) - mean, 2);
  }
  const auto excess = [&](double factor) {
    CompositeLife trial = result;
    scale_delays(trial, factor);
    return std::log(std::clamp(trial.lives[trial.critical].life, 1e-300, 1e300)) - mean;
  };
  constexpr double least_factor = 1e-26;
  constexpr double most_factor = 1e26;
  double factor = 1;
  if (excess(least_factor) < 0 && excess(most_factor) > 0) {
    factor = find_positive_root(excess, least_factor, most_factor, 1e-12);
  }
  if (std::abs(excess(factor)) > 1e-6) {
    throw InputError(
        place,
        "no delay gives the measured life of " + format_time(std::exp(mean)) +
            ", because the stress breaks the part at once or healing makes the life jump past "
            "it; check both");
  }
  scale_delays(result, factor);
  const double delay = result.stations[result.critical].delay;
  const double ratio =
      count > 1
          ? std::exp(student_quantile(0.975, count - 1) * std::sqrt(squares / (count - 1) / count))
          : NAN;
  result.delay_fit = DelayFit{lives.size(), factor, delay, {delay / ratio, delay * ratio}};
}

/// Stretches of neighbouring stations that heal, whatever order the stations were given in.
std::vector<Interval> healed_zones(const CompositeLife& result) {
  std::vector<std::pair<double, bool>> along;
  for (std::size_t row = 0; row < result.stations.size(); ++row) {
    along.emplace_back(result.stations[row].x, result.lives[row].healed);
  }
  std::ranges::sort(along);
  std::vector<Interval> zones;
  bool in_zone = false;
  for (const auto& [x, healed] : along) {
    if (healed && in_zone) {
      zones.back().high = x;
    } else if (healed) {
      zones.push_back({x, x});
    }
    in_zone = healed;
  }
  return zones;
}

} // namespace

CompositeLife assess(const CompositeLifeCase& problem) {
  check_case(problem);
  CompositeLife result{problem.composite, problem.stations};
  work_out(result);
  if (!problem.measured_lives.empty()) {
    fit_delay(problem.measured_lives, problem.measured_lives_place, result);
  }
  result.healed_zones = healed_zones(result);
  if (problem.bundle) {
    result.scatter = life_scatter(result.composite, result.stations, *problem.bundle);
    result.broken_by_nominal_life = share_short_of_nominal(result.composite, *problem.bundle);
  }
  return result;
}

} // namespace fissura
