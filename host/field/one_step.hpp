#pragma once

#include <optional>

#include "fissura/field/field.hpp"

namespace fissura {

/// A step by its number or time, or by its place from 1; with neither, the last.
struct StepRequest {
  std::optional<double> step;
  std::optional<std::uint64_t> number;
  Location place;
};

struct StepRead {
  FieldInfo info;
  std::optional<double> step; ///< Empty if the field has none.
  std::size_t steps = 1;
};

/// Sends the sink the points of one step. A file may not say which is its last until that comes, so
/// `begin` is called again whenever the points so far are to be forgotten.
StepRead read_one_step(const Field& field, const StepRequest& request, const FieldSink& sink);

/// A sink that takes nothing, and so has no cell refined.
FieldSink idle_sink();

} // namespace fissura
