#include "point_scenarios.hpp"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "fissura/archive/archive_checks.hpp"
#include "fissura/base/format.hpp"
#include "fissura/base/parallel.hpp"
#include "fissura/base/progress.hpp"
#include "fissura/cpu/cpu_backend.hpp"
#include "fissura/input/scenario_reader.hpp"

namespace fissura {
namespace {

struct ReadPoint {
  RunRecord run;
  std::shared_ptr<ReadingLog> log = std::make_shared<ReadingLog>();
  std::string error; ///< Kept, so that the first bad point is named whichever thread meets it.
};

bool has_key(const Points& points, std::string_view key) {
  return std::ranges::count(points.columns, key, &PointColumn::key) > 0;
}

void check_options_against_keys(const Points& points, const RunRequest& request) {
  if (request.seed && has_key(points, "run.seed")) {
    throw InputError("the points have run.seed, and --seed is given too; keep one of the two");
  }
  if (request.realisations &&
      (has_key(points, "run.realisations") || has_key(points, "run.realizations"))) {
    throw InputError("the points have run.realisations, and -n is given too; keep one of the two");
  }
}

/// Where each single value of the settings was written.
void add_origins(const Setting& setting, std::set<std::string>& origins) {
  if (setting.items.empty()) {
    origins.insert(setting.where.file);
  }
  for (const Setting& item : setting.items) {
    add_origins(item, origins);
  }
}

/// Two spellings can mean one key, as crack.scale and crack.1.scale do. A column that a later one
/// undoes would label the point with a value that it never had.
void check_every_key_counts(Settings settings, const Points& points, std::size_t point) {
  std::set<std::string> before;
  add_origins(settings.root, before);
  for (const PointColumn& column : points.columns) {
    settings.set_at(assignment_of(column, point), {"the key " + column.key});
  }
  std::set<std::string> after;
  add_origins(settings.root, after);
  for (const PointColumn& column : points.columns) {
    if (!after.contains("the key " + column.key)) {
      throw InputError(fmt::format("{} has no effect, as a later key sets the same; leave one out, "
                                   "or put the more general one first",
                                   column.key));
    }
  }
  for (const std::string& origin : before) {
    if (origin.starts_with("--set ") && !after.contains(origin)) {
      settings.log->warn("the points replace the value of " + origin);
    }
  }
}

ReadPoint read_point(Settings settings, const Points& points, std::size_t point,
                     const RunRequest& request) {
  const Location& place = points.places[point];
  ReadPoint read;
  settings.log = read.log;
  try {
    const Settings unchanged = settings;
    for (const PointColumn& column : points.columns) {
      settings.set_at(assignment_of(column, point), place);
    }
    check_every_key_counts(unchanged, points, point);
    read.run = requested_run(read_scenario(settings), request);
    check_archivable(read.run.scenario);
  } catch (const InputError& error) {
    const std::string cause = error.what();
    const bool is_placed = cause.starts_with(place.text());
    read.error = fmt::format("{}{} (point {})", is_placed ? "" : place.text() + ": ", cause, point);
    return read;
  }
  if (!has_key(points, "run.seed")) {
    read.run.scenario.seed += point;
  }
  for (const std::string& warning : scenario_warnings(read.run.scenario)) {
    read.log->warn(warning);
  }
  if (const std::string why = sampler_remark(read.run, request.sampler); !why.empty()) {
    read.log->warn(why);
  }
  return read;
}

/// Each different warning once, with its points. They may all differ in some figure, so past the
/// first few only the points are named.
void log_warnings(const std::map<std::string, std::vector<std::size_t>>& points_by_warning,
                  ReadingLog& log) {
  constexpr std::size_t most_in_full = 10;
  std::vector<std::pair<std::vector<std::size_t>, std::string>> warnings;
  for (const auto& [warning, points] : points_by_warning) {
    warnings.emplace_back(points, warning);
  }
  std::ranges::sort(warnings);
  std::set<std::size_t> others;
  for (std::size_t place = 0; place < warnings.size(); ++place) {
    const auto& [points, warning] = warnings[place];
    if (place < most_in_full) {
      log.warn(fmt::format("at point {}: {}", format_stretches(points), warning));
    } else {
      others.insert(points.begin(), points.end());
    }
  }
  if (!others.empty()) {
    log.warn(
        fmt::format("there are {} more warnings, at point {}; `fissura check` gives those of a "
                    "point of the archive",
                    format_count(warnings.size() - most_in_full),
                    format_stretches({others.begin(), others.end()})));
  }
}

} // namespace

void for_each_point_run(const Settings& settings, const Points& points, const RunRequest& request,
                        const std::function<void(std::size_t, const RunRecord&)>& visit) {
  check_options_against_keys(points, request);
  const std::size_t at_once = 4 * static_cast<std::size_t>(available_threads());
  std::map<std::string, std::vector<std::size_t>> points_by_warning;
  Task task("checking the points", points.size());
  for (std::size_t first = 0; first < points.size(); first += at_once) {
    std::vector<ReadPoint> some(std::min(at_once, points.size() - first));
    parallel_for(some.size(), [&](std::size_t offset) {
      some[offset] = read_point(settings, points, first + offset, request);
    });
    for (std::size_t offset = 0; offset < some.size(); ++offset) {
      const ReadPoint& read = some[offset];
      if (!read.error.empty()) {
        throw InputError(read.error);
      }
      settings.log->files.insert(read.log->files.begin(), read.log->files.end());
      for (const std::string& account : read.log->accounts) {
        settings.log->add_account(account);
      }
      for (const std::string& warning : read.log->warnings) {
        points_by_warning[warning].push_back(first + offset);
      }
      visit(first + offset, read.run);
      task.advance();
    }
  }
  log_warnings(points_by_warning, *settings.log);
}

} // namespace fissura
