// The worklist: the rows that have plans still to try.
//
// A row is queued at most once for each phase, so the agenda never outgrows the store. The newest
// row goes first, while it is still in the cache. Anchors wait until the other rows are done,
// which lets many changes to one membrane share one look at the whole of it.

#ifndef CHAM_RUNTIME_MACHINE_AGENDA_H_
#define CHAM_RUNTIME_MACHINE_AGENDA_H_

#include <array>
#include <bit>
#include <cassert>
#include <cstdint>
#include <utility>

#include "runtime/base/flat_array.h"
#include "runtime/base/random_generator.h"
#include "runtime/machine/store.h"

namespace cham {

class Agenda {
 public:
  // A seeded run draws among this many of the newest rows, and only now and then among all. A draw
  // among all misses the cache at each step, once the solution is large.
  static constexpr size_t kNearRows = 256;
  static constexpr size_t kDrawsPerFarDraw = 16;

  struct Task {
    RowId row = kNoRow;
    uint32_t plan = 0;  // The last bit of a PlanSet also stands for all later plans.
  };

  void Mark(Store& store, RowId row, PlanSet plans) { Queue(store, row, plans, kRows); }
  // The same in two parts, of which the first can be done beforehand. The second gives false if it
  // would have to allocate, and then Mark must finish the job.
  static constexpr PlanSet Prepare(PlanSet plans) {
    return plans | ((plans & PlansOf(kStructural)) != 0 ? Queued(kStructural) : 0) |
           ((plans & PlansOf(kReaction)) != 0 ? Queued(kReaction) : 0);
  }
  [[gnu::always_inline]] bool TryMark(Store& store, RowId row, PlanSet prepared) {
    PlanSet& pending = store.row(row).pending;
    const PlanSet added = prepared & ~pending;
    if ((added & Queued(kStructural)) != 0) {
      if (!stacks_[kStructural][kRows].try_push_back(row)) return false;
      pending |= Queued(kStructural);
    }
    if ((added & Queued(kReaction)) != 0 && !stacks_[kReaction][kRows].try_push_back(row)) {
      return false;
    }
    pending |= prepared;
    return true;
  }
  // Requires that the row is queued in the phases of these prepared plans.
  static void MarkQueued(Row& row, PlanSet prepared) {
    assert((prepared & ~row.pending & (Queued(kStructural) | Queued(kReaction))) == 0);
    row.pending |= prepared;
  }
  void MarkAnchor(Store& store, MembraneId membrane, PlanSet plans) {
    Queue(store, store.membrane(membrane).anchor, plans, kAnchors);
  }
  static void Forget(Row& row) { row.pending &= Queued(kStructural) | Queued(kReaction); }
  static void Finish(Store& store, Phase phase, Task task) {
    store.row(task.row).pending &= ~(PlanBit(phase, 0) << task.plan);
  }

  // Requires that the store is cleared too.
  void Clear() {
    for (auto& stacks : stacks_) {
      for (FlatArray<RowId>& stack : stacks) stack.clear();
    }
    sweeps_ = {};
  }
  void Abandon(Store& store) {
    for (auto& stacks : stacks_) {
      for (FlatArray<RowId>& stack : stacks) {
        for (const RowId row : stack) store.row(row).pending = 0;
      }
    }
    Clear();
  }

  bool Idle(Phase phase) const {
    return stacks_[phase][kRows].empty() && stacks_[phase][kAnchors].empty();
  }

  // These give false if there is no task. A task stays on the agenda until it is finished.
  [[gnu::always_inline]] bool Next(Store& store, Phase phase, Task& task) {
    return Newest(store, phase, stacks_[phase][kRows], task) ||
           Newest(store, phase, stacks_[phase][kAnchors], task);
  }

