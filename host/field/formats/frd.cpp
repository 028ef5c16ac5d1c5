// The format is that of the CalculiX GraphiX manual: blocks of records in columns of fixed width.

#include "frd.hpp"

#include <algorithm>
#include <map>
#include <memory>
#include <unordered_map>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/input/text.hpp"

namespace fissura {
namespace {

struct FrdElement {
  int type = 0;
  double material = 0;
  std::vector<std::uint64_t> nodes;
};

struct FrdStep {
  double time = 0;
  std::uint64_t number = 0;
  std::vector<double> stress, plastic_strain;
};

/// By the file's own type, from 1.
constexpr std::array vtk_types{12, 13, 10, 25, 26, 24, 5, 22, 9, 23, 3, 21};

/// Quadratic bricks and wedges list their upright edges before those of the top, and VTK after.
void put_in_vtk_order(FrdElement& element) {
  const auto side = static_cast<std::ptrdiff_t>(element.nodes.size() / 5);
  if ((element.type == 25 && element.nodes.size() == 20) ||
      (element.type == 26 && element.nodes.size() == 15)) {
    std::rotate(element.nodes.end() - 2 * side, element.nodes.end() - side, element.nodes.end());
  }
}

class FrdFile {
public:
  explicit FrdFile(LineReader lines) : lines_(std::move(lines)) {
    bool is_mode = false;
    FrdStep header;
    while (lines_.next(line_)) {
      if (line_.starts_with("    2C") || line_.starts_with("    3C")) {
        take_format(73);
        line_[4] == '2' ? read_nodes() : read_elements();
      } else if (line_.starts_with("  100C")) {
        take_format(73);
        header = {number(12, 12), whole(58, 5)};
        is_mode = whole(56, 2) == 2 || whole(56, 2) == 4;
      } else if (line_.starts_with(" -4  STRESS ") && is_mode) {
        ++modes_;
      } else if (line_.starts_with(" -4  STRESS ")) {
        steps_.push_back(header);
        steps_.back().stress = read_values(6);
      } else if (line_.starts_with(" -4  PE ") && !is_mode && !steps_.empty() &&
                 steps_.back().number == header.number) {
        steps_.back().plastic_strain = read_values(1);
      } else if (line_.starts_with(" -4  NDTEMP ")) {
        temperatures_[header.number] = read_values(1);
      }
    }
    if (steps_.empty()) {
      throw InputError(
          {lines_.where().file},
          modes_ > 0 ? "it holds only modes, whose size is arbitrary; add a step with the real load"
                     : "it holds no stresses; add S under *EL FILE");
    }
  }

  [[nodiscard]] const std::vector<FrdStep>& steps() const { return steps_; }

  [[nodiscard]] MeshValues temperature(std::size_t step) const {
    const auto found = temperatures_.find(steps_[step].number);
    if (found == temperatures_.end()) {
      throw InputError({lines_.where().file},
                       "a step has stresses and no temperatures; add NT under *NODE FILE");
    }
    return {true, found->second};
  }

  [[nodiscard]] MeshField field(std::size_t step, const Setting* where) const {
    std::vector<double> materials;
    if (where != nullptr) {
      where->allow({"material"});
      for (const Setting* value : where->need("material", "NUMBER").each()) {
        materials.push_back(value->quantity(measures::none, bounds::any));
      }
    }
    MeshField field{{points_}, {true, steps_[step].stress}, {true, steps_[step].plastic_strain}};
    field.plastic_strain.on_points = !field.plastic_strain.values.empty();
    field.place = {lines_.where().file};
    Mesh& mesh = field.mesh;
    for (const auto& [label, element] : elements_) {
      if (where == nullptr || std::ranges::count(materials, element.material) > 0) {
        mesh.connectivity.insert(mesh.connectivity.end(), element.nodes.begin(),
                                 element.nodes.end());
        mesh.offsets.push_back(mesh.connectivity.size());
        mesh.types.push_back(element.type);
        mesh.labels.push_back(label);
      }
    }
    field.notes.emplace_back(
        "these stresses are extrapolated to the nodes, and averaged there even between materials; "
        "a .dat file has those of the integration points");
    if (modes_ > 0) {
      field.notes.push_back("eigenmodes and buckling steps are no loads, and are left out: " +
                            format_count(modes_));
    }
    return field;
  }

private:
  [[nodiscard]] double number(std::size_t column, std::size_t width) const {
    const std::string_view text = trimmed(line_.substr(std::min(column, line_.size()), width));
    const std::optional<double> value = parse_number(text);
    if (!value || std::abs(*value) > Bounds::huge) {
      throw InputError(lines_.where(), in_quotes(text) +
                                           " stands where a finite number should; check that the "
                                           "analysis converged, and finished");
    }
    return *value;
  }

