#pragma once

#include <span>

#include "held_load.hpp"
#include "load_mixes.hpp"

namespace fissura {

std::vector<std::string> names_of(const std::vector<AddedField>& loads);

/// A main field and its added loads, whose tensors add point by point: `σ = Σ f_j σ_j`. Principal
/// stresses are taken of the sum. Temperatures, volumes and steps are those of the main field.
class FieldSum {
public:
  /// Reads the added loads, and holds them. They and the field must last.
  FieldSum(const Field& main, std::span<const AddedField> loads, bool with_faces);

  [[nodiscard]] std::size_t load_count() const { return 1 + loads_.size(); }

  /// A field that has each point once for each of these sets of factors, which its `variant`
  /// counts. It reads the main field anew each time, and must not outlast this.
  [[nodiscard]] Field under(std::vector<PerLoad> mixes) const;

private:
  [[nodiscard]] FieldInfo read(const std::vector<PerLoad>& mixes, const FieldSink& sink) const;
  [[nodiscard]] std::vector<std::vector<double>> sums_on_mesh(const std::vector<PerLoad>& mixes,
                                                              const MeshField& field,
                                                              const FieldUnits& units) const;
  void send_sums(const std::vector<PerLoad>& mixes, FieldPoint point, bool on_face,
                 const std::function<void(const FieldPoint&)>& send) const;
  void give_tensor(FieldPoint& point, bool on_face) const;

  const Field& main_;
  std::vector<HeldLoad> loads_;
};

} // namespace fissura
