#include "archive_layout.hpp"

#include <sstream>

#include <fmt/core.h>

#include "fissura/base/errors.hpp"
#include "fissura/base/format.hpp"
#include "fissura/model/json_text.hpp"

namespace fissura {
namespace {

constexpr std::string_view tag_prefix = "tag.";

} // namespace

void expect(bool condition, const char* otherwise) {
  if (!condition) {
    throw h5::Failure(otherwise);
  }
}

void reading(const std::filesystem::path& path, const std::function<void()>& work) {
  const Location where{path.string()};
  const h5::Quiet quiet;
  try {
    work();
  } catch (const h5::Failure& failure) {
    throw InputError(where,
                     fmt::format("the archive is damaged or cut short ({}); restore a copy, or run "
                                 "the scenario again with the same seed",
                                 failure.what()));
  } catch (const std::system_error& error) {
    throw InputError(where, "cannot be opened: " + error.code().message() + "; check the name");
  } catch (const InputError& error) {
    throw InputError(where, error.what());
  }
}

void writing(const std::function<void(int)>& fail, const std::function<void()>& work) {
  const h5::Quiet quiet;
  try {
    work();
  } catch (const h5::Failure& failure) {
    fail(failure.error_number != 0 ? failure.error_number : EIO);
  } catch (const std::system_error& error) {
    fail(error.code().value());
  }
}

bool is_hdf5_file(const std::filesystem::path& path) {
  const h5::Quiet quiet;
  std::error_code error;
  // Looking into a pipe would use up its start.
  return std::filesystem::is_regular_file(path, error) && H5Fis_hdf5(path.c_str()) > 0;
}

h5::Node open_archive(JournaledFile& file) {
  if (!is_hdf5_file(file.path())) {
    throw InputError(
        "this is not an HDF5 file, or its start is damaged; give an archive written by "
        "`fissura run`");
  }
  h5::Node root = h5::Node::open_file(file);
  const std::string format = format_of(root);
  if (format != "fissura-run" && format != "fissura-solution" && format != campaign_format) {
    throw InputError("this HDF5 file is not a Fissura archive; give one written by `fissura run`");
  }
  if (const std::uint64_t version = root.count("format_version");
      version < 1 || version > format_version) {
    throw InputError(
        fmt::format("its format version is {} and this program reads up to {}; use a newer Fissura",
                    version, format_version));
  }
  return root;
}

bool is_campaign_archive(const std::filesystem::path& path) {
  return read_file(path, [](const h5::Node& root) { return format_of(root) == campaign_format; });
}

void stamp(const h5::Node& root, const Stamp& kind) {
  root.set("format", kind.format);
  root.set("format_version", kind.version);
  root.set("program_version", program_version());
  root.set("program_commit", program_commit());
  root.set("description", kind.description);
  if (!kind.title.empty()) {
    root.set("title", as_utf8(kind.title));
  }
}

std::string format_of(const h5::Node& root) {
  return root.has_attribute("format") ? root.text("format") : "";
}

void write_labels(const h5::Node& root, const Labels& labels) {
  std::vector<std::string> lines;
  for (const std::string& command : labels.commands) {
    lines.push_back(as_utf8(printable(command)));
  }
  if (!lines.empty()) {
    root.set("command_line", join(lines, "\n"));
  }
  for (const auto& [name, text] : labels.tags) {
    root.set(std::string(tag_prefix) + name, text);
  }
}

Labels read_labels(const h5::Node& root) {
  Labels labels;
  std::istringstream lines(root.has_attribute("command_line") ? root.text("command_line") : "");
  for (std::string line; std::getline(lines, line);) {
    labels.commands.push_back(line);
  }
  for (const std::string& name : root.attributes()) {
    if (name.starts_with(tag_prefix)) {
      labels.tags[name.substr(tag_prefix.size())] = root.text(name);
    }
  }
  return labels;
}

std::optional<double> read_risk(const h5::Node& root) {
  if (!root.has_attribute("risk")) {
    return std::nullopt;
  }
  const double risk = root.number("risk");
  expect(risk > 0 && risk < 1, "its risk is not between 0 and 1");
  return risk;
}

void write_validation(const h5::Node& root, const std::optional<StoredVerdict>& verdict) {
  if (!verdict) {
    return;
  }
  const h5::Node group = root.create_group(
      "validation",
      "Whether the samples agree with the exact solution, as `fissura validate` found");
  group.set("passed", std::uint64_t{verdict->passed ? 1U : 0U});
  group.set("verdict", as_utf8(verdict->text));
  group.set("false_alarm_rate", verdict->false_alarm_rate);
  group.set("realisations", verdict->realisations);
  group.set("program_version", verdict->version);
  group.set("date", verdict->date);
  if (!verdict->p_values.empty()) {
    const h5::Node points =
        group.write_rows({"point", "Number of the point"}, verdict->p_values.size());
    group.write({"p_value", "The least of the point's tests, times their number", "1"},
                verdict->p_values, {&points});
  }
}

std::optional<StoredVerdict> read_validation(const h5::Node& root) {
  if (!root.has("validation")) {
    return std::nullopt;
  }
  const h5::Node group = root.open("validation");
  StoredVerdict verdict{.passed = group.count("passed") != 0,
                        .text = group.text("verdict"),
                        .false_alarm_rate = group.number("false_alarm_rate"),
                        .realisations = group.count("realisations"),
                        .date = group.text("date"),
                        .version = group.text("program_version")};
  if (group.has("p_value")) {
    verdict.p_values = group.read<double>("p_value", {root.count("points")});
  }
  return verdict;
}

void write_scenario(const h5::Node& parent, const std::string& name, const std::string& json) {
  parent.write_scale({name, "The whole scenario as JSON, in SI units, with its tables"},
                     std::vector{json});
}

h5::Field times_field() {
  return {"times", "Observation times; inf is endurance, when every crack has stopped or failed",
          "s"};
}

h5::Field clipping_field(const std::string& of_dataset) {
  return {
      of_dataset + "_clipped",
      "0 if the time is true. It is 1 if the time is only a lower limit and -1 if only an upper, "
      "as it lies at an end of the clock's range"};
}

} // namespace fissura
