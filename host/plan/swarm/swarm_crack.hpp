#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "fissura/model/load_history.hpp"
#include "fissura/physics/swarm/swarm_tables.hpp"

namespace fissura::swarm {

class SwarmHistory;

/// The tables that the cracks of a scenario share, which must outlive this.
class SwarmScenario {
public:
  explicit SwarmScenario(const Scenario& scenario);
  SwarmScenario(const SwarmScenario&) = delete;
  SwarmScenario& operator=(const SwarmScenario&) = delete;
  ~SwarmScenario();

  [[nodiscard]] const Scenario& scenario() const { return scenario_; }
  [[nodiscard]] const LoadHistory& history() const { return history_; }
  [[nodiscard]] bool has_atoms() const { return has_atoms_; }
  /// Toughness against its odds, as a guide takes it.
  [[nodiscard]] const std::vector<Piece>& spread_toughness() const { return spread_toughness_; }
  /// With the material and the history filled in. It may be called from any thread.
  [[nodiscard]] SwarmTables tables_for(const Crack& crack) const;

private:
  void tabulate_growth();

  const Scenario& scenario_;
  LoadHistory history_;
  bool has_atoms_ = false;
  GrowthTables growth_;
  std::vector<Piece> toughness_, spread_toughness_, log_speeds_, log_integrals_;
  mutable std::mutex mutex_;
  /// By the names of a crack's added loads. Each is made when it is first needed.
  mutable std::map<std::vector<std::string>, std::unique_ptr<SwarmHistory>> histories_;
};

/// A failure is counted if it comes by `closes`, and after the proof test that ends at `opens`.
struct Window {
  std::optional<double> opens;
  double closes = infinity;
};

/// One crack's tables, but for those that depend on the window.
class SwarmCrack {
public:
  SwarmCrack(const SwarmScenario& shared, std::size_t crack);
  SwarmCrack(const SwarmCrack&) = delete;
  SwarmCrack& operator=(const SwarmCrack&) = delete;

  [[nodiscard]] const SwarmScenario& shared() const { return shared_; }
  [[nodiscard]] const Grains& grains() const { return grains_; }
  /// With the window filled in too, but no guide.
  [[nodiscard]] SwarmTables tables_for(const Window& window) const;
  [[nodiscard]] Moment moment_at(double time) const;
  /// Whether it is proved that no crack fails within the window: even grains of the least toughness
  /// would take too long, or could not move after the test.
  [[nodiscard]] bool cannot_fail(const Window& window) const;

private:
  [[nodiscard]] std::optional<Loads> harshest_terms(std::size_t grain) const;
  [[nodiscard]] bool is_still_after_test(const SwarmTables& tables, double weakest) const;

  const SwarmScenario& shared_;
  const Crack& crack_;
  Grains grains_;
  std::vector<Loads> terms_;
  std::vector<PathPiece> path_;
  std::vector<LoadValues> path_terms_;
  SwarmTables tables_;
};

} // namespace fissura::swarm
