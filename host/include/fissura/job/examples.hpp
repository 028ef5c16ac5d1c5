#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "fissura/base/whole_file.hpp"

namespace fissura {

struct BundledFile {
  std::string_view name;
  std::string_view content;
};

/// The scenarios folder, compiled in so that examples work from any installed copy.
std::vector<BundledFile> bundled_files();

struct Example {
  std::string name;
  std::string title;
  std::string command;            ///< The one that takes its first file.
  std::vector<BundledFile> files; ///< The TOML file, then those that it names.
};

std::vector<Example> examples();

/// Writes nothing unless it can write all. Files that are there already, unchanged, are no
/// obstacle.
Example write_example(const std::string& name, const std::filesystem::path& folder,
                      Overwrite overwrite);

} // namespace fissura
