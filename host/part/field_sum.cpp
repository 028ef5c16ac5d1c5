#include "field_sum.hpp"

#include <algorithm>

#include "fissura/field/checked_read.hpp"
#include "fissura/field/field_units.hpp"

namespace fissura {

std::vector<std::string> names_of(const std::vector<AddedField>& loads) {
  std::vector<std::string> names(loads.size());
  std::ranges::transform(loads, names.begin(), &AddedField::name);
  return names;
}

FieldSum::FieldSum(const Field& main, std::span<const AddedField> loads, bool with_faces)
    : main_(main) {
  loads_.reserve(loads.size());
  for (const AddedField& load : loads) {
    loads_.emplace_back(load, with_faces);
  }
}

Field FieldSum::under(std::vector<PerLoad> mixes) const {
  return {[this, mixes = std::move(mixes)](const FieldSink& sink) { return read(mixes, sink); },
          main_.place, main_.is_specimen};
}

FieldInfo FieldSum::read(const std::vector<PerLoad>& mixes, const FieldSink& sink) const {
  bool is_mesh = false;
  // How many points each step has in the body, and on faces.
  std::map<std::pair<StepOrder, double>, std::array<std::size_t, 2>> counts;
  const auto pass_on = [&](const FieldPoint& point, bool on_face) {
    const auto& send = on_face ? sink.faces.point : sink.point;
    if (is_mesh) {
      send(point);
      return;
    }
    ++counts[{point.order, point.step}][on_face ? 1 : 0];
    send_sums(mixes, point, on_face, send);
  };
  FieldSink adding = sink;
  adding.follows_history = true; // So that each point has numbers of its own.
  adding.resolves_unloading = false;
  adding.may_reverse = true;
  adding.variants = [&](const MeshField& field, const FieldUnits& units) {
    is_mesh = true;
    return sums_on_mesh(mixes, field, units);
  };
  adding.point = [&](const FieldPoint& point) { pass_on(point, false); };
  if (sink.faces.point) {
    adding.faces.point = [&](const FieldPoint& point) { pass_on(point, true); };
  }
  FieldInfo info = read_checked(main_, adding);
  for (const HeldLoad& load : loads_) {
    for (const auto& [step, count] : counts) {
      load.check_count(count[0], false);
      if (sink.faces.point) {
        load.check_count(count[1], true);
      }
    }
    load.tell(info);
  }
  return info;
}

std::vector<std::vector<double>> FieldSum::sums_on_mesh(const std::vector<PerLoad>& mixes,
                                                        const MeshField& field,
                                                        const FieldUnits& units) const {
  std::vector<std::vector<double>> sums(mixes.size(), field.stress.values);
  for (std::size_t mix = 0; mix < mixes.size(); ++mix) {
    for (double& stress : sums[mix]) {
      stress *= mixes[mix][0];
    }
  }
  for (std::size_t load = 0; load < loads_.size(); ++load) {
    const std::vector<double>& added = loads_[load].stress_on(field, units.length);
    for (std::size_t mix = 0; mix < mixes.size(); ++mix) {
      const double factor = mixes[mix][load + 1] / units.stress;
      for (std::size_t index = 0; index < added.size(); ++index) {
        sums[mix][index] += factor * added[index];
      }
    }
  }
  return sums;
}

void FieldSum::send_sums(const std::vector<PerLoad>& mixes, FieldPoint point, bool on_face,
                         const std::function<void(const FieldPoint&)>& send) const {
  if (std::isnan(point.tensor[0])) {
    give_tensor(point, on_face);
  }
  std::array<Tensor, limits::loads> stresses{point.tensor};
  for (std::size_t load = 0; load < loads_.size(); ++load) {
    stresses[load + 1] = loads_[load].stress_at(point, on_face);
  }
  for (point.variant = 0; point.variant < mixes.size(); ++point.variant) {
    point.set_stress(tensor_sum(mixes[point.variant], stresses));
    send(point);
  }
}

/// A load by itself never turns, so its principal axes serve as any others.
void FieldSum::give_tensor(FieldPoint& point, bool on_face) const {
  if (!loads_.empty()) {
    throw InputError(main_.place, "this field has only principal or equivalent stresses, to which "
                                  "other loads cannot be added; export the stress tensor");
  }
  const auto [first, second, third] = point.principal;
  if (std::isnan(second)) {
    throw InputError(main_.place, "a negative factor turns compression into tension, and this "
                                  "field has only s1; add s2 and s3, or export the stress tensor");
  }
  point.tensor = {first, second, third};
  point.normal = on_face ? Vector3{0, 0, 1} : Vector3{};
}

} // namespace fissura
