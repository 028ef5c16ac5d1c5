#include "fissura/fit/weibull_fit.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/base/parallel.hpp"
#include "fissura/base/random_stream.hpp"
#include "fissura/base/roots.hpp"
#include "fissura/input/columns.hpp"

namespace fissura {
namespace {

struct LogFit {
  double modulus, log_scale;
};

/// Solves the likelihood equation for the modulus. Powers are taken relative to the largest value.
LogFit maximum_likelihood(const std::vector<double>& logs, double mean_failure_log,
                          double failures) {
  const double largest = std::ranges::max(logs);
  double total = 0;
  const auto score = [&](double modulus) {
    double weighted = 0;
    total = 0;
    for (const double log : logs) {
      const double power = std::exp(modulus * (log - largest));
      total += power;
      weighted += power * (log - mean_failure_log);
    }
    return weighted / total - 1 / modulus;
  };
  double high = 1 / (largest - mean_failure_log);
  while (score(high) < 0) {
    high *= 2;
  }
  const double modulus = find_root(score, high / 2, high, 40);
  score(modulus);
  return {modulus, largest + std::log(total / failures) / modulus};
}

/// The fitted modulus over the true one, and the modulus times the error of the log scale, have
/// laws that depend on the sample size alone (Thoman, Bain and Antle), so they are simulated once.
void pivotal_bounds(WeibullFit& fit) {
  const std::size_t size = fit.failures;
  const std::size_t trials = std::clamp<std::size_t>(2000000 / size, 4000, 40000);
  std::vector<double> ratios(trials);
  std::vector<double> shifts(trials);
  parallel_for(trials, [&](std::size_t trial) {
    RandomStream random(1, Purpose::weibull_pivots, trial);
    std::vector<double> logs(size);
    double mean = 0;
    for (double& log : logs) {
      log = std::log(-std::log(random.uniform()));
      mean += log / static_cast<double>(size);
    }
    const LogFit found = maximum_likelihood(logs, mean, static_cast<double>(size));
    ratios[trial] = found.modulus;
    shifts[trial] = found.modulus * found.log_scale;
  });
  std::ranges::sort(ratios);
  std::ranges::sort(shifts);
  const auto low = static_cast<std::size_t>((1 - fit.confidence) / 2 * static_cast<double>(trials));
  const std::size_t high = trials - 1 - low;
  fit.modulus_bounds = {fit.modulus / ratios[high], fit.modulus / ratios[low]};
  fit.scale_bounds = {fit.scale * std::exp(-shifts[high] / fit.modulus),
                      fit.scale * std::exp(-shifts[low] / fit.modulus)};
  fit.bounds_method = "simulated pivots";
}

void information_bounds(WeibullFit& fit) {
  const auto failures = static_cast<double>(fit.failures);
  double first = 0;
  double second = 0;
  for (const Measurement& measurement : fit.data.measurements) {
    const double z = fit.modulus * std::log(measurement.value / fit.scale);
    first += z * std::exp(z);
    second += z * z * std::exp(z);
  }
  const double determinant = failures * (failures + second) - first * first;
  const double z = standard_normal_quantile((1 + fit.confidence) / 2);
  const double modulus_ratio = std::exp(z * std::sqrt(failures / determinant));
  const double scale_ratio =
      std::exp(z * std::sqrt((failures + second) / determinant) / fit.modulus);
  fit.modulus_bounds = {fit.modulus / modulus_ratio, fit.modulus * modulus_ratio};
  fit.scale_bounds = {fit.scale / scale_ratio, fit.scale * scale_ratio};
  fit.bounds_method = "observed information, approximate";
}

bool is_censored(const TableReader& table, std::size_t column) {
  const std::string word = lower_case(table.text(column));
  if (word == "true" || word == "yes" || word == "false" || word == "no") {
    return word == "true" || word == "yes";
  }
  const double flag = table.number(column);
  if (flag != 0 && flag != 1) {
    throw InputError(table.where(),
                     fmt::format("column {} holds {}; write 1 for censored and 0 for broken",
                                 table.column_label(column), in_quotes(word)));
  }
  return flag == 1;
}

} // namespace

WeibullData read_weibull_data(const Settings& settings, const Setting& source) {
  source.allow({"file", "column", "censored", "where", "decimal"});
  TableReader table = open_table(settings, source);
  const ColumnRequest values{"--column",
                             measures::stress,
                             {"strength", "stress", "failurestress", "fracturestress", "sigma",
                              "toughness", "kic", "kc", "value", "resistance", "contrainte",
                              "tenacite"}};
  const bool alone = table.layout().columns.size() == 1 && !source.has("column");
  const std::size_t column =
      alone ? 0 : find_column(table, values, source.find("column")).value_or(0);
  const std::optional<std::size_t> censored =
      find_column(table,
                  {"--censored",
                   measures::none,
                   {"censored", "censure", "suspended", "runout"},
                   bounds::any,
                   false},
                  source.find("censored"));
  const RowFilter filter(table, source.find("where"));
  const ColumnHeading& heading = table.layout().columns[column];
  WeibullData data{heading.name + (heading.unit.empty() ? "" : " (" + heading.unit + ")"), {}};
  while (table.next_row()) {
    if (!filter.accepts(table)) {
      continue;
    }
    if (table.number(column) <= 0) {
      throw InputError(table.where(),
                       fmt::format("column {} holds {}; a Weibull law needs values above 0, so "
                                   "correct or remove the row",
                                   table.column_label(column), in_quotes(table.text(column))));
    }
    if (data.measurements.size() == Columns::most_rows) {
      throw InputError(table.where(), "past the limit of 4,000,000 rows; export fewer");
    }
    data.measurements.push_back({table.number(column), censored && is_censored(table, *censored)});
  }
  return data;
}

WeibullFit fit_weibull(WeibullData data, double confidence) {
  std::ranges::sort(data.measurements, {},
                    [](const Measurement& one) { return std::pair(one.value, one.censored); });
  WeibullFit fit{std::move(data)};
  std::vector<double> logs;
  std::vector<double> failure_logs;
  double sum = 0;
  for (const Measurement& measurement : fit.data.measurements) {
    if (!(measurement.value > 0 && std::isfinite(measurement.value))) {
      throw InputError("a Weibull law needs finite values above 0");
    }
    logs.push_back(std::log(measurement.value));
    if (!measurement.censored) {
      failure_logs.push_back(logs.back());
      sum += logs.back();
    }
  }
  fit.failures = failure_logs.size();
  if (fit.failures < 3 || failure_logs.back() - failure_logs.front() < 1e-9) {
    throw InputError(fmt::format("there are {} failures; a fit needs at least 3, and not all equal",
                                 fit.failures));
  }
  const auto failures = static_cast<double>(fit.failures);
  const LogFit found = maximum_likelihood(logs, sum / failures, failures);
  fit.modulus = found.modulus;
  fit.scale = std::exp(found.log_scale);
  fit.confidence = confidence;
  // Ross's factor; a test compares it with simulation.
  fit.unbiased_modulus = fit.modulus * (failures - 2) / (failures - 0.68);
  if (fit.failures == logs.size() && fit.failures <= 1000) {
    pivotal_bounds(fit);
  } else {
    information_bounds(fit);
  }
  return fit;
}

} // namespace fissura
