#pragma once

#include <optional>
#include <string>
#include <vector>

#include "fissura/analysis/uncertainty.hpp"
#include "part_answers.hpp"

namespace fissura {

/// For each input, the value of each of its keys.
using InputValues = std::vector<std::vector<double>>;

/// Cracks that feel the same inputs. Cracks are independent, so a change of one input needs only
/// the groups that feel it to be read and solved again.
struct CrackGroup {
  std::vector<std::size_t> cracks, inputs;
};

/// Makes the scenario for a draw of the inputs. Both ways throw InputError if there can be none.
class DrawnScenarios {
public:
  DrawnScenarios(const UncertaintyCase& problem, const Scenario& as_written);

  [[nodiscard]] const std::vector<CrackGroup>& groups() const { return groups_; }
  [[nodiscard]] Scenario whole(const InputValues& values) const;
  /// Only the values of the group's inputs are looked at.
  [[nodiscard]] Scenario of_group(std::size_t group, const InputValues& values) const;

private:
  /// A key of one crack, from that crack's table on; or else a key from the root.
  struct PlacedKey {
    std::optional<std::size_t> crack;
    std::string key;
  };

  [[nodiscard]] PlacedKey place(const std::string& key) const;
  void form_groups();
  [[nodiscard]] Scenario read(const CrackGroup& group, const InputValues& values) const;

  const UncertaintyCase& problem_;
  Settings without_cracks_;
  std::vector<const Setting*> cracks_;
  std::vector<std::vector<PlacedKey>> keys_; ///< By input.
  std::vector<std::size_t> namers_;          ///< Cracks that between them name every added load.
  CrackGroup all_;
  std::vector<CrackGroup> groups_;
};

/// The answers for one drawn scenario; after a proof test, for its survivors.
class DrawnPart {
public:
  static constexpr double usual_precision = 0.08;
  /// For differences between nearby draws.
  static constexpr double close_precision = 0.01;

  DrawnPart(Scenario scenario, double risk, std::uint64_t seed, double precision = usual_precision);

  Estimate failure(double time);
  Estimate life() { return answers_.life(); }
  /// Whether the limits on some probability that matters were over 20 % apart.
  [[nodiscard]] bool is_rough() const { return rough_; }

private:
  Scenario scenario_;
  double risk_;
  PartAnswers answers_;
  bool rough_ = false;
};

} // namespace fissura
