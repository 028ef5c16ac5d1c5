#include <algorithm>
#include <set>
#include <span>
#include <unordered_map>

#include <fmt/core.h>
#include <utility>

#include "calculix_weights.hpp"
#include "fissura/base/format.hpp"
#include "fissura/field/field_formats.hpp"
#include "fissura/input/text.hpp"

namespace fissura {
namespace {

enum class Block : std::uint8_t { other, stress, volume, plastic_strain, position };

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

/// What is printed at one increment, or for one mode.
struct Printout {
  double time = NAN;
  bool is_mode = false;
  std::set<std::pair<Block, std::string>> headings;
  std::array<std::vector<Entry>, 5> entries; ///< By block.

  std::vector<Entry>& operator[](Block block) { return entries[static_cast<std::size_t>(block)]; }
};

Block block_of(std::string_view heading) {
  return heading.starts_with("stresses (")                    ? Block::stress
         : heading.starts_with("volume (")                    ? Block::volume
         : heading.starts_with("equivalent plastic strain (") ? Block::plastic_strain
         : heading.starts_with("global coordinates (")        ? Block::position
                                                              : Block::other;
}

class DatReader {
public:
  DatReader(LineReader lines, const Setting& section, const FieldSink& sink)
      : lines_(std::move(lines)), units_(section), set_(lower_case(section.text("set", ""))),
        sink_(sink),
        may_be_axisymmetric_(std::fmod(section.number("volume_factor", bounds::positive, 1), 180) ==
                             0) {}

  FieldInfo read() {
    sink_.begin(Numbering::steps);
    for (std::string_view line; lines_.next(line);) {
      line = trimmed(line);
      if (line.empty()) {
        continue;
      }
      if (line[0] < '0' || line[0] > '9') {
        read_words(line);
      } else if (block_ != Block::other) {
        read_entry(line);
      }
    }
    finish_printout();
    send(before_buckling_);
    if (steps_ == 0) {
      throw InputError(
          {lines_.where().file},
          sets_.empty() ? "it holds no stresses; add S and EVOL under *EL PRINT"
          : modes_ > 0
              ? "it holds only modes, whose size is arbitrary; add a step with the real load"
              : "it has no stresses for that set; choose one of " +
                    join({sets_.begin(), sets_.end()}));
    }
    return info();
  }

private:
  [[nodiscard]] FieldInfo info() const {
    FieldInfo info{.length_unit = units_.length};
    info.notes.push_back(
        fmt::format("CalculiX prints a volume for each element, which is shared among its points "
                    "by their Gauss weights{}",
                    lacks_places_ ? "; with COORD under *EL PRINT, they would follow its shape too"
                                  : " and places"));
    if (modes_ > 0) {
      info.notes.push_back("eigenmodes and buckling steps are no loads, and are left out: " +
                           format_count(modes_));
    }
    if (may_be_axisymmetric_ && lacks_places_) {
      info.warnings.emplace_back("the weights in an axisymmetric element depend on the radius, "
                                 "which this file lacks; add COORD under *EL PRINT");
    }
    return info;
  }

  void read_words(std::string_view line) {
    const std::size_t set_at = line.find("for set ");
    const std::size_t time_at = line.rfind(" and time ");
    if (set_at != std::string_view::npos && time_at != std::string_view::npos &&
        time_at > set_at + 7) {
      start_block(block_of(line), trimmed(line.substr(set_at + 8, time_at - set_at - 8)),
                  line.substr(time_at + 10));
      return;
    }
    const bool banner = line.starts_with("INCREMENT") ||
                        (line.size() > 3 && line[1] == ' ' && line[3] == ' ') ||
                        line.find(" time ") != std::string_view::npos;
    if (!banner && block_ != Block::other) {
      throw InputError(lines_.where(),
                       in_quotes(line) +
                           " is neither a row nor a heading; write the file again with CalculiX");
    }
    block_ = Block::other;
    if (line.starts_with("B U C K L I N G")) {
      // A buckling step prints the stress under its trial load first, if it prints any.
      send(before_buckling_);
      before_buckling_ = std::exchange(now_, {});
    } else if (line.starts_with("E I G E N V A L U E    N U M B E R") ||
               line.starts_with("INCREMENT")) {
      finish_printout();
      now_.is_mode = line[0] == 'E';
    }
  }

