#include <algorithm>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/report/crack_reports.hpp"
#include "present_part.hpp"

namespace fissura {
namespace {

/// With one key, a curve for each time. With two, a curve for each value of the second, at `time`.
template <class Value>
Chart sweep_chart(const std::vector<SweepAxis>& axes, const std::vector<double>& times,
                  std::size_t time, Chart chart, Value&& value) {
  const SweepAxis& along = axes[0];
  chart.x.label = along.key + (along.numbers.empty() ? " (by position)"
                               : along.unit.empty()  ? ""
                                                     : " (" + along.unit + ")");
  if (!along.numbers.empty() && along.numbers.front() > 0 &&
      along.numbers.back() > 30 * along.numbers.front()) {
    chart.x.scale = Scale::log;
  }
  const bool two = axes.size() == 2;
  chart.title += two ? " at " + format_time(times[time]) : "";
  chart.caption =
      two ? "One curve for each value of " + axes[1].key + "." : "One curve for each time.";
  const std::size_t curves = two ? axes[1].values.size() : times.size();
  for (std::size_t curve = 0; curve < curves; curve += (curves - 1) / 7 + 1) {
    Series series{two ? axes[1].values[curve] : format_time(times[curve]), Style::line,
                  static_cast<int>(chart.series.size() / 2)};
    for (std::size_t index = 0; index < along.values.size(); ++index) {
      series.x.push_back(along.numbers.empty() ? static_cast<double>(index + 1)
                                               : along.numbers[index]);
      series.y.push_back(two ? value(curve * along.values.size() + index, time)
                             : value(index, curve));
    }
    chart.series.push_back(series);
    chart.series.push_back({"", Style::dots, series.colour, series.x, series.y});
  }
  return chart;
}

void add_charts(Document& document, const std::vector<SweepAxis>& axes, const Scenario& scenario,
                const std::vector<FailureProbability>& results) {
  const std::vector<double>& times = scenario.times;
  for (std::size_t time = times.size() - (axes.size() == 2 && times.size() > 2 ? 2 : 1);
       time < times.size(); ++time) {
    document.add(sweep_chart(
        axes, times, time, {"Failure probability", "", {}, {"P(the part has failed)", Scale::log}},
        [&](std::size_t point, std::size_t at) {
          const Estimate& failure = results[point].part[at];
          return failure.value > 1e-20 && failure.interval.low > 0 ? failure.value : 0;
        }));
    for (std::size_t crack = 0; crack < std::min<std::size_t>(scenario.cracks.size(), 8); ++crack) {
      const DisplayUnit unit = length_unit_for(scenario.cracks[crack].end);
      document.add(sweep_chart(axes, times, time,
                               {"Median tip of " + scenario.cracks[crack].name,
                                "",
                                {},
                                {fmt::format("Median length ({})", unit.name)}},
                               [&](std::size_t point, std::size_t at) {
                                 return results[point].cracks[crack].tips[at].median / unit.size;
                               }));
    }
  }
}

} // namespace

Presentation sweep(const Settings& settings, const std::vector<SweepAxis>& axes, SweepMethod method,
                   const std::function<RunRecord(const Scenario&)>& sample) {
  return present(run_sweep(settings, axes, method, sample));
}

Presentation present(const SweepResult& result) {
  const std::vector<SweepAxis>& axes = result.axes;
  const Scenario& first = result.points[0].scenario;
  const bool exact = result.answers[0].method == FailureMethod::exact;
  TextTable table;
  for (const SweepAxis& axis : axes) {
    table.header.push_back(axis.key);
  }
  table.header.insert(table.header.end(),
                      {"Time", "Failure", exact ? "Error bounds" : "95 % interval"});
  for (const Crack& crack : first.cracks) {
    table.header.push_back("Median tip of " + crack.name);
  }

  std::vector<Json> rows;
  for (std::size_t index = 0; index < result.points.size(); ++index) {
    const SweepPoint& point = result.points[index];
    const FailureProbability& summary = result.answers[index];
    Row values;
    for (std::size_t axis = 0; axis < axes.size(); ++axis) {
      values.push_back(axes[axis].values[point.indices[axis]]);
    }
    for (std::size_t time = 0; time < first.times.size(); ++time) {
      Row row = values;
      row.insert(row.end(), {format_time(first.times[time]),
                             value_in_words(summary.part[time], Quantity::probability),
                             interval_in_words(summary.part[time], Quantity::probability)});
      for (const CrackSummary& crack : summary.cracks) {
        const TipSpread& tips = crack.tips[time];
        row.push_back(in_words({tips.median, tips.median_interval}, Quantity::length));
      }
      table.rows.push_back(row);
    }
    rows.push_back(Json::object(
        {{"values", values},
         {"failure_probability", values_json(summary.part)},
         {"failure_interval", intervals_json(summary.part)},
         {"median_length_m", Json::list(summary.cracks, [](const CrackSummary& crack) {
            return Json::list(crack.tips, [](const TipSpread& tips) { return tips.median; });
          })}}));
  }
  Document document{
      first.title,
      {Paragraph{exact
                     ? "Every point is solved exactly."
                     : fmt::format("Every point is sampled {} times, with the same random numbers.",
                                   format_count(first.realisations))},
       table}};
  add_charts(document, axes, first, result.answers);
  return {document,
          Json::object(
              {{"method", exact ? "solve" : "sample"},
               {"keys", Json::list(axes, [](const SweepAxis& axis) { return axis.key; })},
               {"cracks", Json::list(first.cracks, [](const Crack& crack) { return crack.name; })},
               {"times_s", first.times},
               {"points", rows}})};
}

} // namespace fissura
