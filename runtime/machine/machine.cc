#include "runtime/machine/machine.h"

#include <fmt/core.h>

#include "runtime/base/located_error.h"
#include "runtime/machine/symmetry.h"

namespace cham {
namespace {

constexpr size_t kLeastGarbage = size_t{1} << 17;

}  // namespace

Machine::Machine(const Plans& plans, Program& program, Watchdog& watchdog)
    : workspace_(plans, program, watchdog),
      evaluator_(workspace_),
      snapshots_(workspace_),
      editor_(workspace_, evaluator_),
      matcher_(workspace_, evaluator_, snapshots_),
      rewriter_(workspace_, evaluator_, editor_),
      listed_(plans),
      firings_by_rule_(plans.rules.size()) {}

void Machine::Load(TermId configuration) {
  error_ = absl::OkStatus();
  editor_.Load(configuration);
}

size_t Machine::molecules() const {
  const Store& store = workspace_.state.store;
  size_t total = 0;
  for (MembraneId id = 0; id < store.membrane_limit(); ++id) total += store.membrane(id).size;
  return total;
}

void Machine::CollectGarbage() {
  pinned_terms_ = workspace_.terms.id_limit();
  collect_at_ = 2 * workspace_.terms.weight() + kLeastGarbage;
}

const Plan* Machine::FindMatch(Phase phase) {
  Agenda& agenda = workspace_.state.agenda;
  if (halted()) return nullptr;
  do {
    const Agenda::Task task =
        workspace_.dice ? agenda.Random(phase, *workspace_.dice) : agenda.Next(phase);
    if (task.row == kNoRow) break;
    workspace_.watchdog.Tick();
    const std::vector<Plan>& plans =
        workspace_.plans.symbols[workspace_.state.store.row(task.row).symbol].plans[phase];
    const Plan* found = &plans[task.bit];
    if (plans.size() > kPlanBits) [[unlikely]] {
      found = FindAmongSharers(plans, task);
    } else if (!matcher_.Find(*found, task.row)) {
      found = nullptr;
    }
    if (found != nullptr) {
      if (!matcher_.error()) [[likely]]
        return found;
      Fail(found->rule, *matcher_.error());
      break;
    }
    agenda.Finish(phase, task);
  } while (!workspace_.watchdog.stopped());
  return nullptr;
}

// Tries the plans that share the task's bit.
const Plan* Machine::FindAmongSharers(const std::vector<Plan>& plans, Agenda::Task task) {
  const size_t sharers = (plans.size() - task.bit + kPlanBits - 1) / kPlanBits;
  const size_t first = workspace_.dice ? workspace_.dice->Below(sharers) : 0;
  for (size_t i = 0; i < sharers; ++i) {
    const Plan& plan = plans[task.bit + kPlanBits * ((first + i) % sharers)];
    if (matcher_.Find(plan, task.row)) return &plan;
  }
  return nullptr;
}

bool Machine::Step(Phase phase) {
  if (workspace_.terms.weight() > collect_at_) [[unlikely]]
    Collect();
  const Plan* plan = FindMatch(phase);
  return plan != nullptr && Fire(plan->rule, matcher_.match());
}

bool Machine::Heat() {
  if (workspace_.state.agenda.Idle(kStructural)) return !halted();
  Watchdog& watchdog = workspace_.watchdog;
  watchdog.BeginHeating();
  uint64_t allowed = watchdog.limits().max_heating;
  while (allowed > 0 && Step(kStructural)) --allowed;
  if (allowed == 0 && CanStep(kStructural)) watchdog.Halt(Stop::kMaxHeating);
  watchdog.EndHeating();
  return !halted();
}

void Machine::ListMoves(TermId configuration, Phase phase, std::vector<Move>& moves) {
  Load(configuration);
  if (phase == kReaction) workspace_.state.agenda.Clear();
  MarkSpares(workspace_, snapshots_);
  moves.clear();
  const Store& store = workspace_.state.store;
  for (size_t rule = 0; rule < workspace_.plans.rules.size() && !halted(); ++rule) {
    if (workspace_.plans.cham.rules[rule].structural() != (phase == kStructural)) continue;
    const RulePlans& plans = workspace_.plans.rules[rule];
    const auto search = [&](RowId trigger) {
      if (!matcher_.error()) matcher_.FindAll(plans.first, trigger, moves);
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

bool Machine::Apply(const Move& move) {
  workspace_.state = listed_;
  applied_ = move.match;
  return Fire(move.rule, applied_);
}

inline bool Machine::Fire(size_t rule, Match& match) {
  if (!rewriter_.Fire(rule, match)) {
    Fail(rule, evaluator_.TakeFault());
    return false;
  }
  const std::optional<Register>& label = workspace_.plans.rules[rule].effect.label;
  firing_ = {rule, label ? match.registers[*label] : 0};
  ++firings_by_rule_[rule];
  if (observer_) observer_(firing_);
  return true;
}

void Machine::Fail(size_t rule, const std::string& reason) {
  const Rule& failed = workspace_.plans.cham.rules[rule];
  error_ = ErrorAt(failed.position, fmt::format("in rule `{}`: {}", failed.name, reason));
  matcher_.ClearError();
}

void Machine::Collect() {
  Store& store = workspace_.state.store;
  std::vector<TermId> roots;
  for (RowId id = 1; id < store.row_limit(); ++id) {
    Row& row = store.row(id);
    row.untagged = kNoTerm;
    if (row.live && row.symbol != kAnchorSymbol) editor_.ListTerms(id, roots);
  }
  evaluator_.ForgetTerms();
  workspace_.terms.Collect(std::move(roots), pinned_terms_);
  // The next collection is as far off as this one was long.
  collect_at_ = 2 * workspace_.terms.weight() + store.row_limit() + kLeastGarbage;
}

}  // namespace cham
