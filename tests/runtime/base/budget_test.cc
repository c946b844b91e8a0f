#include "runtime/base/budget.h"

#include <gmock/gmock.h>

#include <optional>
#include <thread>

namespace cham {
namespace {

constexpr Cap kInnerCap("inner", 10, "");
constexpr Cap kOuterCap("outer", 100, "");

auto IsCap(std::string_view name, int64_t value) {
  return testing::AllOf(testing::Field(&Cap::name, name), testing::Field(&Cap::value, value));
}

std::optional<int> SpendAndAnswer(Meter& meter, const Cap& cap, int64_t units) {
  return meter.RunWithBudget(cap, [&] {
    meter.Spend(units);
    return std::optional(7);
  });
}

TEST(Budget, WorkThatWasCutShortYieldsNoValue) {
  Meter meter;
  EXPECT_EQ(SpendAndAnswer(meter, kInnerCap, 10), 7);
  EXPECT_EQ(SpendAndAnswer(meter, kInnerCap, 11), std::nullopt);
  EXPECT_FALSE(meter.spent());
}

TEST(Budget, AnInnerOneIsPartOfTheOuter) {
  Meter meter;
  Caps reached;
  const CapLog log(reached);
  {
    const Budget outer(meter, kOuterCap);
    EXPECT_EQ(SpendAndAnswer(meter, 1'000, 95), 7);
    EXPECT_EQ(SpendAndAnswer(meter, kInnerCap, 6), std::nullopt);
    EXPECT_TRUE(meter.spent());
  }
  EXPECT_FALSE(meter.spent());
  EXPECT_THAT(reached, testing::ElementsAre(IsCap("outer", 100)));
}

TEST(Budget, GivingUpCostsTheOuterNothing) {
  Meter meter;
  const Budget outer(meter, kOuterCap);
  EXPECT_FALSE(meter.RunWithBudget(kInnerCap, [&] {
    meter.GiveUp();
    return true;
  }));
  EXPECT_EQ(meter.left(), 100);
}

TEST(Budget, EndsWithTheWatchdog) {
  Watchdog watchdog({.max_work = 10});
  Meter meter(watchdog, 64);
  EXPECT_EQ(SpendAndAnswer(meter, 1'000'000, 64), 7);
  EXPECT_EQ(SpendAndAnswer(meter, 1'000'000, 500'000), std::nullopt);
  EXPECT_EQ(watchdog.stop(), Stop::kTimeout);
}

TEST(Budget, NestsOnTheTicksOfAWatchdog) {
  Watchdog watchdog;
  const auto tick = [&] { watchdog.Tick(10'000); };
  EXPECT_FALSE(watchdog.RunWithBudget(15'000, [&] {
    EXPECT_FALSE(watchdog.RunWithBudget(1, tick));
    EXPECT_FALSE(watchdog.stopped());
    EXPECT_FALSE(watchdog.RunWithBudget(1'000'000, tick));
    EXPECT_TRUE(watchdog.stopped());
  }));
  EXPECT_FALSE(watchdog.stopped());
}

TEST(CapLog, HasEachNamedCapOfItsOwnScopeOnce) {
  Caps outer;
  Caps inner;
  const CapLog outer_log(outer);
  {
    const CapLog inner_log(inner);
    EXPECT_FALSE(kOuterCap.ExceededBy(100));
    EXPECT_TRUE((kInnerCap * 3).ReachedBy(30));
    EXPECT_TRUE(kInnerCap.ExceededBy(11));
    EXPECT_TRUE(Cap(1).ReachedBy(1));
    std::thread([] { kOuterCap.Note(); }).join();
  }
  kOuterCap.Note();
  EXPECT_THAT(inner, testing::ElementsAre(IsCap("inner", 30)));
  EXPECT_THAT(outer, testing::ElementsAre(IsCap("outer", 100)));
}

}  // namespace
}  // namespace cham
