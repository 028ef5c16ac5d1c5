#include <algorithm>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/fit/plotted_failures.hpp"
#include "fissura/report/companion_reports.hpp"

namespace fissura {
namespace {

std::string celsius(double kelvin) { return fmt::format("{:g} °C", kelvin - 273.15); }

Chart error_surface(const std::vector<ErrorSample>& surface) {
  const bool moduli = surface.front().modulus != surface.back().modulus;
  const bool rates = surface.front().nucleation_rate != surface.back().nucleation_rate;
  Chart chart{"Error of the calibration",
              "The 2-norm of the error in probability, with the best scale at each point.",
              {moduli ? "Modulus m" : "Nucleation rate λ", Scale::log},
              {"Error", Scale::linear, 0}};
  if (!moduli || !rates) {
    Series& curve = chart.series.emplace_back();
    for (const ErrorSample& sample : surface) {
      curve.x.push_back(moduli ? sample.modulus : sample.nucleation_rate);
      curve.y.push_back(sample.error);
    }
    return chart;
  }
  const auto [least, most] = std::ranges::minmax(surface, {}, &ErrorSample::error);
  const double across = std::sqrt(surface[1].modulus / surface[0].modulus);
  const double up =
      std::sqrt(std::ranges::find_if(surface,
                                     [&](const ErrorSample& sample) {
                                       return sample.nucleation_rate != surface[0].nucleation_rate;
                                     })
                    ->nucleation_rate /
                surface[0].nucleation_rate);
  for (const ErrorSample& sample : surface) {
    chart.patches.push_back(
        {sample.modulus / across, sample.modulus * across, sample.nucleation_rate / up,
         sample.nucleation_rate * up,
         std::log(most.error / sample.error) / std::max(std::log(most.error / least.error), 1e-9)});
  }
  chart.y = {"Nucleation rate λ", Scale::log};
  chart.lightest = fmt::format("error {:.3g}", most.error);
  chart.darkest = fmt::format("{:.3g}", least.error);
  return chart;
}

Chart ranked_tests(const Calibration& calibration, std::size_t temperature) {
  Chart chart{"Tests at " + celsius(calibration.temperatures[temperature]),
              "Each series is ranked on its own.",
              {"Weibull stress (MPa)"},
              {"Failure probability", Scale::linear, 0, 1}};
  const double scale = calibration.best.scales[temperature];
  Series model{"model", Style::line, 5};
  for (int step = 0; step <= 100; ++step) {
    const double risk = std::exp(-5.5 + 0.072 * step);
    model.x.push_back(scale * std::pow(risk, 1 / calibration.best.modulus) / 1e6);
    model.y.push_back(-std::expm1(-risk));
  }
  for (const SeriesFit& series : calibration.series) {
    Series dots{series.name, Style::dots, static_cast<int>(chart.series.size())};
    for (const double stress : series.weibull_stress) {
      dots.y.push_back(median_rank_probability(static_cast<double>(dots.x.size() + 1),
                                               series.weibull_stress.size()));
      dots.x.push_back(stress / 1e6);
    }
    if (series.temperature == temperature) {
      chart.series.push_back(dots);
    }
  }
  chart.series.push_back(model);
  return chart;
}

} // namespace

Presentation present(const Calibration& calibration) {
  const ErrorSample& best = calibration.best;
  const auto if_known = [&](double value) {
    return calibration.identified && value > 0 ? value : NAN;
  };
  Document document{"Beremin calibration"};
  for (const std::string& warning : calibration.warnings) {
    document.add(Paragraph{"Warning: " + warning + "."});
  }
  if (calibration.identified) {
    TextTable found{{},
                    {{"Modulus", fmt::format("{:.4g}", best.modulus)},
                     {"Error", fmt::format("{:.3g}", best.error)}}};
    if (best.nucleation_rate > 0) {
      found.rows.push_back({"Nucleation rate", fmt::format("{:.4g}", best.nucleation_rate)});
    }
    for (std::size_t index = 0; index < best.scales.size(); ++index) {
      found.rows.push_back({"Scale at " + celsius(calibration.temperatures[index]),
                            format_stress(best.scales[index])});
      document.add(ranked_tests(calibration, index));
    }
    TextTable table{{"Series", "Temperature", "Tests", "Error", "Subsets that fit as badly"}, {}};
    for (const SeriesFit& series : calibration.series) {
      table.rows.push_back(
          {series.name, celsius(calibration.temperatures[series.temperature]),
           format_count(series.weibull_stress.size()), fmt::format("{:.3g}", series.error),
           format_probability(series.subset_p_value) +
               (series.subset_p_value < 0.05 ? " (the model misses this geometry)" : "")});
    }
    document.blocks.insert(document.blocks.begin() +
                               static_cast<std::ptrdiff_t>(calibration.warnings.size()),
                           {found, table});
  }
  if (calibration.surface.size() > 1) {
    document.add(error_surface(calibration.surface));
  }
  const Json series = Json::list(calibration.series, [&](const SeriesFit& one) {
    return Json::object({{"name", one.name},
                         {"temperature_k", calibration.temperatures[one.temperature]},
                         {"error", one.error},
                         {"subset_p_value", one.subset_p_value},
                         {"weibull_stress_pa", one.weibull_stress}});
  });
  const Json surface = Json::list(calibration.surface, [](const ErrorSample& sample) {
    return Json::object({{"modulus", sample.modulus},
                         {"nucleation_rate", sample.nucleation_rate},
                         {"error", sample.error},
                         {"scale_pa", sample.scales}});
  });
  return {document, Json::object({{"identified", calibration.identified},
                                  {"modulus", if_known(best.modulus)},
                                  {"nucleation_rate", if_known(best.nucleation_rate)},
                                  {"temperatures_k", calibration.temperatures},
                                  {"scale_pa", best.scales},
                                  {"error", if_known(best.error)},
                                  {"series", series},
                                  {"surface", surface},
                                  {"warnings", calibration.warnings}})};
}

} // namespace fissura
