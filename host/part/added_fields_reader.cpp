#include "added_fields_reader.hpp"

#include <algorithm>

#include "fissura/base/format.hpp"
#include "fissura/field/formats/open_field.hpp"
#include "fissura/input/scenario/k_source.hpp"
#include "fissura/input/text.hpp"

namespace fissura {
namespace {

constexpr std::string_view keys_of_history =
    " loads time_unit step_times proof_until repeat repeat_from ";
constexpr std::string_view keys_of_body =
    " volume_factor thickness axisymmetric temperature temperature_unit ";
constexpr std::string_view keys_of_any_format = " stress_unit length_unit volume_factor thickness ";

/// The extension of its first file; empty for a specimen, or a mesh that is held in memory.
std::string extension_in(const Setting& section) {
  const Setting* files = section.find("file");
  if (files == nullptr || files->each().empty()) {
    return {};
  }
  return lower_case(std::filesystem::path(files->each()[0]->text()).extension().string());
}

/// A load's section, with the keys that it takes from the main one.
Setting with_keys_of_main(Setting load, const Setting& main) {
  for (const Setting& own : load.items) {
    if (is_among(own.name, keys_of_history)) {
      own.fail("an added load is one step of one field; choose that with step, and give its "
               "history as factors in [[service]]");
    }
    const Setting* its = main.find(own.name);
    if (is_among(own.name, keys_of_body) && (its == nullptr || its->spelling != own.spelling)) {
      own.fail("the main field settles this for all loads; give it there alone");
    }
  }
  if (main.has("specimen") ? load.has("file") : load.has("specimen")) {
    load.fail("a standard specimen and a file have no points in common; give all loads alike");
  }
  const bool is_alike = !load.has("file") || extension_in(load) == extension_in(main);
  for (const Setting& item : main.items) {
    const bool is_own = is_among(item.name, keys_of_history) || item.name == "step" ||
                        item.name == "step_number" || load.has(item.name);
    if (!is_own && (is_alike || is_among(item.name, keys_of_any_format))) {
      load.items.push_back(item);
    }
  }
  return load;
}

} // namespace

Location read_choice_of_step(const Setting& section, std::optional<double>& step,
                             std::optional<std::uint64_t>& step_number) {
  if (!section.has("step") && !section.has("step_number")) {
    return {};
  }
  const Setting& choice = section.one_of({"step", "step_number"});
  if (choice.name == "step") {
    step = choice.quantity(measures::none, bounds::any);
  } else {
    step_number = choice.count(1, 1000000);
  }
  return choice.place();
}

std::vector<AddedField> read_added_fields(const Settings& settings, const Setting& section) {
  const Setting* loads = section.find("loads");
  if (loads == nullptr) {
    return {};
  }
  constexpr const char* example =
      R"(give each load a name and a field, as in loads.brazing = { file = "brazing.vtu" })";
  if (loads->kind != Setting::Kind::table) {
    loads->fail(example);
  }
  std::vector<AddedField> fields;
  for (const Setting& load : loads->items) {
    if (load.kind != Setting::Kind::table || load.items.empty()) {
      load.fail(example);
    }
    if (fields.size() + 1 == limits::loads) {
      load.fail(
          "past the limit of four loads, with the main one; add up those that share a factor");
    }
    check_name(load, load.name);
    AddedField& field = fields.emplace_back();
    field.name = load.name;
    field.field = open_field_beside(settings, with_keys_of_main(load, section), {"scale"});
    field.scale = load.number("scale", bounds::any, 1);
    read_choice_of_step(load, field.step, field.step_number);
  }
  return fields;
}

std::vector<AddedField> read_added_faces(const Settings& settings, const Setting& section,
                                         const std::vector<AddedField>& of_body) {
  const std::vector<AddedField> found = read_added_fields(settings, section);
  for (const AddedField& load : found) {
    if (std::ranges::count(of_body, load.name, &AddedField::name) == 0) {
      throw InputError(load.field.place, "[field] has no such load; add it there, or remove this");
    }
  }
  std::vector<AddedField> ordered;
  for (const AddedField& load : of_body) {
    const auto own = std::ranges::find(found, load.name, &AddedField::name);
    if (own == found.end()) {
      section.fail("the faces lack the load " + in_quotes(load.name) +
                   "; give its table of faces under loads here too");
    }
    if (own->scale != load.scale) {
      throw InputError(own->field.place,
                       "this load has another scale in [field]; give both the same");
    }
    ordered.push_back(*own);
  }
  return ordered;
}

} // namespace fissura
