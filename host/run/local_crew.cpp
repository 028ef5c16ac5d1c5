#include <cstdlib>

#include "fissura/run/crew.hpp"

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

  RoundResult round(const BatchSource& source) override {
    workers_->work(seed_, source);
    return {workers_->drain(), false};
  }

private:
  DeviceOpener open_;
  std::unique_ptr<Workers> workers_;
  std::uint64_t seed_ = 0;
};

int first_variable(std::initializer_list<const char*> names, int otherwise) {
  for (const char* name : names) {
    if (const char* value = std::getenv(name)) {
      return static_cast<int>(std::strtol(value, nullptr, 10));
    }
  }
  return otherwise;
}

} // namespace

DeviceOpener opener_for(const DeviceChoice& choice) {
  return [choice](const Plan& plan, const NodeShare& share) {
    return open_devices(plan, choice, share);
  };
}

std::unique_ptr<Crew> make_local_crew(DeviceOpener open) {
  return std::make_unique<LocalCrew>(std::move(open));
}

// SLURM_NTASKS will not do: a batch script has it without having launched anything.
int launched_processes() {
  return first_variable({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}, 1);
}

int launched_rank() {
  return first_variable({"OMPI_COMM_WORLD_RANK", "PMI_RANK", "SLURM_PROCID"}, 0);
}

} // namespace fissura
