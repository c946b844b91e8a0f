#include "runtime/base/watchdog.h"

#include <gtest/gtest.h>

#include <atomic>
#include <thread>

namespace cham {
namespace {

constexpr int kFarBeyondGrace = 5'000'000;

void WorkLong() {
  for (int i = 0; i < kFarBeyondGrace; i += 100) CountWork(100);
}

TEST(Watch, UnwindsLongWorkAtEachKindOfLimit) {
  const std::atomic<bool> pressed = true;
  const std::pair<Limits, Stop> cases[] = {{{.seconds = -1}, Stop::kTimeout},
                                           {{.max_work = 10}, Stop::kTimeout},
                                           {{.max_memory_bytes = 1}, Stop::kMaxMemory},
                                           {{.interrupt = &pressed}, Stop::kInterrupted}};
  for (const auto& [limits, stop] : cases) {
    Watchdog watchdog(limits);
    EXPECT_FALSE(watchdog.Watch([] {
      for (;;) CountWork();
    }));
    EXPECT_EQ(watchdog.stop(), stop);
  }
}

TEST(Watch, UnwindsWorkThatAlsoTicksAtTheLimitOnMemory) {
  Watchdog watchdog({.max_memory_bytes = 1});
  EXPECT_FALSE(watchdog.Watch([&] {
    for (;;) {
      watchdog.Poll();
      CountWork(5'000);
    }
  }));
}

TEST(Watch, LetsATaskEndByItself) {
  Watchdog watchdog({.max_work = 10});
  EXPECT_TRUE(watchdog.Watch([&] {
    while (!watchdog.stopped()) CountWork();
    CountWork(10'000);
  }));
}

TEST(Watch, LeavesOtherThreadsShieldedTasksAndLaterWorkAlone) {
  Watchdog watchdog({.max_work = 10});
  EXPECT_TRUE(watchdog.Watch([] { std::thread(WorkLong).join(); }));
  WorkLong();
  EXPECT_FALSE(watchdog.stopped());
  EXPECT_TRUE(watchdog.Watch([&] { watchdog.Shield(WorkLong); }));
  EXPECT_TRUE(watchdog.stopped());
}

TEST(Watch, OnlyTimeMemoryAndInterruptsUnwind) {
  Watchdog watchdog;
  EXPECT_TRUE(watchdog.Watch([&] {
    EXPECT_FALSE(watchdog.RunWithBudget(1, [&] {
      watchdog.Tick(10'000);
      WorkLong();
    }));
  }));
  EXPECT_FALSE(watchdog.stopped());
  watchdog.Halt(Stop::kMaxStates);
  EXPECT_TRUE(watchdog.Watch(WorkLong));
}

TEST(Watch, AStopWithinASpentRationOutlastsIt) {
  std::atomic<bool> pressed = false;
  Watchdog watchdog({.interrupt = &pressed});
  watchdog.RunWithBudget(1, [&] {
    watchdog.Tick(10'000);
    pressed = true;
    EXPECT_FALSE(watchdog.Watch(WorkLong));
  });
  EXPECT_EQ(watchdog.stop(), Stop::kInterrupted);
}

}  // namespace
}  // namespace cham
