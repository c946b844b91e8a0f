#include "runtime/lts/traces.h"

#include <algorithm>
#include <array>
#include <map>

#include "absl/container/flat_hash_set.h"
#include "runtime/lts/graph.h"
#include "runtime/lts/set_table.h"

namespace cham {

std::optional<TraceDifference> CompareTraces(const Lts& lts, StateId left, StateId right,
                                             LabelId hidden, Watchdog& watchdog) {
  // Where one trace leads on each side, and the shorter trace that it extends.
  struct Reached {
    std::array<uint32_t, 2> sets;
    size_t from;
    LabelId label;
  };
  using Targets = std::array<std::vector<StateId>, 2>;

  const Successors successors(lts);
  SilentClosure closure(successors, hidden);
  SetTable<StateId> sets;
  absl::flat_hash_set<std::array<uint32_t, 2>> seen;
  std::vector<Reached> queue;
  const auto reach = [&](const Targets& targets, size_t from, LabelId label) {
    Reached next{.from = from, .label = label};
    for (const int side : {0, 1}) {
      std::vector<StateId> set = closure.Of(targets[side]);
      std::ranges::sort(set);
      next.sets[side] = sets.Number(set);
      watchdog.Tick(std::ssize(set) + std::ssize(targets[side]));
    }
    if (next.sets[0] != next.sets[1] && seen.insert(next.sets).second) queue.push_back(next);
  };

  reach({{{left}, {right}}}, 0, kNoLabel);
  for (size_t at = 0; at < queue.size(); ++at) {
    std::map<LabelId, Targets> steps;
    for (const int side : {0, 1}) {
      for (const StateId state : sets[queue[at].sets[side]]) {
        for (const Transition& step : successors.Of(state)) {
          if (step.label != hidden) steps[step.label][side].push_back(step.target);
        }
      }
    }
    for (const auto& [label, targets] : steps) {
      if (watchdog.stopped()) return std::nullopt;
      if (targets[0].empty() || targets[1].empty()) {
        TraceDifference difference{{label}, targets[1].empty()};
        for (size_t back = at; back != 0; back = queue[back].from) {
          difference.trace.push_back(queue[back].label);
        }
        std::ranges::reverse(difference.trace);
        return difference;
      }
      reach(targets, at, label);
    }
  }
  return std::nullopt;
}

}  // namespace cham
