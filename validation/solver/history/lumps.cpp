// With atoms, each sequence of grains ends at a time of its own, and survivors that fail are those
// whose sequence ends just after the test would have. The chain smooths over those times, and no
// level shows what that costs. The truth is a sum over the sequences that happen to fall in the
// window, and scatters about the smooth value P as a Poisson sum does: its variance is P times the
// mean probability of a sequence.

#include "lumps.hpp"

#include <algorithm>
#include <cmath>

#include "fissura/base/progress.hpp"
#include "load_spectrum.hpp"

namespace fissura {
namespace {

/// The chances of a grain's toughness, given that it can be crossed.
struct GrainLumps {
  double quick;        ///< Too quick for its time to tell, and so all one lump.
  double slow_squares; ///< The sum of the squares of the other atoms.
};

GrainLumps lumps_of(const Chain& chain, std::size_t place, double resolution) {
  constexpr int bins_per_octave = 4;
  const Timeline& timeline = chain.timed.timeline;
  const LoadSpectrum test(chain.timed, std::span(timeline.blocks).first(timeline.tested),
                          chain.mixes.terms(place), {bins_per_octave});
  const double length = chain.problem.grains.length(chain.mixes.live()[place]);
  const double quickest = test.toughest(length / resolution);
  const double toughest = chain.mixes.toughest(place);
  const double crossable = chain.problem.tails(toughest).below;
  GrainLumps found{chain.problem.tails(std::min(quickest, toughest)).below / crossable, 0};
  for (const ToughnessAtom& atom : chain.problem.table->atoms()) {
    if (atom.value > quickest && atom.value <= toughest) {
      found.slow_squares += std::pow(atom.probability / crossable, 2);
    }
  }
  return found;
}

/// Among the sequences that cross the whole path and have a slow grain.
double mean_chance_of_a_sequence(const Chain& chain, double resolution, double negligible) {
  double crossable = 1;
  double all_quick = 1;
  double squares = 1;
  double alike = 0; // How many grains in a row have the same K.
  for (std::size_t place = 0; place < chain.mixes.live().size(); ++place) {
    check_in();
    const GrainLumps own = lumps_of(chain, place, resolution);
    const bool is_same = place > 0 && chain.mixes.terms(place) == chain.mixes.terms(place - 1);
    alike = is_same ? alike + 1 : 1;
    crossable *= chain.problem.tails(chain.mixes.toughest(place)).below;
    all_quick *= own.quick;
    // Alike grains may change places, which makes one lump of many sequences.
    const double quick_square = own.quick * own.quick;
    const double most = std::max(alike / (alike + 1), quick_square + own.slow_squares);
    squares *= std::min(quick_square + (2 * alike - 1) * own.slow_squares, most);
    if (crossable * squares < negligible) {
      return 0;
    }
  }
  return all_quick < 1
             ? crossable * std::max(squares - all_quick * all_quick, 0.0) / (1 - all_quick)
             : 0;
}

} // namespace

double error_from_lumps(const Chain& chain, double after, double lost) {
  constexpr double errors = 3;
  constexpr double smoothed_share =
      0.05; // Of the parts lost: about those of the test's last panel.
  constexpr double negligible_share = 1e-12;
  const double smoothed = std::min(after, smoothed_share * lost);
  if (chain.problem.table->atoms().empty() || smoothed <= 0) {
    return 0;
  }
  return errors * std::sqrt(smoothed * mean_chance_of_a_sequence(chain, smoothed / lost,
                                                                 negligible_share * smoothed));
}

} // namespace fissura