  // The next task, if it is of the same row. Next would give the same task, but from memory loads
  // that make each step wait for the stores of the one before. Here the processor can predict it,
  // since it depends only on branches.
  [[gnu::always_inline]] bool Continue(const Store& store, Phase phase, Task& task) const {
    const FlatArray<RowId>& rows = stacks_[phase][kRows];
    if (rows.empty() || rows[rows.size() - 1] != task.row) return false;
    const uint32_t bits = Pending(store.row(task.row), phase);
    if (bits == 0) return false;
    for (task.plan = 0; (bits >> task.plan & 1) == 0;) ++task.plan;
    return true;
  }

  [[gnu::always_inline]] bool Random(Store& store, Phase phase, RandomGenerator& rng, Task& task) {
    if (sweeps_[phase].row != kNoRow) [[unlikely]] {
      task = sweeps_[phase];
      if ((Pending(store.row(task.row), phase) >> task.plan & 1) != 0) return true;
      sweeps_[phase] = {};
    }
    auto& [rows, anchors] = stacks_[phase];
    while (size_t among = rows.size() + anchors.size()) {
      if (among > kNearRows && !rng.OneIn(kDrawsPerFarDraw)) among = kNearRows;
      const size_t age = among == 1 ? 0 : rng.Below(among);
      FlatArray<RowId>& stack = age < rows.size() ? rows : anchors;
      std::swap(*(stack.end() - 1 - (age < rows.size() ? age : age - rows.size())), stack.back());
      if (const uint32_t bits = Pending(store.row(stack.back()), phase); bits != 0) {
        task = {stack.back(), AnyOf(bits, rng)};
        return true;
      }
      Pop(store, phase, stack);
    }
    return false;
  }

  bool Crowded(Phase phase) const { return stacks_[phase][kRows].size() > kNearRows; }

  // While many rows wait, a seeded run keeps to a plan that sweeps until it is finished. A sweep
  // only removes molecules, so it ends, and the searches drawn after it have less to pass over.
  void NoteSweep(Phase phase, Task task) {
    if (Crowded(phase)) sweeps_[phase] = task;
  }

 private:
  enum Tier : uint8_t { kRows, kAnchors };

  static constexpr PlanSet Queued(Phase phase) { return PlanBit(phase, 0) << kPlanBits; }
  static uint32_t Pending(const Row& row, Phase phase) {
    return (row.pending & PlansOf(phase)) / PlanBit(phase, 0);
  }

  [[gnu::always_inline]] static bool Newest(Store& store, Phase phase, FlatArray<RowId>& stack,
                                            Task& task) {
    for (; !stack.empty(); Pop(store, phase, stack)) {
      if (const uint32_t bits = Pending(store.row(stack.back()), phase); bits != 0) [[likely]] {
        task.row = stack.back();
        task.plan = std::countr_zero(bits);
        return true;
      }
    }
    return false;
  }

  static uint32_t AnyOf(uint32_t bits, RandomGenerator& rng) {
    if ((bits & (bits - 1)) == 0) return std::countr_zero(bits);
    std::array<uint8_t, kPlanBits> plans;
    size_t count = 0;
    for (; bits != 0; bits &= bits - 1) plans[count++] = std::countr_zero(bits);
    return plans[rng.Below(count)];
  }

  void Queue(Store& store, RowId row, PlanSet plans, Tier tier) {
    PlanSet& pending = store.row(row).pending;
    const PlanSet prepared = Prepare(plans);
    const PlanSet added = prepared & ~pending;
    pending |= prepared;
    if ((added & Queued(kStructural)) != 0) stacks_[kStructural][tier].push_back(row);
    if ((added & Queued(kReaction)) != 0) stacks_[kReaction][tier].push_back(row);
  }

  static void Pop(Store& store, Phase phase, FlatArray<RowId>& stack) {
    store.row(stack.back()).pending &= ~Queued(phase);
    stack.pop_back();
  }

  std::array<std::array<FlatArray<RowId>, 2>, kPhases> stacks_;
  std::array<Task, kPhases> sweeps_;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_MACHINE_AGENDA_H_
