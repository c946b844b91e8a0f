// The limits that end a run, a search or a proof, and the object that watches them.

#ifndef CHAM_RUNTIME_BASE_WATCHDOG_H_
#define CHAM_RUNTIME_BASE_WATCHDOG_H_

#include <atomic>
#include <chrono>
#include <cstdint>
#include <limits>
#include <optional>
#include <utility>

#include "absl/functional/function_ref.h"

namespace cham {

// Why work ended before it was done.
enum class Stop : uint8_t {
  kNone,
  kMaxSteps,
  kMaxHeating,
  kHeatingTimeout,
  kMaxStates,
  kMaxGrowth,
  kMaxMemory,
  kTimeout,
  kInterrupted,
};

struct Limits {
  // Structural steps, and seconds, between one reaction and the next.
  uint64_t max_heating = 50'000'000;
  double heating_seconds = 8;

  double seconds = std::numeric_limits<double>::infinity();
  // A time limit in ticks, which runs out at the same point on every machine.
  int64_t max_work = std::numeric_limits<int64_t>::max();
  uint64_t max_memory_bytes = std::numeric_limits<uint64_t>::max();
  // Set from a signal handler or another thread.
  const std::atomic<bool>* interrupt = nullptr;
};

// Unwinds an operation that has outlasted a limit, up to Watchdog::Watch. It is no std::exception,
// so that no handler of errors takes it for one.
struct Abandoned {};

// Hot loops report their work with Tick, which looks at the clock only now and then, and they end
// themselves. An operation that can only finish or fail, such as a substitution, uses CountWork.
class Watchdog {
 public:
  explicit Watchdog(const Limits& limits = {}) : limits_(limits) {}

  const Limits& limits() const { return limits_; }
  Stop stop() const { return stop_; }
  bool stopped() const { return stop_ != Stop::kNone; }
  // Whether CountWork has met a limit on time or memory, or an interrupt.
  bool expired() const { return abandon_at_.has_value(); }
  double SecondsLeft() const;
  int64_t work() const { return granted_ - credit_; }

  void Tick(int64_t work = 1) {
    credit_ -= work;
    if (credit_ < 0) [[unlikely]]
      Poll();
  }

  // One tick. False only if this tick polls the limits and the watchdog has stopped.
  bool TickOrStop() {
    if (--credit_ >= 0) [[likely]]
      return true;
    Poll();
    return !stopped();
  }

  // Checks the limits now, as is needed after work of unknown length.
  void Poll();

  // Only the first reason is kept.
  void Halt(Stop reason) {
    if (!stopped()) stop_ = reason;
  }

  void BeginHeating() { heating_ = true; }
  void EndHeating() {
    heating_ = false;
    heating_since_.reset();
  }

  // Runs `task` under a Budget of about so many ticks, off the heating clock. When they are spent,
  // the watchdog reads as stopped until the task returns. Gives whether the task ended before that.
  bool RunWithBudget(int64_t ticks, absl::FunctionRef<void()> task);

  // Runs `task`, while CountWork on this thread reports to this watchdog. Once time or memory has
  // run out, or at an interrupt, the task has a little more work in which to end by itself. Then it
  // is unwound, and this gives false, with the watchdog stopped. So work that was cut short never
  // yields a value. Term tables stay valid; whatever else the task was changing may be half done.
  template <typename Task>
  bool Watch(const Task& task) {
    const Scope scope(this);
    try {
      task();
      return true;
    } catch (const Abandoned&) {
      return false;
    }
  }

  // Runs a task that must not be unwound, such as a callback. Its work still counts.
  template <typename Task>
  void Shield(const Task& task) {
    const Scope scope(this);
    struct Restore {
      bool& flag;
      bool before;
      ~Restore() { flag = before; }
    } const restore = {shielded_, std::exchange(shielded_, true)};
    task();
  }

 private:
  using Clock = std::chrono::steady_clock;

  class Scope {
   public:
    explicit Scope(Watchdog* watchdog) : outer_(std::exchange(current_, watchdog)) {}
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope() { current_ = outer_; }

   private:
    Watchdog* outer_;
  };

  friend void CountWork(int64_t units);

  // Which of the limits on time and memory has been passed, if any.
  Stop Overrun();
  void PollInOperation();

  static inline constinit thread_local Watchdog* current_ = nullptr;

  Limits limits_;
  Stop stop_ = Stop::kNone;
  int64_t credit_ = 0;
  int64_t granted_ = 0;  // The work done plus `credit_`.
  int64_t budget_end_ = std::numeric_limits<int64_t>::max();
  bool budget_spent_ = false;
  bool heating_ = false;
  bool shielded_ = false;
  // CountWork is counted apart from ticks, so that it uses up no task's budget.
  int64_t unit_credit_ = 0;
  int64_t units_granted_ = 0;
  std::optional<int64_t> abandon_at_;  // In units.
  Clock::time_point start_ = Clock::now();
  Clock::time_point memory_checked_ = start_;
  std::optional<Clock::time_point> heating_since_;
};

// For any loop whose length only its data bounds. A unit is about the work on one node of a term.
// It may throw Abandoned, but only within Watchdog::Watch.
inline void CountWork(int64_t units = 1) {
  Watchdog* const watchdog = Watchdog::current_;
  if (watchdog == nullptr) return;
  watchdog->unit_credit_ -= units;
  if (watchdog->unit_credit_ < 0) [[unlikely]]
    watchdog->PollInOperation();
}

}  // namespace cham

#endif  // CHAM_RUNTIME_BASE_WATCHDOG_H_
