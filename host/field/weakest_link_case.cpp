#include <algorithm>

#include "fissura/field/weakest_link.hpp"

namespace fissura {
namespace {

constexpr Bounds moduli{0.5, 1000, "from 0.5 to 1,000"};

WeibullLaw read_law(const Setting& section) {
  section.allow({"modulus", "scale", "reference_volume", "threshold", "criterion", "poisson_ratio",
                 "terms", "measured", "target_probability"});
  WeibullLaw law;
  if (const Setting& shape = section.one_of({"modulus", "terms"}); shape.name == "modulus") {
    law.terms.push_back({1, shape.quantity(measures::none, moduli)});
  } else {
    for (const Setting* term : shape.each()) {
      term->allow({"coefficient", "exponent"});
      law.terms.push_back(
          {term->number("coefficient", bounds::positive), term->number("exponent", moduli)});
    }
    if (law.terms.empty()) {
      shape.fail("write at least one, like [{ coefficient = 1, exponent = 10 }]");
    }
  }
  law.modulus = std::ranges::max(law.terms, {}, &FlawTerm::exponent).exponent;
  law.reference_volume = section.quantity("reference_volume", measures::volume, bounds::positive);
  law.threshold = section.quantity("threshold", measures::stress, bounds::not_negative, 0);
  law.criterion = static_cast<Criterion>(
      section.choice("criterion", {criterion_names.begin(), criterion_names.end()}, 0));
  law.poisson_ratio =
      section.number("poisson_ratio", {-0.999, 0.5, "from -1 to 0.5"},
                     law.criterion == Criterion::damage ? std::nullopt : std::optional(0.0));
  return law;
}

MeasuredStrength read_measured(const Settings& settings, const Setting& section) {
  static_cast<void>(section.need("specimen", "\"four-point\""));
  const double strength = section.quantity("stress", measures::stress, bounds::positive);
  return {open_field(settings, section), strength, section.find("stress")->place()};
}

Singularity read_singularity(const Setting& section, const WeibullLaw& law) {
  section.allow(
      {"exponent", "stress", "angular_integral", "front_length", "inner_radius", "outer_radius"});
  if (law.threshold > 0 || law.terms.size() > 1) {
    section.fail(
        "the ring formulas hold for one modulus and no threshold; remove the section, or those");
  }
  const double outer = section.quantity("outer_radius", measures::length, bounds::positive);
  return {
      section.number("exponent", {0, 1, "from 0 to 1"}),
      section.quantity("stress", measures::stress, bounds::positive),
      section.number("angular_integral", bounds::positive),
      section.quantity("front_length", measures::length, bounds::positive),
      section.quantity("inner_radius", measures::length, {0, outer, "from 0 to outer_radius"}, 0),
      outer};
}

} // namespace

WeakestLinkCase read_weakest_link_case(const Settings& settings) {
  const Setting& root = settings.root;
  root.allow({"title", "field", "weibull", "singularity", "beremin", "mesh"});
  const Setting& weibull = root.section("weibull");
  WeakestLinkCase problem{read_law(weibull)};
  if (const Setting& scale = weibull.one_of({"scale", "measured"}); scale.name == "scale") {
    problem.law.scale = scale.quantity(measures::stress, bounds::positive);
  } else {
    problem.measured = read_measured(settings, scale);
  }
  problem.target_probability =
      weibull.number("target_probability", bounds::fraction, problem.target_probability);
  if (root.has("singularity")) {
    problem.singularity = read_singularity(root.section("singularity"), problem.law);
  }
  const Setting& field = root.section("field");
  problem.field = open_field(settings, field);
  if (field.has("step") || field.has("step_number")) {
    const Setting& step = field.one_of({"step", "step_number"});
    problem.step_place = step.place();
    if (step.name == "step") {
      problem.step = step.quantity(measures::none, bounds::any);
    } else {
      problem.step_number = step.count(1, 1000000);
    }
  }
  return problem;
}

WeakestLink weakest_link(const Settings& settings, ElementDetail detail) {
  return assess(read_weakest_link_case(settings), detail);
}

} // namespace fissura
