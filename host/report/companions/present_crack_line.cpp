#include <fmt/format.h>

#include "field_words.hpp"
#include "fissura/base/format.hpp"
#include "fissura/input/scenario_reader.hpp"
#include "fissura/input/toml_writer.hpp"
#include "fissura/report/companion_reports.hpp"

namespace fissura {
namespace {

std::string format_direction(const Vector3& along) {
  return fmt::format("({:.3g}, {:.3g}, {:.3g})", along[0] + 0.0, along[1] + 0.0, along[2] + 0.0);
}

/// Eight to a line.
std::string toml_numbers(const std::vector<double>& values, double unit) {
  std::string text = "[";
  for (std::size_t index = 0; index < values.size(); ++index) {
    text += fmt::format("{}{:.7g},", index % 8 == 0 ? "\n  " : " ", values[index] / unit);
  }
  return text + "\n]";
}

/// `owner` is the dotted key of the crack, or of one of its added loads.
std::string stress_block(const std::string& owner, const CrackLine& line,
                         const std::vector<double>& stresses) {
  const CrackGeometry& geometry = line.geometry;
  std::string text =
      fmt::format("\n[{}.stress]\ngeometry = \"{}\"\n", owner, name_of(geometry.shape));
  if (takes_aspect(geometry.shape)) {
    text += fmt::format("aspect = {:g}\n", geometry.aspect);
  }
  if (std::isfinite(geometry.width)) {
    text += fmt::format("{} = \"{:.8g} mm\"\n",
                        takes_aspect(geometry.shape) ? "thickness" : "width", geometry.width * 1e3);
  }
  return text + fmt::format("\n[{}.stress.profile]\nlength_unit = \"mm\"\nstress_unit = "
                            "\"MPa\"\nlength = {}\nstress = {}\n",
                            owner, toml_numbers(line.depths, 1e-3), toml_numbers(stresses, 1e6));
}

std::string crack_block(const CrackLine& line) {
  std::string text = fmt::format(
      "\n# From {} along {}, opening along {}.\n[[crack]]\nname = \"line\"\nstart = \"{:.7g} "
      "mm\"\nend = \"{:.7g} mm\"\n",
      format_position(line.from), format_direction(line.direction), format_direction(line.normal),
      line.start * 1e3, line.end * 1e3);
  text += stress_block("crack", line, line.stresses);
  for (const LineLoad& load : line.loads) {
    text += stress_block("crack.loads." + toml_text(load.name), line, load.stresses);
  }
  return text;
}

/// The main load, and then the added ones, in mm and MPa.
std::vector<Series> profiles_of(const CrackLine& line) {
  std::vector<Series> profiles{
      {line.loads.empty() ? "" : "main load", Style::line, 0, line.depths, line.stresses}};
  for (const LineLoad& load : line.loads) {
    profiles.push_back(
        {load.name, Style::line, profiles.back().colour + 1, line.depths, load.stresses});
  }
  for (Series& profile : profiles) {
    for (std::size_t index = 0; index < profile.x.size(); ++index) {
      profile.x[index] *= 1e3;
      profile.y[index] /= 1e6;
    }
  }
  return profiles;
}

TextTable line_table(const CrackLine& line, const std::vector<Series>& profiles) {
  TextTable table{{},
                  {{"From", format_position(line.from)},
                   {"Along", format_direction(line.direction)},
                   {"Opening along", format_direction(line.normal)},
                   {"Leaves the part after", fmt::format("about {:.3g} mm", line.way_across * 1e3)},
                   {"Crack", fmt::format("{}, from {} to {}", name_of(line.geometry.shape),
                                         format_length(line.start), format_length(line.end))}}};
  if (line.factors != std::vector{1.0}) {
    table.rows.push_back(
        {"Chosen under factors of", fmt::format("{:.4g}", fmt::join(line.factors, ", "))});
  }
  for (const Series& profile : profiles) {
    table.rows.push_back({"Stress across it" + (line.loads.empty() ? "" : ", " + profile.label),
                          fmt::format("{:.3g} MPa at its origin, and {:.3g} MPa at its end",
                                      profile.y.front(), profile.y.back())});
  }
  return table;
}

} // namespace

std::string scenario_text(const CrackLine& line, const Settings& settings,
                          const std::filesystem::path& file) {
  const std::filesystem::path folder = file.parent_path();
  std::string text =
      "title = " + toml_text(settings.root.text("title", "A crack in " + line.source)) + "\n" +
      copy_of_section(settings, "material", folder) + crack_block(line) +
      copy_of_section(settings, "service", folder) + copy_of_section(settings, "run", folder);
  static_cast<void>(read_scenario(
      read_settings(LineReader::from_bytes(text, "the scenario to be written"), folder)));
  return text;
}

Presentation present(const CrackLine& line) {
  const std::vector<Series> profiles = profiles_of(line);
  const Json loads = Json::list(line.loads, [](const LineLoad& load) {
    return Json::object({{"name", load.name}, {"stresses_pa", load.stresses}});
  });
  const Document document{
      "The line of a crack in " + line.source,
      {line_table(line, profiles),
       Paragraph{"Check these against the part; [line] changes any of them. The crack is taken to "
                 "run straight, and not to relieve the load."},
       Chart{"Stress along the line",
             "In the part without the crack.",
             {"Distance (mm)"},
             {"Stress across the crack (MPa)"},
             profiles}}};
  const auto list = [](const Vector3& vector) { return std::vector(vector.begin(), vector.end()); };
  return {document, Json::object({{"from_m", list(line.from)},
                                  {"direction", list(line.direction)},
                                  {"normal", list(line.normal)},
                                  {"way_across_m", line.way_across},
                                  {"geometry", name_of(line.geometry.shape)},
                                  {"start_m", line.start},
                                  {"end_m", line.end},
                                  {"lengths_m", line.depths},
                                  {"stresses_pa", line.stresses},
                                  {"loads", loads},
                                  {"factors", line.factors},
                                  {"warnings", line.warnings}})};
}

} // namespace fissura
