// A tip is out of a grain by a time b if it came in by entry(b), from which the shares up to b add
// up to 1. So those that leave between the start of a panel and one of its nodes are those that
// came in between the two entries. With H(b) for the arrivals later than entry(b), that is
//
//   H(start) - H(node),
//
// in which a panel after the entry counts whole, and the one that holds it counts by its
// polynomial. Panels that count whole in both drop out, so that nothing large is subtracted.
//
// As toughness rises, the entry moves back through the panels. A cell is halved until the shares
// are smooth over each part; the toughness at which the entry passes each limit of a panel is then
// a root, and Gauss's rule serves between the roots.

#include "cell_integrals.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include "share_curve.hpp"

namespace fissura {
namespace {

constexpr std::size_t node_count = Panel::nodes;

/// For each node, the polynomial that is 1 there, and 0 at the others and at the panel's start.
/// These are the coefficients of its fall from the panel's end, in the first four powers of the
/// distance back from there.
constexpr Coupling falls_from_end() {
  Coupling falls{};
  for (std::size_t node = 0; node < node_count; ++node) {
    const double own = Panel::places[node];
    std::array<double, node_count + 1> product{1 / own, -1 / own};
    for (std::size_t other = 0; other < node_count; ++other) {
      if (other == node) {
        continue;
      }
      const double apart = own - Panel::places[other];
      for (std::size_t power = node_count + 1; power-- > 0;) {
        const double lower = power > 0 ? product[power - 1] : 0;
        product[power] = (product[power] * (1 - Panel::places[other]) - lower) / apart;
      }
    }
    for (std::size_t power = 0; power < node_count; ++power) {
      falls[power * node_count + node] = -product[power + 1];
    }
  }
  return falls;
}

/// From a coupling by powers of the distance back to one by nodes.
Coupling by_nodes(const Coupling& by_powers) {
  static constexpr Coupling falls = falls_from_end();
  Coupling found{};
  for (std::size_t target = 0; target < node_count; ++target) {
    for (std::size_t power = 0; power < node_count; ++power) {
#pragma omp simd
      for (std::size_t node = 0; node < node_count; ++node) {
        found[target * node_count + node] +=
            by_powers[target * node_count + power] * falls[power * node_count + node];
      }
    }
  }
  return found;
}

/// The integrals over toughness of the powers of the distance back, plain and times u.
struct PowerIntegrals {
  std::array<double, node_count> by_mass{}, by_slope{};

  void add(double back, double weight, double u) {
    double power = weight;
    for (std::size_t index = 0; index < node_count; ++index) {
      power *= back;
      by_mass[index] += power;
      by_slope[index] += power * u;
    }
  }
};

/// A part of a cell: in toughness, and in u.
struct CellPart {
  double low, high;
  double from, to;

  [[nodiscard]] double toughness_at(double place) const {
    return low + (high - low) * (place + 1) / 2;
  }
  [[nodiscard]] double u_at(double place) const { return from + (to - from) * (place + 1) / 2; }
  [[nodiscard]] double share_of_cell() const { return (to - from) / 2; }
};

class CellIntegrator {
public:
  CellIntegrator(const PanelLoads& loads, const CellPrecision& precision)
      : loads_(loads), precision_(precision), sums_(loads.grid().panels.size()) {}

  CellIntegrals integrate(double low, double high) {
    for (target_ = 0; target_ < sums_.size(); ++target_) {
      first_source_ = target_ + 1;
      add_part({high - low < 2 * nudge * high ? high : low, high, -1, 1});
      for (std::size_t source = first_source_; source <= target_; ++source) {
        CellCoupling& sum = sums_[source];
        if (sum.by_mass != Coupling{}) {
          found_.couplings.push_back(
              {target_, source, by_nodes(sum.by_mass), by_nodes(sum.by_slope)});
        }
        sum = {};
      }
    }
    return std::move(found_);
  }

private:
  /// Relative. It takes a toughness clear of a jump.
  static constexpr double nudge = 1e-13;
  /// A smaller share moves the entry by too little to subtract. Its effect is in proportion to it,
  /// so it is raised to this, and the result lowered again.
  static constexpr double least_share = 1e-6;

  /// A panel before the target, with the shares from the target's start back to its two ends.
  struct Source {
    std::size_t panel;
    ShareCurve to_end, to_start;
  };

  /// Whether small shares must keep their digits, as they must for the survivors of a test.
  [[nodiscard]] bool is_after_test() const {
    return loads_.grid().tested > 0 && target_ >= loads_.grid().tested;
  }

