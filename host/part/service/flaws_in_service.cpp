#include "flaws_in_service.hpp"

#include "fissura/base/parallel.hpp"
#include "fissura/base/progress.hpp"

namespace fissura {
namespace {

PerLoad sizes_of_loads(const SampledPoint& point) {
  PerLoad sizes{};
  for (std::size_t load = 0; load < limits::loads; ++load) {
    for (const double stress : point.loads[load]) {
      sizes[load] = std::max(sizes[load], std::abs(stress));
    }
  }
  return sizes;
}

} // namespace

FlawsInService::FlawsInService(const FlawSample& sample, const LoadSchedule& schedule)
    : schedule_(schedule) {
  for (const SampledPoint& point : sample.points) {
    LocalLaw law = sample.population->at(point.temperatures[0]);
    law.scale *= std::pow(sample.directions.uniaxial_sum(law.modulus), 1 / law.modulus);
    for (const SampledFlaw& flaw : point.flaws) {
      flaws_.push_back({{&sample.directions, &point, &flaw, law, sizes_of_loads(point)}});
    }
  }
  parallel_for(flaws_.size(), [&](std::size_t index) {
    // The leading mixes nearly always show the highest stress. If they are so far off that its
    // powers might leave the range of a double, the first pass has found it.
    constexpr double widest_e_folds = 100;
    Followed& followed = flaws_[index];
    const double guess = std::ranges::max(followed.flaw.flaw->stresses);
    followed.reference = guess > 0 ? guess : followed.flaw.law.scale;
    const double highest = follow(followed);
    if (highest == 0) {
      followed.reference = 0;
    } else if (followed.flaw.law.growth.exponent * std::abs(std::log(highest)) > widest_e_folds) {
      followed.reference *= highest;
      follow(followed);
    }
  });
}

double FlawsInService::follow(Followed& followed) const {
  const std::vector<LoadHistory::Block>& blocks = schedule_.history().blocks();
  followed.before.assign(blocks.size(), {});
  followed.one_pass.assign(blocks.size(), {});
  followed.through.clear();
  followed.through.reserve(schedule_.stretches().size());
  double highest = 0;
  for (const LoadSchedule::Stretch& stretch : schedule_.stretches()) {
    FlawWalk walk(followed.flaw, followed.reference);
    for (std::size_t step = stretch.first; step < stretch.end; ++step) {
      walk.pass(schedule_.steps()[step]);
    }
    GrowthEffect& so_far = followed.one_pass[stretch.block];
    so_far = so_far.followed_by(walk.effect());
    followed.through.push_back(so_far);
    highest = std::max(highest, walk.highest());
  }
  for (std::size_t block = 0; block + 1 < blocks.size(); ++block) {
    followed.before[block + 1] = followed.before[block].followed_by(
        followed.one_pass[block].repeated(static_cast<double>(blocks[block].repeats)));
  }
  return highest;
}

GrowthEffect FlawsInService::effect_in_block(const Followed& followed,
                                             const LoadSchedule::Place& place) const {
  if (place.ends_stretch) {
    return followed.through[place.stretch];
  }
  const LoadSchedule::Stretch& stretch = schedule_.stretches()[place.stretch];
  FlawWalk walk(followed.flaw, followed.reference);
  for (std::size_t step = stretch.first; step < place.step; ++step) {
    walk.pass(schedule_.steps()[step]);
  }
  walk.pass(place.under_way);
  const bool starts_block = stretch.first == schedule_.history().blocks()[stretch.block].first;
  return starts_block ? walk.effect()
                      : followed.through[place.stretch - 1].followed_by(walk.effect());
}

double FlawsInService::rank_at(const Followed& followed, const LoadSchedule::Place& place) const {
  if (followed.reference == 0) {
    return 0;
  }
  const std::size_t block = schedule_.stretches()[place.stretch].block;
  const GrowthEffect whole =
      followed.before[block]
          .followed_by(followed.one_pass[block].repeated(place.earlier_repeats))
          .followed_by(effect_in_block(followed, place));
  return followed.flaw.rank_of(followed.reference *
                               std::pow(whole.peak, 1 / (followed.flaw.law.growth.exponent - 2)));
}

std::vector<double> FlawsInService::risks_by(const std::vector<double>& times,
                                             std::optional<double> since) const {
  std::vector<LoadSchedule::Place> places(times.size());
  std::ranges::transform(times, places.begin(),
                         [&](double time) { return schedule_.place_of(time); });
  const LoadSchedule::Place start = schedule_.place_of(since.value_or(0));
  const auto add = [&](std::size_t share, std::size_t shares, std::vector<double>& risks) {
    for (std::size_t index = share; index < flaws_.size(); index += shares) {
      check_in();
      const Followed& followed = flaws_[index];
      const double before = since ? rank_at(followed, start) : 0;
      for (std::size_t time = 0; time < times.size(); ++time) {
        const double rank = times[time] > since.value_or(-1) ? rank_at(followed, places[time]) : 0;
        risks[time] += followed.flaw.flaw->weight * rise_of_rank(before, rank);
      }
    }
  };
  return sum_in_shares(times.size(), add);
}

std::function<double(const PerLoad&)> FlawsInService::risk_after_proof(double time) const {
  const LoadSchedule::Place place = schedule_.place_of(time);
  std::vector<std::pair<FlawUnderLoads, double>> ranks(flaws_.size());
  parallel_for(flaws_.size(), [&](std::size_t index) {
    ranks[index] = {flaws_[index].flaw, rank_at(flaws_[index], place)};
  });
  return [ranks = std::move(ranks)](const PerLoad& mix) {
    double risk = 0;
    for (const auto& [own, rank] : ranks) {
      risk += own.flaw->weight * rise_of_rank(own.rank_of(own.stress_under(mix)), rank);
    }
    return risk;
  };
}

} // namespace fissura
