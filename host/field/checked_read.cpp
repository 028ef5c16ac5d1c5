#include "checked_read.hpp"

#include <fmt/core.h>

#include "fissura/base/errors.hpp"

namespace fissura {
namespace {

/// What is wrong with a point, and the remedy; null if nothing is.
const char* fault_of(const FieldPoint& point, bool on_face) {
  const auto [first, second, third] = point.principal;
  if (!(point.volume >= 0) || std::isinf(point.volume)) {
    return "its volume is negative or not finite; give 0 or more, in SI";
  }
  if (!std::isfinite(first) || std::isinf(second) || std::isinf(third) ||
      !std::isfinite(point.step)) {
    return "its stress or its step is not finite; leave the point out, or correct it";
  }
  // On a face the third is 0, whatever the two in the face are.
  if (second > first || (!on_face && third > second)) {
    return "its principal stresses are not in falling order; sort them, or call set_stress";
  }
  if (on_face || point.principal != Vector3{}) {
    return nullptr;
  }
  for (const double component : point.tensor) {
    if (std::abs(component) > 0) {
      return "it has a tensor and no principal stresses; give the tensor by set_stress";
    }
  }
  return nullptr;
}

} // namespace

FieldInfo read_checked(const Field& field, const FieldSink& sink) {
  if (!field.read) {
    throw InputError(field.place, "the field has nothing to read; set its read, or use open_field");
  }
  const auto check = [&](const FieldPoint& point, bool on_face) {
    if (const char* fault = fault_of(point, on_face)) {
      throw InputError(field.place, fmt::format("point {} of element {}: {}", point.point,
                                                point.element, fault));
    }
  };
  FieldSink checking = sink;
  checking.point = [&](const FieldPoint& point) {
    check(point, false);
    sink.point(point);
  };
  if (sink.faces.point) {
    checking.faces.point = [&](const FieldPoint& point) {
      check(point, true);
      sink.faces.point(point);
    };
  }
  return field.read(checking);
}

} // namespace fissura
