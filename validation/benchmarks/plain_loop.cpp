#include "plain_loop.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include <omp.h>

namespace fissura {
namespace {

class PlainCrack {
public:
  PlainCrack(const Scenario& scenario, const Crack& crack, std::uint64_t seed)
      : scenario_(scenario), crack_(crack), material_(scenario.material),
        beta_(std::get<BetaToughness>(material_.toughness)),
        grains_(cut_grains(crack, material_.grain_size)), layout_(cell_layout(scenario, crack)),
        starts_(scenario.step_starts()), engine_(seed), first_gamma_(beta_.alpha),
        second_gamma_(beta_.beta) {
    for (std::size_t step = 0; step < starts_.size(); ++step) {
      peaks_.push_back(scenario.service[step].factor);
    }
    for (std::size_t step = peaks_.size() - 1; step-- > 0;) {
      peaks_[step] = std::max(peaks_[step], peaks_[step + 1]);
    }
  }

  void realise(CrackTally& tally) {
    const bool poisson = material_.grain_lengths == GrainLengths::poisson;
    clock_ = 0;
    step_ = 0;
    std::size_t edge = 0;
    std::size_t observed = 0;
    double position = crack_.start;
    while (edge < grains_.count()) {
      const double end =
          poisson ? std::min(crack_.end, position + material_.grain_size * exponential_(engine_))
                  : 0;
      const double k =
          poisson ? crack_.scale * smallest_k(crack_.path, position, end) : grains_.k[edge];
      const double toughness = draw_toughness();
      if (toughness > k * scenario_.service[step_].factor) {
        if (!cross_slowly(poisson ? end - position : grains_.length(edge), k, toughness)) {
          break;
        }
        for (; has_passed(scenario_.times[observed]); ++observed) {
          ++tally.tips[observed][edge];
        }
      }
      position = end;
      edge = !poisson ? edge + 1
             : end == crack_.end
                 ? grains_.count()
                 : static_cast<std::size_t>((end - crack_.start) / material_.grain_size);
    }
    for (; observed < scenario_.times.size(); ++observed) {
      ++tally.tips[observed][edge];
    }
    const bool failed = edge == grains_.count();
    const double bin = clock_ == 0 ? 0
                                   : std::clamp(std::ceil(8 * std::log10(clock_)) + 97, 1.0,
                                                CellLayout::time_bins - 1.0);
    ++tally.length_time[failed ? tally.length_time.rows() - 1 : edge >> layout_.length_shift]
                       [static_cast<std::size_t>(bin)];
    tally.step_failures[step_] += failed ? 1 : 0;
  }

private:
  [[nodiscard]] bool has_passed(double time) const {
    return clock_ > time || (step_ > 0 && starts_[step_] >= time);
  }

  double draw_toughness() {
    const double first = first_gamma_(engine_);
    const double toughness =
        beta_.min + (beta_.max - beta_.min) * first / (first + second_gamma_(engine_));
    if (material_.max_deflection == 0) {
      return toughness;
    }
    const double cosine = std::cos(material_.max_deflection * uniform_(engine_) / 2);
    return toughness / (cosine * cosine);
  }

  [[nodiscard]] double crossing_time(double length, double k, double toughness) const {
    const Growth& growth = material_.growth;
    if (growth.law != GrowthLaw::evans_wiederhorn) {
      return growth.crossing_time(length, k, toughness);
    }
    const double drive = k - growth.threshold_ratio * toughness;
    return toughness <= k ? 0
           : drive <= 0
               ? infinity
               : length / growth.velocity * std::pow((toughness - k) / drive, growth.exponent);
  }

  /// False if the grain arrests the crack, which leaves the clock at the tip's arrival.
  bool cross_slowly(double length, double k, double toughness) {
    double now = clock_;
    for (double left = 1; material_.growth.threshold_ratio * toughness < k * peaks_[step_];
         now = starts_[++step_]) {
      const double whole = crossing_time(length, k * scenario_.service[step_].factor, toughness);
      if (step_ + 1 == starts_.size() || now + left * whole <= starts_[step_ + 1]) {
        clock_ = std::max(now + left * whole, starts_[step_] * (1 + 1e-14));
        return true;
      }
      left -= (starts_[step_ + 1] - now) / whole;
    }
    return false;
  }

  const Scenario& scenario_;
  const Crack& crack_;
  const Material& material_;
  BetaToughness beta_;
  Grains grains_;
  CellLayout layout_;
  std::vector<double> starts_;
  std::vector<double> peaks_; ///< The largest factor from each step on.
  std::mt19937_64 engine_;
  std::gamma_distribution<double> first_gamma_, second_gamma_;
  std::exponential_distribution<double> exponential_;
  std::uniform_real_distribution<double> uniform_;
  double clock_ = 0;
  std::size_t step_ = 0;
};

} // namespace

Tally plain_loop(const Scenario& scenario, std::uint64_t realisations, int threads) {
  Tally total = empty_tally(scenario);
#pragma omp parallel num_threads(threads)
  {
    Tally own = empty_tally(scenario);
    for (std::size_t index = 0; index < scenario.cracks.size(); ++index) {
      PlainCrack crack(
          scenario, scenario.cracks[index],
          (scenario.seed * 4096 + static_cast<std::uint64_t>(omp_get_thread_num())) * 1024 + index);
#pragma omp for schedule(static)
      for (std::uint64_t realisation = 0; realisation < realisations; ++realisation) {
        crack.realise(own.cracks[index]);
      }
    }
#pragma omp critical
    total.add(own);
  }
  total.realisations = realisations;
  return total;
}

} // namespace fissura
