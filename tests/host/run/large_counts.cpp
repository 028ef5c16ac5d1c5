// Run under mpirun: a back end that arrests every realisation in the first grain, at no cost, puts
// counts far above 2^32 through the real queue, reduction, archive and merge.

#include <iostream>

#include "fissura/job/run_output.hpp"
#include "support.hpp"

namespace {

using namespace fissura;

class InstantBackend final : public Backend {
public:
  explicit InstantBackend(const CellLayout& layout) : layout_(layout) {}

  [[nodiscard]] std::string name() const override { return "instant"; }
  void sample(std::uint64_t /*seed*/, Range range) override { count_ += range.count; }
  void drain(Cells& cells) override {
    cells[0][0] += count_;
    cells[0][static_cast<std::size_t>(layout_.tips_start)] += count_;
    count_ = 0;
  }

private:
  CellLayout layout_;
  std::uint64_t count_ = 0;
};

} // namespace

// Usage: large-counts OUTPUT COUNT FIRST [RANK THAT FAILS]
int main(int count, char** arguments) try {
  const std::vector<std::string> words(arguments, arguments + count);
  const auto open = [&](const Plan& plan, const NodeShare& /*share*/) {
    if (count > 4 && std::stoi(words[4]) == launched_rank()) {
      throw DeviceError("a planted failure");
    }
    Devices devices;
    devices.backends.push_back(std::make_unique<InstantBackend>(plan.cracks()[0].layout));
    return devices;
  };
  if (const std::unique_ptr<Crew> crew = join_crew(open, [] { return false; })) {
    RunRecord record = RunRecord::begin(flat_scenario(0, 3), Sampler::event);
    record.scenario.realisations = std::stoull(words.at(2));
    record.first = std::stoull(words.at(3));
    RunOutput(words[1], Overwrite::refuse).complete(record, *crew, {});
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 3;
}
