#include "fissura/cpu/cpu_backend.hpp"
#include "fissura/physics/swarm/swarm.hpp"

namespace fissura {
namespace {

/// A swarm adds to few cells and takes long, so all threads share one set of them.
class CpuSwarms final : public Backend {
public:
  CpuSwarms(const swarm::SwarmTables& tables, int threads)
      : tables_(tables), threads_(threads),
        cells_(1, std::vector<std::uint64_t>(swarm::WeightCells::count(tables))) {}

  [[nodiscard]] std::string name() const override {
    return "cpu scalar, " + std::to_string(threads_) + (threads_ == 1 ? " thread" : " threads");
  }

  void sample(std::uint64_t seed, Range range) override {
    std::uint64_t* const cells = cells_[0].data();
    const auto add = [cells](std::int32_t cell, std::uint64_t amount) {
      __atomic_fetch_add(cells + cell, amount, __ATOMIC_RELAXED);
    };
#pragma omp parallel for schedule(guided) num_threads(threads_)
    for (std::uint64_t number = range.first; number < range.end(); ++number) {
      swarm::Swarm(tables_, {seed, number, 1}, 0).fly(add);
    }
  }

  void drain(Cells& cells) override {
    add_cells(cells, cells_);
    std::ranges::fill(cells_[0], 0);
  }

private:
  swarm::SwarmTables tables_;
  int threads_;
  Cells cells_;
};

} // namespace

std::unique_ptr<Backend> make_cpu_swarms(const swarm::SwarmTables& tables, int threads) {
  return std::make_unique<CpuSwarms>(tables, threads);
}

} // namespace fissura