  void add_part(const CellPart& part) {
    const std::array points{&shares_at(part.low), &shares_at(part.toughness_at(0)),
                            &shares_at(part.high)};
    const double most = points[0]->of(target_);
    if (most < (is_after_test() ? negligible_after_test : negligible)) {
      return;
    }
    const ShareCurve own({most, points[1]->of(target_), points[2]->of(target_)});
    if (const std::optional<double> jump = jump_within(part, target_, Panel::places)) {
      return split_at(part, *jump);
    }
    if (is_rough(part, own.roughness() * importance(most, points[2]->of(target_), target_))) {
      return halve(part);
    }
    const double raised = std::max(least_share / most, 1.0);
    if (find_sources(part, points, most * raised)) {
      find_own(part, own, raised);
      add_sources(part, 1 / raised);
    }
  }

  PanelShares& shares_at(double toughness) {
    return shares_.try_emplace(toughness, loads_, toughness).first->second;
  }

  /// A toughness at which a grain begins to break at once in a panel, or stops growing in it.
  template <class Places>
  [[nodiscard]] std::optional<double> jump_within(const CellPart& part, std::size_t panel,
                                                  const Places& places) const {
    const auto holds = [&](double toughness) {
      return part.low < part.high && part.low <= toughness && toughness <= part.high;
    };
    for (const double toughness : {loads_.k(panel, 0), loads_.arresting(panel)}) {
      if (holds(toughness)) {
        return toughness;
      }
    }
    for (const double place : places) {
      if (loads_.ramps(panel) && holds(loads_.k(panel, place))) {
        return loads_.k(panel, place);
      }
    }
    return std::nullopt;
  }

  void split_at(const CellPart& part, double jump) {
    const double u = part.u_at(2 * (jump - part.low) / (part.high - part.low) - 1);
    if (jump * (1 - nudge) > part.low) {
      add_part({part.low, jump * (1 - nudge), part.from, u});
    }
    if (jump * (1 + nudge) < part.high) {
      add_part({jump * (1 + nudge), part.high, u, part.to});
    }
  }

  void halve(const CellPart& part) {
    add_part({part.low, part.toughness_at(0), part.from, part.u_at(0)});
    add_part({part.toughness_at(0), part.high, part.u_at(0), part.to});
  }

  /// How much it matters, from 0 to 1, that a share between these is right. A large one is a short
  /// time, which matters only by the number of grains, or where the end of a test catches a tip.
  [[nodiscard]] double importance(double most, double least, std::size_t panel) const {
    constexpr double telling_share = 1e-2;
    if (is_after_test() && (panel < loads_.grid().tested || most < 1)) {
      return panel == target_ ? 1 : std::min(most, 1.0);
    }
    const double if_small = panel == target_ ? most / telling_share : most;
    return std::min({if_small, precision_.grains / least, 1.0});
  }

  /// A narrow part may be rough, since it holds little.
  [[nodiscard]] bool is_rough(const CellPart& part, double roughness) const {
    constexpr double smooth_at_level_1 = 0.05;
    constexpr double narrow = 0.02;
    return roughness * std::min(part.share_of_cell() / narrow, 1.0) * precision_.level >
           smooth_at_level_1;
  }

  /// Lists the earlier panels in which an entry may lie; `most` is the target's own largest share.
  /// If they are not smooth it does the part in halves instead, and says false.
  bool find_sources(const CellPart& part, const std::array<PanelShares*, 3>& points, double most) {
    sources_.clear();
    ShareCurve::Values behind{};
    for (std::size_t panel = target_; panel-- > 0 && behind[2] < 1;) {
      const ShareCurve::Values through{behind[0] + points[0]->of(panel),
                                       behind[1] + points[1]->of(panel),
                                       behind[2] + points[2]->of(panel)};
      if (most + through[0] >= 1) {
        if (const std::optional<double> jump = jump_within(part, panel, std::array{1.0})) {
          split_at(part, *jump);
          return false;
        }
        const ShareCurve to_end = sources_.empty() ? ShareCurve(behind) : sources_.back().to_start;
        const ShareCurve to_start = through == behind ? to_end : ShareCurve(through);
        if (is_rough(part, to_start.roughness() * importance(through[0], through[2], panel)) ||
            is_rough(part, to_end.roughness() * importance(behind[0], behind[2], panel))) {
          halve(part);
          return false;
        }
        sources_.push_back({panel, to_end, to_start});
      }
      behind = through;
    }
    return true;
  }

  /// The shares from the target's start to each of its nodes.
  void find_own(const CellPart& part, const ShareCurve& whole, double raised) {
    for (std::size_t node = 0; node < node_count; ++node) {
      const double place = Panel::places[node];
      if (!loads_.ramps(target_) || place == 1) {
        own_[node] = whole.times(place * raised);
        continue;
      }
      own_[node] = ShareCurve({loads_.share_of_ramp(target_, place, part.low),
                               loads_.share_of_ramp(target_, place, part.toughness_at(0)),
                               loads_.share_of_ramp(target_, place, part.high)})
                       .times(raised);
    }
  }

