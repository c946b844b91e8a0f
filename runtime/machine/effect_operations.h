// The operations that change rows which are not watched. Each does one part of what the Editor
// would, and the code has those parts that its rule needs.

#ifndef CHAM_RUNTIME_MACHINE_EFFECT_OPERATIONS_H_
#define CHAM_RUNTIME_MACHINE_EFFECT_OPERATIONS_H_

#include "runtime/machine/code.h"
#include "runtime/machine/editor.h"

namespace cham::operations {

[[gnu::noinline]] inline Outcome GrowAndWake(const Instruction* at, Value* r, Workspace& w,
                                             RowId id) {
  w.state.agenda.Mark(w.state.store, id, at->plans);
  return Execute(at + 1, r, w, id);
}

// Marks the prepared `plans` of the row. What allocates is kept apart, so that the rest needs no
// stack frame.
[[gnu::always_inline]] inline Outcome Wake(const Instruction* at, Value* r, Workspace& w,
                                           RowId id) {
  if (!w.state.agenda.TryMark(w.state.store, id, at->plans)) return GrowAndWake(at, r, w, id);
  return Execute(at + 1, r, w, id);
}

// The same if `left` equals `right`. It is for a plan that only a row with a certain number
// triggers.
inline Outcome WakeIfEqual(const Instruction* at, Value* r, Workspace& w, RowId id) {
  if (r[at->left] == r[at->right]) return GrowAndWake(at, r, w, id);
  return Execute(at + 1, r, w, id);
}

// Wakes a new row of the symbol `number` in `membrane`, where `index` lists its siblings.
template <size_t kCount, bool kNests>
Outcome Insert(const Instruction* at, Value* r, Workspace& w, RowId /*id*/);

template <size_t kCount, bool kNests>
[[gnu::noinline]] Outcome GrowAndInsert(const Instruction* at, Value* r, Workspace& w, RowId id) {
  w.state.store.AddFreeRow(at->number);
  return Insert<kCount, kNests>(at, r, w, id);
}

template <size_t kCount, bool kNests>
Outcome Insert(const Instruction* at, Value* r, Workspace& w, RowId /*id*/) {
  Store& store = w.state.store;
  const RowId id = store.TakeFreeRow(at->number);
  if (id == kNoRow) return GrowAndInsert<kCount, kNests>(at, r, w, id);
  Value* arguments = store.arguments(id);
#pragma GCC unroll 3
  for (size_t i = 0; i != kCount; ++i) arguments[i] = r[at->arguments[i]];
  store.Place(id, *at->index, MembraneIn<kNests>(at, r));
  return Wake(at, r, w, id);
}

// Argument `number` of the row becomes `left`.
inline Outcome Write(const Instruction* at, Value* r, Workspace& w, RowId id) {
  w.state.store.arguments(id)[at->number] = r[at->left];
  return Execute(at + 1, r, w, id);
}

// The same for the row `target`, which it wakes and goes on with. The trigger is on the agenda
// already, in the rule's own phase.
template <bool kIsQueued>
Outcome Overwrite(const Instruction* at, Value* r, Workspace& w, RowId /*id*/) {
  const auto id = static_cast<RowId>(r[at->target]);
  Row& row = w.state.store.row(id);
  row.untagged = kNoTerm;
  row.arguments()[at->number] = r[at->left];
  if (!kIsQueued) return Wake(at, r, w, id);
  Agenda::MarkQueued(row, at->plans);
  return Execute(at + 1, r, w, id);
}

// Puts the row into `index`, whose one key is its argument `number`.
inline Outcome EnlistByArgument(const Instruction* at, Value* r, Workspace& w, RowId id) {
  Store& store = w.state.store;
  const Row& row = store.row(id);
  store.EnlistUnder(id, *at->index, ListKey(ExtendedKey(row.home(), row.arguments()[at->number])));
  return Execute(at + 1, r, w, id);
}

// The same for any index.
inline Outcome Enlist(const Instruction* at, Value* r, Workspace& w, RowId id) {
  w.torn = true;
  at->editor->Enlist(id, *at->index);
  w.torn = false;
  return Execute(at + 1, r, w, id);
}

// Takes the row `target` out of `index`.
inline Outcome Delist(const Instruction* at, Value* r, Workspace& w, RowId id) {
  w.state.store.Delist(static_cast<RowId>(r[at->target]), *at->index);
  return Execute(at + 1, r, w, id);
}

// The same for an index that caches another.
inline Outcome Uncache(const Instruction* at, Value* r, Workspace& w, RowId id) {
  w.state.store.Uncache(static_cast<RowId>(r[at->target]), *at->index);
  return Execute(at + 1, r, w, id);
}

// Frees the row `target`. It is in no index but `index`, that of its siblings.
template <bool kNests>
Outcome Erase(const Instruction* at, Value* r, Workspace& w, RowId /*id*/) {
  Store& store = w.state.store;
  const auto id = static_cast<RowId>(r[at->target]);
  store.Displace(id, *at->index, kNests ? store.row(id).home() : kOutermost);
  Agenda::Forget(store.row(id));
  store.FreeRow(id);
  return Execute(at + 1, r, w, kNoRow);
}

// Comes before the changes of the rule `number`, where there may be reserves.
inline Outcome ReplaceRepresentatives(const Instruction* at, Value* r, Workspace& w, RowId id) {
  w.torn = true;
  at->editor->ReplaceRepresentatives(w.plans.rules[at->number], r);
  w.torn = false;
  return Execute(at + 1, r, w, id);
}

// Ends the effect of the rule `number`, whose label is `left`.
inline Outcome EndStep(const Instruction* at, Value* r, Workspace& w, RowId /*id*/) {
  w.RecordStep(at->number, r[at->left]);
  return Outcome::kRewritten;
}

}  // namespace cham::operations

#endif  // CHAM_RUNTIME_MACHINE_EFFECT_OPERATIONS_H_
