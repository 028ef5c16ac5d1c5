// The real unit that uses Thrust, whose algorithms run on the host here. The pretend GPU's memory
// is the host's, so a test can write counts into it as a kernel would.

#include "../../../kernels/cuda/device_memory.cu"

#include <gmock/gmock.h>

#include "fissura/physics/backend.hpp"

namespace fissura {
namespace {

using CountsByCell = std::vector<std::pair<std::size_t, DeviceCount>>;

constexpr DeviceCount two_to_32 = DeviceCount{1} << 32;
/// What is left in an empty cell that is uncounted once.
constexpr DeviceCount minus_one = ~DeviceCount{0};

void plant(DeviceCounts& counts, const CountsByCell& planted) {
  for (const auto& [index, count] : planted) {
    counts.data()[index] = count;
  }
}

CountsByCell nonzero_cells(DeviceCounts& counts) {
  CountsByCell found;
  counts.for_each_nonzero(
      [&](const CountedCell& cell) { found.emplace_back(cell.index, cell.count); });
  return found;
}

} // namespace

TEST(DeviceMemory, CountsStartAsZerosAndAreClearedWithoutADownload) {
  pretend_gpu = {};
  DeviceCounts counts(100);
  EXPECT_THAT(nonzero_cells(counts), testing::IsEmpty());
  plant(counts, {{0, 1}, {99, minus_one}});
  counts.clear();
  EXPECT_THAT(nonzero_cells(counts), testing::IsEmpty());
  EXPECT_EQ(pretend_gpu.downloads, 0);
}

TEST(DeviceMemory, LargeAndWrappedCountsAreDownloadedWholeAndZerosAreNot) {
  pretend_gpu = {};
  DeviceCounts counts(1000);
  const CountsByCell planted{{0, 1},
                             {7, two_to_32},
                             {8, 3 * two_to_32 + 5},
                             {500, DeviceCount{1} << 63},
                             {999, minus_one}};
  plant(counts, planted);
  EXPECT_EQ(nonzero_cells(counts), planted);
  EXPECT_EQ(pretend_gpu.downloaded_bytes, planted.size() * sizeof(CountedCell));
}

TEST(DeviceMemory, CellsAtTheEdgesOfPiecesComeOnceAndInOrder) {
  constexpr std::size_t piece = DeviceCounts::piece_cells;
  pretend_gpu = {};
  for (const std::size_t cells : {2 * piece, 2 * piece + 1}) {
    DeviceCounts counts(cells);
    const CountsByCell planted{{0, 1}, {piece - 1, 2}, {piece, 3}, {cells - 2, 4}, {cells - 1, 5}};
    plant(counts, planted);
    EXPECT_EQ(nonzero_cells(counts), planted) << cells;
  }
}

TEST(DeviceMemory, RoomForOnePieceServesEvenIfNoCellIsZero) {
  constexpr std::size_t cells = 2 * DeviceCounts::piece_cells + 1;
  pretend_gpu = {};
  DeviceCounts counts(cells);
  std::fill_n(counts.data(), cells, 1);
  std::size_t taken = 0;
  for (const auto& [address, bytes] : pretend_allocations) {
    taken += bytes;
  }
  EXPECT_EQ(taken, cells * sizeof(DeviceCount) + (16 << 20));

  DeviceCount sum = 0;
  counts.for_each_nonzero([&](const CountedCell& cell) { sum += cell.count; });
  EXPECT_EQ(sum, cells);
  EXPECT_EQ(pretend_gpu.downloads, 3);
}

TEST(DeviceMemory, SumsHaveSixtyFourBitsAndKeepToTheirSpans) {
  constexpr DeviceCount total = 5 * two_to_32 + 1;
  pretend_gpu = {};
  DeviceCounts counts(10);
  plant(counts, {{0, 77}, {1, total - 9}, {3, 9}, {4, 77}, {5, total + 1}, {9, minus_one}});
  const std::vector<CellSpan> spans{{1, 4}, {5, 10}};
  EXPECT_TRUE(counts.each_sums_to(spans, total));
  EXPECT_FALSE(counts.each_sums_to(spans, total - two_to_32));
  EXPECT_FALSE(counts.each_sums_to(spans, total + 1));
  EXPECT_FALSE(counts.each_sums_to({{1, 5}, {5, 10}}, total));
  EXPECT_FALSE(counts.each_sums_to({{1, 4}, {5, 9}}, total));
}

TEST(DeviceMemory, AFaultThatThrustMeetsBecomesADeviceError) {
  // On the host its algorithms cannot fail, so this throws what they do on a GPU.
  const auto failing = [] { throw thrust::system_error(EIO, thrust::generic_category(), "why"); };
  EXPECT_THAT([&] { checked("sift", failing); },
              testing::ThrowsMessage<DeviceError>(testing::HasSubstr("CUDA could not sift: why")));
}

TEST(DeviceMemory, AFaultIsReportedAndTheMemoryIsStillGivenBack) {
  const auto fault_and_unwind = [] {
    const DeviceCopy copy("table", 5);
    DeviceCounts counts(10);
    plant(counts, {{3, 1}});
    pretend_gpu.run_status = cudaErrorIllegalAddress;
    nonzero_cells(counts);
  };
  pretend_gpu = {};
  EXPECT_THAT(fault_and_unwind,
              testing::ThrowsMessage<DeviceError>(testing::HasSubstr("download the counts")));
  EXPECT_THAT(pretend_allocations, testing::IsEmpty());
}

} // namespace fissura
