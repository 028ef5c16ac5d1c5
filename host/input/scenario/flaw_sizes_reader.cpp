#include "flaw_sizes_reader.hpp"

#include "distribution_reader.hpp"
#include "fissura/model/ranges.hpp"

namespace fissura {
namespace {

ColumnRequest size_column(const Bounds& range) {
  return {"size",
          measures::length,
          {"size", "flawsize", "initialsize", "length", "cracklength", "depth", "a", "a0", "value",
           "taille"},
          range};
}

double size_key(const Setting& section, std::string_view key) {
  return section.quantity(key, measures::length, bounds::positive);
}

double least_size(const Setting& section) {
  return section.quantity("min", measures::length, bounds::not_negative, 0);
}

void read_sizes(const Settings& /*settings*/, const Setting& section, LognormalSizes& law) {
  section.allow({"distribution", "median", "sigma", "min"});
  law = {size_key(section, "median"), section.number("sigma", lognormal_sigmas),
         least_size(section)};
}

void read_sizes(const Settings& /*settings*/, const Setting& section, WeibullSizes& law) {
  section.allow({"distribution", "modulus", "scale", "min"});
  law = {section.number("modulus", toughness_moduli), size_key(section, "scale"),
         least_size(section)};
}

void read_sizes(const Settings& /*settings*/, const Setting& section, ParetoSizes& law) {
  section.allow({"distribution", "exponent", "min"});
  law = {section.number("exponent", pareto_exponents), size_key(section, "min")};
}

void read_sizes(const Settings& /*settings*/, const Setting& section, UniformSizes& law) {
  section.allow({"distribution", "min", "max"});
  law = {section.quantity("min", measures::length, bounds::not_negative), size_key(section, "max")};
  if (law.max <= law.min) {
    section.find("max")->fail("this is not above min; raise it, or give start as one length");
  }
}

void read_sizes(const Settings& settings, const Setting& section, SampledSizes& law) {
  law = {read_samples(settings, section, size_column(bounds::positive))};
}

void read_sizes(const Settings& settings, const Setting& section, TabulatedSizes& law) {
  Curve cdf = read_cdf(settings, section, size_column(bounds::not_negative));
  law = {std::move(cdf.x), std::move(cdf.y)};
}

} // namespace

FlawSizes read_flaw_sizes(const Settings& settings, const Setting& written) {
  const Setting section = with_keys_of_file(written);
  if (!section.has("distribution")) {
    section.allow(
        {"distribution", "median", "sigma", "min", "max", "modulus", "scale", "exponent", "file"});
  }
  FlawSizes sizes = choose_distribution(section, blank_flaw_sizes());
  std::visit([&](auto& law) { read_sizes(settings, section, law); }, sizes);
  return sizes;
}

} // namespace fissura
