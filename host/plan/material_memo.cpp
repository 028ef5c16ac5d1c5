#include "material_memo.hpp"

#include <algorithm>

#include "fissura/model/scenario_json.hpp"
#include "fissura/plan/leap/leap_ladder.hpp"
#include "plan_tables.hpp"

namespace fissura {

/// Two threads that want the same at once both build it, which is no slower than waiting.
template <class Value, class Build>
std::shared_ptr<const Value> MaterialMemo::recall(Recent<Value>& recent, const std::string& key,
                                                  Build build) {
  constexpr std::size_t most_remembered = 24; // A ladder takes up to 3 MB.
  std::unique_lock lock(mutex_);
  if (const auto found = std::ranges::find(recent, key, &Recent<Value>::value_type::first);
      found != recent.end()) {
    return found->second;
  }
  lock.unlock();
  auto built = std::make_shared<const Value>(build());
  lock.lock();
  recent.emplace_front(key, built);
  recent.resize(std::min(recent.size(), most_remembered));
  return built;
}

std::shared_ptr<const QuantileTable> MaterialMemo::quantiles(const Material& material,
                                                             double unit) {
  const Material toughness_alone{.toughness = material.toughness,
                                 .max_deflection = material.max_deflection};
  return recall(quantiles_, material_to_json(toughness_alone),
                [&] { return build_quantile_table(material.toughness_law(), unit); });
}

std::shared_ptr<const LeapLadder> MaterialMemo::ladder(const Material& material, int fineness) {
  return recall(ladders_, std::to_string(fineness) + material_to_json(material),
                [&] { return LeapLadder(material, fineness); });
}

} // namespace fissura