  [[nodiscard]] std::uint64_t whole(std::size_t column, std::size_t width) const {
    return static_cast<std::uint64_t>(std::clamp(number(column, width), 0.0, 1e15));
  }

  void take_format(std::size_t column) {
    const std::uint64_t format =
        trimmed(line_.substr(std::min(column, line_.size()))).empty() ? 0 : whole(column, 2);
    if (format > 1) {
      throw InputError(lines_.where(), "this .frd file is binary; write *NODE FILE and *EL FILE in "
                                       "place of *NODE OUTPUT and *ELEMENT OUTPUT");
    }
    label_width_ = format == 1 ? 10 : 5;
  }

  /// False at the end of a block.
  bool next_record() {
    do {
      if (!lines_.next(line_)) {
        throw InputError(lines_.where(),
                         "the file ends inside a block; let CalculiX finish writing");
      }
    } while (line_.starts_with(" -5") || trimmed(line_).empty());
    return !line_.starts_with(" -3");
  }

  [[nodiscard]] std::uint64_t node_at(std::size_t column) const {
    const auto found = indices_.find(whole(column, label_width_));
    if (found == indices_.end()) {
      throw InputError(lines_.where(),
                       "this names a node that the file does not have; write the file again");
    }
    return found->second;
  }

  /// Windows builds once wrote three digits of exponent, which widens every number.
  [[nodiscard]] double value_at(std::size_t index, std::size_t values) const {
    const std::size_t start = 3 + label_width_;
    const std::size_t size = line_.find_last_not_of(' ') + 1;
    const std::size_t width = size == start + 13 * values ? 13 : 12;
    if (size != start + width * values) {
      throw InputError(
          lines_.where(),
          fmt::format("this record does not have {} numbers of equal width; write the file again",
                      values));
    }
    return number(start + width * index, width);
  }

  void read_nodes() {
    if (!steps_.empty()) {
      throw InputError(lines_.where(), "a second mesh starts here; keep one analysis a file");
    }
    while (next_record()) {
      indices_[whole(3, label_width_)] = points_.size();
      points_.push_back({value_at(0, 3), value_at(1, 3), value_at(2, 3)});
    }
  }

  void read_elements() {
    FrdElement* element = nullptr;
    while (next_record()) {
      if (line_.starts_with(" -1") || element == nullptr) {
        const std::uint64_t type = whole(3 + label_width_, 5);
        element = &elements_[whole(3, label_width_)];
        *element = {type >= 1 && type <= vtk_types.size() ? vtk_types[type - 1] : 255,
                    number(13 + label_width_, 5)};
        continue;
      }
      for (std::size_t column = 3; column + label_width_ <= line_.find_last_not_of(' ') + 1;
           column += label_width_) {
        element->nodes.push_back(node_at(column));
      }
      put_in_vtk_order(*element);
    }
  }

  /// The stress is in the order of a `Tensor` already. A node that has none gets NaN.
  std::vector<double> read_values(std::size_t width) {
    std::vector<double> values(width * points_.size(), NAN);
    while (next_record()) {
      const std::uint64_t node = node_at(3);
      for (std::size_t index = 0; index < width; ++index) {
        values[width * node + index] = value_at(index, width);
      }
    }
    return values;
  }

  LineReader lines_;
  std::string_view line_;
  std::size_t label_width_ = 10;
  std::vector<Vector3> points_;
  std::unordered_map<std::uint64_t, std::uint64_t> indices_;
  std::map<std::uint64_t, FrdElement> elements_;
  std::vector<FrdStep> steps_;
  std::map<std::uint64_t, std::vector<double>> temperatures_; ///< By the number of their step.

  std::uint64_t modes_ = 0;
};

} // namespace

MeshSeries frd_series(LineReader lines, const Setting& section) {
  const auto file = std::make_shared<const FrdFile>(std::move(lines));
  MeshSeries series;
  for (const FrdStep& step : file->steps()) {
    series.steps.push_back(step.time);
  }
  series.read = [file, &section](std::size_t step) {
    MeshField field = file->field(step, section.find("where"));
    if (section.has("temperature_unit")) {
      field.temperature = file->temperature(step);
    }
    return field;
  };
  return series;
}

} // namespace fissura
