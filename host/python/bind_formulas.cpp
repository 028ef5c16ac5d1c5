#include "bind_formulas.hpp"

#include "arrays.hpp"

namespace fissura::python {
namespace {

using Values = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

std::vector<double> values_of(const Values& values) {
  return {values.data(), values.data() + values.size()};
}

/// A copy, since a function may keep its crack.
struct MaterialLaws {
  Material material;
  ToughnessLaw law;
};

/// Either tail of the law of toughness, at each K.
template <double Tails::*Side> nb::object tail_at(const MaterialLaws& laws, const Values& k) {
  std::vector<double> tails = values_of(k);
  for (double& value : tails) {
    value = std::isnan(value) ? value : laws.law.tails(value).*Side;
  }
  return to_array(std::move(tails));
}

nb::dict told_of(const FormulaCrack& crack) {
  const Material& material = crack.material;
  const Growth& growth = material.growth;
  nb::dict told;
  told["grain_size"] = material.grain_size;
  told["grain_lengths"] = std::string(name_of(material.grain_lengths));
  told["correlation_length"] = material.correlation_length;
  told["growth_law"] = std::string(name_of(growth.law));
  told["velocity"] = growth.is_tabulated() ? NAN : growth.velocity;
  told["exponent"] = growth.is_tabulated() ? NAN : growth.exponent;
  told["threshold_ratio"] = growth.threshold_ratio;
  told["_laws"] = MaterialLaws{material, material.toughness_law()};

  nb::dict whole;
  whole["name"] = crack.crack.name;
  whole["edges"] = to_array(crack.edges);
  whole["k"] = to_array(crack.k);
  whole["material"] = told;
  whole["constant_load"] = crack.scenario.service.size() == 1;
  whole["pace"] = crack.scenario.service[0].pace;
  if (crack.crack.sizes) {
    whole["start_probability"] = to_array(crack.solver.grains().starts);
  }
  return whole;
}

} // namespace

std::vector<FormulaChoice> GivenFormulas::choices(const std::vector<SweepAxis>& axes) const {
  std::vector<FormulaChoice> all;
  for (const Given& given : given_) {
    FormulaChoice& choice = all.emplace_back(FormulaChoice{given.name});
    if (given.table) {
      choice.table = read_formula_table(*given.table, given.table->root.need("table", ""), axes);
    } else if (given.function.is_valid()) {
      // By reference, since a copy would need the lock.
      choice.function = [&function = given.function](const FormulaCrack& crack, double time) {
        const nb::gil_scoped_acquire lock;
        return values_of(nb::cast<Values>(function(told_of(crack), time)));
      };
    }
  }
  return all;
}

void bind_formulas(nb::module_& module) {
  nb::class_<MaterialLaws>(module, "MaterialLaws")
      .def("below", tail_at<&Tails::below>)
      .def("above", tail_at<&Tails::above>)
      .def("crossable_ratio", [](const MaterialLaws& laws, double length, double time) {
        return laws.material.growth.crossable_ratio(length, time);
      });
  nb::class_<GivenFormulas>(module, "GivenFormulas")
      .def(nb::init())
      .def("add_built_in", &GivenFormulas::add_built_in)
      .def("add_function", &GivenFormulas::add_function)
      .def("add_table", &GivenFormulas::add_table);
}

} // namespace fissura::python
