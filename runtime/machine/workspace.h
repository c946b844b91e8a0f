// What the parts of one machine share.

#ifndef CHAM_RUNTIME_MACHINE_WORKSPACE_H_
#define CHAM_RUNTIME_MACHINE_WORKSPACE_H_

#include <array>
#include <optional>
#include <utility>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "runtime/base/id_map.h"
#include "runtime/base/random_generator.h"
#include "runtime/base/watchdog.h"
#include "runtime/machine/agenda.h"
#include "runtime/machine/name_uses.h"
#include "runtime/machine/reserves.h"
#include "runtime/machine/store.h"
#include "runtime/plan/plans.h"
#include "runtime/rules/program.h"
#include "runtime/term/names.h"
#include "runtime/tree/exclusion_tree.h"

namespace cham {

// A configuration as the machine holds it. Copy it to come back to it.
struct MachineState {
  explicit MachineState(const Plans& plans) : store(plans) {}

  Store store;
  Agenda agenda;
  Reserves reserves;
  ExclusionTree tree;
  NameSupply names;
  NameUses name_uses;
  IdMap declarations;  // The row that declares each private name.
};

// Where a rule applies, and the values of its variables.
struct Match {
  absl::InlinedVector<Value, 32> registers;
  // For each comprehension and each row that it takes: the row, then its local variables.
  std::vector<std::vector<Value>> packs;
};

struct StepRecord {
  size_t rule = 0;
  Value label = 0;  // If the rule has one. Valid until the machine's next step.
};

// The weight of dead terms that is not worth freeing. A term that stays need not be made again.
inline constexpr size_t kLeastGarbage = size_t{1} << 17;

struct Workspace {
  // Takes its rules from `compiled`, and its terms and definitions from `program`.
  Workspace(const Plans& compiled, Program& program, Watchdog& limits)
      : plans(compiled),
        signature(*plans.cham.signature),
        terms(program.terms),
        definitions(program.definitions),
        watchdog(limits),
        state(plans),
        steps_by_rule(plans.rules.size()) {}

  const Plans& plans;
  const Signature& signature;
  TermTable& terms;
  const std::vector<Definition>& definitions;
  Watchdog& watchdog;
  MachineState state;
  std::optional<RandomGenerator> rng;
  bool counts_copies = false;  // Whether there may be reserves. The code depends on it.
  bool passed_over = false;    // A scan in threaded code has gone beyond the first row of its list.
  StepRecord last_step;
  std::vector<uint64_t> steps_by_rule;
  uint64_t version = 0;       // Grows with each step and each load.
  bool torn = false;          // A change to `state` has begun, and has not ended.
  size_t spared_garbage = 0;  // The weight that Backtrack has left in the table.

  // A search has given up all that it found since `mark`, so the terms that it made are dead.
  void Backtrack(TermTable::Mark mark) {
    if (terms.mark() > mark) [[unlikely]]
      FreeOrSpare(mark);
  }
  [[gnu::noinline]] void FreeOrSpare(TermTable::Mark mark) {
    const size_t weight = terms.WeightSince(mark);
    if (spared_garbage + weight > kLeastGarbage) return terms.FreeSince(mark);
    spared_garbage += weight;
    terms.KeepAll();
  }

  void RecordStep(size_t rule, Value label) {
    last_step = {rule, label};
    ++steps_by_rule[rule];
    ++version;
  }

  // Where a seeded scan of the list that begins at `head` starts.
  RowId DrawFrom(RowId head, uint32_t slot) {
    // A trigger drawn among many is random enough, so its partners are mostly taken in turn.
    if (state.agenda.Crowded(kReaction) && !rng->OneIn(Agenda::kDrawsPerFarDraw)) {
      return state.store.Next(head, slot);
    }
    const size_t skip = rng->Few();
    // A loop of random length would be mispredicted each time.
    std::array<RowId, 4> near = {head};
    for (size_t i = 1; i < near.size(); ++i) near[i] = state.store.Next(near[i - 1], slot);
    head = near[skip % near.size()];
    for (size_t far = skip - skip % near.size(); far > 0; --far)
      head = state.store.Next(head, slot);
    return head;
  }

  // After a match, in which `scan` took `row` from a list in `slot`. A catalyst moves to the front,
  // since it is likely to match the next trigger too. Otherwise the list is rotated, so that the
  // next scan does not try the same failing rows first.
  void NotePartner(const PlanNode& scan, uint32_t slot, RowId row) {
    const Index& index = plans.symbols[scan.symbol].indexes[slot];
    scan.catalyses ? state.store.Promote(row, index) : state.store.Rotate(row, index);
  }

  // Calls `visit(membrane, frozen)` for each handle in `term`.
  template <typename Visit>
  void ForEachHandle(TermId term, bool frozen, const Visit& visit) const {
    absl::InlinedVector<std::pair<TermId, bool>, 8> stack = {{term, frozen}};
    while (!stack.empty()) {
      const auto [part, inside_frozen] = stack.back();
      stack.pop_back();
      if (terms.head(part) == kHandleSymbol) {
        visit(static_cast<MembraneId>(terms.argument(part, 0)), inside_frozen);
        continue;
      }
      const Symbol& symbol = terms.symbol(part);
      for (size_t i = 0; i < terms.arity(part); ++i) {
        if (!symbol.is_term(i) || !terms.has_solutions(terms.argument(part, i))) continue;
        stack.emplace_back(terms.child(part, i), inside_frozen || symbol.parameters[i].frozen);
      }
    }
  }

  // The same for each membrane that a row holds. No rule applies inside a set of names.
  template <typename Visit>
  void ForEachChild(RowId row, const Visit& visit) const {
    if (!plans.symbols[state.store.row(row).symbol].nests) return;
    const Symbol& symbol = signature.symbol(state.store.row(row).symbol);
    for (size_t i = 0; i < symbol.parameters.size(); ++i) {
      const Parameter& parameter = symbol.parameters[i];
      const Value argument = state.store.arguments(row)[i];
      if (IsMultiset(parameter.sort)) {
        visit(static_cast<MembraneId>(argument), parameter.frozen || parameter.binds);
      } else if (symbol.is_term(i) && terms.has_solutions(argument)) {
        ForEachHandle(static_cast<TermId>(argument), parameter.frozen, visit);
      }
    }
  }
};

}  // namespace cham

#endif  // CHAM_RUNTIME_MACHINE_WORKSPACE_H_
