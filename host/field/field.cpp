#include <algorithm>
#include <iterator>

#include <Eigen/Eigenvalues>

#include "fissura/field/field_formats.hpp"
#include "fissura/input/text.hpp"

namespace fissura {
namespace {

enum class Format : std::uint8_t { table, calculix, vtu };

/// By content: .dat is as likely to be a plain table.
Format format_of(const std::filesystem::path& file) {
  std::string start(1 << 14, '\0');
  open_input(file)->read(start.data(), static_cast<std::streamsize>(start.size()));
  std::erase(start, '\0');
  if (start.find("<VTKFile") != std::string::npos ||
      lower_case(file.extension().string()) == ".vtu") {
    return Format::vtu;
  }
  if (start.starts_with("# vtk DataFile") || lower_case(file.extension().string()) == ".frd") {
    throw InputError(
        {file.string()},
        "this format is not read; convert it to VTU with meshio, ccx2paraview or ParaView");
  }
  const bool calculix =
      start.find("for set ") != std::string::npos && start.find(" and time ") != std::string::npos;
  return calculix ? Format::calculix : Format::table;
}

} // namespace

FieldUnits::FieldUnits(const Setting& section)
    : stress(section.need("stress_unit", "\"MPa\"").unit(measures::stress).size),
      length(section.need("length_unit", "\"mm\"").unit(measures::length).size) {}

Vector3 principal_stresses(const std::array<double, 6>& tensor) {
  const auto [xx, yy, zz, xy, yz, xz] = tensor;
  Eigen::Matrix3d matrix;
  matrix << xx, xy, xz, xy, yy, yz, xz, yz, zz;
  Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver;
  const Eigen::Vector3d values = solver.computeDirect(matrix, Eigen::EigenvaluesOnly).eigenvalues();
  return {values[2], values[1], values[0]};
}

FieldInfo read_field(const Settings& settings, const Setting& section, const FieldSink& sink) {
  if (section.has("specimen")) {
    return specimen_field(section, sink);
  }
  const std::filesystem::path file = settings.file(section.need("file", "\"part.dat\""));
  const Format format = format_of(file);
  std::vector<std::string> keys{"file",          "stress_unit", "length_unit",
                                "volume_factor", "thickness",   "step"};
  const std::array<std::vector<std::string>, 3> own_keys{
      {{"columns", "where", "decimal"},
       {"set"},
       {"stress", "plastic_strain", "location", "axisymmetric"}}};
  std::ranges::copy(own_keys[static_cast<std::size_t>(format)], std::back_inserter(keys));
  section.allow(keys);

  // A plane model is one length unit thick.
  const double factor = section.number("volume_factor", bounds::positive, 1) *
                        (section.has("thickness")
                             ? section.quantity("thickness", measures::length, bounds::positive) /
                                   section.need("length_unit", "\"mm\"").unit(measures::length).size
                             : 1);
  FieldSink scaled = sink;
  double volume = 0;
  scaled.point = [&](FieldPoint point) {
    point.volume *= factor;
    volume += point.volume;
    sink.point(point);
  };
  FieldInfo info;
  if (format == Format::vtu) {
    std::string content(std::filesystem::file_size(file), '\0');
    open_input(file)->read(content.data(), static_cast<std::streamsize>(content.size()));
    info = read_vtu(std::move(content), file.string(), section, scaled);
  } else {
    info = format == Format::table ? read_field_table(settings, section, scaled)
                                   : read_calculix(LineReader(file), section, scaled);
  }
  if (!(volume > 0 && std::isfinite(volume))) {
    throw InputError({file.string()},
                     "the field has no finite volume; check the volumes, and where or set");
  }
  info.source = file.filename().string();
  return info;
}

} // namespace fissura
