#include <algorithm>
#include <bit>
#include <cmath>

#include "design_statistics.hpp"
#include "fissura/base/errors.hpp"
#include "fissura/base/parallel.hpp"
#include "fissura/base/sobol.hpp"
#include "uncertainty_mixture.hpp"
#include "uncertainty_study.hpp"

// The plain draws and those around the peaks of failure are pooled, and weighted as draws from the
// mixture of both laws. The plain part is its defence: no weight is large, whatever was missed.

namespace fissura {
namespace {

class MeanFinder {
public:
  MeanFinder(Study& study, Uncertainty& result) : study_(study), result_(result) {}

  TailFindings run() {
    order_tables(study_);
    search();
    if (mixture_.is_needed()) {
      draw_by_importance();
    }
    pool();
    for (std::size_t time = 0; time + 1 < study_.times.size(); ++time) {
      result_.mean.push_back(mean_at(time));
    }
    borrow_limits();
    for (const SolvedDraw* draw : pooled_) {
      findings_.mean_square += draw->weight * std::pow(middle_of(draw->failures.back()), 2);
    }
    for (const SolvedDraw& draw : aimed_) {
      result_.draws.push_back(
          {draw.values, draw.weight, {draw.failures.begin(), draw.failures.end() - 1}});
    }
    return findings_;
  }

private:
  [[nodiscard]] bool is_before_service(double time) const {
    return time <= result_.proof_end.value_or(-1);
  }

  /// That of the ranking, and a few of the others. Those between have their peaks between.
  [[nodiscard]] std::vector<double> searched_times() const {
    constexpr std::size_t most_times = 5;
    std::vector<double> all = result_.scenario.times;
    std::erase_if(all, [&](double time) { return is_before_service(time); });
    std::vector<double> chosen{result_.ranking_time};
    for (std::size_t pick = 0; pick < most_times; ++pick) {
      const double time = all[pick * (all.size() - 1) / (most_times - 1)];
      if (std::ranges::find(chosen, time) == chosen.end()) {
        chosen.push_back(time);
      }
    }
    return chosen;
  }

  [[nodiscard]] FailurePeaks peaks_of(std::size_t group, double time) const {
    const std::vector<std::size_t>& inputs = study_.scenarios.groups()[group].inputs;
    InputValues values(study_.problem.inputs.size());
    return find_failure_peaks(inputs.size(), [&](const Scores& scores) -> double {
      for (std::size_t axis = 0; axis < inputs.size(); ++axis) {
        values[inputs[axis]] = study_.scores.value(inputs[axis], scores[axis]);
      }
      try {
        DrawnPart part(study_.scenarios.of_group(group, values), result_.risk, study_.problem.seed);
        study_.count.add_unplanned();
        return std::log(middle_of(part.failure(time)));
      } catch (const InputError&) {
        return NAN;
      }
    });
  }

  void search() {
    const std::vector<double> times = searched_times();
    const std::vector<CrackGroup>& groups = study_.scenarios.groups();
    std::vector<FailurePeaks> found(times.size() * groups.size());
    parallel_for(found.size(), [&](std::size_t index) {
      found[index] = peaks_of(index % groups.size(), times[index / groups.size()]);
    });
    const bool has_tables = std::ranges::any_of(
        study_.problem.inputs, [](const UncertainInput& input) { return input.rows > 0; });
    for (std::size_t time = 0; time < times.size(); ++time) {
      std::vector<PeakMixture::Centre> centres;
      bool safe = !has_tables; // The extremes of a table are not known.
      for (std::size_t group = 0; group < groups.size(); ++group) {
        const FailurePeaks& own = found[time * groups.size() + group];
        safe = safe && own.corners_are_safe;
        for (const FailurePeak& peak : own.peaks) {
          centres.push_back({groups[group].inputs, peak});
        }
      }
      mixture_.add(centres);
      safe_until_ = safe ? std::max(safe_until_, times[time]) : safe_until_;
      if (time == 0 && !centres.empty()) {
        note_likeliest(centres);
      }
    }
  }

  void note_likeliest(const std::vector<PeakMixture::Centre>& centres) {
    const auto& [inputs, peak] = *std::ranges::max_element(
        centres, {}, [](const PeakMixture::Centre& centre) { return centre.peak.height; });
    findings_.likeliest.resize(study_.problem.inputs.size());
    for (std::size_t axis = 0; axis < inputs.size(); ++axis) {
      findings_.likeliest[inputs[axis]] = peak.scores[axis];
    }
  }

