// Bounds on work that is counted and not timed, so that a result is the same on every machine.
//
// A Meter counts one kind of work, and a Budget bounds it for as long as a scope lasts. A Cap is a
// bound with a name, and a CapLog collects those that were reached, for a report.

#ifndef CHAM_RUNTIME_BASE_BUDGET_H_
#define CHAM_RUNTIME_BASE_BUDGET_H_

#include <algorithm>
#include <cstdint>
#include <limits>
#include <string_view>
#include <utility>
#include <vector>

#include "runtime/base/watchdog.h"

namespace cham {

struct Cap {
  // A plain number is a bound without a name, which no log shows.
  constexpr Cap(int64_t bound) : value(bound) {}  // NOLINT(google-explicit-constructor)
  constexpr Cap(std::string_view word, int64_t bound, std::string_view counted)
      : name(word), value(bound), meaning(counted) {}

  constexpr Cap operator*(int64_t factor) const { return {name, value * factor, meaning}; }

  // Tells this thread's innermost CapLog, if there is one, that the cap has cut work short.
  void Note() const;
  // These note the cap if they are true, so ask them last, when there is more work to do.
  bool ReachedBy(auto amount) const { return NoteIf(static_cast<int64_t>(amount) >= value); }
  bool ExceededBy(auto amount) const { return NoteIf(static_cast<int64_t>(amount) > value); }
  bool NoteIf(bool reached) const {
    if (reached) Note();
    return reached;
  }

  std::string_view name;
  int64_t value;
  std::string_view meaning;
};

// In the order in which they were first reached. Each is there once, with its greatest value.
using Caps = std::vector<Cap>;

class CapLog {
 public:
  explicit CapLog(Caps& reached);
  CapLog(const CapLog&) = delete;
  CapLog& operator=(const CapLog&) = delete;
  ~CapLog();

 private:
  Caps* outer_;
};

class Meter {
 public:
  Meter() = default;
  // Also reports the work to a watchdog, and is spent once that has stopped. A unit that is a whole
  // tick may be long, so the limits are then polled at each.
  Meter(Watchdog& watchdog, int64_t units_per_tick)
      : watchdog_(&watchdog), units_per_tick_(units_per_tick), next_tick_(0) {}

  int64_t used() const { return used_; }
  int64_t left() const { return end_ - used_; }
  bool spent() const { return used_ > end_ || (watchdog_ != nullptr && watchdog_->stopped()); }

  // False if it is spent.
  bool Spend(int64_t units = 1) {
    used_ += units;
    if (used_ >= next_tick_) Tick();
    return !spent();
  }

  // Spends the innermost budget, at no cost to those around it.
  void GiveUp() { end_ = -1; }

  // What `task` gives if it ends within the budget, and else false or nothing. So the task's parts
  // may return any result once the meter is spent.
  template <typename Task>
  auto RunWithBudget(const Cap& cap, const Task& task) -> decltype(task());

 private:
  friend class Budget;

  static constexpr int64_t kNever = std::numeric_limits<int64_t>::max();

  void Tick();

  Watchdog* watchdog_ = nullptr;
  int64_t units_per_tick_ = 1;
  int64_t next_tick_ = kNever;
  int64_t used_ = 0;
  int64_t end_ = kNever;
};

// Allows so much more work, but no more than the budgets around it have left. It notes its cap if
// that much was done.
class Budget {
 public:
  Budget(Meter& meter, const Cap& cap) : Budget(meter.used_, meter.end_, cap) {}
  Budget(const Budget&) = delete;
  Budget& operator=(const Budget&) = delete;
  ~Budget() {
    end_ = outer_end_;
    cap_.ReachedBy(used_ - start_);
  }

 private:
  friend class Watchdog;  // It meters its ticks by itself.

  Budget(const int64_t& used, int64_t& end, const Cap& cap)
      : used_(used),
        end_(end),
        start_(used),
        outer_end_(std::exchange(end, std::min(end, used + cap.value))),
        cap_(cap) {}

  const int64_t& used_;
  int64_t& end_;
  int64_t start_;
  int64_t outer_end_;
  Cap cap_;
};

template <typename Task>
auto Meter::RunWithBudget(const Cap& cap, const Task& task) -> decltype(task()) {
  if (spent()) return {};
  const Budget budget(*this, cap);
  auto result = task();
  if (spent()) result = {};
  return result;
}

}  // namespace cham

#endif  // CHAM_RUNTIME_BASE_BUDGET_H_
