#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace fissura {

/// The contour integrals of an Abaqus .dat file as CSV, or nothing if it is not such a file. The
/// columns are step, crack, front, contour, and K1 if the file has K factors or else J. Only the
/// last increment of each step is kept.
std::optional<std::string> abaqus_contour_table(const std::filesystem::path& file);

} // namespace fissura
