#include "stress_layout.hpp"

#include <algorithm>
#include <sstream>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/input/text.hpp"

namespace fissura {
namespace {

constexpr std::size_t absent = SIZE_MAX;

/// Where xx, yy, zz, xy, yz and xz are among the numbers of one point, and how many those are.
struct Layout {
  std::array<std::size_t, 6> places{absent, absent, absent, absent, absent, absent};
  std::size_t size = 0;

  [[nodiscard]] bool is_whole(bool plane) const {
    const bool in_plane = places[0] != absent && places[1] != absent && places[3] != absent;
    return in_plane && ((plane && (places[4] == absent) == (places[5] == absent)) ||
                        std::ranges::count(places, absent) == 0);
  }
  [[nodiscard]] Tensor tensor(const double* numbers) const {
    Tensor own{};
    for (std::size_t slot = 0; slot < 6; ++slot) {
      own[slot] = places[slot] == absent ? 0 : numbers[places[slot]];
    }
    return own;
  }
};

/// Where xx comes again, the next integration point begins.
Layout layout_of(const std::vector<std::string>& names) {
  Layout layout;
  for (; layout.size < names.size(); ++layout.size) {
    const std::optional<std::size_t> slot = tensor_slot(names[layout.size]);
    if (slot == 0 && layout.places[0] != absent) {
      break;
    }
    if (slot) {
      layout.places[*slot] = layout.size;
    }
  }
  return layout;
}

Layout layout_of(const std::string& order) {
  std::istringstream words(replace_all(order, ",", " "));
  std::vector<std::string> names;
  for (std::string word; words >> word;) {
    names.push_back(word);
  }
  return layout_of(names);
}

Layout stated_layout(const Setting& stated, const StressArray& array, bool plane) {
  std::vector<std::string> words;
  for (const Setting* word : stated.each()) {
    words.push_back(word->spelling);
  }
  const Layout layout = layout_of(join(words, " "));
  if (!layout.is_whole(plane) || array.components % layout.size != 0) {
    stated.fail(fmt::format("{} has {} components; name each in the file's order, from xx, yy, zz, "
                            "xy, yz and xz, with - for any other",
                            in_quotes(array.name), array.components));
  }
  const Layout named = layout_of(array.component_names);
  if (named.is_whole(plane) && named.places != layout.places) {
    stated.fail("the file names its components, in another order; remove this");
  }
  return layout;
}

/// The usual order for so many components, then others that are in use.
std::vector<std::string> orders_for(std::size_t components, bool plane) {
  if (components == 6) {
    return {"xx yy zz xy yz xz", "xx yy zz xy xz yz", "xx yy zz yz xz xy"};
  }
  if (components == 9 || components == 10) {
    return {components == 9 ? "xx xy xz yx yy yz zx zy zz" : "xx yy zz xy yz xz - - - -"};
  }
  if (plane && components == 3) {
    return {"xx yy xy"};
  }
  return plane && components == 4 ? std::vector<std::string>{"xx yy zz xy", "xx xy yx yy"}
                                  : std::vector<std::string>{};
}

/// Whether the values could be in the other order too, and would then mean other principal
/// stresses.
bool order_matters(const StressArray& array, const Layout& usual, const Layout& other) {
  double size = 0;
  double gap = 0;
  for (std::size_t start = 0; start < array.values.size(); start += array.components) {
    const double* numbers = &array.values[start];
    if (array.components == 4 && std::abs(numbers[1] - numbers[2]) > 1e-6 * std::abs(numbers[1])) {
      return false; // It would not be symmetric.
    }
    if (gap <= 1e-6 * size || array.components == 4 || start % 64 == 0) {
      const Vector3 one = principal_stresses(usual.tensor(numbers));
      const Vector3 two = principal_stresses(other.tensor(numbers));
      size = std::fmax(size, one[0] - std::min(one[2], 0.0));
      gap = std::fmax(gap, std::max(std::abs(one[0] - two[0]), std::abs(one[2] - two[2])));
    }
  }
  return gap > 1e-6 * size;
}

Layout assumed_layout(const StressArray& array, bool plane, MeshField& field) {
  const std::vector<std::string> orders = orders_for(array.components, plane);
  if (orders.empty()) {
    throw InputError(
        field.place,
        fmt::format(
            "the stress {} has {} components, whose order is not known; name those of one point in "
            "the file's order with components = \"NAME NAME ...\", from xx, yy, zz, xy, yz and xz",
            in_quotes(array.name), array.components));
  }
  const Layout usual = layout_of(orders[0]);
  if (std::any_of(orders.begin() + 1, orders.end(), [&](const std::string& order) {
        return order_matters(array, usual, layout_of(order));
      })) {
    field.warnings.push_back(fmt::format("the file does not give the order of the components of "
                                         "{}, and it changes the result. The order {} was assumed; "
                                         "state yours with components = \"{}\"",
                                         in_quotes(array.name), orders[0],
                                         join(orders, "\" or \"")));
  }
  return usual;
}

} // namespace

std::optional<std::size_t> tensor_slot(const std::string& name) {
  const std::string key = name_key(name);
  constexpr std::array endings{" xx 11 ",       " yy 22 ",       " zz 33 ",
                               " xy yx 12 21 ", " yz zy 23 32 ", " xz zx 13 31 "};
  for (std::size_t slot = 0; slot < endings.size() && key.size() >= 2; ++slot) {
    if (is_among(key.substr(key.size() - 2), endings[slot])) {
      return slot;
    }
  }
  return std::nullopt;
}

void take_stress(const StressArray& array, const Setting& section, bool plane, MeshField& field) {
  Layout layout = layout_of(array.component_names);
  if (const Setting* stated = section.find("components")) {
    layout = stated_layout(*stated, array, plane);
  } else if (!layout.is_whole(plane) || array.components % layout.size != 0) {
    layout = assumed_layout(array, plane, field);
  }
  field.stress.per_cell = array.components / layout.size;
  if (field.stress.per_cell > 1 && field.stress.on_points) {
    throw InputError(field.place,
                     fmt::format("{} has {} components at each node, and only {} are named; name "
                                 "all with components, and - for any other",
                                 in_quotes(array.name), array.components, layout.size));
  }
  field.lacks_zz = layout.places[2] == absent;
  field.stress.values.reserve(field.stress.values.size() + array.values.size() / layout.size * 6);
  for (std::size_t start = 0; start < array.values.size(); start += layout.size) {
    const Tensor tensor = layout.tensor(&array.values[start]);
    field.stress.values.insert(field.stress.values.end(), tensor.begin(), tensor.end());
  }
}

} // namespace fissura
