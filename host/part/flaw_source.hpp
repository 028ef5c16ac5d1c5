#pragma once

#include "fissura/field/one_step.hpp"
#include "flaw_population.hpp"

namespace fissura {

/// A file, and the populations of flaws that lie in it.
struct FlawSource {
  const Field* field;
  std::vector<const FlawPopulation*> populations;
  std::vector<Plane> left_out{};
  bool is_table_of_faces = false;

  /// `take` gets the place of a population in the list, and a point of it.
  [[nodiscard]] FieldSink
  sink(const std::function<void(std::size_t, const FieldPoint&)>& take) const {
    FieldSink sink = idle_sink();
    for (std::size_t index = 0; index < populations.size(); ++index) {
      populations[index]->prepare(sink,
                                  [take, index](const FieldPoint& point) { take(index, point); });
    }
    sink.faces.left_out = left_out;
    return sink;
  }
};

} // namespace fissura
