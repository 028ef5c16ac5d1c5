#include <algorithm>
#include <set>
#include <span>
#include <unordered_map>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/field/field_formats.hpp"
#include "fissura/input/text.hpp"

namespace fissura {
namespace {

enum class Block : std::uint8_t { other, stress, volume, plastic_strain, position };

/// A point's share of its element's volume: Gauss weights where CalculiX's are unequal.
double volume_share(std::size_t point, std::size_t points) {
  constexpr std::array<double, 3> gauss{5.0 / 18, 8.0 / 18, 5.0 / 18};
  if (points == 27) {
    return gauss.at(point % 3) * gauss.at(point / 3 % 3) * gauss.at(point / 9);
  }
  return points == 9 ? gauss.at(point / 3) / 3 : 1 / static_cast<double>(points);
}

/// A value for an integration point, or for an element, and the line that it came from.
struct Entry {
  std::uint32_t element, point;
  std::size_t line;
  Tensor values; ///< As many as its block has.

  [[nodiscard]] std::pair<std::uint32_t, std::uint32_t> place() const { return {element, point}; }
};

/// An element may be printed once for each set that it is in.
void tidy(std::vector<Entry>& entries) {
  if (!std::ranges::is_sorted(entries, {}, &Entry::place)) {
    std::ranges::stable_sort(entries, {}, &Entry::place);
  }
  const auto same = [](const Entry& one, const Entry& other) {
    return one.place() == other.place();
  };
  entries.erase(std::unique(entries.begin(), entries.end(), same), entries.end());
}

const Entry* find_entry(const std::vector<Entry>& entries, std::uint32_t element,
                        std::uint32_t point) {
  const auto found =
      std::ranges::lower_bound(entries, std::pair(element, point), {}, &Entry::place);
  return found != entries.end() && found->place() == std::pair(element, point) ? &*found : nullptr;
}

class DatReader {
public:
  DatReader(LineReader lines, const Setting& section, const FieldSink& sink)
      : lines_(std::move(lines)), units_(section), set_(lower_case(section.text("set", ""))),
        sink_(sink) {}

  FieldInfo read() {
    sink_.begin(Numbering::steps);
    for (std::string_view line; lines_.next(line);) {
      line = trimmed(line);
      if (line.empty()) {
        continue;
      }
      if (line[0] < '0' || line[0] > '9') {
        start_block(line);
      } else if (block_ != Block::other) {
        read_entry(line);
      }
    }
    finish_time();
    if (!found_stress_) {
      throw InputError({lines_.where().file},
                       sets_.empty() ? "it holds no stresses; add S and EVOL under *EL PRINT"
                                     : "it has no stresses for that set; choose one of " +
                                           join({sets_.begin(), sets_.end()}));
    }
    FieldInfo info{.length_unit = units_.length};
    info.notes.emplace_back("CalculiX prints a volume for each element, which is shared among its "
                            "points by their Gauss weights");
    if (unknown_rule_ > 0) {
      info.notes.push_back(fmt::format(
          "the weights of elements with {} points are not known, so equal ones are used",
          unknown_rule_));
    }
    return info;
  }

private:
  void start_block(std::string_view line) {
    const std::size_t set_at = line.find("for set ");
    const std::size_t time_at = line.rfind(" and time ");
    const bool heading = set_at != std::string_view::npos && time_at != std::string_view::npos &&
                         time_at > set_at + 7;
    const bool banner = line.starts_with("INCREMENT") ||
                        (line.size() > 3 && line[1] == ' ' && line[3] == ' ') ||
                        line.find(" time ") != std::string_view::npos;
    if (!heading && !banner && block_ != Block::other) {
      throw InputError(lines_.where(),
                       in_quotes(line) +
                           " is neither a row nor a heading; write the file again with CalculiX");
    }
    block_ = Block::other;
    for (const auto& [start, block] :
         {std::pair("stresses (", Block::stress), std::pair("volume (", Block::volume),
          std::pair("equivalent plastic strain (", Block::plastic_strain),
          std::pair("global coordinates (", Block::position)}) {
      block_ = heading && line.starts_with(start) ? block : block_;
    }
    if (block_ == Block::other) {
      return;
    }
    const std::string_view set = trimmed(line.substr(set_at + 8, time_at - set_at - 8));
    if (block_ == Block::stress && sets_.size() < 40) {
      sets_.insert(printable(set));
    }
    if (const double time = number(line.substr(time_at + 10)); time != time_) {
      finish_time();
      time_ = time;
    }
    // Volumes of other sets do no harm, and the chosen set's may be among them.
    block_ =
        block_ == Block::stress && !set_.empty() && lower_case(set) != set_ ? Block::other : block_;
  }

