#pragma once

#include <deque>
#include <memory>
#include <mutex>
#include <string>

#include "fissura/model/scenario.hpp"

namespace fissura {

class LeapLadder;
struct QuantileTable;

/// The parts of a plan that depend on its material alone, which for a small crack take longest to
/// build. It remembers those of the last few materials. Any thread may use it.
class MaterialMemo {
public:
  /// `unit` follows from the toughness.
  std::shared_ptr<const QuantileTable> quantiles(const Material& material, double unit);
  std::shared_ptr<const LeapLadder> ladder(const Material& material, int fineness);

private:
  template <class Value>
  using Recent = std::deque<std::pair<std::string, std::shared_ptr<const Value>>>;

  template <class Value, class Build>
  std::shared_ptr<const Value> recall(Recent<Value>& recent, const std::string& key, Build build);

  std::mutex mutex_;
  Recent<QuantileTable> quantiles_;
  Recent<LeapLadder> ladders_;
};

} // namespace fissura
