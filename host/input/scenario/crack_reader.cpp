#include <algorithm>

#include "fissura/base/format.hpp"
#include "fissura/input/columns.hpp"
#include "fissura/input/scenario_reader.hpp"
#include "fissura/model/ranges.hpp"
#include "flaw_sizes_reader.hpp"
#include "k_source.hpp"

namespace fissura {
namespace {

void check_load_keys(const Setting& section) {
  check_name(section, section.name);
  if (section.kind != Setting::Kind::table || section.name == "table" || section.name == "stress" ||
      section.name == "indentation") {
    section.fail(R"(give the load a name, and then its table, stress or indentation, as in )"
                 R"(loads.brazing = { table = "brazing.csv" })");
  }
  section.allow({"table", "indentation", "stress", "scale"});
  if (!section.has("table") && !section.has("indentation") && !section.has("stress")) {
    section.fail(
        "a crack has no table, stress or indentation for this load; add one, or check the load's "
        "name. To change a load that only some cracks have, name the crack, as in "
        "crack.NAME.loads");
  }
}

void read_added_loads(const Settings& settings, const Setting& loads, double grain_size,
                      Crack& crack) {
  for (const Setting& section : loads.items) {
    KSource source = read_added_load(settings, section, grain_size, crack);
    crack.loads.push_back({section.name, std::move(source.origin), std::move(source.path),
                           section.number("scale", bounds::any, 1)});
  }
}

Curve read_toughness_scale(const Settings& settings, const Setting& source, const Crack& crack) {
  const std::vector<ColumnRequest> requests{
      length_column(),
      {"scale", measures::none, {"scale", "toughnessscale", "s", "ratio"}, toughness_scales}};
  if (source.kind == Setting::Kind::number) {
    source.fail("give a table of length and scale; for one number, scale the material's toughness");
  }
  if (source.kind != Setting::Kind::text) {
    source.allow(table_keys(requests));
  }
  Columns columns = read_columns(settings, source, requests);
  columns.make_function_with_jumps("length");
  Curve scale{std::move(columns.values[0]), std::move(columns.values[1])};
  require_cover(source, scale, crack);
  return scale;
}

void read_count(const Setting& section, Crack& crack) {
  crack.initiation_probability = section.number("initiation_probability", bounds::probability, 1);
  if (section.has("flaws")) {
    crack.flaws =
        section.one_of({"initiation_probability", "flaws"}).quantity(measures::none, flaw_counts);
  }
}

} // namespace

void check_name(const Setting& source, const std::string& name) {
  constexpr std::size_t longest = 200;
  if (name.empty() || name.size() > longest || printable(name) != name) {
    source.fail("write a name of 1 to 200 bytes, without control characters");
  }
}

void check_crack_keys(const Setting& section) {
  section.allow({"name", "table", "indentation", "stress", "start", "end", "scale",
                 "initiation_probability", "loads", "toughness_scale", "flaws"});
  const Setting* loads = section.find("loads");
  if (loads == nullptr) {
    return;
  }
  if (loads->kind != Setting::Kind::table) {
    loads->fail(R"(give each load a name, as in loads.brazing = { table = "brazing.csv" })");
  }
  if (loads->items.size() >= limits::loads) {
    loads->items[limits::loads - 1].fail("past the limit of four loads on a crack, with its main "
                                         "one; add up those that share a factor");
  }
  std::ranges::for_each(loads->items, check_load_keys);
}

Crack read_crack(const Settings& settings, const Setting& section, double grain_size) {
  check_crack_keys(section);
  Crack crack;
  crack.scale = section.number("scale", bounds::any, 1);
  if (crack.scale < 0) {
    section.find("scale")->fail("out of range; write 0 or more, and reverse the load with a "
                                "negative factor in [[service]]");
  }
  read_count(section, crack);
  if (const Setting* start = section.find("start");
      start != nullptr && start->kind == Setting::Kind::table) {
    crack.sizes = read_flaw_sizes(settings, *start);
  }
  KSource source = read_main_load(settings, section, grain_size, crack);
  crack.path = std::move(source.path);
  crack.origin = std::move(source.origin);
  if (const Setting* loads = section.find("loads")) {
    read_added_loads(settings, *loads, grain_size, crack);
  }
  if (const Setting* scale = section.find("toughness_scale")) {
    crack.toughness_scale = read_toughness_scale(settings, *scale, crack);
  }
  return crack;
}

} // namespace fissura