  /// Two increments can print the same time, so a heading that comes again starts the next.
  void start_block(Block block, std::string_view set, std::string_view time) {
    block_ = block;
    if (block == Block::other) {
      return;
    }
    if (!now_.headings.empty() &&
        (number(time) != now_.time || now_.headings.contains({block, std::string(set)}))) {
      finish_printout();
    }
    now_.time = number(time);
    now_.headings.emplace(block, set);
    if (block == Block::stress && sets_.size() < 40) {
      sets_.insert(printable(set));
    }
    // Volumes of other sets do no harm, and the chosen set's may be among them.
    block_ =
        block == Block::stress && !set_.empty() && lower_case(set) != set_ ? Block::other : block;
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
    now_[block_].push_back(entry);
  }

  void finish_printout() {
    if (now_.is_mode && !now_[Block::stress].empty()) {
      before_buckling_ = {};
    }
    if (!now_.headings.empty()) {
      send(before_buckling_);
    }
    send(now_);
  }

  /// Leaves it empty.
  void send(Printout& printout) {
    std::ranges::for_each(printout.entries, tidy);
    for (const Entry& volume : printout[Block::volume]) {
      volumes_[volume.element] = volume.values[0] * std::pow(units_.length, 3);
    }
    const std::vector<Entry>& stresses = printout[Block::stress];
    (printout.is_mode ? modes_ : steps_) += stresses.empty() ? 0 : 1;
    for (auto first = stresses.begin(); first != stresses.end() && !printout.is_mode;) {
      const auto end = std::find_if(first, stresses.end(), [&](const Entry& entry) {
        return entry.element != first->element;
      });
      send_element(printout, {first, end});
      first = end;
    }
    printout = {};
  }

  [[noreturn]] void refuse(const Entry& entry, const std::string& problem) const {
    throw InputError({lines_.where().file, entry.line},
                     fmt::format("element {} {}", entry.element, problem));
  }

  std::vector<Vector3> places_of(Printout& printout, std::span<const Entry> points) {
    std::vector<Vector3> places(points.size(), {NAN, NAN, NAN});
    for (std::size_t index = 0; index < points.size(); ++index) {
      const Entry* place =
          find_entry(printout[Block::position], points[index].element, points[index].point);
      lacks_places_ = lacks_places_ || place == nullptr;
      for (std::size_t axis = 0; place != nullptr && axis < 3; ++axis) {
        places[index][axis] = place->values[axis] * units_.length;
      }
    }
    return places;
  }

  void send_element(Printout& printout, std::span<const Entry> points) {
    const auto volume = volumes_.find(points[0].element);
    if (volume == volumes_.end()) {
      refuse(points[0], "has stresses but no volume; add EVOL under *EL PRINT");
    }
    if (points.front().point != 1 || points.back().point != points.size()) {
      refuse(points[0], "lacks some of its integration points; write the file again");
    }
    const std::vector<Vector3> places = places_of(printout, points);
    const std::vector<double> shares = volume_shares(places);
    if (shares.empty()) {
      refuse(points[0],
             fmt::format("has {} integration points, as a layered shell or a beam does, and the "
                         "file does not give "
                         "their weights; add S under *EL FILE, OUTPUT=3D, and give the .frd file",
                         points.size()));
    }
    for (std::size_t index = 0; index < points.size(); ++index) {
      const Entry& entry = points[index];
      const Entry* strain = find_entry(printout[Block::plastic_strain], entry.element, entry.point);
      FieldPoint point{.step = printout.time,
                       .element = entry.element,
                       .point = entry.point,
                       .volume = volume->second * shares[index],
                       .plastic_strain = strain != nullptr ? strain->values[0] : NAN,
                       .position = places[index],
                       .order = {static_cast<double>(steps_), 0}};
      Tensor stress = entry.values;
      for (double& component : stress) {
        component *= units_.stress;
      }
      point.set_stress(stress);
      sink_.point(point);
    }
  }

  LineReader lines_;
  FieldUnits units_;
  std::string set_;
  const FieldSink& sink_;
  bool may_be_axisymmetric_;
  Block block_ = Block::other;
  Printout now_, before_buckling_;
  std::unordered_map<std::uint32_t, double> volumes_; ///< The latest printed.
  std::set<std::string> sets_;
  std::uint64_t steps_ = 0, modes_ = 0;
  bool lacks_places_ = false;
};

} // namespace

FieldInfo read_calculix(LineReader lines, const Setting& section, const FieldSink& sink) {
  return DatReader(std::move(lines), section, sink).read();
}

} // namespace fissura
