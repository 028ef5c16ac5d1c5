#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/input/choose.hpp"
#include "fissura/input/columns.hpp"
#include "fissura/input/scenario_reader.hpp"
#include "fissura/model/ranges.hpp"
#include "fissura/model/weight_function.hpp"
#include "k_table.hpp"

namespace fissura {
namespace {

std::string file_name(const Columns& columns) {
  return std::filesystem::path(columns.file).filename().string();
}

/// Reads start and end, which default to the table's range and may not leave it.
void read_extent(const Setting& section, Crack& crack, const Curve* table) {
  const auto read = [&](const char* key, double usual) {
    const double value =
        section.quantity(key, measures::length, table != nullptr ? bounds::any : bounds::positive,
                         table != nullptr ? std::optional(usual) : std::nullopt);
    if (table == nullptr) {
      return value;
    }
    const double slack = 1e-9 * (table->x.back() - table->x.front());
    if (value < table->x.front() - slack || value > table->x.back() + slack) {
      section.find(key)->fail(fmt::format(
          "this is beyond the table, which runs from {} to {}; extend the table or stay within it",
          format_length(table->x.front()), format_length(table->x.back())));
    }
    return std::clamp(value, table->x.front(), table->x.back());
  };
  crack.start = read("start", table != nullptr ? table->x.front() : 0);
  crack.end = read("end", table != nullptr ? table->x.back() : 0);
  if (crack.end <= crack.start) {
    section.find(section.has("end") ? "end" : "start")
        ->fail(fmt::format("the crack would run from {} to {}; put start before end",
                           format_length(crack.start), format_length(crack.end)));
  }
}

/// A table of negative lengths is the left tip of a crack, which grows away from 0.
void read_table(const Settings& settings, const Setting& section, const Setting& source,
                Crack& crack) {
  KTable table = read_k_table(settings, source);
  Curve& curve = table.curve;
  crack.origin = table.origin;
  if (curve.x.back() <= 0 && !section.has("start") && !section.has("end")) {
    std::ranges::reverse(curve.x);
    std::ranges::reverse(curve.y);
    std::ranges::transform(curve.x, curve.x.begin(), [](double x) { return std::abs(x); });
    crack.origin += ", mirrored";
    settings.log->warn(
        source.place().text() +
        ": the lengths are negative, so the path would run towards its origin; its mirror image is "
        "used. Give start and end to keep it as it is");
  }
  read_extent(section, crack, &curve);
  crack.path = std::move(curve);
}

CrackGeometry read_geometry(const Setting& source) {
  source.allow({"geometry", "profile", "uniform", "bending", "width", "aspect", "thickness"});
  const CrackShape shape = choose<CrackShape>(source, "geometry");
  if (takes_aspect(shape)) {
    if (source.has("width")) {
      source.find("width")->fail("a surface crack is taken to lie in a wide plate; remove the "
                                 "width, and give the plate's thickness");
    }
    return {
        shape, source.quantity("thickness", measures::length, bounds::positive, infinity),
        source.number(
            "aspect",
            {crack_aspects.low, crack_aspects.high,
             "from 0.05 to 1: the depth over half the length. A longer crack is an edge crack"})};
  }
  for (const char* key : {"aspect", "thickness"}) {
    if (source.has(key)) {
      source.find(key)->fail(
          "this is for a surface crack; remove it, or write geometry = \"surface\"");
    }
  }
  if (!takes_width(shape) && source.has("width")) {
    source.find("width")->fail(fmt::format(
        "a {} crack is taken to lie in a large body; remove the width", name_of(shape)));
  }
  return {shape, source.quantity("width", measures::length, bounds::positive, infinity)};
}

/// `bending` is the stress at the cracked face, and may come on top of a uniform one.
Curve bending_stress(const Setting& source, const CrackGeometry& geometry) {
  const Setting& bending = source.one_of({"profile", "bending"});
  if (!starts_at_face(geometry.shape) || std::isinf(geometry.width)) {
    bending.fail("this needs an edge crack with a width, or a surface crack with a thickness; add "
                 "that, or give a profile");
  }
  const double face = bending.quantity(measures::stress, bounds::any);
  const double uniform = source.quantity("uniform", measures::stress, bounds::any, 0);
  return {{0, geometry.width}, {uniform + face, uniform - face}};
}

void read_stress(const Settings& settings, const Setting& section, const Setting& source,
                 double grain_size, Crack& crack) {
  const CrackGeometry geometry = read_geometry(source);
  const std::string shape = takes_aspect(geometry.shape)
                                ? fmt::format("surface crack of aspect {:g}", geometry.aspect)
                                : fmt::format("{} crack", name_of(geometry.shape));
  const Setting& load =
      source.has("bending") ? *source.find("bending") : source.one_of({"profile", "uniform"});
  Curve stress;
  if (load.name == "bending") {
    stress = bending_stress(source, geometry);
    crack.origin =
        fmt::format("{} in bending, under {} at its face", shape, format_stress(stress.y[0]));
    read_extent(section, crack, nullptr);
  } else if (load.name == "uniform") {
    stress = {{0}, {load.quantity(measures::stress, bounds::any)}};
    crack.origin = fmt::format("{} under {}", shape, format_stress(stress.y[0]));
    read_extent(section, crack, nullptr);
  } else {
    const std::vector<ColumnRequest> requests{length_column(), stress_column()};
    if (load.kind != Setting::Kind::text) {
      load.allow(table_keys(requests));
    }
    Columns columns = read_columns(settings, load, requests);
    columns.make_function("length");
    stress = {std::move(columns.values[0]), std::move(columns.values[1])};
    if (stress.x.front() > 1e-9 * stress.x.back()) {
      throw InputError(columns.where(0),
                       "the profile starts at " + format_length(stress.x.front()) +
                           "; K needs the stress along the whole crack, so add a row at 0");
    }
    crack.origin = fmt::format("{} under the stress in {}", shape, file_name(columns));
    // K is 0 at length 0, so the table's first length cannot stand in for a missing start.
    static_cast<void>(section.quantity("start", measures::length, bounds::positive));
    read_extent(section, crack, &stress);
  }
  if (crack.end > geometry.longest_crack() * (1 + 1e-9)) {
    source.one_of({"width", "thickness"})
        .fail(fmt::format(
            "the weight function holds for cracks up to {}, and this one ends at {}; lower end",
            format_length(geometry.longest_crack()), format_length(crack.end)));
  }
  const double finest = std::max(grain_size / 16, (crack.end - crack.start) * 1e-6);
  crack.path = tabulate_k(geometry, stress, crack.start, crack.end, finest);
}

} // namespace

Crack read_crack(const Settings& settings, const Setting& section, double grain_size) {
  section.allow({"name", "table", "indentation", "stress", "start", "end", "scale",
                 "initiation_probability"});
  Crack crack;
  crack.scale = section.number("scale", bounds::any, 1);
  crack.initiation_probability = section.number("initiation_probability", bounds::probability, 1);
  const Setting& source = section.one_of({"table", "indentation", "stress"});
  if (crack.scale < 0) {
    section.find("scale")->fail("out of range; write 0 or more");
  }
  if (source.name == "table") {
    read_table(settings, section, source, crack);
  } else if (source.name == "stress") {
    read_stress(settings, section, source, grain_size, crack);
  } else {
    source.allow({"load", "constant"});
    const Indentation indent{source.quantity("load", measures::force, bounds::positive),
                             source.number("constant", bounds::positive)};
    crack.path = indent;
    crack.origin =
        fmt::format("indentation at {:g} N, constant {:g}", indent.load, indent.constant);
    read_extent(section, crack, nullptr);
  }
  return crack;
}

} // namespace fissura
