#include "runtime/base/budget.h"

namespace cham {
namespace {

constinit thread_local Caps* innermost_log = nullptr;

}  // namespace

void Cap::Note() const {
  if (innermost_log == nullptr || name.empty()) return;
  const auto known = std::ranges::find(*innermost_log, name, &Cap::name);
  if (known == innermost_log->end()) {
    innermost_log->push_back(*this);
  } else {
    known->value = std::max(known->value, value);
  }
}

CapLog::CapLog(Caps& reached) : outer_(std::exchange(innermost_log, &reached)) {}

CapLog::~CapLog() { innermost_log = outer_; }

void Meter::Tick() {
  watchdog_->Tick((used_ - next_tick_) / units_per_tick_ + 1);
  next_tick_ = used_ + units_per_tick_;
  if (units_per_tick_ == 1) watchdog_->Poll();
}

}  // namespace cham
