#include "effective_size.hpp"

#include "fissura/field/one_step.hpp"
#include "flaw_population.hpp"

namespace fissura {

std::vector<double> effective_sizes(const Field& field, WeibullLaw law,
                                    const std::vector<double>& moduli, double usual_modulus) {
  law.modulus = usual_modulus;
  const FlawPopulation flaws(law);
  std::vector<EquivalentStress> stresses;
  stresses.reserve(moduli.size());
  for (const double modulus : moduli) {
    stresses.emplace_back(law.response(), modulus);
  }
  std::vector<PowerSum> sums;
  double peak = 0;
  FieldSink sink = idle_sink();
  sink.begin = [&](Numbering) {
    sums = std::vector<PowerSum>(moduli.begin(), moduli.end());
    peak = 0;
  };
  flaws.prepare(sink, [&](const FieldPoint& point) {
    peak = std::max(peak, point.principal[0]);
    for (std::size_t index = 0; index < sums.size(); ++index) {
      sums[index].add(stresses[index](point.principal), point.volume);
    }
  });
  read_one_step(field, {}, sink);
  std::vector<double> sizes;
  for (std::size_t index = 0; index < sums.size(); ++index) {
    sizes.push_back(sums[index].relative() * std::pow(sums[index].peak() / peak, moduli[index]));
    if (!(sizes.back() > 0)) {
      throw InputError(
          field.place,
          law.on_surface
              ? "no face of this field is in tension; give a specimen, a mesh or a table with areas"
              : "nothing in this field is in tension; check the file");
    }
  }
  return sizes;
}

} // namespace fissura
