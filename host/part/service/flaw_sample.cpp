#include "flaw_sample.hpp"

#include <algorithm>

#include "fissura/base/parallel.hpp"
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
        risks[time] += rank > before * (1 + 1e-12) ? flaw.weight * (rank - before) : 0;
      }
    }
  }

private:
  /// A share of the way from one step to the next.
  struct Moment {
    std::size_t from, to;
    double share;
  };

  void set_moments(const std::vector<double>& temperatures) {
    const std::vector<double>& steps = sample_.step_times;
    std::vector<double> times;
    moments_.clear();
    laws_.clear();
    for (std::size_t to = 0; to < steps.size(); ++to) {
      const std::size_t from = to == 0 ? 0 : to - 1;
      const int parts =
          steps[to] > steps[from]
              ? parts_between(sample_.population->law(), temperatures[from], temperatures[to])
              : 1;
      for (int part = 1; part <= parts; ++part) {
        const double share = static_cast<double>(part) / parts;
        moments_.push_back({from, to, share});
        times.push_back(std::lerp(steps[from], steps[to], share));
        laws_.push_back(law_at(std::lerp(temperatures[from], temperatures[to], share)));
      }
    }
    history_.set_steps(times, laws_);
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

std::vector<double> FlawSample::risks_by(const std::vector<double>& times,
                                         std::optional<double> since) const {
  constexpr std::size_t shares = 256; // Fixed, so that threads do not change the sum.
  std::vector<std::vector<double>> sums(shares, std::vector<double>(times.size()));
  parallel_for(shares, [&](std::size_t share) {
    PointFollower follower(*this);
    for (std::size_t index = share; index < points.size(); index += shares) {
      follower.add(points[index], times, since, sums[share]);
    }
  });
  std::vector<double> risks(times.size());
  for (const std::vector<double>& sum : sums) {
    std::ranges::transform(risks, sum, risks.begin(), std::plus());
  }
  return risks;
}

} // namespace fissura
