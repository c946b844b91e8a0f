// The one engine: it holds a configuration, finds where rules apply, and applies them.

#ifndef CHAM_RUNTIME_MACHINE_MACHINE_H_
#define CHAM_RUNTIME_MACHINE_MACHINE_H_

#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "runtime/base/watchdog.h"
#include "runtime/machine/code_generator.h"
#include "runtime/machine/compaction.h"
#include "runtime/machine/editor.h"
#include "runtime/machine/evaluator.h"
#include "runtime/machine/matcher.h"
#include "runtime/machine/rewriter.h"
#include "runtime/machine/snapshots.h"
#include "runtime/machine/trigger_index.h"
#include "runtime/machine/workspace.h"
#include "runtime/plan/plans.h"
#include "runtime/rules/program.h"

namespace cham {

// The structural steps between two attempts of HeatEagerly to react. What they make fits the cache.
inline constexpr uint64_t kHeatingBatch = 1024;

struct DetachedSnapshot {
  TermId configuration = kNoTerm;
  // Its tags, by node of the exclusion tree. Each configuration numbers them anew, while a leaf
  // keeps its node. After Load, tag n is node n.
  std::vector<Value> tag_numbers;
};

class Machine {
 public:
  // Takes its rules from `plans`, and its terms and definitions from `program`.
  Machine(const Plans& plans, Program& program, Watchdog& watchdog);
  Machine(const Machine&) = delete;
  Machine& operator=(const Machine&) = delete;

  void Load(TermId configuration);
  // The same for a run that is to count identical molecules; see Reserves. That would bias random
  // choices, so Seed must not follow.
  void LoadCounted(TermId configuration);
  // Whether a limit has ended a load or a step halfway through its changes. The machine has then
  // halted, and holds no configuration until the next Load.
  bool torn() const { return workspace_.torn; }
  // Throws Abandoned if the machine is torn.
  TermId Snapshot();
  // Whether a snapshot of this machine has omissions, as HasOmissions would tell at more cost.
  bool LacksMembers(TermId snapshot) const;
  // The tags of the last snapshot, by node of the exclusion tree.
  const std::vector<Value>& tag_numbers() const { return snapshots_.tag_numbers(); }
  // Snapshot adds terms, and their ids can change the order of later steps. This leaves the run as
  // it was, at the cost of copying all its terms into `copy`, a program of the same cham.
  DetachedSnapshot SnapshotInto(Program& copy) const;
  size_t molecules() const;
  // The rows that the store has room for.
  size_t row_limit() const { return workspace_.state.store.row_limit(); }

  // Makes each later choice at random.
  void Seed(uint64_t seed);
  // Lets steps free the terms that are made from now on, once the solution has lost them.
  void CollectGarbage();
  // Makes a long or deep function call a fault, for a caller that tries many configurations.
  void BoundCalls() { evaluator_.BoundCalls(kTrialBound); }
  // Frees each term that `roots` do not reach, but none below `pinned`. Unless the roots cover the
  // machine's own configuration, Load must come next.
  void FreeTerms(std::vector<TermId> roots, size_t pinned);
  void Observe(std::function<void(const StepRecord&)> observer) { observer_ = std::move(observer); }

  // Applies one rule of the phase. False if none applies, or if the machine has halted.
  bool Step(Phase phase);
  // Applies structural rules until none does. False if the machine halted first.
  bool Heat();
  // Whether Step would apply a rule.
  bool CanStep(Phase phase);
  // Heats and reacts in turn, and gives the number of reactions. If there are `most`, the products
  // of the last are left unheated. If the machine halts, only steps_by_rule has them all.
  uint64_t React(uint64_t most);
  // Heats, with up to `most` reactions on the way, and gives their number. It reacts only while
  // that is cheap and does not grow the solution. Requires ReactionsCommuteWithHeating.
  uint64_t HeatEagerly(uint64_t most);

  // Loads a configuration, and gives every match of the phase's rules, except some that differ
  // from another only by taking an identical copy of a molecule.
  void ListSteps(TermId configuration, Phase phase, std::vector<EnabledStep>& steps);
  // For each of those steps, the members of that configuration's solution, by their positions in
  // it, which the rule names or applies within.
  std::vector<std::vector<size_t>> MembersTaken(const std::vector<EnabledStep>& steps) const;
  // Whether one of those steps applies in the outermost solution.
  bool AppliesAtTop(const EnabledStep& step) const;
  // Goes back to that configuration, and applies one of its steps. After a reaction, Heat takes
  // it for granted that the configuration was a normal form.
  bool Apply(const EnabledStep& step);

  // Adds copies of a molecule without active tags to the outermost solution, and appends the
  // matches of reactions that this makes, up to the choice among copies. Some may come twice. They
  // are only for reading.
  void AddMolecule(TermId molecule, size_t copies, std::vector<EnabledStep>& steps);

  const StepRecord& last_step() const { return workspace_.last_step; }
  const std::vector<uint64_t>& steps_by_rule() const { return workspace_.steps_by_rule; }
  // How many of those had no threaded code for their effect.
  uint64_t interpreted_steps() const { return interpreted_steps_; }

  // It halts on an error in a rule, and when the watchdog stops.
  bool halted() const { return !error_.ok() || workspace_.watchdog.stopped(); }
  const absl::Status& error() const { return error_; }

 private:
  enum class Until : uint8_t { kNoneApplies, kHeatingIsDue };

  // Every public method that computes terms runs in this.
  template <typename Work>
  bool Watched(const Work& work);
  void Recover();
  void Notify();
  bool HeatIfDue();
  uint64_t Steps(Phase phase, uint64_t most, Until until);
  template <Phase kPhase, bool kSeeded>
  uint64_t Burst(uint64_t most, Until until);
  bool HeatingIsDue(Until until) const {
    return !workspace_.state.agenda.Idle(kStructural) && until == Until::kHeatingIsDue;
  }
  Outcome Complete(Phase phase, Agenda::Task task, Outcome outcome);
  const std::vector<const Plan*>& PlansOfTask(Phase phase, Agenda::Task task);
  const TriggerIndex& TriggersOf(Phase phase);
  bool FindWithMatcher(const Plan& plan, RowId trigger);
  bool FinishHeating(uint64_t steps_taken);
  void FindSteps(Phase phase, std::vector<EnabledStep>& steps);
  void ChooseRules();
  bool Rewrite(size_t rule, Match& match);
  void Fail(size_t rule, const std::string& reason);
  void Collect();
  void NoteReserves();

  Workspace workspace_;
  Evaluator evaluator_;
  Snapshots snapshots_;
  Editor editor_;
  Matcher matcher_;
  Rewriter rewriter_;
  CompiledCode compiled_;
  Compactor compactor_;

  MachineState listed_;
  Match applied_;
  // Each is built when it is first needed.
  std::optional<TriggerIndex> first_plans_;
  std::array<std::optional<TriggerIndex>, kPhases> triggers_;
  std::vector<const Plan*> chosen_;
  uint64_t interpreted_steps_ = 0;
  std::function<void(const StepRecord&)> observer_;
  absl::Status error_;
  size_t pinned_terms_ = 0;
  size_t collect_at_ = SIZE_MAX;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_MACHINE_MACHINE_H_
