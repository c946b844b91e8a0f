#include "runtime/machine/machine.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cassert>
#include <utility>

#include "runtime/base/located_error.h"
#include "runtime/machine/factored_solutions.h"
#include "runtime/machine/identical_molecules.h"
#include "runtime/plan/independence.h"

namespace cham {
namespace {

constexpr uint64_t kLongestBurst = 64;
// The ticks that reactions may take for each structural step, while heating waits for them.
constexpr int64_t kEarlyWorkPerStep = 32;
// Trying so many rules costs less than asking an index for each row.
constexpr size_t kFewRules = 48;

}  // namespace

Machine::Machine(const Plans& plans, Program& program, Watchdog& watchdog)
    : workspace_(plans, program, watchdog),
      evaluator_(workspace_),
      snapshots_(workspace_, evaluator_),
      editor_(workspace_, evaluator_),
      matcher_(workspace_, evaluator_, snapshots_),
      rewriter_(workspace_, evaluator_, editor_),
      compiled_(workspace_, evaluator_, editor_),
      listed_(plans) {
  compiled_.Generate();
}

void Machine::Seed(uint64_t seed) {
  assert(!workspace_.counts_copies);
  workspace_.rng.emplace(seed);
  compiled_.Generate();
}

template <typename Work>
[[gnu::always_inline]] inline bool Machine::Watched(const Work& work) {
  if (workspace_.watchdog.Watch(work)) [[likely]]
    return true;
  Recover();
  return false;
}

// Cleans up after a step that a limit abandoned. Unless its changes had begun, nothing is left of
// it.
void Machine::Recover() {
  workspace_.watchdog.EndHeating();
  evaluator_.TakeFault();
  matcher_.ReleaseRows();
}

void Machine::Load(TermId configuration) {
  error_ = absl::OkStatus();
  workspace_.torn = true;
  workspace_.torn = !Watched([&] { editor_.Load(configuration); });
}

void Machine::LoadCounted(TermId configuration) {
  const bool counted = std::exchange(workspace_.counts_copies, true);
  Load(configuration);
  workspace_.counts_copies = counted;
  NoteReserves();
  compactor_.Start(workspace_);
}

// Steps pay for reserves only once there are some.
void Machine::NoteReserves() {
  if (workspace_.state.reserves.empty() || std::exchange(workspace_.counts_copies, true)) return;
  compiled_.Generate();
}

TermId Machine::Snapshot() {
  if (workspace_.torn) throw Abandoned();
  return snapshots_.Configuration();
}

bool Machine::LacksMembers(TermId snapshot) const {
  return snapshots_.has_omitted() && HasOmissions(workspace_.terms, snapshot);
}

DetachedSnapshot Machine::SnapshotInto(Program& copy) const {
  copy.terms = workspace_.terms;
  Watchdog unlimited;
  Workspace workspace(workspace_.plans, copy, unlimited);
  workspace.state = workspace_.state;
  Evaluator evaluator(workspace);
  Snapshots snapshots(workspace, evaluator);
  const TermId configuration = snapshots.Configuration();
  return {configuration, snapshots.tag_numbers()};
}

size_t Machine::molecules() const {
  const Store& store = workspace_.state.store;
  size_t total = workspace_.state.reserves.CountMolecules(workspace_.terms);
  for (MembraneId id = 0; id < store.membrane_limit(); ++id) total += store.membrane(id).size;
  return total;
}

void Machine::CollectGarbage() {
  pinned_terms_ = workspace_.terms.id_limit();
  collect_at_ = 2 * workspace_.terms.weight() + kLeastGarbage;
}

// The one hot loop. What need not be looked at after each step is left to Steps.
template <Phase kPhase, bool kSeeded>
uint64_t Machine::Burst(uint64_t most, Until until) {
  assert(most > 0);
  Store& store = workspace_.state.store;
  Agenda& agenda = workspace_.state.agenda;
  Value* const registers = compiled_.match().registers.data();
  const CompiledCode::Entries* const entries = compiled_.entries(kPhase);
  uint64_t left = most;
  for (Agenda::Task task; kSeeded ? agenda.Random(store, kPhase, *workspace_.rng, task)
                                  : agenda.Next(store, kPhase, task);) {
    const CompiledCode::Entries& of_symbol = entries[store.row(task.row).symbol];
    do {
      const CompiledCode::Entry& entry = of_symbol[task.plan];
      Outcome outcome = entry.Admits(store.row(task.row))
                            ? Execute(entry.code, registers, workspace_, task.row)
                            : Outcome::kUnmatched;
      if (outcome > Outcome::kRewritten) [[unlikely]] {
        outcome = Complete(kPhase, task, outcome);
        if (outcome == Outcome::kUndecided) return most - left;
      }
      if (outcome == Outcome::kUnmatched) {
        Agenda::Finish(store, kPhase, task);
        if (!workspace_.watchdog.TickOrStop()) return most - left;
        continue;
      }
      if (kSeeded && entry.sweeps) agenda.NoteSweep(kPhase, task);
      if (observer_) [[unlikely]] {
        Notify();
        if (workspace_.watchdog.expired()) return most - left + 1;
      }
      if (--left == 0 || (kPhase == kReaction && HeatingIsDue(until))) return most - left;
    } while (!kSeeded && agenda.Continue(store, kPhase, task));
  }
  return most - left;
}

void Machine::Notify() {
  workspace_.watchdog.Shield([&] { observer_(workspace_.last_step); });
}

bool Machine::Step(Phase phase) {
  bool stepped = false;
  Watched([&] { stepped = Steps(phase, 1, Until::kNoneApplies) == 1; });
  return stepped;
}

uint64_t Machine::Steps(Phase phase, uint64_t most, Until until) {
  static constexpr std::array<decltype(&Machine::Burst<kReaction, true>), 2> kBursts[kPhases] = {
      {&Machine::Burst<kStructural, false>, &Machine::Burst<kStructural, true>},
      {&Machine::Burst<kReaction, false>, &Machine::Burst<kReaction, true>}};
  const auto burst = kBursts[phase][workspace_.rng ? 1 : 0];
  uint64_t steps = 0;
  while (steps < most && !halted()) {
    if (workspace_.terms.weight() > collect_at_) Collect();
    if (compactor_.IsDue(workspace_)) [[unlikely]] {
      compactor_.Compact(workspace_, snapshots_, editor_);
      NoteReserves();
    }
    const uint64_t wanted = std::min(most - steps, kLongestBurst);
    const uint64_t taken = (this->*burst)(wanted, until);
    steps += taken;
    workspace_.watchdog.Tick(static_cast<int64_t>(taken) + 1);
    if (taken < wanted || HeatingIsDue(until)) break;
  }
  return steps;
}

// Finishes what the task's threaded code has left undone. Gives kUndecided if the machine halts
// first.
Outcome Machine::Complete(Phase phase, Agenda::Task task, Outcome outcome) {
  if (halted()) return Outcome::kUndecided;
  const bool is_shared = task.plan == kPlanBits - 1;
  for (const Plan* plan : PlansOfTask(phase, task)) {
    if (is_shared) {
      workspace_.watchdog.Tick();
      outcome = Execute(compiled_.CodeOf(*plan), compiled_.match().registers.data(), workspace_,
                        task.row);
    }
    if (outcome == Outcome::kRewritten) return outcome;
    const bool is_matched = outcome == Outcome::kMatched;
    if (is_matched || (outcome == Outcome::kUndecided && FindWithMatcher(*plan, task.row))) {
      return Rewrite(plan->rule, is_matched ? compiled_.match() : matcher_.match())
                 ? Outcome::kRewritten
                 : Outcome::kUndecided;
    }
    if (halted()) return Outcome::kUndecided;
  }
  if (workspace_.terms.weight() > collect_at_) Collect();
  return Outcome::kUnmatched;
}

// The last bit of a set stands for all further plans. An index finds those that the row may
// trigger.
const std::vector<const Plan*>& Machine::PlansOfTask(Phase phase, Agenda::Task task) {
  const Row& row = workspace_.state.store.row(task.row);
  const Plan* plan = &workspace_.plans.symbols[row.symbol].plans[phase][task.plan];
  chosen_.clear();
  if (task.plan < kPlanBits - 1) {
    chosen_.push_back(plan);
    return chosen_;
  }
  TriggersOf(phase).Find(workspace_.terms, row.symbol, row.arguments(), chosen_);
  std::erase_if(chosen_, [&](const Plan* other) { return other < plan; });
  std::ranges::sort(chosen_);
  if (workspace_.rng && chosen_.size() > 1) {
    const size_t first = workspace_.rng->Below(chosen_.size());
    std::ranges::rotate(chosen_, chosen_.begin() + static_cast<ptrdiff_t>(first));
  }
  return chosen_;
}

const TriggerIndex& Machine::TriggersOf(Phase phase) {
  const std::vector<SymbolPlans>& symbols = workspace_.plans.symbols;
  std::optional<TriggerIndex>& triggers = triggers_[phase];
  if (!triggers) {
    triggers.emplace(symbols.size());
    for (SymbolId symbol = 0; symbol < symbols.size(); ++symbol) {
      for (const Plan& plan : symbols[symbol].plans[phase]) triggers->Add(symbol, plan);
    }
  }
  return *triggers;
}

// False also after an error.
bool Machine::FindWithMatcher(const Plan& plan, RowId trigger) {
  if (halted() || !matcher_.Find(plan, trigger)) return false;
  if (matcher_.error()) Fail(plan.rule, *matcher_.error());
  return error_.ok();
}

bool Machine::CanStep(Phase phase) {
  Store& store = workspace_.state.store;
  Agenda& agenda = workspace_.state.agenda;
  bool can = false;
  Watched([&] {
    for (Agenda::Task task; !can && !halted() && agenda.Next(store, phase, task);) {
      workspace_.watchdog.Tick();
      can = std::ranges::any_of(PlansOfTask(phase, task),
                                [&](const Plan* plan) { return FindWithMatcher(*plan, task.row); });
      if (!can && !halted()) Agenda::Finish(store, phase, task);
    }
  });
  return can;
}

bool Machine::Heat() {
  Watched([&] { HeatIfDue(); });
  return !halted();
}

inline bool Machine::HeatIfDue() {
  if (workspace_.state.agenda.Idle(kStructural)) return !halted();
  workspace_.watchdog.BeginHeating();
  return FinishHeating(0);
}

bool Machine::FinishHeating(uint64_t steps_taken) {
  Watchdog& watchdog = workspace_.watchdog;
  const uint64_t allowed = watchdog.limits().max_heating - steps_taken;
  if (Steps(kStructural, allowed, Until::kNoneApplies) == allowed && CanStep(kStructural)) {
    watchdog.Halt(Stop::kMaxHeating);
  }
  watchdog.EndHeating();
  return !halted();
}

uint64_t Machine::React(uint64_t most) {
  uint64_t reactions = 0;
  Watched([&] {
    while (reactions < most && HeatIfDue()) {
      const uint64_t more = Steps(kReaction, most - reactions, Until::kHeatingIsDue);
      if (more == 0) break;
      reactions += more;
    }
  });
  return reactions;
}

uint64_t Machine::HeatEagerly(uint64_t most) {
  assert(ReactionsCommuteWithHeating(workspace_.plans.cham));
  Watchdog& watchdog = workspace_.watchdog;
  const Store& store = workspace_.state.store;
  watchdog.BeginHeating();
  uint64_t heated = 0;
  uint64_t reactions = 0;
  Watched([&] {
    for (bool pays = true; pays && heated + kHeatingBatch < watchdog.limits().max_heating;) {
      const size_t before = store.membrane(kOutermost).size;
      const uint64_t steps = Steps(kStructural, kHeatingBatch, Until::kNoneApplies);
      heated += steps;
      const size_t between = store.membrane(kOutermost).size;
      if (steps < kHeatingBatch || between <= before) break;
      const bool ended = watchdog.RunWithBudget(kEarlyWorkPerStep * kHeatingBatch, [&] {
        reactions += Steps(kReaction, most - reactions, Until::kNoneApplies);
      });
      // A reaction that fails has changed nothing. It can fail again once heating has had its turn.
      const bool failed = !std::exchange(error_, absl::OkStatus()).ok();
      pays = ended && !failed && store.membrane(kOutermost).size <= between;
    }
    FinishHeating(heated);
  });
  return reactions;
}

void Machine::ListSteps(TermId configuration, Phase phase, std::vector<EnabledStep>& steps) {
  Load(configuration);
  steps.clear();
  if (torn() || !Watched([&] { FindSteps(phase, steps); })) steps.clear();
}

inline void Machine::FindSteps(Phase phase, std::vector<EnabledStep>& steps) {
  if (phase == kReaction) workspace_.state.agenda.Abandon(workspace_.state.store);
  MarkSpares(workspace_, snapshots_);
  const Store& store = workspace_.state.store;
  ChooseRules();
  for (size_t i = 0; i < chosen_.size() && !halted(); ++i) {
    const size_t rule = chosen_[i]->rule;
    if (workspace_.plans.cham.rules[rule].structural() != (phase == kStructural)) continue;
    const RulePlans& plans = workspace_.plans.rules[rule];
    const auto search = [&](RowId trigger) {
      if (!matcher_.error()) matcher_.FindAll(plans.first, trigger, steps);
    };
    for (MembraneId id = 0; id < store.membrane_limit(); ++id) {
      if (store.membrane(id).frozen) continue;
      if (plans.first_symbol == kAnchorSymbol) {
        search(store.membrane(id).anchor);
      } else {
        store.ForEachRow(id, plans.first_symbol, search);
      }
    }
    if (matcher_.error()) Fail(rule, *matcher_.error());
  }
  listed_ = workspace_.state;
}

// Lists the first plan of each rule that may apply, in the order of the rules.
void Machine::ChooseRules() {
  const Plans& plans = workspace_.plans;
  chosen_.clear();
  if (plans.rules.size() <= kFewRules) {
    for (const RulePlans& rule : plans.rules) chosen_.push_back(&rule.first);
    return;
  }
  if (!first_plans_) {
    first_plans_.emplace(plans.symbols.size());
    for (const RulePlans& rule : plans.rules) first_plans_->Add(rule.first_symbol, rule.first);
  }
  const Store& store = workspace_.state.store;
  const auto tidy = [&] {
    std::ranges::sort(chosen_);
    chosen_.erase(std::ranges::unique(chosen_).begin(), chosen_.end());
  };
  first_plans_->Find(workspace_.terms, kAnchorSymbol, nullptr, chosen_);
  for (MembraneId id = 0; id < store.membrane_limit(); ++id) {
    if (store.membrane(id).frozen) continue;
    store.ForEachRow(id, [&](RowId row) {
      if (store.row(row).spare) return;
      first_plans_->Find(workspace_.terms, store.row(row).symbol, store.arguments(row), chosen_);
      if (chosen_.size() > 2 * plans.rules.size()) tidy();
    });
  }
  tidy();
}

void Machine::AddMolecule(TermId molecule, size_t copies, std::vector<EnabledStep>& steps) {
  const Plans& plans = workspace_.plans;
  Watched([&] {
    TermTable& terms = workspace_.terms;
    const Store& store = workspace_.state.store;
    const SymbolId symbol = terms.head(molecule);
    // A binder that a match opens must get names that no molecule has.
    NameSupply& names = workspace_.state.names;
    names =
        NameSupply::After(terms, terms.Make(kSolutionSymbol, {molecule, names.Fresh(terms, 0)}));
    ++workspace_.version;
    workspace_.torn = true;
    editor_.Pour(kOutermost, terms.Make(kSolutionSymbol, std::vector<Value>(copies, molecule)));
    editor_.Settle();
    workspace_.torn = false;
    // New rows join the end of their list.
    const RowId first = store.FirstIn(plans.symbols[symbol].indexes[0], kOutermost);
    const RowId row = store.row(first).siblings.previous;
    chosen_.clear();
    TriggersOf(kReaction).Find(terms, symbol, store.arguments(row), chosen_);
    for (size_t i = 0; i < chosen_.size() && !halted(); ++i) {
      workspace_.watchdog.Tick();
      matcher_.FindAll(*chosen_[i], row, steps);
      if (matcher_.error()) Fail(chosen_[i]->rule, *matcher_.error());
    }
  });
}

bool Machine::AppliesAtTop(const EnabledStep& step) const {
  return step.match.registers[workspace_.plans.rules[step.rule].effect.anchor] == kOutermost;
}

std::vector<std::vector<size_t>> Machine::MembersTaken(
    const std::vector<EnabledStep>& steps) const {
  const Store& store = listed_.store;
  // Loading made their rows in order.
  std::vector<RowId> members;
  store.ForEachRow(kOutermost, [&](RowId row) { members.push_back(row); });
  std::ranges::sort(members);
  std::vector<std::vector<size_t>> taken;
  for (const EnabledStep& step : steps) {
    std::vector<size_t>& positions = taken.emplace_back();
    for (const Register named : workspace_.plans.rules[step.rule].outermost_rows) {
      auto row = static_cast<RowId>(step.match.registers[named]);
      while (store.row(row).home() != kOutermost) row = store.membrane(store.row(row).home()).owner;
      const size_t position = std::ranges::lower_bound(members, row) - members.begin();
      if (positions.empty() || positions.back() != position) positions.push_back(position);
    }
  }
  return taken;
}

bool Machine::Apply(const EnabledStep& step) {
  workspace_.state = listed_;
  workspace_.torn = false;
  applied_ = step.match;
  bool rewritten = false;
  Watched([&] { rewritten = Rewrite(step.rule, applied_); });
  if (rewritten && observer_) Notify();
  return rewritten;
}

bool Machine::Rewrite(size_t rule, Match& match) {
  if (!rewriter_.Rewrite(rule, match)) {
    Fail(rule, evaluator_.TakeFault());
    return false;
  }
  const std::optional<Register>& label = workspace_.plans.rules[rule].effect.label;
  ++interpreted_steps_;
  workspace_.RecordStep(rule, label ? match.registers[*label] : 0);
  return true;
}

void Machine::Fail(size_t rule, const std::string& reason) {
  const Rule& failed = workspace_.plans.cham.rules[rule];
  error_ = ErrorAt(failed.position, fmt::format("in rule `{}`: {}", failed.name, reason));
  matcher_.ClearError();
}

void Machine::FreeTerms(std::vector<TermId> roots, size_t pinned) {
  evaluator_.ForgetTerms();
  workspace_.terms.Collect(std::move(roots), pinned);
}

void Machine::Collect() {
  Store& store = workspace_.state.store;
  std::vector<TermId> roots;
  for (MembraneId membrane = 0; membrane < store.membrane_limit(); ++membrane) {
    store.ForEachRow(membrane, [&](RowId row) {
      store.row(row).untagged = kNoTerm;
      editor_.ListTerms(row, roots);
    });
  }
  FreeTerms(std::move(roots), pinned_terms_);
  workspace_.spared_garbage = 0;
  // Waiting in proportion to the work of this collection keeps the amortized cost constant.
  collect_at_ = 2 * workspace_.terms.weight() + store.row_limit() + kLeastGarbage;
}

}  // namespace cham
