#include "fatigue_charts.hpp"

#include "fissura/base/kinds.hpp"
#include "present_review.hpp"

namespace fissura {
namespace {

/// The frame of a kind of test's figure, and the sizes of the units on its axes.
struct FatigueFrame {
  Chart chart;
  double load_unit, result_unit;
};

FatigueFrame frame_for(FatigueTest test) {
  switch (test) {
  case FatigueTest::speed:
    return {{"Crack speed against K", "", {"K (MPa√m)", Scale::log}, {"Speed (m/s)", Scale::log}},
            1e6,
            1};
  case FatigueTest::stress_rate:
    return {{"Strength against stress rate",
             "At slow rates the slope is 1/(n + 1).",
             {"Stress rate (MPa/s)", Scale::log},
             {"Strength (MPa)", Scale::log}},
            1e6,
            1e6};
  case FatigueTest::constant_stress:
    return {{"Life against stress",
             "The slope is -n. The true life of a run-out is longer than it is drawn.",
             {"Stress (MPa)", Scale::log},
             time_axis("Life")},
            1e6,
            1};
  }
  unknown_kind();
}

/// The points that are, or are not, run-outs. `height_of` is given the number of each.
template <class Height>
Series fatigue_series(Series series, const std::vector<FatiguePoint>& points, double load_unit,
                      bool censored, Height height_of) {
  for (std::size_t point = 0; point < points.size(); ++point) {
    if (points[point].censored == censored) {
      series.x.push_back(points[point].load / load_unit);
      series.y.push_back(height_of(point));
    }
  }
  series.is_data = true;
  return series;
}

} // namespace

Chart fatigue_chart(const FatigueCase& problem, const std::string& label,
                    const std::vector<FatiguePoint>& curve) {
  FatigueFrame frame = frame_for(problem.test);
  const auto add = [&](const Series& look, const std::vector<FatiguePoint>& points, bool censored) {
    const Series series = fatigue_series(look, points, frame.load_unit, censored, [&](auto point) {
      return points[point].result / frame.result_unit;
    });
    if (!series.x.empty()) {
      frame.chart.series.push_back(series);
    }
  };
  add({label, Style::line, 1}, curve, false);
  add({"measured", Style::dots, 0}, problem.points, false);
  add({"run-outs", Style::dots, Series::grey}, problem.points, true);
  return frame.chart;
}

Chart fatigue_residual_chart(const FatigueCase& problem, const std::vector<double>& residuals) {
  const FatigueFrame frame = frame_for(problem.test);
  const auto dots = [&](const Series& look, bool censored) {
    return fatigue_series(look, problem.points, frame.load_unit, censored,
                          [&](auto point) { return residuals[point]; });
  };
  return residual_chart("They should lie about 0, as widely at one load as at another.",
                        frame.chart.x, "ln(measured / predicted)",
                        {dots({"measured", Style::dots, 0}, false),
                         dots({"run-outs", Style::dots, Series::grey}, true)});
}

} // namespace fissura
