#pragma once

#include <cstdint>
#include <filesystem>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "fissura/base/bounds.hpp"
#include "fissura/input/line_reader.hpp"
#include "fissura/input/units.hpp"

namespace fissura {

/// A value of a scenario or case, which knows where it was written. Every accessor throws an
/// InputError that names the file, the line, the key, the value found and what to write instead.
struct Setting {
  enum class Kind : std::uint8_t { text, number, flag, list, table };

  Kind kind = Kind::table;
  std::string spelling; ///< The text itself, or the number or flag as written.
  double value = 0;
  std::vector<Setting> items;
  std::string name; ///< Its own key.
  std::string path; ///< Its whole dotted key.
  Location where;

  [[noreturn]] void fail(const std::string& problem) const;
  /// Its file, line, key and value, for an error that is found after the file is read.
  [[nodiscard]] Location place() const;

  /// Refuses any other key, suggesting the nearest.
  void allow(const std::vector<std::string>& keys) const;
  [[nodiscard]] const Setting* find(std::string_view key) const;
  [[nodiscard]] bool has(std::string_view key) const { return find(key) != nullptr; }
  /// `example` is a value to suggest if the key is missing.
  [[nodiscard]] const Setting& need(std::string_view key, std::string_view example) const;
  [[nodiscard]] const Setting& section(std::string_view key) const;
  /// The one of these keys that is present.
  [[nodiscard]] const Setting& one_of(const std::vector<std::string>& keys) const;

  [[nodiscard]] const std::string& text() const;
  [[nodiscard]] bool flag() const;
  [[nodiscard]] std::uint64_t count(std::uint64_t least, std::uint64_t most) const;
  /// In SI. A bare number is refused unless the measure is `none`.
  [[nodiscard]] double quantity(const Measure& measure, const Bounds& range) const;
  [[nodiscard]] Unit unit(const Measure& measure) const;
  /// Its position among `choices`.
  [[nodiscard]] std::size_t choice(const std::vector<std::string>& choices) const;
  /// The items of a list; anything else is a list of one.
  [[nodiscard]] std::vector<const Setting*> each() const;

  // The same by key. Without a fallback the key is required.
  [[nodiscard]] double quantity(std::string_view key, const Measure& measure, const Bounds& range,
                                std::optional<double> fallback = {}) const;
  [[nodiscard]] Unit unit_of(std::string_view key, const Measure& measure) const;
  [[nodiscard]] double number(std::string_view key, const Bounds& range,
                              std::optional<double> fallback = {}) const;
  [[nodiscard]] std::size_t choice(std::string_view key, const std::vector<std::string>& choices,
                                   std::optional<std::size_t> fallback = {}) const;
  [[nodiscard]] std::string text(std::string_view key, const std::string& fallback) const;
};

/// What the readers have to tell of the files that they read. Each text stands once.
struct ReadingLog {
  std::vector<std::string> accounts; ///< For each table, what was taken and what was left.
  std::vector<std::string> warnings;
  /// Every file that was read or named, by its whole path. No output may replace one.
  std::set<std::filesystem::path> files{};

  void add_file(const std::filesystem::path& file);
  void add_account(const std::string& text);
  void warn(const std::string& text);
};

/// A TOML file, and the folder that its file names start from.
struct Settings {
  Setting root;
  std::filesystem::path folder;
  std::shared_ptr<ReadingLog> log = std::make_shared<ReadingLog>(); ///< Copies share it.
  /// Meshes and tables that exist only in memory, by the names that stand for them.
  std::map<std::string, std::shared_ptr<const std::string>> held{};
  /// The scenario of an archive, as JSON. The keys of `root` are then only changes to that.
  std::shared_ptr<const std::string> stored{};

  /// Applies `dotted.key=value`. An entry of a list is picked by its name or its number from 1;
  /// with neither, all are changed.
  void set(const std::string& assignment);
  /// The same for a value that was written at `where`, which errors then name.
  void set_at(const std::string& assignment, const Location& where);
  [[nodiscard]] std::filesystem::path file(const Setting& name) const;
  /// The content of a file, or of what is held under its name, up to so many bytes.
  [[nodiscard]] std::string bytes_of(const std::filesystem::path& path,
                                     std::size_t most = SIZE_MAX) const;
};

Settings read_settings(const std::filesystem::path& file,
                       const std::vector<std::string>& changes = {});
Settings read_settings(LineReader lines, const std::filesystem::path& folder);

} // namespace fissura
