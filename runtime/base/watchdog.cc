#include "runtime/base/watchdog.h"

#include <algorithm>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "runtime/base/budget.h"
#include "runtime/base/memory.h"

namespace cham {
namespace {

constexpr int64_t kWorkBetweenPolls = 1024;
constexpr int64_t kUnitsBetweenPolls = 4096;
constexpr int64_t kUnitsPerTick = 16;
// The units of work between a stop and the unwinding: at most about a tenth of a second.
constexpr int64_t kGrace = int64_t{1} << 19;
constexpr int64_t kGraceWithoutMemory = int64_t{1} << 15;

double Seconds(std::chrono::duration<double> duration) { return duration.count(); }

// The lower the limit, the sooner a process can go far beyond it.
double SecondsBetweenMemoryChecks(uint64_t limit_bytes) {
  return std::clamp(static_cast<double>(limit_bytes) / 3e10, 0.0005, 0.01);
}

}  // namespace

double Watchdog::SecondsLeft() const { return limits_.seconds - Seconds(Clock::now() - start_); }

Stop Watchdog::Overrun() {
  if (std::max(work(), units_granted_ / kUnitsPerTick) > limits_.max_work) return Stop::kTimeout;
  if (limits_.interrupt != nullptr && limits_.interrupt->load(std::memory_order_relaxed)) {
    return Stop::kInterrupted;
  }
  const Clock::time_point now = Clock::now();
  if (Seconds(now - start_) > limits_.seconds) return Stop::kTimeout;
  if (heating_) {
    if (!heating_since_) heating_since_ = now;
    if (Seconds(now - *heating_since_) > limits_.heating_seconds) return Stop::kHeatingTimeout;
  }
  if (Seconds(now - memory_checked_) > SecondsBetweenMemoryChecks(limits_.max_memory_bytes)) {
    memory_checked_ = now;
    if (UsedBytes() > limits_.max_memory_bytes) return Stop::kMaxMemory;
  }
  return Stop::kNone;
}

void Watchdog::Poll() {
  const int64_t done = work();
  credit_ = kWorkBetweenPolls;
  granted_ = done + credit_;
  Halt(Overrun());
  if (done > budget_end_ && !stopped()) {
    budget_spent_ = true;
    Halt(Stop::kTimeout);
  }
}

void Watchdog::PollInOperation() {
  const int64_t due = units_granted_;
  const int64_t done = due - unit_credit_;
  unit_credit_ = kUnitsBetweenPolls;
  units_granted_ = done + unit_credit_;
  if (!abandon_at_) {
    // Memory is looked at only now and then, and Poll may have taken that look.
    const Stop overrun = stop_ == Stop::kMaxMemory ? stop_ : Overrun();
    if (overrun == Stop::kNone) return;
    // A real limit replaces the temporary stop of a spent budget.
    if (std::exchange(budget_spent_, false)) stop_ = Stop::kNone;
    Halt(overrun);
    // One large count can use up the grace by itself.
    abandon_at_ = due + (overrun == Stop::kMaxMemory ? kGraceWithoutMemory : kGrace);
  }
  if (done > *abandon_at_ && !shielded_) {
    // An outer task gets its own chance to end by itself.
    abandon_at_ = done + kGraceWithoutMemory;
    throw Abandoned();
  }
}

bool Watchdog::RunWithBudget(int64_t ticks, absl::FunctionRef<void()> task) {
  const Clock::time_point began = Clock::now();
  const bool was_heating = std::exchange(heating_, false);
  {
    const int64_t start = work();
    const Budget budget(start, budget_end_, ticks);
    const absl::Cleanup restore = [&] {
      heating_ = was_heating;
      if (heating_ && heating_since_) *heating_since_ += Clock::now() - began;
    };
    task();
  }
  const bool spent = budget_spent_;
  // The stop lasts if a budget around this one is spent too.
  if (spent && work() <= budget_end_) {
    budget_spent_ = false;
    stop_ = Stop::kNone;
  }
  return !spent && !abandon_at_;
}

}  // namespace cham