  [[nodiscard]] double number(std::string_view word) const {
    const std::optional<double> value = parse_number(word);
    if (!value || std::abs(*value) > Bounds::huge) {
      throw InputError(lines_.where(),
                       word.empty()
                           ? "the row is cut short; let CalculiX finish writing"
                           : in_quotes(word) +
                                 " is not a finite number; check that the analysis converged");
    }
    return *value;
  }

  void read_entry(std::string_view line) {
    const auto next = [&] {
      line.remove_prefix(std::min(line.find_first_not_of(' '), line.size()));
      const std::string_view word = line.substr(0, line.find(' '));
      line.remove_prefix(word.size());
      return number(word);
    };
    const auto label = [&] { return static_cast<std::uint32_t>(std::clamp(next(), 0.0, 4e9)); };
    Entry entry{label(), block_ == Block::volume ? 0 : label(), lines_.line_number(), {}};
    if (block_ == Block::stress) {
      const std::array<double, 6> printed{next(), next(), next(), next(), next(), next()};
      entry.values = {printed[0], printed[1], printed[2], printed[3], printed[5], printed[4]};
    } else if (block_ == Block::position) {
      entry.values = {next(), next(), next()};
    } else {
      entry.values = {next()};
    }
    if (block_ == Block::volume && entry.values[0] < 0) {
      throw InputError(
          lines_.where(),
          fmt::format("element {} has a negative volume, so it is inside out; repair the mesh",
                      entry.element));
    }
    entries_[static_cast<std::size_t>(block_)].push_back(entry);
  }

  void finish_time() {
    std::ranges::for_each(entries_, tidy);
    auto& [unused, stresses, volumes, strains, positions] = entries_;
    for (const Entry& volume : volumes) {
      volumes_[volume.element] = volume.values[0] * std::pow(units_.length, 3);
    }
    for (auto first = stresses.begin(); first != stresses.end();) {
      const auto end = std::find_if(first, stresses.end(), [&](const Entry& entry) {
        return entry.element != first->element;
      });
      send_element({first, end});
      first = end;
    }
    found_stress_ = found_stress_ || !stresses.empty();
    entries_ = {};
  }

  void send_element(std::span<const Entry> points) {
    const Location where{lines_.where().file, points[0].line};
    const auto volume = volumes_.find(points[0].element);
    if (volume == volumes_.end()) {
      throw InputError(
          where, fmt::format("element {} has stresses but no volume; add EVOL under *EL PRINT",
                             points[0].element));
    }
    if (points.front().point != 1 || points.back().point != points.size()) {
      throw InputError(
          where,
          fmt::format("element {} lacks some of its integration points; write the file again",
                      points[0].element));
    }
    constexpr std::array<std::size_t, 6> known{1, 2, 4, 8, 9, 27};
    unknown_rule_ = std::ranges::count(known, points.size()) == 0 ? points.size() : unknown_rule_;
    for (const Entry& entry : points) {
      FieldPoint point{time_, entry.element, entry.point,
                       volume->second * volume_share(entry.point - 1, points.size())};
      Tensor stress = entry.values;
      for (double& component : stress) {
        component *= units_.stress;
      }
      point.set_stress(stress);
      if (const Entry* strain =
              find_entry(entries_[static_cast<std::size_t>(Block::plastic_strain)], entry.element,
                         entry.point)) {
        point.plastic_strain = strain->values[0];
      }
      if (const Entry* position = find_entry(entries_[static_cast<std::size_t>(Block::position)],
                                             entry.element, entry.point)) {
        for (std::size_t axis = 0; axis < 3; ++axis) {
          point.position[axis] = position->values[axis] * units_.length;
        }
      }
      sink_.point(point);
    }
  }

  LineReader lines_;
  FieldUnits units_;
  std::string set_;
  const FieldSink& sink_;
  Block block_ = Block::other;
  double time_ = NAN;
  std::array<std::vector<Entry>, 5> entries_;         ///< Of the current time, by block.
  std::unordered_map<std::uint32_t, double> volumes_; ///< The latest printed.
  std::set<std::string> sets_;
  std::size_t unknown_rule_ = 0;
  bool found_stress_ = false;
};

} // namespace

FieldInfo read_calculix(LineReader lines, const Setting& section, const FieldSink& sink) {
  return DatReader(std::move(lines), section, sink).read();
}

} // namespace fissura
