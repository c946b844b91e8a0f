// The rows that have plans still to try.
//
// A row is queued at most once for each phase, so the agenda never outgrows the store. The newest
// row goes first, while it is still in the cache. Anchors wait until the other rows are done,
// which lets many changes to one membrane share one look at the whole of it.

#ifndef CHAM_RUNTIME_MACHINE_AGENDA_H_
#define CHAM_RUNTIME_MACHINE_AGENDA_H_

#include <array>
#include <bit>
#include <cstdint>

#include "runtime/base/flat_array.h"
#include "runtime/machine/dice.h"
#include "runtime/machine/store.h"

namespace cham {

class Agenda {
 public:
  struct Task {
    RowId row = kNoRow;
    uint32_t bit = 0;  // Stands for the plans whose number is this, modulo kPlanBits.
  };

  void Mark(RowId row, PlanSet plans) {
    if (plans != 0) Queue(row, plans, kRows);
  }
  void MarkAnchor(RowId anchor, PlanSet plans) {
    if (plans != 0) Queue(anchor, plans, kAnchors);
  }
  void Forget(RowId row) {
    if (row < pending_.size()) pending_[row] &= Queued(kStructural) | Queued(kReaction);
  }
  void Finish(Phase phase, Task task) { pending_[task.row] &= ~PlanBit(phase, task.bit); }

  void Clear() {
    pending_.clear();
    for (auto& stacks : stacks_) {
      for (FlatArray<RowId>& stack : stacks) stack.clear();
    }
  }

  bool Idle(Phase phase) const {
    return stacks_[phase][kRows].empty() && stacks_[phase][kAnchors].empty();
  }

  // The task stays on the agenda until it is finished. It has no row if there is none.
  Task Next(Phase phase) {
    for (FlatArray<RowId>& stack : stacks_[phase]) {
      for (; !stack.empty(); Pop(phase, stack)) {
        if (const uint32_t bits = Pending(stack.back(), phase); bits != 0) {
          return {stack.back(), static_cast<uint32_t>(std::countr_zero(bits))};
        }
      }
    }
    return {};
  }

  Task Random(Phase phase, Dice& dice) {
    auto& [rows, anchors] = stacks_[phase];
    while (!rows.empty() || !anchors.empty()) {
      const size_t pick = dice.Below(rows.size() + anchors.size());
      FlatArray<RowId>& stack = pick < rows.size() ? rows : anchors;
      std::swap(stack[pick < rows.size() ? pick : pick - rows.size()], stack.back());
      uint32_t bits = Pending(stack.back(), phase);
      if (bits == 0) {
        Pop(phase, stack);
        continue;
      }
      for (size_t skip = dice.Below(static_cast<size_t>(std::popcount(bits))); skip > 0; --skip) {
        bits &= bits - 1;
      }
      return {stack.back(), static_cast<uint32_t>(std::countr_zero(bits))};
    }
    return {};
  }

 private:
  enum Tier : uint8_t { kRows, kAnchors };

  static constexpr uint32_t kPlanMask = (uint32_t{1} << kPlanBits) - 1;
  static constexpr PlanSet Queued(Phase phase) {
    return PlanSet{1} << (size_t{32} * phase + kPlanBits);
  }

  uint32_t Pending(RowId row, Phase phase) const {
    return static_cast<uint32_t>(pending_[row] >> (32 * phase)) & kPlanMask;
  }

  void Queue(RowId row, PlanSet plans, Tier tier) {
    if (row >= pending_.size()) pending_.resize(row + 1);
    PlanSet pending = pending_[row] | plans;
    const auto queue = [&](Phase phase) {
      if ((plans >> (32 * phase) & kPlanMask) == 0 || (pending & Queued(phase)) != 0) return;
      pending |= Queued(phase);
      stacks_[phase][tier].push_back(row);
    };
    queue(kStructural);
    queue(kReaction);
    pending_[row] = pending;
  }

  void Pop(Phase phase, FlatArray<RowId>& stack) {
    pending_[stack.back()] &= ~Queued(phase);
    stack.pop_back();
  }

  FlatArray<PlanSet> pending_;
  std::array<std::array<FlatArray<RowId>, 2>, kPhases> stacks_;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_MACHINE_AGENDA_H_
