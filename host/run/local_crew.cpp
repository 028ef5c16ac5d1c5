#include "fissura/run/crew.hpp"
#include "point_workers.hpp"

namespace fissura {
namespace {

class LocalCrew final : public Crew {
public:
  explicit LocalCrew(DeviceOpener open) : open_(std::move(open)) {}

  void prepare(const RunRecord& record, const Plan& plan) override {
    seed_ = record.scenario.seed;
    workers_ = std::make_unique<Workers>(plan, open_(plan, {}));
  }
  [[nodiscard]] std::string name() const override { return workers_->devices().name(); }
  [[nodiscard]] std::string note() const override { return workers_->devices().note; }
  [[nodiscard]] int size() const override {
    return static_cast<int>(workers_->devices().backends.size());
  }

  RoundResult round(const BatchSource& source) override { return round_at(desk_of(source)); }
  RoundResult round_at(const Desk& desk) override {
    workers_->work_at(seed_, desk);
    return {workers_->drain(), false};
  }
  RoundResult round_of_points(const Desk& desk, std::uint64_t largest_cells) override {
    points_.work(workers_->devices(), desk, largest_cells);
    return {};
  }

private:
  DeviceOpener open_;
  std::unique_ptr<Workers> workers_;
  PointWorkers points_;
  std::uint64_t seed_ = 0;
};

} // namespace

RoundResult Crew::round_at(const Desk& desk) {
  return round([&](std::uint64_t wanted) {
    const Batch batch = desk.take_batches({0}, wanted)[0];
    if (batch.keeping == Keeping::failures) {
      throw DeviceError(name() + " cannot keep failures; run without them, or on another crew");
    }
    return batch.range; // Raw samples that are not handed in are drawn again when they are saved.
  });
}

RoundResult Crew::round_of_points(const Desk& /*desk*/, std::uint64_t /*largest_cells*/) {
  throw DeviceError(name() + " cannot sample a campaign; use make_local_crew or join_crew");
}

DeviceOpener opener_for(const DeviceChoice& choice) {
  return [choice](const Plan& plan, const NodeShare& share) {
    return open_devices(plan, choice, share);
  };
}

std::unique_ptr<Crew> make_local_crew(DeviceOpener open) {
  return std::make_unique<LocalCrew>(std::move(open));
}

} // namespace fissura