  /// What a panel adds to H, if the entry lies in it from one place in the part to another, and
  /// before it beyond that.
  template <class Back>
  PowerIntegrals later_arrivals(const CellPart& part, double from, double to, const Back& back) {
    constexpr std::array gauss_places{0.1127016653792583, 0.5, 0.8872983346207417};
    constexpr std::array gauss_weights{5.0 / 18, 8.0 / 18, 5.0 / 18};
    const double per_place = part.share_of_cell() / 2;
    PowerIntegrals sum;
    for (std::size_t point = 0; point < gauss_places.size() && to > from; ++point) {
      const double place = from + (to - from) * gauss_places[point];
      sum.add(back(place), per_place * (to - from) * gauss_weights[point], part.u_at(place));
      ++found_.evaluations;
    }
    sum.add(1, per_place * (1 - to), part.u_at((to + 1) / 2));
    return sum;
  }

  /// How far back from a place in a panel lies the entry of a tip that must cross `left` of its
  /// grain in it. The panel crosses `whole` up to there.
  [[nodiscard]] double span_back(std::size_t panel, double place, double left, double whole,
                                 double toughness) const {
    if (left <= 0) {
      return 0;
    }
    if (loads_.ramps(panel)) {
      return loads_.span_back(panel, place, left, toughness);
    }
    return whole > left ? place * left / whole : place;
  }

  void add_to_sum(std::size_t source, std::size_t node, const PowerIntegrals& at_start,
                  const PowerIntegrals& at_node, double lowered) {
    CellCoupling& sum = sums_[source];
#pragma omp simd
    for (std::size_t power = 0; power < node_count; ++power) {
      const std::size_t index = node * node_count + power;
      sum.by_mass[index] += (at_start.by_mass[power] - at_node.by_mass[power]) * lowered;
      sum.by_slope[index] += (at_start.by_slope[power] - at_node.by_slope[power]) * lowered;
    }
    first_source_ = std::min(first_source_, source);
  }

  /// `entered` is the place up to which the entry lies in a later panel, and moves on.
  PowerIntegrals later_arrivals_in(const Source& source, const CellPart& part,
                                   const ShareCurve& own, double& entered) {
    const double from = entered;
    entered = from == 1 ? 1 : std::max(place_of_whole(own, source.to_start), from);
    return later_arrivals(part, from, entered, [&](double place) {
      const double to_end = source.to_end.at(place);
      return span_back(source.panel, 1, 1 - own.at(place) - to_end,
                       source.to_start.at(place) - to_end, part.toughness_at(place));
    });
  }

  void add_sources(const CellPart& part, double lowered) {
    const ShareCurve none;
    const PowerIntegrals whole = later_arrivals(part, -1, -1, [](double) { return 1.0; });
    std::array<double, node_count> entered{};
    for (std::size_t node = 0; node < node_count; ++node) {
      const double own_place = Panel::places[node];
      entered[node] = place_of_whole(own_[node], none);
      const PowerIntegrals at_node = later_arrivals(part, -1, entered[node], [&](double place) {
        return 1 - own_place +
               span_back(target_, own_place, 1, own_[node].at(place), part.toughness_at(place));
      });
      add_to_sum(target_, node, whole, at_node, lowered);
    }
    double entered_at_start = -1;
    for (const Source& source : sources_) {
      const PowerIntegrals at_start = later_arrivals_in(source, part, none, entered_at_start);
      for (std::size_t node = 0; node < node_count; ++node) {
        add_to_sum(source.panel, node, at_start,
                   later_arrivals_in(source, part, own_[node], entered[node]), lowered);
      }
    }
  }

  static constexpr double negligible = 1e-9; ///< As a share of a grain.
  static constexpr double negligible_after_test = 1e-30;

  const PanelLoads& loads_;
  CellPrecision precision_;
  std::map<double, PanelShares> shares_; ///< By toughness. All targets halve a cell alike.
  std::size_t target_ = 0;
  std::array<ShareCurve, node_count> own_;
  std::vector<Source> sources_;    ///< From the latest back.
  std::vector<CellCoupling> sums_; ///< For the target, by source, and by powers.
  std::size_t first_source_ = 0;
  CellIntegrals found_;
};

} // namespace

CellIntegrals integrate_cell(const PanelLoads& loads, double low, double high,
                             const CellPrecision& precision) {
  return CellIntegrator(loads, precision).integrate(low, high);
}

} // namespace fissura