  void draw_by_importance() {
    constexpr std::size_t least_for_each_aim = 32;
    const std::size_t plain = study_.plain.size();
    const std::size_t aimed = std::max(plain, std::bit_ceil(least_for_each_aim * mixture_.aims()));
    const std::vector<std::vector<double>> points =
        sobol_points(aimed, study_.problem.inputs.size() + 1, ~study_.problem.seed);
    const auto weight_at = [&](const Scores& scores) {
      return 1 / (static_cast<double>(plain) +
                  static_cast<double>(aimed) * mixture_.relative_density(scores));
    };
    for (std::size_t point = 0; point < plain; ++point) {
      study_.plain[point].weight = weight_at(study_.scores.scores_of(study_.points[point]));
    }
    aimed_.resize(aimed);
    std::atomic<std::size_t> impossible = 0;
    parallel_for(aimed, [&](std::size_t point) {
      const Scores scores = mixture_.draw(points[point]);
      SolvedDraw& draw = aimed_[point];
      draw = {study_.scores.values(scores), {}, weight_at(scores)};
      std::optional<DrawnPart> part;
      try {
        part.emplace(study_.scenarios.whole(draw.values), result_.risk,
                     study_.seed_of(plain + point));
      } catch (const InputError&) {
        ++impossible;
      }
      for (const double time : study_.times) {
        draw.failures.push_back(part ? part->failure(time) : Estimate{NAN, {0, 1}});
      }
      study_.count.add(part && part->is_rough());
    });
    result_.impossible = impossible;
  }

  /// Each part of the pooled design has that part of both, and the weights add up to 1.
  void pool() {
    double sum = 0;
    for (std::size_t part = 0; part < design_parts; ++part) {
      for (std::vector<SolvedDraw>* draws : {&study_.plain, &aimed_}) {
        const std::size_t size = draws->size() / design_parts;
        for (std::size_t index = part * size; index < (part + 1) * size; ++index) {
          pooled_.push_back(&(*draws)[index]);
          sum += pooled_.back()->weight;
        }
      }
    }
    for (SolvedDraw* draw : pooled_) {
      draw->weight /= sum;
    }
  }

  /// The limits are those of the design's error about the means of the solver's own limits.
  [[nodiscard]] Estimate mean_at(std::size_t time) const {
    if (is_before_service(study_.times[time])) {
      return {};
    }
    std::vector<double> weights;
    std::vector<double> middles;
    std::vector<double> lows;
    std::vector<double> highs;
    for (const SolvedDraw* draw : pooled_) {
      const Estimate& failure = draw->failures[time];
      weights.push_back(draw->weight);
      middles.push_back(middle_of(failure));
      lows.push_back(failure.interval.low);
      highs.push_back(failure.interval.high);
    }
    if (std::ranges::max(highs) == 0) {
      return {0, {0, limit_without_failures(study_.times[time])}};
    }
    if (!is_carried_by_many(highs, weights)) {
      return {NAN, {0, 1}};
    }
    double low = is_carried_by_many(lows, weights) ? design_mean(lows, weights).interval.low : 0;
    if (std::ranges::min(lows) == std::ranges::max(lows)) { // Rarer draws may still be lower.
      low *= 1 - share_unseen();
    }
    const double high = design_mean(highs, weights).interval.high + beyond_reach_;
    return {design_mean(middles, weights).value, {low, std::min(high, 1.0)}};
  }

  /// The most that all the plain draws may have missed.
  [[nodiscard]] double share_unseen() const {
    return binomial_interval(0, study_.plain.size()).high;
  }

  [[nodiscard]] double limit_without_failures(double time) const {
    const auto inputs = static_cast<double>(study_.problem.inputs.size());
    return time <= safe_until_ ? 2 * inputs * chance_below(-widest_score) : share_unseen();
  }

  /// No part is mended, so a limit at a later time holds at an earlier one too.
  void borrow_limits() {
    double later = 1;
    for (std::size_t time = result_.mean.size(); time-- > 0;) {
      Estimate& mean = result_.mean[time];
      if (!is_supported(mean)) {
        mean = {NAN, {mean.interval.low, std::clamp(later, mean.interval.low, mean.interval.high)}};
      }
      later = mean.interval.high;
    }
  }

  Study& study_;
  Uncertainty& result_;
  double beyond_reach_ = study_.scores.chance_beyond_reach();
  PeakMixture mixture_;
  double safe_until_ = -1; ///< Nothing fails by then, even at the extremes of the inputs.
  std::vector<SolvedDraw> aimed_;
  std::vector<SolvedDraw*> pooled_;
  TailFindings findings_;
};

} // namespace

TailFindings find_means(Study& study, Uncertainty& result) {
  return MeanFinder(study, result).run();
}

} // namespace fissura
