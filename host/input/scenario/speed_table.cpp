#include "speed_table.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "measured_speeds.hpp"

namespace fissura {
namespace {

/// Speed is interpolated in its logarithm, which a speed of 0 lacks. From there to the next row it
/// is linear instead, which rows in geometric steps follow to 0.03 %.
void replace_zero_speeds(Growth& growth) {
  const auto zeros = std::ranges::count(growth.speeds, 0.0);
  if (zeros == 0) {
    return;
  }
  const auto moving = static_cast<std::size_t>(zeros);
  const double from = growth.ratios[moving - 1];
  const double to = growth.ratios[moving];
  const double speed = growth.speeds[moving];
  growth.ratios.erase(growth.ratios.begin(), growth.ratios.begin() + zeros);
  growth.speeds.erase(growth.speeds.begin(), growth.speeds.begin() + zeros);
  for (int step = 1; step <= 240; ++step) {
    const double share = std::exp2(-step / 16.0);
    growth.ratios.insert(growth.ratios.begin(), step == 240 ? from : std::lerp(from, to, share));
    growth.speeds.insert(growth.speeds.begin(), speed * share);
  }
}

/// K/Kc and speed. With a `toughness`, the table has K itself.
Columns read_speeds(const Settings& settings, const Setting& section) {
  const ColumnRequest ratio{
      "ratio",
      measures::none,
      {"kkc", "kkic", "kikic", "kikc", "kratio", "ratio", "koverkc", "rapport"},
      {0, 10, "K/Kc, near 0 to 1"}};
  const ColumnRequest speed = speed_column();
  ColumnRequest k = k_column();
  k.range = bounds::not_negative;
  std::vector<std::string> keys = table_keys({ratio, k, speed});
  keys.insert(keys.end(),
              {"law", "threshold_ratio", "toughness", "activation_energy", "temperature"});
  section.allow(keys);
  if (section.has("toughness")) {
    const double toughness =
        section.one_of({"ratio", "toughness"}).quantity(measures::intensity, bounds::positive);
    Columns columns = read_columns(settings, section, {k, speed});
    for (double& value : columns.values[0]) {
      value /= toughness;
    }
    return columns;
  }
  const auto has_only_k = [&] {
    const TableReader table = open_table(settings, section);
    const Setting* chosen = section.find("ratio");
    const std::vector<std::size_t> of_k = usual_columns(table, k);
    return !of_k.empty() &&
           (chosen == nullptr ? usual_columns(table, ratio).empty()
                              : find_column(table, ratio, chosen) == of_k[0] &&
                                    !unit_words(table, of_k[0], k, nullptr).empty());
  };
  if (section.has("k") || section.has("k_unit") || (section.has("file") && has_only_k())) {
    section.fail(fmt::format(
        "the speeds are given against K, and the law needs K/Kc; add toughness = \"NUMBER UNIT\", "
        "that of the specimens, in {}{}",
        measures::intensity.choices, section.has("ratio") ? ", and remove ratio" : ""));
  }
  return read_columns(settings, section, {ratio, speed});
}

} // namespace

ColumnRequest speed_column() {
  return {
      .key = "speed",
      .measure = measures::speed,
      .usual_names = {"speed", "velocity", "v", "dadt", "crackspeed", "crackvelocity", "vitesse"},
      .range = bounds::not_negative,
      .at_one_temperature = true};
}

Growth read_speed_table(const Settings& settings, const Setting& section) {
  Columns columns = read_speeds(settings, section);
  columns.sort();
  if (speeds_scatter(columns) ||
      (section.has("toughness") && columns.values[0].back() < 1 - 1e-9)) {
    smooth_measured_speeds(columns, *settings.log);
  }
  columns.make_function("K/Kc");
  Growth growth{GrowthLaw::table, 1, 1, 0, columns.values[0], columns.values[1]};
  if (growth.ratios.back() < 1 - 1e-9 || growth.speeds.back() == 0) {
    throw InputError(columns.where(growth.ratios.size() - 1),
                     "the table stops short; add a row with the speed, above 0, at K/Kc = 1");
  }
  growth.specimen_toughness =
      section.quantity("toughness", measures::intensity, bounds::positive, 0);
  replace_zero_speeds(growth);
  const double lowest = growth.ratios.front();
  const bool table_sets_threshold = lowest > 0 && lowest < 1;
  growth.threshold_ratio =
      section.number("threshold_ratio", bounds::fraction,
                     table_sets_threshold ? std::optional(lowest) : std::nullopt);
  if (growth.threshold_ratio < columns.values[0][0] * (1 - 1e-9) || lowest >= 1) {
    section.find("threshold_ratio")
        ->fail(fmt::format("the table starts at K/Kc = {}; extend it or raise this", lowest));
  }
  growth.threshold_ratio = std::max(growth.threshold_ratio, lowest);
  return growth;
}

} // namespace fissura
