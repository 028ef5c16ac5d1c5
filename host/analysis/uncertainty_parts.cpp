#include "uncertainty_parts.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include <fmt/core.h>

#include "fissura/base/format.hpp"
#include "fissura/input/scenario_reader.hpp"
#include "fissura/input/text.hpp"
#include "part.hpp"

namespace fissura {
namespace {

std::vector<std::size_t> first_indices(std::size_t count) {
  std::vector<std::size_t> indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

void set_within(Setting& table, const std::string& assignment) {
  Settings alone{std::move(table)};
  alone.set(assignment);
  table = std::move(alone.root);
}

void keep_first_cracks(Scenario& scenario, std::size_t count) {
  scenario.cracks.resize(count);
  std::set<std::string> loads;
  for (const Crack& crack : scenario.cracks) {
    for (const AddedLoad& load : crack.loads) {
      loads.insert(load.name);
    }
  }
  for (ServiceStep& step : scenario.service) {
    std::erase_if(step.factors, [&](const LoadFactor& own) { return !loads.contains(own.load); });
  }
}

} // namespace

DrawnScenarios::DrawnScenarios(const UncertaintyCase& problem, const Scenario& as_written)
    : problem_(problem), without_cracks_(problem.settings),
      cracks_(problem.settings.root.find("crack")->each()), all_{first_indices(cracks_.size()),
                                                                 first_indices(
                                                                     problem.inputs.size())} {
  std::erase_if(without_cracks_.root.items, [](const Setting& section) {
    return section.name == "crack" || section.name == "uncertainty";
  });
  std::set<std::string> loads;
  for (const std::size_t crack : all_.cracks) {
    const std::size_t before = loads.size();
    for (const AddedLoad& load : as_written.cracks[crack].loads) {
      loads.insert(load.name);
    }
    if (loads.size() > before) {
      namers_.push_back(crack);
    }
  }
  for (const UncertainInput& input : problem.inputs) {
    std::ranges::transform(input.keys, std::back_inserter(keys_.emplace_back()),
                           [&](const std::string& key) { return place(key); });
  }
  form_groups();
}

/// As for `--set`, but a name may hold any sign, since the names are known.
DrawnScenarios::PlacedKey DrawnScenarios::place(const std::string& key) const {
  constexpr std::string_view list = "crack.";
  if (!key.starts_with(list)) {
    return {{}, key};
  }
  const std::string rest = key.substr(list.size());
  PlacedKey named{{}, key};
  for (const std::size_t crack : all_.cracks) {
    const Setting* name = cracks_[crack]->find("name");
    if (name != nullptr && rest.starts_with(name->spelling + ".") &&
        rest.size() - name->spelling.size() <= named.key.size()) {
      named = {crack, rest.substr(name->spelling.size() + 1)};
    }
  }
  const std::size_t dot = rest.find('.');
  const std::optional<std::uint64_t> number = parse_count(rest.substr(0, dot));
  if (!named.crack && dot != std::string::npos && number >= 1U && number <= cracks_.size()) {
    return {number.value_or(1) - 1, rest.substr(dot + 1)};
  }
  return named;
}

void DrawnScenarios::form_groups() {
  std::vector<std::vector<std::size_t>> felt(cracks_.size());
  for (const std::size_t input : all_.inputs) {
    for (const std::size_t crack : all_.cracks) {
      const auto reaches = [&](const PlacedKey& key) { return key.crack.value_or(crack) == crack; };
      if (std::ranges::any_of(keys_[input], reaches)) {
        felt[crack].push_back(input);
      }
    }
  }
  std::map<std::vector<std::size_t>, std::vector<std::size_t>> cracks_by_inputs;
  for (const std::size_t crack : all_.cracks) {
    cracks_by_inputs[felt[crack]].push_back(crack);
  }
  for (const auto& [inputs, cracks] : cracks_by_inputs) {
    groups_.push_back({cracks, inputs});
  }
}

Scenario DrawnScenarios::whole(const InputValues& values) const { return read(all_, values); }

Scenario DrawnScenarios::of_group(std::size_t group, const InputValues& values) const {
  return read(groups_[group], values);
}

Scenario DrawnScenarios::read(const CrackGroup& group, const InputValues& values) const try {
  // The service is read in the light of all the loads, so their cracks are dropped only afterwards.
  std::vector<std::size_t> listed = group.cracks;
  std::ranges::set_difference(namers_, group.cracks, std::back_inserter(listed));
  Settings settings = without_cracks_;
  settings.log = std::make_shared<ReadingLog>();
  const std::size_t list = settings.root.items.size();
  settings.root.items.push_back({.kind = Setting::Kind::list, .name = "crack", .path = "crack"});
  for (const std::size_t crack : listed) {
    settings.root.items[list].items.push_back(*cracks_[crack]);
  }
  for (const std::size_t input : group.inputs) {
    for (std::size_t index = 0; index < keys_[input].size(); ++index) {
      const auto& [crack, key] = keys_[input][index];
      const std::string assignment = fmt::format("{}={:.12g} {}", key, values[input][index],
                                                 problem_.inputs[input].units[index]);
      if (!crack) {
        settings.set(assignment);
      } else if (const auto found = std::ranges::find(listed, *crack); found != listed.end()) {
        const auto position = static_cast<std::size_t>(found - listed.begin());
        set_within(settings.root.items[list].items[position], assignment);
      }
    }
  }
  Scenario scenario = read_scenario(settings);
  keep_first_cracks(scenario, group.cracks.size());
  return scenario;
} catch (const InputError& error) {
  throw InputError(
      problem_.settings.root.section("uncertainty").where,
      fmt::format("a draw makes a scenario that cannot be read; check the keys and units of "
                  "[uncertainty], and keep each law within range, as with min and max. {}",
                  replace_all(error.what(), "--set ", "")));
}

DrawnPart::DrawnPart(Scenario scenario, double risk, std::uint64_t seed, double precision)
    : scenario_(std::move(scenario)), risk_(risk),
      answers_(scenario_, risk, last_proof_end(scenario_), precision, seed) {}

Estimate DrawnPart::failure(double time) {
  const Estimate found = answers_.failure(time);
  const auto [low, high] = found.interval;
  rough_ = rough_ || (high > 1.2 * low && high > 1e-2 * risk_);
  return found;
}

} // namespace fissura
