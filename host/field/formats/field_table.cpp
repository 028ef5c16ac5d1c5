#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/field/field_formats.hpp"
#include "fissura/input/columns.hpp"

namespace fissura {
namespace {

ColumnRequest component(const std::string& key, const std::vector<std::string>& suffixes) {
  ColumnRequest request{key, measures::stress, {}};
  for (const std::string& suffix : suffixes) {
    for (const char* prefix : {"s", "ss", "sig", "sigma", "stress", "si", "sm", "tau"}) {
      request.usual_names.push_back(prefix + suffix);
    }
  }
  return request;
}

std::vector<ColumnRequest> field_columns() {
  return {{"volume", measures::volume, {"volume", "vol", "v", "ivol", "dv"}},
          component("sxx", {"xx", "11"}),
          component("syy", {"yy", "22"}),
          component("szz", {"zz", "33"}),
          component("sxy", {"xy", "yx", "12"}),
          component("syz", {"yz", "zy", "23"}),
          component("sxz", {"xz", "zx", "13"}),
          component("s1", {"1", "p1", "maxprincipal"}),
          component("s2", {"2", "p2", "midprincipal"}),
          component("s3", {"3", "p3", "minprincipal"}),
          {"p", measures::none, {"p", "peeq", "pe", "plasticstrain", "epse"}},
          {"step", measures::none, {"step", "increment", "pas"}},
          {"point", measures::none, {"point", "ip", "intpt", "integrationpoint", "gausspoint"}},
          {"element", measures::none, {"element", "elem", "elementlabel", "maille"}},
          {"x", measures::length, {"x"}},
          {"y", measures::length, {"y"}},
          {"z", measures::length, {"z"}}};
}

enum Slot : std::uint8_t {
  volume,
  xx,
  yy,
  zz,
  xy,
  yz,
  xz,
  s1,
  s2,
  s3,
  plastic,
  step,
  point,
  element,
  x,
  y,
  z,
  slots
};

class FieldTable {
public:
  FieldTable(const Settings& settings, const Setting& section)
      : section_(section), table_(open_table(settings, section)), requests_(field_columns()) {
    const Setting* chosen = section.find("columns");
    if (chosen != nullptr) {
      std::vector<std::string> keys(slots);
      std::ranges::transform(requests_, keys.begin(), &ColumnRequest::key);
      chosen->allow(keys);
    }
    const auto choice = [&](std::size_t slot) {
      return chosen != nullptr ? chosen->find(requests_[slot].key) : nullptr;
    };
    const auto present = [&](Slot slot) {
      return choice(slot) != nullptr || !usual_columns(table_, requests_[slot]).empty();
    };
    tensor_ = choice(s1) == nullptr && (present(xx) || !present(s1));
    for (std::size_t slot = 0; slot < slots; ++slot) {
      if ((slot >= xx && slot <= xz && !tensor_) || (slot >= s1 && slot <= s3 && tensor_)) {
        continue;
      }
      ColumnRequest request = requests_[slot];
      request.key = "columns." + request.key;
      const bool out_of_plane = (slot == yz || slot == xz) && (present(yz) || present(xz));
      const bool lesser = (slot == s2 || slot == s3) && (present(s2) || present(s3));
      request.required = slot <= xy || slot == s1 || out_of_plane || lesser;
      columns_[slot] = find_column(table_, request, choice(slot));
    }
    for (std::size_t slot = 0; slot < slots; ++slot) {
      find_unit(slot);
      if (columns_[slot]) {
        table_.account().use(*columns_[slot],
                             requests_[slot].key + " from " + table_.column_label(*columns_[slot]));
      }
    }
  }

