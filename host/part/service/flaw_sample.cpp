#include "flaw_sample.hpp"

#include <algorithm>

#include "fissura/base/parallel.hpp"
#include "fissura/base/progress.hpp"
#include "flaw_history.hpp"

namespace fissura {
namespace {

/// Follows the flaws of one point at a time.
class PointFollower {
public:
  explicit PointFollower(const FlawSample& sample) : sample_(sample) {}

  void add(const SampledPoint& point, const std::vector<double>& times, std::optional<double> since,
           std::vector<double>& risks) {
    set_moments(point.temperatures);
    std::vector<double> stresses(moments_.size());
    for (const SampledFlaw& flaw : point.flaws) {
      std::ranges::transform(moments_, stresses.begin(), [&](const Moment& moment) {
        return std::lerp(flaw.stresses[moment.from], flaw.stresses[moment.to], moment.share);
      });
      history_.set_stresses(stresses);
      const double before = since ? history_.rank_by(*since) : 0;
      for (std::size_t time = 0; time < times.size(); ++time) {
        const double rank = times[time] > since.value_or(-1) ? history_.rank_by(times[time]) : 0;
        risks[time] += flaw.weight * rise_of_rank(before, rank);
      }
    }
  }

private:
  /// A share of the way from one step to the next.
  struct Moment {
    std::size_t from, to;
    double share;
  };

  /// A cycle is written out twice, since only its later repeats start from its last step.
  void set_moments(const std::vector<double>& temperatures) {
    const std::vector<double>& steps = sample_.step_times;
    times_.clear();
    moments_.clear();
    laws_.clear();
    for (std::size_t to = 0; to < steps.size(); ++to) {
      add_moments(temperatures, to == 0 ? 0 : to - 1, to, steps[to]);
    }
    std::optional<FlawHistory::Cycle> later;
    if (const StepCycle& cycle = sample_.cycle; cycle.repeats > 1) {
      later = {moments_.size(), cycle.repeats - 1};
      for (std::size_t to = cycle.first; to < steps.size(); ++to) {
        add_moments(temperatures, moments_.back().to, to, steps.back() + (steps[to] - cycle.start));
      }
    }
    history_.set_steps(times_, laws_, later);
  }

  /// From the last moment so far to a step that comes at `end`.
  void add_moments(const std::vector<double>& temperatures, std::size_t from, std::size_t to,
                   double end) {
    const double start = times_.empty() ? end : times_.back();
    const int parts =
        end > start ? parts_between(sample_.population->law(), temperatures[from], temperatures[to])
                    : 1;
    for (int part = 1; part <= parts; ++part) {
      const double share = static_cast<double>(part) / parts;
      moments_.push_back({from, to, share});
      times_.push_back(std::lerp(start, end, share));
      laws_.push_back(law_at(std::lerp(temperatures[from], temperatures[to], share)));
    }
  }

  /// Its scale is that for the flaws of one direction.
  LocalLaw law_at(double temperature) {
    LocalLaw law = sample_.population->at(temperature);
    if (law.modulus != modulus_) {
      modulus_ = law.modulus;
      uniaxial_ = std::pow(sample_.directions.uniaxial_sum(modulus_), 1 / modulus_);
    }
    law.scale *= uniaxial_;
    return law;
  }

  const FlawSample& sample_;
  std::vector<Moment> moments_;
  std::vector<double> times_;
  std::vector<LocalLaw> laws_;
  FlawHistory history_;
  double modulus_ = 0, uniaxial_ = 1;
};

} // namespace

int parts_between(const WeibullLaw& law, double one_temperature, double other_temperature) {
  constexpr double parts_of_table = 128;
  const std::vector<double>& rows = law.by_temperature.temperatures;
  return law.is_heated()
             ? 1 + static_cast<int>(parts_of_table *
                                    std::fmin(std::abs(one_temperature - other_temperature) /
                                                  (rows.back() - rows.front()),
                                              1))
             : 1;
}

std::vector<double>
sum_in_shares(std::size_t size,
              const std::function<void(std::size_t, std::size_t, std::vector<double>&)>& add) {
  constexpr std::size_t shares = 256;
  std::vector<std::vector<double>> sums(shares, std::vector<double>(size));
  parallel_for("following flaws", shares,
               [&](std::size_t share) { add(share, shares, sums[share]); });
  std::vector<double> whole(size);
  for (const std::vector<double>& sum : sums) {
    std::ranges::transform(whole, sum, whole.begin(), std::plus());
  }
  return whole;
}

std::vector<double> FlawSample::risks_by(const std::vector<double>& times,
                                         std::optional<double> since) const {
  const auto add = [&](std::size_t share, std::size_t shares, std::vector<double>& risks) {
    PointFollower follower(*this);
    for (std::size_t index = share; index < points.size(); index += shares) {
      check_in();
      follower.add(points[index], times, since, risks);
    }
  };
  return sum_in_shares(times.size(), add);
}

} // namespace fissura
