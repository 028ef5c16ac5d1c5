#include "slices.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "fissura/physics/swarm/aim.hpp"
#include "toughness_curve.hpp"

namespace fissura::swarm {
namespace {

/// The odds between which a grain is neither quick nor out of the question, for so many grains.
struct Zone {
  double low, high;
  double grains;
};

/// A time at which a tip may come to a grain, and how much it counts.
struct Arrival {
  Moment moment;
  double weight;
};

std::vector<Arrival> typical_arrivals(const SwarmCrack& crack, const SwarmTables& tables) {
  constexpr double weight_of_late = 0.1;
  std::vector<Arrival> arrivals{{{}, 1}};
  if (tables.has_test) {
    arrivals.push_back({{tables.opens.row + 1}, 1});
  }
  for (const double share : {0.5, 0.95}) {
    const Moment moment = crack.moment_at(tables.phases[1].start + share * tables.phases[1].length);
    if (!is_after(tables.history, moment, tables.closes)) {
      arrivals.push_back({moment, weight_of_late});
    }
  }
  return arrivals;
}

std::vector<Zone> find_zones(const SwarmCrack& crack, const SwarmTables& tables,
                             std::int64_t& work) {
  constexpr double most_stations = 40;
  constexpr double widest_zone = 25;
  const Grains& grains = crack.grains();
  const auto count = static_cast<double>(grains.count());
  const double stations = std::min(count, most_stations);
  std::vector<std::pair<double, double>> places{
      {static_cast<double>(std::ranges::min_element(grains.k) - grains.k.begin()), 1}};
  for (int station = 0; station < stations; ++station) {
    places.emplace_back(std::floor((station + 0.5) * count / stations), count / stations);
  }
  std::vector<Zone> zones;
  for (const Arrival& arrival : typical_arrivals(crack, tables)) {
    for (const auto& [edge, weight] : places) {
      Grain grain = typical_grain(tables, edge, std::min(edge + 1, tables.end));
      const double own_length = grain.length;
      const auto limit_for = [&](double length) {
        grain.length = length;
        return LimitSearch(tables, grain, arrival.moment).next(tables.closes, work);
      };
      // A Poisson grain may be short, and the zone reaches a little past its limit.
      const double high =
          limit_for(has_poisson_grains(tables) ? own_length / 10 : own_length) + 0.3;
      if (high > lowest_odds + 1) {
        const double low = std::max({limit_for(30 * count), std::min(limit_for(3 * count), 0.0) - 5,
                                     std::min(high, 0.0) - widest_zone});
        zones.push_back({low - 0.3, high, weight * arrival.weight});
      }
    }
  }
  return zones;
}

/// A slice that holds the limit of some grains adds variance in proportion to its width and to the
/// chance that they are tougher, so the best density of cuts is the root of that. It is lowered
/// where so many grains could not all be that weak, and raised in the bulk, where alike grains are
/// tilted.
double density_of_cuts(const std::vector<Zone>& zones, double odds) {
  constexpr double log_of_rare = 30;
  constexpr double bulk = 1.6;
  double grains = 0;
  for (const Zone& zone : zones) {
    grains += odds >= zone.low && odds <= zone.high ? zone.grains : 0;
  }
  const double below = chance_below(odds);
  const double above = chance_below(-odds);
  const double rarity = 1 - grains * std::log(below) / log_of_rare;
  return std::sqrt(grains * above) / (rarity * rarity) +
         bulk * std::sqrt(std::min(grains, 1.0) * below * above);
}

std::vector<double> place_cuts(const std::vector<Zone>& zones, double grains, int count) {
  constexpr int steps = 1000;
  constexpr double even_share = 0.15;
  const double rarest = std::log(100 * (grains + 10));
  double low = rarest - 1;
  double high = lowest_odds;
  for (const Zone& zone : zones) {
    low = std::max(std::min(low, zone.low), lowest_odds + 1);
    high = std::min(std::max(high, zone.high + 1), rarest);
  }
  high = std::max(high, low + 1);
  std::vector<double> densities(steps);
  for (int step = 0; step < steps; ++step) {
    densities[step] = density_of_cuts(zones, std::lerp(low, high, (step + 0.5) / steps));
  }
  const double total = std::reduce(densities.begin(), densities.end()) + 1 / boundless;
  std::vector<double> cuts{low};
  double due = 0;
  for (int step = 0; step + 1 < steps; ++step) {
    due += count * ((1 - even_share) * densities[step] / total + even_share / steps);
    if (due >= 1) {
      cuts.push_back(std::lerp(low, high, (step + 1.0) / steps));
      due -= std::floor(due);
    }
  }
  cuts.push_back(high);
  // A few in the bulk, in case the zones have missed a short stretch of the path.
  for (double odds = -3; odds < rarest - 2; odds += 1.5) {
    if (std::ranges::none_of(cuts, [&](double cut) { return std::abs(cut - odds) < 0.5; })) {
      cuts.push_back(odds);
    }
  }
  return cuts;
}

std::int32_t piece_at(const Table<Piece>& curve, double odds) {
  return last_where(curve.size, [&](std::int32_t at) { return curve[at].start <= odds; });
}

/// A cut within an atom would tell nothing, so it is moved to both its ends.
std::vector<double> clear_of_atoms(const Table<Piece>& curve, const std::vector<double>& cuts) {
  std::vector<double> odds{lowest_odds, highest_odds};
  constexpr std::int32_t few_pieces = 24; // A short list gets a slice for each value.
  for (std::int32_t piece = 0; piece < curve.size && curve.size <= few_pieces; ++piece) {
    odds.push_back(curve[piece].start);
  }
  for (const double cut : cuts) {
    const std::int32_t place = piece_at(curve, cut);
    if (curve[place].c1 == 0 && curve[place].c2 == 0 && place + 1 < curve.size) {
      odds.insert(odds.end(), {curve[place].start, curve[place + 1].start});
    } else {
      odds.push_back(cut);
    }
  }
  std::ranges::sort(odds);
  odds.erase(std::unique(odds.begin(), odds.end()), odds.end());
  return odds;
}

} // namespace

Grain typical_grain(const SwarmTables& tables, double from, double to) {
  return has_poisson_grains(tables) ? grain_between(tables, from, to)
                                    : regular_grain(tables, static_cast<std::int32_t>(from));
}

Slices cut_slices(const SwarmCrack& crack, const SwarmTables& tables, int count,
                  std::int64_t& work) {
  const Table<Piece>& curve = tables.toughness;
  Slices cut{.odds = clear_of_atoms(
                 curve, place_cuts(find_zones(crack, tables, work), tables.end, count))};
  for (std::size_t index = 0; index + 1 < cut.odds.size(); ++index) {
    const double low = cut.odds[index];
    const double high = cut.odds[index + 1];
    const std::int32_t first = piece_at(curve, low);
    const std::int32_t last = piece_at(curve, std::nextafter(high, low));
    const Slice slice{chance_below(low), chance_below(-high), chance_between(low, high), first,
                      last - first + 1};
    cut.slices.push_back(slice);
    cut.middles.push_back(
        curve_at(curve, std::log((slice.below + slice.mass / 2) / (slice.above + slice.mass / 2))));
  }
  return cut;
}

} // namespace fissura::swarm
