#include "fissura/base/progress.hpp"

#include <atomic>
#include <stdexcept>
#include <thread>

#include <gtest/gtest.h>

#include "fissura/base/parallel.hpp"

namespace fissura {
namespace {

constexpr double patience = 20; // Seconds, after which a test gives up waiting.

void check_in_for_long() {
  for (const Stopwatch watch; watch.seconds() < patience;) {
    check_in();
  }
}

TEST(Watch, StopsOtherThreadsWhenItsOwnHasNothingLeftToDo) {
  const std::thread::id own = std::this_thread::get_id();
  std::atomic<bool> other_has_work = false;
  const Watch watch([&](const TaskProgress&) {
    EXPECT_EQ(std::this_thread::get_id(), own);
    throw std::domain_error("stop");
  });
  const auto work = [&](std::size_t) {
    if (std::this_thread::get_id() != own) {
      other_has_work = true;
      check_in_for_long();
    }
    while (!other_has_work) { // On one thread, this is what the watch stops.
      check_in();
    }
  };
  EXPECT_THROW(parallel_for(2, work), std::domain_error);
}

TEST(Watch, HearsOfTheOutermostTaskAndEndsWithItsScope) {
  {
    const Watch watch([](const TaskProgress& progress) {
      EXPECT_EQ(progress.task, "outer");
      EXPECT_EQ(progress.done, 3U);
      EXPECT_EQ(progress.total, 7U);
      throw std::domain_error("stop");
    });
    Task outer("outer", 7);
    outer.set_done(3);
    const Task inner("inner");
    EXPECT_THROW(check_in_for_long(), std::domain_error);
    EXPECT_TRUE(asked_to_stop());
  }
  EXPECT_FALSE(asked_to_stop());
  EXPECT_NO_THROW(parallel_for(100, [](std::size_t) { check_in(); }));
}

} // namespace
} // namespace fissura