  FieldInfo read(const Settings& settings, const FieldSink& sink) {
    sink.begin(columns_[step]      ? Numbering::steps
               : columns_[element] ? Numbering::elements
                                   : Numbering::rows);
    const RowFilter filter(table_, section_.find("where"));
    filter.declare(table_);
    std::size_t rows = 0;
    std::map<double, std::uint64_t> rows_of_step;
    while (table_.next_row()) {
      if (!filter.accepts(table_)) {
        table_.set_aside(RowFilter::reason);
        continue;
      }
      FieldPoint found{.step = value(step, 0),
                       .volume = value(volume, 0),

                       .plastic_strain = value(plastic, NAN),
                       .position = {value(x, NAN), value(y, NAN), value(z, columns_[x] ? 0 : NAN)}};
      read_stress(found);
      if (found.volume < 0) {
        throw InputError(table_.where(),
                         "the volume is negative, so the element is inside out; repair the mesh");
      }
      const std::uint64_t row = ++rows_of_step[found.step];
      found.element = columns_[element] ? label(element) : columns_[point] ? label(point) : row;
      found.point = !columns_[element] ? 0 : columns_[point] ? label(point) : row;
      sink.point(found);
      ++rows;
    }
    close_table(settings, table_, rows);
    FieldInfo info{.length_unit = units_[x].size};
    if (tensor_ && !columns_[yz]) {
      info.notes.emplace_back(
          "the table has neither syz nor sxz, so the field is taken to be plane or axisymmetric");
    }
    return info;
  }

private:
  void find_unit(std::size_t slot) {
    const std::optional<std::size_t> column = columns_[slot];
    if (!column) {
      return;
    }
    const std::string key = slot >= xx && slot <= s3 ? "stress_unit" : "length_unit";
    const Setting* stated =
        requests_[slot].measure.dimension == Dimension{} ? nullptr : section_.find(key);
    Setting cubed;
    if (slot == volume && stated != nullptr) {
      static_cast<void>(stated->unit(measures::length));
      cubed = *stated;
      cubed.spelling = "(" + cubed.spelling + ")^3";
      stated = &cubed;
    }
    if (slot >= x && stated == nullptr) { // Positions only label the result.
      try {
        units_[slot] = column_unit(table_, *column, requests_[slot], nullptr, key);
      } catch (const InputError&) {
        columns_[slot].reset();
      }
      return;
    }
    ColumnRequest request = requests_[slot];

    units_[slot] = column_unit(table_, *column, request, stated, key);
  }

  [[nodiscard]] double value(Slot slot, double otherwise) const {
    const std::optional<std::size_t>& column = columns_[slot];
    return column ? table_.number(*column) * units_[slot].size : otherwise;
  }

  [[nodiscard]] std::uint64_t label(Slot slot) const {
    const double number = value(slot, 0);
    if (number < 0 || number > 1e15 || number != std::floor(number)) {
      throw InputError(table_.where(), fmt::format("the {} is {}; number them with whole numbers",
                                                   requests_[slot].key, number));
    }
    return static_cast<std::uint64_t>(number);
  }

  void read_stress(FieldPoint& found) const {
    if (tensor_) {
      found.set_stress(
          {value(xx, 0), value(yy, 0), value(zz, 0), value(xy, 0), value(yz, 0), value(xz, 0)});
    } else {
      found.principal = {value(s1, 0), value(s2, NAN), value(s3, NAN)};
    }
    if (!tensor_ && columns_[s2]) {
      std::ranges::sort(found.principal, std::greater());
    }
    if (!(std::abs(found.principal[0]) < Bounds::huge)) {
      throw InputError(table_.where(), "the stress is past 1e30 Pa; correct the row");
    }
  }

  const Setting& section_;
  TableReader table_;
  std::vector<ColumnRequest> requests_;
  std::array<std::optional<std::size_t>, slots> columns_;
  std::array<Unit, slots> units_;
  bool tensor_ = true;
};

} // namespace

FieldInfo read_field_table(const Settings& settings, const Setting& section,
                           const FieldSink& sink) {
  return FieldTable(settings, section).read(settings, sink);
}

} // namespace fissura
