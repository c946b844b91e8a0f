// The one engine: it holds a configuration, finds where rules apply, and applies them.

#ifndef CHAM_RUNTIME_MACHINE_MACHINE_H_
#define CHAM_RUNTIME_MACHINE_MACHINE_H_

#include <cstdint>
#include <functional>
#include <vector>

#include "absl/status/status.h"
#include "runtime/base/watchdog.h"
#include "runtime/machine/editor.h"
#include "runtime/machine/evaluator.h"
#include "runtime/machine/matcher.h"
#include "runtime/machine/rewriter.h"
#include "runtime/machine/snapshots.h"
#include "runtime/machine/workspace.h"
#include "runtime/plan/plans.h"
#include "runtime/rules/program.h"

namespace cham {

struct Firing {
  size_t rule = 0;
  Value label = 0;  // If the rule has one. Valid until the machine's next step.
};

class Machine {
 public:
  // Takes its rules from `plans`, and its terms and definitions from `program`.
  Machine(const Plans& plans, Program& program, Watchdog& watchdog);
  Machine(const Machine&) = delete;
  Machine& operator=(const Machine&) = delete;

  void Load(TermId configuration);
  TermId Snapshot() { return snapshots_.Configuration(); }
  size_t molecules() const;
  // The rows that the store has room for.
  size_t row_limit() const { return workspace_.state.store.row_limit(); }

  // Makes each later choice at random.
  void Seed(uint64_t seed) { workspace_.dice.emplace(seed); }
  // Lets steps free the terms that are made from now on, once the solution has lost them.
  void CollectGarbage();
  void Observe(std::function<void(const Firing&)> observer) { observer_ = std::move(observer); }

  // Applies one rule of the phase. False if none applies, or if the machine has halted.
  bool Step(Phase phase);
  // Applies structural rules until none does. False if the machine halted first.
  bool Heat();
  // Whether Step would apply a rule.
  bool CanStep(Phase phase) { return FindMatch(phase) != nullptr; }

  // Loads a configuration, and gives every match of the phase's rules, except some that differ
  // from another only by taking an identical copy of a molecule.
  void ListMoves(TermId configuration, Phase phase, std::vector<Move>& moves);
  // Goes back to that configuration, and applies one of its moves. After a reaction, Heat takes
  // it for granted that the configuration was a normal form.
  bool Apply(const Move& move);

  // Of the last step.
  const Firing& firing() const { return firing_; }
  const std::vector<uint64_t>& firings_by_rule() const { return firings_by_rule_; }

  // It halts on an error in a rule, and when the watchdog stops.
  bool halted() const { return !error_.ok() || workspace_.watchdog.stopped(); }
  const absl::Status& error() const { return error_; }

 private:
  const Plan* FindMatch(Phase phase);
  const Plan* FindAmongSharers(const std::vector<Plan>& plans, Agenda::Task task);
  bool Fire(size_t rule, Match& match);
  void Fail(size_t rule, const std::string& reason);
  void Collect();

  Workspace workspace_;
  Evaluator evaluator_;
  Snapshots snapshots_;
  Editor editor_;
  Matcher matcher_;
  Rewriter rewriter_;

  MachineState listed_;
  Match applied_;
  Firing firing_;
  std::vector<uint64_t> firings_by_rule_;
  std::function<void(const Firing&)> observer_;
  absl::Status error_;
  size_t pinned_terms_ = 0;
  size_t collect_at_ = SIZE_MAX;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_MACHINE_MACHINE_H_
