#include "checked_read.hpp"

#include <algorithm>
#include <span>

#include <fmt/core.h>

#include "fissura/base/errors.hpp"
#include "fissura/base/progress.hpp"

namespace fissura {
namespace {

void check_point(const FieldPoint& point, const Location& place) {
  const auto [first, second, third] = point.principal;
  const char* fault = nullptr;
  if (!(point.volume >= 0) || std::isinf(point.volume)) {
    fault = "its volume is negative or not finite; give 0 or more, in SI";
  } else if (!std::isfinite(first) || std::isinf(second) || std::isinf(third) ||
             !std::isfinite(point.step)) {
    fault = "its stress or its step is not finite; leave the point out, or correct it";
  } else if (std::isnan(second) != std::isnan(third)) {
    fault = "it has two principal stresses; give the third too, which is 0 in plane stress";
  }
  if (fault != nullptr) {
    throw InputError(place,
                     fmt::format("point {} of element {}: {}", point.point, point.element, fault));
  }
}

/// Passes on a point whose principal stresses are there and in falling order. Only the two that lie
/// in a face are ordered, so `ordered` is 2 or 3.
void send_checked(const FieldPoint& point, std::size_t ordered, const Location& place,
                  const std::function<void(const FieldPoint&)>& send) {
  check_point(point, place);
  const auto is_stressed = [](double component) { return std::abs(component) > 0; };
  if (point.principal == Vector3{} && std::ranges::any_of(point.tensor, is_stressed)) {
    FieldPoint whole = point;
    whole.set_stress(point.tensor);
    check_point(whole, place);
    send(whole);
  } else if (!std::ranges::is_sorted(std::span(point.principal).first(ordered), std::greater())) {
    FieldPoint sorted = point;
    std::ranges::sort(std::span(sorted.principal).first(ordered), std::greater());
    send(sorted);
  } else {
    send(point);
  }
}

} // namespace

FieldInfo read_checked(const Field& field, const FieldSink& sink) {
  if (!field.read) {
    throw InputError(field.place, "the field has nothing to read; set its read, or use open_field");
  }
  const Task task("reading the field");
  auto count_point = [points = std::size_t{0}]() mutable {
    constexpr std::size_t points_between_checks = 64;
    if (++points % points_between_checks == 0) {
      check_in();
    }
  };
  FieldSink checking = sink;
  checking.point = [&](const FieldPoint& point) {
    count_point();
    send_checked(point, 3, field.place, sink.point);
  };
  if (sink.faces.point) {
    checking.faces.point = [&](const FieldPoint& point) {
      count_point();
      send_checked(point, 2, field.place, sink.faces.point);
    };
  }
  return field.read(checking);
}

} // namespace fissura
