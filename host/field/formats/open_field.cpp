#include "open_field.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "abaqus_report.hpp"
#include "ansys_listing.hpp"
#include "calculix_job.hpp"
#include "field_table.hpp"
#include "file_list.hpp"
#include "fissura/base/format.hpp"
#include "fissura/base/kinds.hpp"
#include "fissura/field/field_formats.hpp"
#include "fissura/input/columns.hpp"
#include "fissura/input/text.hpp"
#include "frd.hpp"
#include "named_files.hpp"
#include "shortfalls.hpp"
#include "vtu.hpp"

namespace fissura {
namespace {

namespace fs = std::filesystem;

/// In the order in which they are tried. Anything else is a table.
enum class Format : std::uint8_t { vtu, calculix, frd, abaqus_report, ansys_listing, table };

bool looks_like(Format format, std::string_view start, const std::string& extension) {
  const auto holds = [&](std::string_view text) { return start.find(text) != std::string::npos; };
  switch (format) {
  case Format::vtu:
    return holds("<VTKFile") || extension == ".vtu";
  case Format::calculix:
    return (holds("for set ") && holds(" and time ")) || holds("E I G E N V A L U E   O U T P U T");
  case Format::frd:
    return start.starts_with("    1C") || extension == ".frd";
  case Format::abaqus_report:
    return holds("Field Output Report");
  case Format::ansys_listing:
    return holds("ELEMENT TABLE LISTING");
  case Format::table:
    return true;
  }
  unknown_kind();
}

/// Names a format that only the Python package reads.
void refuse_foreign_mesh(const fs::path& file, std::string_view start,
                         const std::string& extension) {
  const bool legacy = start.starts_with("# vtk DataFile");
  const bool xdmf = start.find("<Xdmf") != std::string_view::npos;
  const bool exodus = start.starts_with("CDF\x01") || start.starts_with("CDF\x02") ||
                      start.starts_with("CDF\x05") ||
                      (start.starts_with("\x89HDF") && is_among(extension, " .e .exo .ex2 .exii "));
  if (!legacy && !xdmf && !exodus && !is_among(extension, " .med .rmed ")) {
    return;
  }
  const char* format = legacy ? "vtk" : xdmf ? "xdmf" : exodus ? "exodus" : "med";
  const char* name = legacy ? "a legacy VTK" : xdmf ? "an XDMF" : exodus ? "an Exodus" : "a MED";
  throw InputError(
      {file.string()},
      fmt::format("this is {} file, which the Python package reads. For the program, convert it "
                  "with: python3 -m fissura.convert --format {} {} {}",
                  name, format, shell_word(file.string()), shell_word(file.string() + ".pvd")));
}

/// By content: .dat is as likely to be a plain table.
Format format_of(const Settings& settings, const fs::path& file) {
  std::string start = settings.bytes_of(file, 1 << 14);
  std::erase(start, '\0');
  const std::string extension = lower_case(file.extension().string());
  if (!settings.held.contains(file.string())) {
    refuse_foreign_mesh(file, start, extension);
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
    return {"stress", "plastic_strain", "location",         "axisymmetric",    "components",
            "where",  "temperature",    "temperature_unit", "max_unpacked_mb", "partial"};
  case Format::calculix:
    return {"set", "partial"};
  case Format::frd:
    return {"axisymmetric", "where", "temperature_unit", "partial"};
  case Format::abaqus_report:
  case Format::ansys_listing:
    return {"columns", "where", "temperature_unit", "partial"};
  case Format::table:
    return {"columns", "where", "decimal", "sheet", "encoding", "temperature_unit", "partial"};
  }
  unknown_kind();
}

/// One file of a format that is not VTK's. The section names it alone.
FieldInfo read_one_file(Format format, const Settings& settings, const Setting& section,
                        const FieldSink& sink) {
  const fs::path file = settings.file(*section.find("file"));
  const auto read_listing = [&](auto as_table) {
    Shortfalls shortfalls(section);
    return read_point_table(settings, section, as_table(LineReader(file), shortfalls), sink,
                            shortfalls);
  };
  switch (format) {
  case Format::vtu:
    return integrate_mesh(vtk_series(settings, {file}, section), section, sink);
  case Format::calculix:
    return read_calculix_job(file, section, sink);
  case Format::frd:
    return integrate_mesh(frd_series(LineReader(file), section), section, sink);
  case Format::abaqus_report:
    return read_listing(abaqus_report_table);
  case Format::ansys_listing:
    return read_listing(ansys_listing_table);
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

/// Applies the factor on volume, and notices what is wrong with a field as a whole.
class FieldWatch {
public:
  explicit FieldWatch(const Setting& section)
      : section_(section), factor_(volume_factor(section)),
        symmetry_(section.number("volume_factor", bounds::positive, 1)),
        plane_(section.has("thickness")) {}

  void scale(FieldPoint& point) {
    point.volume *= factor_;
    volume_ += point.volume;
    ++points_;
    if (plane_) {
      size_ = std::fmax(size_, std::fmax(point.principal[0], -point.principal[2]));
      out_of_plane_ =
          std::fmax(out_of_plane_, std::abs(point.tensor[4]) + std::abs(point.tensor[5]));
    }
  }

  /// A mesh has put its thickness into the areas already.
  void scale_face(FieldPoint& point) {
    point.volume *= symmetry_;
    volume_ += point.volume;
  }

  void check(const fs::path& file, bool may_be_empty) const {
    if (!(volume_ > 0 && std::isfinite(volume_)) && !(may_be_empty && points_ == 0)) {
      throw InputError({file.string()},
                       "the field has no finite volume; check the volumes, and where or set");
    }
    if (out_of_plane_ > 0.05 * size_) {
      section_.find("thickness")
          ->fail(
              "this is for a plane model, but the field has shears out of the xy plane; remove it");
    }
  }

private:
  const Setting& section_;
  double factor_, symmetry_;
  bool plane_;
  double volume_ = 0, size_ = 0, out_of_plane_ = 0;
  std::size_t points_ = 0;
};

} // namespace

Field open_field_beside(const Settings& settings, Setting section,
                        const std::vector<std::string>& other_keys) {
  std::erase_if(section.items,
                [&](const Setting& item) { return std::ranges::count(other_keys, item.name) > 0; });
  if (section.has("specimen")) {
    return {[section](const FieldSink& sink) { return specimen_field(section, sink); },
            section.place(), true};
  }
  const Setting& names = section.need("file", "\"part.dat\"");
  if (names.each().empty()) {
    names.fail("the list is empty; name some files");
  }
  const Format format = format_of(settings, settings.file(*names.each()[0]));
  std::vector<fs::path> files;
  for (const Setting* name : names.each()) {
    files.push_back(settings.file(*name));
    if (format_of(settings, files.back()) != format) {
      name->fail("this is of another format than the first file; list files of one kind");
    }
    if (format == Format::vtu) {
      log_named_files(settings, files.back());
    } else if (format == Format::calculix) {
      log_job_files(settings, files.back());
    }
  }
  std::vector<std::string> keys = own_keys(format);
  keys.insert(keys.begin(), {"file", "stress_unit", "length_unit", "volume_factor", "thickness",
                             "step", "step_number", "time_unit", "step_times", "proof_until"});
  keys.insert(keys.end(), other_keys.begin(), other_keys.end()); // For the advice on a slip.
  section.allow(keys);
  static_cast<void>(volume_factor(section));
  if (files.size() > 1 && section.has("time_unit")) {
    section.find("time_unit")
        ->fail("a list of files has no times of its own; give step_times in place of this");
  }

  const auto read = [=](const FieldSink& sink) {
    if (format == Format::frd && files.size() > 1 && sink.follows_history) {
      section.find("file")->fail(
          "a history can follow the points of only one .frd file; put all steps in one analysis");
    }
    FieldWatch watch(section);
    FieldSink scaled = sink;
    scaled.point = [&](FieldPoint point) {
      watch.scale(point);
      sink.point(point);
    };
    if (sink.faces.point) {
      scaled.faces.point = [&](FieldPoint point) {
        watch.scale_face(point);
        sink.faces.point(point);
      };
    }
    FieldInfo info;
    if (format == Format::vtu) {
      info = integrate_mesh(vtk_series(settings, files, section), section, scaled);
    } else if (files.size() > 1) {
      const auto read_file = [&](const Setting& own_section, const FieldSink& own_sink) {
        return read_one_file(format, settings, own_section, own_sink);
      };
      const PointSource source =
          format == Format::frd ? PointSource::quadrature : PointSource::file;
      info = read_file_list(settings, section, read_file, source, scaled);
    } else {
      const Setting& file = *section.find("file")->each()[0];
      info = read_one_file(format, settings, section_of_file(section, file), scaled);
    }
    watch.check(files[0], section.has("step") || section.has("step_number"));
    info.source = files[0].filename().string() +
                  (files.size() > 1 ? " to " + files.back().filename().string() : "");
    for (std::string& warning : info.warnings) {
      warning = info.source + ": " + warning;
      settings.log->warn(warning);
    }
    return info;
  };
  return {read, section.place()};
}

Field open_field(const Settings& settings, const Setting& section) {
  return open_field_beside(settings, section, {});
}

FieldInfo read_field(const Settings& settings, const Setting& section, const FieldSink& sink) {
  return open_field(settings, section).read(sink);
}

} // namespace fissura
