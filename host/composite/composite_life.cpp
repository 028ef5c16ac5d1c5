#include <algorithm>
#include <cmath>

#include "composite_case.hpp"
#include "fissura/model/format.hpp"
#include "fissura/model/roots.hpp"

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
void fit_delay(const Settings& settings, const Setting& source, CompositeLife& result) {
  if (source.kind != Setting::Kind::text) {
    source.allow(table_keys({life_column()}));
  }
  const std::vector<double> lives = read_columns(settings, source, {life_column()}).values[0];
  const auto count = static_cast<double>(lives.size());
  double mean = 0;
  double squares = 0;
  for (const double life : lives) {
    mean += std::log(life) / count;
  }
  for (const double life : lives) {
    squares += std::pow(std::log(life) - mean, 2);
  }
  const auto excess = [&](double log_factor) {
    CompositeLife trial = result;
    scale_delays(trial, std::exp(log_factor));
    return std::log(std::clamp(trial.lives[trial.critical].life, 1e-300, 1e300)) - mean;
  };
  const bool bracketed = excess(-60) < 0 && excess(60) > 0;
  const double log_factor =
      bracketed ? find_root([&](double shifted) { return excess(shifted - 100); }, 40, 160) - 100
                : 0;
  if (!bracketed || std::abs(excess(log_factor)) > 1e-6) {
    source.fail("no delay gives the measured life of " + format_time(std::exp(mean)) +
                ", because the stress breaks the part at once or healing makes the life jump past "
                "it; check both");
  }
  scale_delays(result, std::exp(log_factor));
  const double delay = result.stations[result.critical].delay;
  const double ratio =
      count > 1
          ? std::exp(student_quantile(0.975, count - 1) * std::sqrt(squares / (count - 1) / count))
          : NAN;
  result.delay_fit =
      DelayFit{lives.size(), std::exp(log_factor), delay, {delay / ratio, delay * ratio}};
}

Bundle read_bundle(const Setting& section) {
  section.allow({"fibres", "tows", "specimens", "seed"});
  Bundle bundle{section.need("fibres", "500").count(1, 100000),
                section.need("tows", "150").count(1, 10000)};
  bundle.specimens =
      section.has("specimens") ? section.find("specimens")->count(10, 10000000) : bundle.specimens;
  bundle.seed = section.has("seed") ? section.find("seed")->count(0, UINT64_MAX) : bundle.seed;
  return bundle;
}

} // namespace

CompositeLife composite_life(const Settings& settings) {
  const bool by_force = settings.root.section("composite").has("force");
  const CompositeCase given(settings, by_force ? CompositeCase::width : CompositeCase::stress);
  const Setting& section = given.section;
  CompositeLife result{given.composite, given.stations};
  const double line_load =
      by_force ? section.quantity("force", measures::force, bounds::positive) /
                     section.quantity("thickness", measures::length, bounds::positive)
               : 0;
  for (std::size_t row = 0; row < result.stations.size(); ++row) {
    result.stations[row].stress = by_force
                                      ? line_load / given.profile.values[CompositeCase::width][row]
                                      : given.profile.values[CompositeCase::stress][row];
  }
  work_out(result);
  if (section.has("lifetimes")) {
    fit_delay(settings, *section.find("lifetimes"), result);
  }
  for (std::size_t row = 0; row < result.stations.size(); ++row) {
    const double x = result.stations[row].x;
    if (result.lives[row].healed && (row == 0 || !result.lives[row - 1].healed)) {
      result.healed_zones.push_back({x, x});
    } else if (result.lives[row].healed) {
      result.healed_zones.back().high = x;
    }
  }
  if (section.has("scatter")) {
    result.scatter =
        life_scatter(result.composite, result.stations, read_bundle(section.section("scatter")));
  }
  return result;
}

} // namespace fissura
