#include "fissura/input/choose.hpp"
#include "fissura/input/scenario_reader.hpp"
#include "fissura/model/ranges.hpp"
#include "fissura/part/crack_line.hpp"
#include "part_checks.hpp"
#include "vector_reader.hpp"

namespace fissura {

CrackLineCase read_crack_line_case(const Settings& settings) {
  const Setting& root = settings.root;
  CrackLineCase problem{read_weakest_link_case(settings)};
  if (problem.part.field.is_specimen) {
    root.section("field").fail(
        "a standard specimen has no positions; give its crack a stress with uniform or bending");
  }
  if (!root.has("material")) {
    root.fail("a scenario needs its grains, toughness and growth law; add the [material] sections "
              "that `fissura fit toughness` writes");
  }
  const Setting& material = root.section("material");
  const double grain_size = read_microstructure(settings, material).grain_size;
  static_cast<void>(read_toughness(settings, material.section("toughness")));
  const Setting none{.path = "line", .where = root.where};
  const Setting& line = root.has("line") ? root.section("line") : none;
  line.allow({"from", "direction", "normal", "geometry", "aspect", "start", "end", "free_back"});
  problem.place = line.place();
  if (line.has("from")) {
    problem.from = read_position(*line.find("from"));
  }
  if (line.has("direction")) {
    problem.direction = read_direction(*line.find("direction"));
  }
  if (line.has("normal")) {
    problem.normal = read_direction(*line.find("normal"));
  }
  if (problem.direction && problem.normal &&
      std::abs(dot(*problem.direction, *problem.normal)) > most_skew) {
    line.find("normal")->fail("this is not at right angles to the direction; correct one of them");
  }
  if (line.has("geometry")) {
    problem.shape = choose<CrackShape>(line, "geometry");
  }
  if (line.has("aspect") && !takes_aspect(problem.shape.value_or(CrackShape::surface))) {
    line.find("aspect")->fail("this is for a surface crack; remove it");
  }
  problem.aspect = line.number("aspect", crack_aspects, problem.aspect);
  problem.start = line.quantity("start", measures::length, bounds::positive, 10 * grain_size);
  if (line.has("end")) {
    problem.end =
        line.quantity("end", measures::length, {problem.start, Bounds::huge, "above start"});
  }
  problem.has_width = !line.has("free_back") || line.find("free_back")->flag();
  return problem;
}

} // namespace fissura
