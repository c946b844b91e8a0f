// Every change to the store goes through here, which keeps the rest of the state consistent: the
// indexes, the agenda, what is frozen, who holds each tag, and which names are mentioned.

#ifndef CHAM_RUNTIME_MACHINE_EDITOR_H_
#define CHAM_RUNTIME_MACHINE_EDITOR_H_

#include <cstdint>
#include <utility>
#include <vector>

#include "runtime/machine/evaluator.h"
#include "runtime/machine/workspace.h"

namespace cham {

class Editor {
 public:
  Editor(Workspace& workspace, Evaluator& evaluator);

  // Replaces the state by a well-formed configuration.
  void Load(TermId configuration);

  MembraneId NewMembrane();
  // The row becomes the owner of the membranes among its arguments.
  RowId Insert(MembraneId home, SymbolId symbol, const Value* arguments);
  // Requires DropChildren first, unless the row keeps all the membranes that it holds.
  void Update(RowId row, const Value* arguments);
  void Erase(RowId row);
  // Erases the membranes of `row`, except those that are moving.
  void DropChildren(RowId row);
  // Leaves `from` empty, and frees it.
  void MoveRows(MembraneId from, MembraneId to);

  // Puts the row on its list in `index`, if it has one.
  void Enlist(RowId row, const Index& index);

  // Makes a row for each molecule of a solution.
  void Pour(MembraneId into, TermId solution);
  // Before a step of the rule: takes a copy from the reserve for each representative that the step
  // may change. The configuration stays the same.
  void ReplaceRepresentatives(const RulePlans& rule, const Value* registers);
  // `term` with a new membrane's handle for each of its solutions.
  TermId Nest(TermId term);

  // Adds the terms whose ids `row` depends on: its arguments, and the keys computed from them.
  void ListTerms(RowId row, std::vector<TermId>& terms);

  // Ends a step, by passing on what it did to the tree and to the names.
  void Settle() {
    if (workspace_.signature.has_tags()) SettleTree();
    if (plans_.counts_name_uses) SettleNames();
  }

 private:
  static constexpr uint64_t kAllColumns = ~uint64_t{0};

  void LoadTree(TermId tree);
  void Enter(RowId row, MembraneId home);
  void Leave(RowId row);
  void Cache(RowId row, const Index& index);
  void Delist(RowId row, const Index& index) {
    index.caches ? store_.Uncache(row, index) : store_.Delist(row, index);
  }
  void Relist(RowId row, const Index& index) {
    Delist(row, index);
    Enlist(row, index);
  }
  void MarkAnchor(MembraneId membrane, PlanSet plans) {
    if (plans != 0) agenda_.MarkAnchor(store_, membrane, plans);
  }
  void Track(RowId row, uint64_t columns);
  void Untrack(RowId row, uint64_t columns);
  void Discard(RowId row);
  void Adopt(RowId row);
  void SetFrozen(MembraneId membrane, bool frozen);
  void Touch(RowId row, uint64_t columns);
  void NoteLoss(RowId row) {
    if (plans_.has_inhibitors) WakeInhibited(row);
  }
  void WakeInhibited(RowId row);
  void NoteChange(MembraneId membrane) {
    MarkAnchor(membrane, plans_.on_change);
    if (plans_.on_deep_change != 0) NoteDeepChange(membrane);
  }
  void NoteDeepChange(MembraneId membrane);
  TermId Handles(TermId term);
  void PourPending();
  RowId InsertMolecule(MembraneId home, TermId molecule);
  void ReplaceRepresentative(RowId row);
  void SettleTree();
  void SettleNames();

  Workspace& workspace_;
  const Plans& plans_;
  Store& store_;
  Agenda& agenda_;
  Evaluator& evaluator_;
  bool tracks_;  // Whether rows have tags or names to account for.
  std::vector<Value> registers_;
  std::vector<std::pair<MembraneId, TermId>> to_pour_;
  std::vector<MembraneId> to_drop_;
  std::vector<std::pair<MembraneId, bool>> to_freeze_;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_MACHINE_EDITOR_H_
