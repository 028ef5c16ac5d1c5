#include "fissura/job/examples.hpp"

#include <algorithm>
#include <fstream>
#include <iterator>

#include "fissura/base/format.hpp"
#include "fissura/input/settings.hpp"
#include "fissura/input/text.hpp"

namespace fissura {
namespace {

std::string command_for(const Setting& root) {
  if (root.has("fatigue") && root.has("material")) {
    return "fit material";
  }
  for (const auto& [section, command] :
       {std::pair("weibull", "weakest-link"), std::pair("calibration", "fit beremin"),
        std::pair("beremin", "cleavage"), std::pair("indentation", "fit toughness"),
        std::pair("fatigue", "fit growth"), std::pair("pooled", "fit weibull"),
        std::pair("uncertainty", "uncertainty"), std::pair("design", "composite design"),
        std::pair("composite", "composite life")}) {
    if (root.has(section)) {
      return command;
    }
  }
  return "run";
}

bool is_there_already(const std::filesystem::path& path, std::string_view content) {
  std::error_code error;
  if (std::filesystem::file_size(path, error) != content.size()) {
    return false;
  }
  std::ifstream stream(path, std::ios::binary);
  return std::equal(content.begin(), content.end(), std::istreambuf_iterator<char>(stream));
}

} // namespace

std::vector<Example> examples() {
  const std::vector<BundledFile> files = bundled_files();
  std::vector<Example> all;
  for (const BundledFile& file : files) {
    if (!file.name.ends_with(".toml")) {
      continue;
    }
    const Setting root =
        read_settings(LineReader::from_bytes(file.content, std::string(file.name)), {}).root;
    Example example{std::filesystem::path(file.name).stem().string(),
                    root.text("title", ""),
                    command_for(root),
                    {file}};
    std::ranges::copy_if(files, std::back_inserter(example.files), [&](const BundledFile& other) {
      return file.content.find(in_quotes(other.name)) != std::string_view::npos;
    });
    all.push_back(std::move(example));
  }
  return all;
}

Example write_example(const std::string& name, const std::filesystem::path& folder,
                      Overwrite overwrite) {
  const std::vector<Example> all = examples();
  const std::string wanted = name.ends_with(".toml") ? name.substr(0, name.size() - 5) : name;
  const auto example = std::ranges::find(all, wanted, &Example::name);
  if (example == all.end()) {
    std::vector<std::string> names(all.size());
    std::ranges::transform(all, names.begin(), &Example::name);
    const std::optional<std::string> close = nearest(wanted, names);
    throw InputError("there is no example " + in_quotes(name) + "; " +
                     (close ? "did you mean " + *close + "?" : "choose one of " + join(names)));
  }
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  for (const BundledFile& file : example->files) {
    const std::filesystem::path path = folder / file.name;
    if (overwrite == Overwrite::refuse && std::filesystem::exists(path, error) &&
        !is_there_already(path, file.content)) {
      throw InputError(
          {path.string()},
          "a different file is there; add --force to replace it, or name another folder");
    }
  }
  for (const BundledFile& file : example->files) {
    write_whole_file(folder / file.name, file.content);
  }
  return *example;
}

} // namespace fissura
