// All our use of Thrust. Its headers are slow to compile, so this unit includes no physics: a
// change to either then leaves the other's object as it is.

#include "fissura/cuda/device_memory.hpp"

#include <algorithm>
#include <string>

#include <thrust/copy.h>
#include <thrust/device_malloc_allocator.h>
#include <thrust/device_vector.h>
#include <thrust/execution_policy.h>
#include <thrust/fill.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/iterator/transform_iterator.h>
#include <thrust/reduce.h>
#include <thrust/system_error.h>

#include "fissura/cuda/faults.cuh"

namespace fissura {
namespace {

void* take_memory(std::size_t bytes) {
  void* address = nullptr;
  const cudaError_t status = cudaMalloc(&address, bytes);
  if (status == cudaErrorMemoryAllocation) {
    throw_device_error(
        "the GPU has too little free memory; observe fewer times or use --device cpu");
  }
  check(status, "take memory");
  return address;
}

/// After a kernel's fault every call fails, this one too. Thrust's own allocators then throw from a
/// destructor, which ends the program before it can report the fault.
void give_back_memory(void* address) noexcept { static_cast<void>(cudaFree(address)); }

/// For the memory that an algorithm takes while it runs.
struct ScratchAllocator {
  using value_type = char;

  static char* allocate(std::size_t bytes) { return static_cast<char*>(take_memory(bytes)); }
  static void deallocate(char* address, std::size_t /*bytes*/) noexcept {
    give_back_memory(address);
  }
};

/// Runs `work`, and words a fault that Thrust meets as `check` does.
template <class Work> auto checked(const char* action, const Work& work) {
  try {
    return work();
  } catch (const thrust::system_error& error) {
    throw_device_error(std::string("CUDA could not ") + action + ": " + error.what());
  }
}

/// 1 for a span whose sum is not `total`, and 0 for one whose sum is.
struct WrongSum {
  const DeviceCount* counts;
  DeviceCount total;

  __host__ __device__ std::size_t operator()(const CellSpan& span) const {
    const DeviceCount sum =
        thrust::reduce(thrust::seq, counts + span.first, counts + span.end, DeviceCount{0});
    return static_cast<std::size_t>(sum != total);
  }
};

struct ReadCell {
  const DeviceCount* counts;

  __host__ __device__ CountedCell operator()(std::size_t index) const {
    return {index, counts[index]};
  }
};

struct IsNonzero {
  __host__ __device__ bool operator()(const CountedCell& cell) const { return cell.count != 0; }
};

/// Writes those of the piece's cells that are not zero to `sifted`, in order, and says how many.
std::size_t sift(const DeviceCount* counts, CellSpan piece, CountedCell* sifted) {
  const auto cells =
      thrust::make_transform_iterator(thrust::counting_iterator<std::size_t>(0), ReadCell{counts});
  const auto first = cells + static_cast<std::ptrdiff_t>(piece.first);
  const auto last = cells + static_cast<std::ptrdiff_t>(piece.end);
  ScratchAllocator scratch;
  const CountedCell* const end = checked("sift the counts", [&] {
    return thrust::copy_if(thrust::device(scratch), first, last, sifted, IsNonzero{});
  });
  return static_cast<std::size_t>(end - sifted);
}

std::vector<CountedCell> download(const CountedCell* from, std::size_t cells) {
  std::vector<CountedCell> copy(cells);
  if (cells > 0) {
    check(cudaMemcpyAsync(copy.data(), from, sizeof(CountedCell) * cells, cudaMemcpyDeviceToHost,
                          nullptr),
          "download the counts");
    check(cudaStreamSynchronize(nullptr), "download the counts");
  }
  return copy;
}

} // namespace

template <class Item> struct VectorAllocator : thrust::device_malloc_allocator<Item> {
  template <class Other> struct rebind { using other = VectorAllocator<Other>; };

  thrust::device_ptr<Item> allocate(std::size_t items) {
    return thrust::device_ptr<Item>(static_cast<Item*>(take_memory(sizeof(Item) * items)));
  }
  void deallocate(thrust::device_ptr<Item> address, std::size_t /*items*/) noexcept {
    give_back_memory(address.get());
  }
};

template <class Item> using DeviceVector = thrust::device_vector<Item, VectorAllocator<Item>>;

struct DeviceCopy::Vector {
  DeviceVector<char> bytes;

  Vector(const char* from, std::size_t size) : bytes(from, from + size) {}
};

DeviceCopy::DeviceCopy(const void* from, std::size_t bytes)
    : vector_(checked("copy memory", [&] {
        return std::make_unique<Vector>(static_cast<const char*>(from), bytes);
      })) {}

DeviceCopy::~DeviceCopy() = default;

const void* DeviceCopy::address() const { return vector_->bytes.data().get(); }

/// The room for sifting is taken at the start, so that a run that lacks it stops before it samples.
struct DeviceCounts::Vectors {
  DeviceVector<DeviceCount> counts;
  DeviceVector<CountedCell> sifted;

  explicit Vectors(std::size_t cells) : counts(cells), sifted(std::min(cells, piece_cells)) {}
};

DeviceCounts::DeviceCounts(std::size_t cells)
    : vectors_(checked("clear the counts", [&] { return std::make_unique<Vectors>(cells); })) {}

DeviceCounts::~DeviceCounts() = default;

DeviceCount* DeviceCounts::data() { return vectors_->counts.data().get(); }

void DeviceCounts::clear() {
  DeviceVector<DeviceCount>& counts = vectors_->counts;
  checked("clear the counts", [&] { thrust::fill(counts.begin(), counts.end(), DeviceCount{0}); });
}

/// One reduction serves all the spans, each of which a thread adds up alone. A reduction for each
/// would wait for the GPU once a crack, and one sum of them all would let errors cancel.
bool DeviceCounts::each_sums_to(const std::vector<CellSpan>& spans, DeviceCount total) const {
  const DeviceCopy uploaded(spans.data(), sizeof(CellSpan) * spans.size());
  const auto first = thrust::make_transform_iterator(
      uploaded.as<CellSpan>(), WrongSum{vectors_->counts.data().get(), total});
  const auto last = first + static_cast<std::ptrdiff_t>(spans.size());
  ScratchAllocator scratch;
  const std::size_t wrong_sums = checked("add up the counts", [&] {
    return thrust::reduce(thrust::device(scratch), first, last, std::size_t{0});
  });
  return wrong_sums == 0;
}

/// Pieces take no notice of where cracks begin, so many small cracks cost as few launches as one
/// large crack.
void DeviceCounts::for_each_nonzero(const std::function<void(const CountedCell&)>& visit) {
  const std::size_t cells = vectors_->counts.size();
  CountedCell* const sifted = vectors_->sifted.data().get();
  for (std::size_t first = 0; first < cells; first += piece_cells) {
    const CellSpan piece{first, std::min(first + piece_cells, cells)};
    const std::size_t found = sift(data(), piece, sifted);
    for (const CountedCell& cell : download(sifted, found)) {
      visit(cell);
    }
  }
}

} // namespace fissura
