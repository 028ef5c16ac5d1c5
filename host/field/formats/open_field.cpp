#include <algorithm>

#include "fissura/base/kinds.hpp"
#include "fissura/field/field_formats.hpp"
#include "fissura/input/text.hpp"

namespace fissura {
namespace {

/// In the order in which they are tried. Anything else is a table.
enum class Format : std::uint8_t { vtu, calculix, table };

bool looks_like(Format format, std::string_view start, const std::string& extension) {
  const auto holds = [&](std::string_view text) { return start.find(text) != std::string::npos; };
  switch (format) {
  case Format::vtu:
    return holds("<VTKFile") || extension == ".vtu";
  case Format::calculix:
    return holds("for set ") && holds(" and time ");
  case Format::table:
    return true;
  }
  unknown_kind();
}

/// By content: .dat is as likely to be a plain table.
Format format_of(const std::filesystem::path& file) {
  std::string start(1 << 14, '\0');
  open_input(file)->read(start.data(), static_cast<std::streamsize>(start.size()));
  std::erase(start, '\0');
  const std::string extension = lower_case(file.extension().string());
  if (start.starts_with("# vtk DataFile") || extension == ".frd") {
    throw InputError(
        {file.string()},
        "this format is not read; convert it to VTU with meshio, ccx2paraview or ParaView");
  }
  int number = 0;
  while (!looks_like(static_cast<Format>(number), start, extension)) {
    ++number;
  }
  return static_cast<Format>(number);
}

std::vector<std::string> own_keys(Format format) {
  switch (format) {
  case Format::vtu:
    return {"stress", "plastic_strain", "location", "axisymmetric"};
  case Format::calculix:
    return {"set"};
  case Format::table:
    return {"columns", "where", "decimal", "sheet", "encoding"};
  }
  unknown_kind();
}

FieldInfo read_format(Format format, const std::filesystem::path& file, const Settings& settings,
                      const Setting& section, const FieldSink& sink) {
  switch (format) {
  case Format::vtu: {
    std::string content(std::filesystem::file_size(file), '\0');
    open_input(file)->read(content.data(), static_cast<std::streamsize>(content.size()));
    return read_vtu(std::move(content), file.string(), section, sink);
  }
  case Format::calculix:
    return read_calculix(LineReader(file), section, sink);
  case Format::table:
    return read_field_table(settings, section, sink);
  }
  unknown_kind();
}

/// For symmetry, and for the thickness of a plane model, which is one length unit thick.
double volume_factor(const Setting& section) {
  double factor = section.number("volume_factor", bounds::positive, 1);
  if (section.has("thickness")) {
    factor *= section.quantity("thickness", measures::length, bounds::positive) /
              section.unit_of("length_unit", measures::length).size;
  }
  return factor;
}

} // namespace

FieldUnits::FieldUnits(const Setting& section)
    : stress(section.unit_of("stress_unit", measures::stress).size),
      length(section.unit_of("length_unit", measures::length).size) {}

Field open_field(const Settings& settings, const Setting& section) {
  if (section.has("specimen")) {
    return {[section](const FieldSink& sink) { return specimen_field(section, sink); },
            section.place(), true};
  }
  const std::filesystem::path file = settings.file(section.need("file", "\"part.dat\""));
  const Format format = format_of(file);
  std::vector<std::string> keys = own_keys(format);
  keys.insert(keys.begin(),
              {"file", "stress_unit", "length_unit", "volume_factor", "thickness", "step"});
  section.allow(keys);

  const auto read = [=, factor = volume_factor(section)](const FieldSink& sink) {
    FieldSink scaled = sink;
    double volume = 0;
    scaled.point = [&](FieldPoint point) {
      point.volume *= factor;
      volume += point.volume;
      sink.point(point);
    };
    FieldInfo info = read_format(format, file, settings, section, scaled);
    if (!(volume > 0 && std::isfinite(volume))) {
      throw InputError({file.string()},
                       "the field has no finite volume; check the volumes, and where or set");
    }
    info.source = file.filename().string();
    return info;
  };
  return {read, section.place()};
}

FieldInfo read_field(const Settings& settings, const Setting& section, const FieldSink& sink) {
  return open_field(settings, section).read(sink);
}

} // namespace fissura
