// The operations that find a match and compute values. None changes the solution.
//
// In the comments, `left`, `right`, `target` and `membrane` stand for what is in those registers.

#ifndef CHAM_RUNTIME_MACHINE_SEARCH_OPERATIONS_H_
#define CHAM_RUNTIME_MACHINE_SEARCH_OPERATIONS_H_

#include <utility>

#include "runtime/machine/code.h"
#include "runtime/machine/evaluator.h"
#include "runtime/machine/long_scan.h"
#include "runtime/rules/arithmetic.h"

namespace cham::operations {

// `target` becomes the row, and `arguments` its first kCount arguments.
template <size_t kCount>
[[gnu::always_inline]] inline void Bind(const Instruction* at, Value* r, const Row& row, RowId id) {
  r[at->target] = id;
#pragma GCC unroll 3
  for (size_t i = 0; i != kCount; ++i) r[at->arguments[i]] = row.arguments()[i];
}

// Binds the trigger, and `membrane` to its home. In a cham without membranes that need not be read,
// so the operations that use it do not wait for the row.
template <size_t kCount, bool kNests = true>
Outcome Trigger(const Instruction* at, Value* r, Workspace& w, RowId id) {
  const Row& row = w.state.store.row(id);
  r[at->membrane] = kNests ? row.home() : kOutermost;
  Bind<kCount>(at, r, row, id);
  return Execute(at + 1, r, w, id);
}

// The same for the row that holds the membrane `left`, if its symbol is `number`.
template <size_t kCount>
Outcome Owner(const Instruction* at, Value* r, Workspace& w, RowId /*id*/) {
  const Store& store = w.state.store;
  const RowId owner = store.membrane(static_cast<MembraneId>(r[at->left])).owner;
  if (owner == kNoRow || store.row(owner).symbol != at->number) return Outcome::kUnmatched;
  return Trigger<kCount>(at, r, w, owner);
}

// These two go on with the first row of a list in `index`: that of `membrane`, and that whose key
// is `left` extended by `right`.
inline Outcome List(const Instruction* at, Value* r, Workspace& w, RowId /*id*/) {
  const RowId first = w.state.store.FirstIn(*at->index, static_cast<MembraneId>(r[at->membrane]));
  return first == kNoRow ? Outcome::kUnmatched : Execute(at + 1, r, w, first);
}

inline Outcome LookUp(const Instruction* at, Value* r, Workspace& w, RowId /*id*/) {
  const Store& store = w.state.store;
  if (store.incomplete(*at->index)) return Outcome::kUndecided;
  const RowId first = store.FirstUnder(*at->index, ListKey(ExtendedKey(r[at->left], r[at->right])));
  return first == kNoRow ? Outcome::kUnmatched : Execute(at + 1, r, w, first);
}

// Brings a random row to the front of its list in `index`, and goes on with that.
template <bool kKeepsOrder>
Outcome Draw(const Instruction* at, Value* r, Workspace& w, RowId head) {
  Store& store = w.state.store;
  if (store.Next(head, at->index->slot) != head) {
    head = w.DrawFrom(head, at->index->slot);
    kKeepsOrder ? store.Promote(head, *at->index) : store.Rotate(head, *at->index);
  }
  return Execute(at + 1, r, w, head);
}

// Keys are hashes, so a list may have rows that are not in `membrane`.
template <size_t kCount>
[[gnu::always_inline]] inline Outcome Try(const Instruction* at, Value* r, Workspace& w, RowId id) {
  const Row& row = w.state.store.row(id);
  if (id == r[at->left] || row.home() != r[at->membrane]) return Outcome::kUnmatched;
  Bind<kCount>(at, r, row, id);
  return Execute(at + 1, r, w, id);
}

template <size_t kCount>
[[gnu::noinline]] Outcome TryEach(const Instruction* at, Value* r, Workspace& w, RowId first) {
  LongScan& long_scan = *at->long_scan;
  if (long_scan.IsKnownToFail(w, r)) return Outcome::kUnmatched;
  const int64_t short_until = w.watchdog.work() + LongScan::kShort;
  for (RowId id = first;;) {
    const RowId next = w.state.store.Next(id, at->number);
    Outcome outcome = Try<kCount>(at, r, w, id);
    if (outcome != Outcome::kUnmatched) return outcome;
    if (w.watchdog.work() > short_until) {
      w.passed_over = true;
      outcome = long_scan.Continue(w, r, next, first,
                                   [&](RowId row) { return Try<kCount>(at, r, w, row); });
      if (outcome == Outcome::kUnmatched) long_scan.NoteFailure(w, r);
      return outcome;
    }
    if (next == first) return outcome;
    id = next;
    w.passed_over = true;
    if (!w.watchdog.TickOrStop()) return Outcome::kUndecided;
  }
}

// Binds each row of the list in slot `number`, other than `left`.
template <size_t kCount>
Outcome Scan(const Instruction* at, Value* r, Workspace& w, RowId first) {
  const bool alone = w.state.store.Next(first, at->number) == first;
  return alone ? Try<kCount>(at, r, w, first) : TryEach<kCount>(at, r, w, first);
}

// List and Scan in one, where nothing later can fail.
template <size_t kCount, bool kNests>
Outcome Take(const Instruction* at, Value* r, Workspace& w, RowId id) {
  id = w.state.store.FirstIn(*at->index, MembraneIn<kNests>(at, r));
  if (id == kNoRow) return Outcome::kUnmatched;
  if (id == r[at->left]) {
    id = w.state.store.Next(id, at->number);
    if (id == r[at->left]) return Outcome::kUnmatched;
  }
  Bind<kCount>(at, r, w.state.store.row(id), id);
  return Execute(at + 1, r, w, id);
}

// Fails if the row is a copy of the row `target`, which it then becomes.
inline Outcome SkipCopy(const Instruction* at, Value* r, Workspace& w, RowId id) {
  const auto other = static_cast<RowId>(std::exchange(r[at->target], id));
  if (other != kNoRow && w.state.store.SameArguments(id, other)) return Outcome::kUnmatched;
  return Execute(at + 1, r, w, id);
}

// Fails if the next `number` instructions find a match.
inline Outcome Absent(const Instruction* at, Value* r, Workspace& w, RowId id) {
  const Outcome inner = Execute(at + 1, r, w, id);
  if (inner == Outcome::kUnmatched) return Execute(at + 1 + at->number, r, w, id);
  return inner == Outcome::kMatched ? Outcome::kUnmatched : inner;
}

// `target` becomes argument `number` of the row.
inline Outcome Argument(const Instruction* at, Value* r, Workspace& w, RowId id) {
  r[at->target] = w.state.store.arguments(id)[at->number];
  return Execute(at + 1, r, w, id);
}

// The same for the term `left`.
inline Outcome Child(const Instruction* at, Value* r, Workspace& w, RowId id) {
  r[at->target] = w.terms.argument(r[at->left], at->number);
  return Execute(at + 1, r, w, id);
}

inline Outcome Copy(const Instruction* at, Value* r, Workspace& w, RowId id) {
  r[at->target] = r[at->left];
  return Execute(at + 1, r, w, id);
}

inline Outcome ExtendKey(const Instruction* at, Value* r, Workspace& w, RowId id) {
  r[at->target] = static_cast<Value>(ExtendedKey(r[at->left], r[at->right]));
  return Execute(at + 1, r, w, id);
}

// Whether a fault is an error depends on the whole match, so these two leave it to the Matcher.
template <Op kOp>
Outcome Compute(const Instruction* at, Value* r, Workspace& w, RowId id) {
  const Value left = r[at->left];
  const Value right = r[at->right];
  Value result = 0;
  if ((kOp == Op::kDivide || kOp == Op::kRemainder) && (left | right) >> 32 == 0 && right != 0) {
    // A narrow division is quicker, and has no signs to put right.
    const auto dividend = static_cast<uint32_t>(left);
    const auto divisor = static_cast<uint32_t>(right);
    result = kOp == Op::kDivide ? dividend / divisor : dividend % divisor;
  } else if (!Calculate(kOp, left, right, result)) {
    return Outcome::kUndecided;
  }
  r[at->target] = result;
  return Execute(at + 1, r, w, id);
}

template <bool kIsTrial>
Outcome Evaluate(const Instruction* at, Value* r, Workspace& w, RowId id) {
  r[at->target] =
      kIsTrial ? at->evaluator->Try(*at->expr, r) : at->evaluator->Evaluate(*at->expr, r);
  if (!at->evaluator->faulted() && !w.watchdog.stopped()) return Execute(at + 1, r, w, id);
  at->evaluator->TakeFault();
  return Outcome::kUndecided;
}

// Comes before instructions that make terms, and frees those if the search comes back here. An
// inhibitor's search, for which `number` is 1, always does.
inline Outcome Reclaim(const Instruction* at, Value* r, Workspace& w, RowId id) {
  const TermTable::Mark mark = w.terms.mark();
  const Outcome outcome = Execute(at + 1, r, w, id);
  if (outcome == Outcome::kUnmatched || at->number != 0) w.Backtrack(mark);
  return outcome;
}

template <typename Relation>
Outcome Compare(const Instruction* at, Value* r, Workspace& w, RowId id) {
  return Relation()(r[at->left], r[at->right]) ? Execute(at + 1, r, w, id) : Outcome::kUnmatched;
}

// Whether the term `left` has the head `number`.
inline Outcome HasHead(const Instruction* at, Value* r, Workspace& w, RowId id) {
  return w.terms.head(r[at->left]) == at->number ? Execute(at + 1, r, w, id) : Outcome::kUnmatched;
}

inline Outcome IsLive(const Instruction* at, Value* r, Workspace& w, RowId id) {
  const Membrane& membrane = w.state.store.membrane(static_cast<MembraneId>(r[at->membrane]));
  return membrane.frozen ? Outcome::kUnmatched : Execute(at + 1, r, w, id);
}

inline Outcome IsOccupied(const Instruction* at, Value* r, Workspace& w, RowId id) {
  const RowId first = w.state.store.FirstIn(*at->index, static_cast<MembraneId>(r[at->membrane]));
  return first == kNoRow ? Outcome::kUnmatched : Execute(at + 1, r, w, id);
}

inline Outcome HasSize(const Instruction* at, Value* r, Workspace& w, RowId id) {
  const Membrane& membrane = w.state.store.membrane(static_cast<MembraneId>(r[at->membrane]));
  return membrane.size == at->number ? Execute(at + 1, r, w, id) : Outcome::kUnmatched;
}

[[gnu::noinline]] inline Outcome NoteAllPartners(const Instruction* at, Value* r, Workspace& w,
                                                 RowId id) {
  w.passed_over = false;
  for (const PlanNode& node : at->plan->nodes) {
    if (node.kind != PlanNode::Kind::kScan) continue;
    w.NotePartner(node, node.index, static_cast<RowId>(r[node.row]));
  }
  return Execute(at + 1, r, w, id);
}

// Ends the search of `plan`. A partner that came first on its list can stay where it is.
inline Outcome NotePartners(const Instruction* at, Value* r, Workspace& w, RowId id) {
  return w.passed_over ? NoteAllPartners(at, r, w, id) : Execute(at + 1, r, w, id);
}

template <Outcome kOutcome>
Outcome End(const Instruction* /*at*/, Value* /*r*/, Workspace& /*w*/, RowId /*id*/) {
  return kOutcome;
}

}  // namespace cham::operations

#endif  // CHAM_RUNTIME_MACHINE_SEARCH_OPERATIONS_H_
