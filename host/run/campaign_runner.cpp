#include "campaign_runner.hpp"

#include <algorithm>
#include <deque>
#include <map>
#include <mutex>
#include <numeric>
#include <optional>
#include <set>
#include <utility>

#include "fissura/base/format.hpp"
#include "fissura/model/scenario_json.hpp"
#include "open_run.hpp"

namespace fissura {
namespace {

/// A point that has been handed out and is not finished.
struct OpenPoint {
  std::uint64_t left = 0; ///< Not yet handed out.
  int holders = 0;        ///< Devices that have yet to hand in their counts.
  bool has_grown = false; ///< Since it was last saved.
  std::set<std::string> devices;
  double seconds = 0;

  std::once_flag opened; ///< The members below are set by the first holder.
  RunRecord record;
  std::optional<OpenRun> run;
  std::string scenario;
};

/// The desk of a campaign. One lock guards its books; reading, converting and saving a point are
/// done outside it, so that they hold up no other device.
class PointDesk {
public:
  PointDesk(const CampaignWork& work, const CampaignStore& store, const RunControl& control)
      : work_(work), store_(store), clock_(control), done_(work.done),
        total_(std::reduce(work.left.begin(), work.left.end(), work.done)) {
    for (std::size_t point = 0; point < work.left.size(); ++point) {
      if (work.left[point] > 0) {
        waiting_.push_back(point);
      }
    }
  }

  void sample_on(Crew& crew) {
    const Desk desk{
        std::bind_front(&PointDesk::take_batches, this), std::bind_front(&PointDesk::keep, this),
        std::bind_front(&PointDesk::take_points, this), std::bind_front(&PointDesk::hand_in, this)};
    while (done_ < total_ && !clock_.is_stopping()) {
      clock_.begin_round(done_);
      clock_.stop_if(crew.round_of_points(desk, work_.largest_cells).stop_requested);
      for (auto& [point, open] : open_) {
        save(point, open);
      }
      store_.commit();
    }
  }

private:
  std::vector<PointTask> take_points(const Appetite& appetite) {
    std::vector<PointTask> tasks = choose_points(appetite);
    for (PointTask& task : tasks) {
      OpenPoint& open = held(task.point);
      std::call_once(open.opened, [&] {
        open.record = store_.open(task.point);
        open.run.emplace(open.record, BatchQueue(open.record.missing(), 1), Keeping::all);
        open.scenario = scenario_to_json(open.record.scenario);
      });
      task.sampler = open.record.sampler;
      task.scenario = open.scenario;
    }
    return tasks;
  }

  std::vector<PointTask> choose_points(const Appetite& appetite) {
    const std::lock_guard lock(mutex_);
    std::vector<PointTask> tasks;
    if (clock_.round_is_over(done_, total_)) {
      return tasks;
    }
    while (tasks.size() < appetite.points) {
      const bool has_points = appetite.has_points || !tasks.empty();
      std::optional<std::size_t> point = next_free_point();
      if (!point && !has_points) {
        point = busiest_point();
      }
      if (!point || (has_points && left_of(*point) > appetite.small)) {
        break;
      }
      tasks.push_back({.point = *point, .left = left_of(*point)});
      hold(*point);
      if (tasks.back().left > appetite.small) {
        break;
      }
    }
    return tasks;
  }

  /// One that no device has: first those that a checkpoint has interrupted.
  [[nodiscard]] std::optional<std::size_t> next_free_point() const {
    for (const auto& [point, open] : open_) {
      if (open.holders == 0 && open.left > 0) {
        return point;
      }
    }
    return waiting_.empty() ? std::nullopt : std::optional(waiting_.front());
  }

  /// The one that would give another device most to do.
  [[nodiscard]] std::optional<std::size_t> busiest_point() const {
    std::optional<std::size_t> busiest;
    double most = 0;
    for (const auto& [point, open] : open_) {
      const double share = static_cast<double>(open.left) / (open.holders + 1);
      if (share > most) {
        most = share;
        busiest = point;
      }
    }
    return busiest;
  }

  [[nodiscard]] std::uint64_t left_of(std::size_t point) const {
    return open_.contains(point) ? open_.at(point).left : work_.left[point];
  }

  void hold(std::size_t point) {
    if (!open_.contains(point)) {
      waiting_.pop_front();
      open_[point].left = work_.left[point];
    }
    ++open_[point].holders;
  }

  /// It stays where it is for as long as the caller holds it.
  OpenPoint& held(std::size_t point) {
    const std::lock_guard lock(mutex_);
    return open_.at(point);
  }

  std::vector<Batch> take_batches(const std::vector<std::size_t>& points, std::uint64_t wanted) {
    const std::lock_guard lock(mutex_);
    std::vector<Batch> batches(points.size());
    if (clock_.round_is_over(done_, total_)) {
      return batches;
    }
    for (std::size_t member = 0; member < points.size(); ++member) {
      OpenPoint& open = open_.at(points[member]);
      batches[member] = open.run->take(wanted);
      open.left = open.run->left();
      done_ += batches[member].range.count;
    }
    return batches;
  }

  void keep(std::size_t point, Keeping keeping, const KeptEnds& ends) {
    if (keeping == Keeping::all) {
      store_.keep(point, ends);
    }
    const std::lock_guard lock(mutex_);
    open_.at(point).run->keep_failures(ends);
  }

  void hand_in(const PointCounts& counts) {
    OpenPoint& open = held(counts.point);
    const Tally tally = tally_from_cells(open.record.scenario, counts.cells, counts.realisations);
    std::unique_lock lock(mutex_);
    if (counts.realisations > 0) {
      open.record.tally.add(tally);
      open.devices.insert(counts.device);
      open.seconds += counts.seconds;
      open.has_grown = true;
    }
    if (--open.holders == 0 && open.left == 0) {
      const auto finished = open_.extract(counts.point);
      lock.unlock();
      save(counts.point, finished.mapped());
    }
  }

  /// No device may hold the point.
  void save(std::size_t point, OpenPoint& open) const {
    if (open.has_grown) {
      open.run->list_segments(join({open.devices.begin(), open.devices.end()}, " + "),
                              std::exchange(open.seconds, 0));
      store_.save(point, open.record);
      open.has_grown = false;
    }
  }

  const CampaignWork& work_;
  const CampaignStore& store_;
  std::mutex mutex_;
  SittingClock clock_;
  std::uint64_t done_, total_;
  std::deque<std::size_t> waiting_;
  std::map<std::size_t, OpenPoint> open_;
};

} // namespace

void prepare_for_points(Crew& crew, const RunControl& control) {
  // The back ends that this opens are only asked for their names, so the plan need not last.
  const RunRecord probe = RunRecord::begin(smallest_scenario(), Sampler::grain);
  prepare_crew(crew, probe, Plan(probe.scenario, probe.sampler), control);
}

void continue_points(const CampaignWork& work, const CampaignStore& store, Crew& crew,
                     const RunControl& control) {
  PointDesk(work, store, control).sample_on(crew);
}

} // namespace fissura
