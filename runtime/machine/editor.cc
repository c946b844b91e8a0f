#include "runtime/machine/editor.h"

#include <algorithm>
#include <bit>
#include <cassert>
#include <limits>
#include <span>

#include "runtime/term/configuration.h"
#include "runtime/term/traversal.h"

namespace cham {

Editor::Editor(Workspace& workspace, Evaluator& evaluator)
    : workspace_(workspace),
      plans_(workspace.plans),
      store_(workspace.state.store),
      agenda_(workspace.state.agenda),
      evaluator_(evaluator),
      tracks_(workspace.signature.has_tags() || plans_.counts_name_uses),
      registers_(plans_.registers) {}

void Editor::Load(TermId configuration) {
  MachineState& state = workspace_.state;
  store_.Clear();
  ++workspace_.version;
  // An abandoned change may have left work.
  to_pour_.clear();
  to_drop_.clear();
  to_freeze_.clear();
  agenda_.Clear();
  if (!state.reserves.empty()) state.reserves = {};
  state.name_uses.Clear();
  state.declarations.Clear();
  state.names = NameSupply::After(workspace_.terms, configuration);
  LoadTree(TreeOf(workspace_.terms, configuration));
  MarkAnchor(kOutermost, plans_.symbols[kAnchorSymbol].all);
  Pour(kOutermost, SolutionOf(workspace_.terms, configuration));
  Settle();
}

void Editor::LoadTree(TermId tree) {
  const TermTable& terms = workspace_.terms;
  ExclusionTree& loaded = workspace_.state.tree;
  if (tree == kNoTerm) return loaded.Reset(0);
  Value leaves = 0;
  VisitSubterms(terms, tree, [&](TermId node) {
    if (terms.head(node) == kLeafSymbol) leaves = std::max(leaves, terms.argument(node, 0));
    return true;
  });
  loaded.Reset(static_cast<size_t>(leaves));
  std::vector<std::pair<TermId, ExclusionTree::Node>> open = {{tree, loaded.root()}};
  while (!open.empty()) {
    const auto [term, node] = open.back();
    open.pop_back();
    for (const Value child : terms.arguments(term)) {
      if (terms.head(child) == kLeafSymbol) {
        loaded.Attach(terms.child(child, 0), node);
      } else {
        const bool choice = terms.head(child) == kChoiceNodeSymbol;
        open.emplace_back(child,
                          loaded.AddNode(choice ? NodeKind::kChoice : NodeKind::kParallel, node));
      }
    }
  }
}

MembraneId Editor::NewMembrane() {
  const MembraneId membrane = store_.NewMembrane();
  MarkAnchor(membrane, plans_.symbols[kAnchorSymbol].all);
  return membrane;
}

RowId Editor::Insert(MembraneId home, SymbolId symbol, const Value* arguments) {
  const RowId row = store_.NewRow(symbol);
  Value* stored = store_.arguments(row);
  for (size_t i = 0; i < plans_.symbols[symbol].arity; ++i) stored[i] = arguments[i];
  if (tracks_) Track(row, kAllColumns);
  Enter(row, home);
  return row;
}

void Editor::Update(RowId row, const Value* arguments) {
  const SymbolPlans& plans = plans_.symbols[store_.row(row).symbol];
  Value* stored = store_.arguments(row);
  uint64_t changed = 0;
  for (size_t i = 0; i < plans.arity; ++i) {
    changed |= uint64_t{stored[i] != arguments[i]} << i;
  }
  if (changed != 0) {
    NoteLoss(row);
    if (tracks_) Untrack(row, changed);
    for (size_t i = 0; i < plans.arity; ++i) stored[i] = arguments[i];
    if (tracks_) Track(row, changed);
    store_.row(row).untagged = kNoTerm;
    for (const Index& index : plans.indexes) {
      if ((index.columns & changed) != 0) Relist(row, index);
    }
    Touch(row, changed);
  }
  if (plans.nests) Adopt(row);
}

void Editor::Erase(RowId row) {
  NoteLoss(row);
  NoteChange(store_.row(row).home());
  if (plans_.symbols[store_.row(row).symbol].nests) DropChildren(row);
  Discard(row);
}

void Editor::DropChildren(RowId row) {
  const auto drop = [&](MembraneId child, bool) {
    store_.membrane(child).owner = kNoRow;
    if (!store_.membrane(child).moving) to_drop_.push_back(child);
  };
  workspace_.ForEachChild(row, drop);
  while (!to_drop_.empty()) {
    const MembraneId membrane = to_drop_.back();
    to_drop_.pop_back();
    store_.ForEachRow(membrane, [&](RowId inner) {
      workspace_.ForEachChild(inner, drop);
      Discard(inner);
    });
    Agenda::Forget(store_.row(store_.membrane(membrane).anchor));
    store_.FreeMembrane(membrane);
  }
}

void Editor::MoveRows(MembraneId from, MembraneId to) {
  assert(from != to);
  store_.ForEachRow(from, [&](RowId row) {
    Leave(row);
    Enter(row, to);
  });
  Agenda::Forget(store_.row(store_.membrane(from).anchor));
  store_.FreeMembrane(from);
}

void Editor::Pour(MembraneId into, TermId solution) {
  to_pour_.emplace_back(into, solution);
  PourPending();
}

TermId Editor::Nest(TermId term) {
  const TermId nested = Handles(term);
  PourPending();
  return nested;
}

// Equal solutions in different places are different membranes, so nothing is shared here.
TermId Editor::Handles(TermId term) {
  TermTable& terms = workspace_.terms;
  return Transform(
      terms, term, 0, Sharing::kSeparate,
      [&](TermId part, uint32_t) -> std::optional<TermId> {
        if (!terms.has_solutions(part)) return part;
        workspace_.watchdog.Tick();
        if (terms.head(part) != kSolutionSymbol) return std::nullopt;
        return terms.Make(kHandleSymbol, {to_pour_.emplace_back(NewMembrane(), part).first});
      },
      [](TermId, size_t, uint32_t) { return 0U; });
}

void Editor::PourPending() {
  const TermTable& terms = workspace_.terms;
  const size_t visible = plans_.visible_copies;
  while (!to_pour_.empty()) {
    const auto [membrane, solution] = to_pour_.back();
    to_pour_.pop_back();
    for (size_t member = 0; member < terms.arity(solution);) {
      const TermId molecule = terms.child(solution, member);
      // The members are sorted, so copies lie side by side.
      const std::span<const Value> rest = terms.arguments(solution).subspan(member);
      const size_t least = visible + Reserves::kLeastCopies;
      if (!workspace_.counts_copies || rest.size() < least || rest[least - 1] != molecule ||
          !plans_.symbols[terms.head(molecule)].is_countable) {
        InsertMolecule(membrane, molecule);
        ++member;
        continue;
      }
      const size_t copies = std::ranges::upper_bound(rest, molecule) - rest.begin();
      Reserve reserve = {molecule, copies - visible, std::vector<RowId>(visible)};
      for (RowId& row : reserve.representatives) row = InsertMolecule(membrane, molecule);
      workspace_.state.reserves.Add(store_, std::move(reserve));
      member += copies;
    }
  }
}

// Its solutions are left for PourPending.
inline RowId Editor::InsertMolecule(MembraneId home, TermId molecule) {
  const TermTable& terms = workspace_.terms;
  const Symbol& symbol = terms.symbol(molecule);
  Value arguments[kMaxArity];
  std::ranges::copy(terms.arguments(molecule), arguments);
  const bool nests = plans_.symbols[terms.head(molecule)].nests;
  for (size_t i = 0; nests && i < symbol.parameters.size(); ++i) {
    if (!symbol.is_term(i)) continue;
    const TermId argument = terms.child(molecule, i);
    arguments[i] = IsMultiset(symbol.parameters[i].sort)
                       ? to_pour_.emplace_back(NewMembrane(), argument).first
                       : Handles(argument);
  }
  const RowId row = Insert(home, terms.head(molecule), arguments);
  if (!symbol.nests && !symbol.tag) store_.row(row).untagged = molecule;
  workspace_.watchdog.Tick();
  CountWork();
  return row;
}

void Editor::ReplaceRepresentatives(const RulePlans& rule, const Value* registers) {
  for (const Register row : rule.changed_rows) {
    ReplaceRepresentative(static_cast<RowId>(registers[row]));
  }
  for (auto around = static_cast<MembraneId>(registers[rule.effect.anchor]);
       around != kOutermost;) {
    const RowId owner = store_.membrane(around).owner;
    ReplaceRepresentative(owner);
    around = store_.row(owner).home();
  }
}

void Editor::ReplaceRepresentative(RowId row) {
  if (!store_.row(row).represents) return;
  Reserves& reserves = workspace_.state.reserves;
  const RowId copy = InsertMolecule(store_.row(row).home(), reserves.Of(row).molecule);
  reserves.Replace(store_, row, copy);
  PourPending();
}

[[gnu::always_inline]] inline void Editor::Enter(RowId row, MembraneId home) {
  const SymbolPlans& plans = plans_.symbols[store_.row(row).symbol];
  store_.Place(row, plans.indexes[0], home);
  for (uint32_t slot = 1; slot < plans.slots; ++slot) Enlist(row, plans.indexes[slot]);
  agenda_.Mark(store_, row, plans.all);
  NoteChange(home);
  if (plans.nests) Adopt(row);
}

inline void Editor::Leave(RowId row) {
  const SymbolPlans& plans = plans_.symbols[store_.row(row).symbol];
  store_.Displace(row, plans.indexes[0], store_.row(row).home());
  for (uint32_t slot = 1; slot < plans.slots; ++slot) Delist(row, plans.indexes[slot]);
}

inline void Editor::Discard(RowId row) {
  // A representative goes only with all of its solution.
  if (store_.row(row).represents) workspace_.state.reserves.Remove(store_, row);
  Leave(row);
  if (tracks_) Untrack(row, kAllColumns);
  Agenda::Forget(store_.row(row));
  store_.FreeRow(row);
}

void Editor::Enlist(RowId row, const Index& index) {
  if (index.caches) return Cache(row, index);
  if (index.only_unused && !store_.row(row).unused) return;
  if (!evaluator_.Probes(index.probes, store_.arguments(row), registers_.data())) return;
  const MembraneId home = index.anywhere ? kOutermost : store_.row(row).home();
  const uint32_t key = evaluator_.Key(home, index.keys, registers_.data());
  if (evaluator_.faulted()) {
    // The fault is an error only in a complete match, which the Matcher will find without the
    // index.
    evaluator_.TakeFault();
    return store_.MarkIncomplete(index);
  }
  store_.Enlist(row, index, key);
}

void Editor::Cache(RowId row, const Index& index) {
  ColumnCache* cache = store_.has_caches() ? store_.FindCache(row, index) : nullptr;
  if (cache == nullptr ||
      !evaluator_.Probes(index.probes, store_.arguments(row), registers_.data())) {
    return;
  }
  absl::InlinedVector<double, 4> values;
  for (const Expr& key : index.keys) {
    values.push_back(static_cast<double>(evaluator_.Try(key, registers_.data())));
    if (evaluator_.faulted()) values.back() = std::numeric_limits<double>::quiet_NaN();
    evaluator_.TakeFault();
  }
  store_.Cache(row, index, *cache, values);
}

void Editor::ListTerms(RowId row, std::vector<TermId>& terms) {
  const SymbolId id = store_.row(row).symbol;
  const Symbol& symbol = workspace_.signature.symbol(id);
  const Value* arguments = store_.arguments(row);
  if (store_.row(row).represents) terms.push_back(workspace_.state.reserves.Of(row).molecule);
  for (size_t i = 0; i < symbol.parameters.size(); ++i) {
    if (symbol.is_term(i) &&
        (!IsMultiset(symbol.parameters[i].sort) || plans_.symbols[id].is_factored)) {
      terms.push_back(static_cast<TermId>(arguments[i]));
    }
  }
  for (const Index& index : plans_.symbols[id].indexes) {
    for (const Expr& key : index.keys) {
      if (key.op == Op::kVariable || IsUnboxed(key.sort)) continue;
      if (!evaluator_.Probes(index.probes, arguments, registers_.data())) break;
      const Value computed = evaluator_.Try(key, registers_.data());
      if (!evaluator_.faulted()) terms.push_back(static_cast<TermId>(computed));
      evaluator_.TakeFault();
    }
  }
}

void Editor::Track(RowId row, uint64_t columns) {
  MachineState& state = workspace_.state;
  const Value* arguments = store_.arguments(row);
  if (store_.row(row).symbol == kDeclarationSymbol) {
    state.declarations.Claim(static_cast<TermId>(arguments[0])) = row;
    store_.row(row).unused = !state.name_uses.Used(static_cast<TermId>(arguments[0]));
    return;
  }
  const Symbol& symbol = workspace_.signature.symbol(store_.row(row).symbol);
  for (size_t i = 0; i < symbol.parameters.size(); ++i) {
    if ((columns >> i & 1) == 0 || IsMultiset(symbol.parameters[i].sort)) continue;
    const auto argument = static_cast<uint32_t>(arguments[i]);
    if (symbol.tag == i && state.tree.Active(argument)) state.tree.set_holder(argument, row);
    if (symbol.is_term(i) && plans_.counts_name_uses)
      state.name_uses.Retain(workspace_.terms, argument);
  }
}

void Editor::Untrack(RowId row, uint64_t columns) {
  MachineState& state = workspace_.state;
  const Value* arguments = store_.arguments(row);
  if (store_.row(row).symbol == kDeclarationSymbol) {
    return state.declarations.Erase(static_cast<TermId>(arguments[0]));
  }
  const Symbol& symbol = workspace_.signature.symbol(store_.row(row).symbol);
  for (size_t i = 0; i < symbol.parameters.size(); ++i) {
    if ((columns >> i & 1) == 0 || IsMultiset(symbol.parameters[i].sort)) continue;
    const auto argument = static_cast<uint32_t>(arguments[i]);
    if (symbol.tag == i && state.tree.holder(argument) == row)
      state.tree.set_holder(argument, kNoRow);
    if (symbol.is_term(i) && plans_.counts_name_uses)
      state.name_uses.Release(workspace_.terms, argument);
  }
}

void Editor::Adopt(RowId row) {
  const MembraneId home = store_.row(row).home();
  workspace_.ForEachChild(row, [&](MembraneId child, bool frozen) {
    Membrane& adopted = store_.membrane(child);
    adopted.owner = row;
    adopted.moving = false;
    frozen = frozen || store_.membrane(home).frozen;
    if (adopted.frozen != frozen) SetFrozen(child, frozen);
    // What changed inside it while it had no owner has not reached the membranes around it.
    if (plans_.on_deep_change != 0) NoteDeepChange(home);
  });
}

void Editor::SetFrozen(MembraneId membrane, bool frozen) {
  to_freeze_.emplace_back(membrane, frozen);
  while (!to_freeze_.empty()) {
    const MembraneId next = to_freeze_.back().first;
    const bool freeze = to_freeze_.back().second;
    to_freeze_.pop_back();
    if (std::exchange(store_.membrane(next).frozen, freeze) == freeze) continue;
    workspace_.watchdog.Tick(store_.membrane(next).size);
    if (!freeze) MarkAnchor(next, plans_.symbols[kAnchorSymbol].all);
    store_.ForEachRow(next, [&](RowId row) {
      if (!freeze) agenda_.Mark(store_, row, plans_.symbols[store_.row(row).symbol].all);
      workspace_.ForEachChild(row, [&](MembraneId child, bool by_place) {
        to_freeze_.emplace_back(child, by_place || freeze);
      });
    });
  }
}

inline void Editor::Touch(RowId row, uint64_t columns) {
  const SymbolPlans& plans = plans_.symbols[store_.row(row).symbol];
  PlanSet enabled = 0;
  for (; columns != 0; columns &= columns - 1)
    enabled |= plans.by_column[std::countr_zero(columns)];
  agenda_.Mark(store_, row, enabled);
  NoteChange(store_.row(row).home());
}

void Editor::WakeInhibited(RowId row) {
  const SymbolPlans& plans = plans_.symbols[store_.row(row).symbol];
  const MembraneId home = store_.row(row).home();
  MarkAnchor(home, plans.anchor_plans_on_loss);
  for (const Wake& wake : plans.wakes) {
    if (!evaluator_.Probes(wake.probes, store_.arguments(row), registers_.data())) continue;
    const auto [slot, first] = evaluator_.Candidates(wake.scan, home, registers_.data());
    for (RowId blocked = first; blocked != kNoRow;) {
      agenda_.Mark(store_, blocked, wake.plans);
      blocked = store_.Next(blocked, slot);
      if (blocked == first) break;
    }
  }
}

void Editor::NoteDeepChange(MembraneId membrane) {
  for (size_t depth = 0; depth <= plans_.watched_depth; ++depth) {
    const Membrane& changed = store_.membrane(membrane);
    MarkAnchor(membrane, plans_.on_deep_change);
    workspace_.watchdog.Tick();
    if (changed.owner == kNoRow) return;
    membrane = store_.row(changed.owner).home();
  }
}

void Editor::SettleTree() {
  ExclusionTree& tree = workspace_.state.tree;
  ExclusionTree::Changes& changes = tree.Settle();
  const auto tag_of = [&](RowId row) {
    return workspace_.signature.symbol(store_.row(row).symbol).tag.value_or(0);
  };
  for (const RowId row : changes.dropped) {
    Value arguments[kMaxArity];
    std::copy_n(store_.arguments(row), plans_.symbols[store_.row(row).symbol].arity, arguments);
    arguments[tag_of(row)] = kInactiveTag;
    Update(row, arguments);
  }
  for (const RowId row : changes.regrouped) {
    if (!store_.row(row).live) continue;
    NoteLoss(row);
    Touch(row, uint64_t{1} << tag_of(row));
  }
  changes.dropped.clear();
  changes.regrouped.clear();
  if (!tree.collapsible().empty()) {
    MarkAnchor(kOutermost, plans_.on_collapsible);
  }
}

void Editor::SettleNames() {
  MachineState& state = workspace_.state;
  const SymbolPlans& plans = plans_.symbols[kDeclarationSymbol];
  std::vector<TermId>& changed = state.name_uses.Settle(workspace_.terms);
  for (const TermId name : changed) {
    const RowId row = state.declarations.Get(name);
    const bool unused = !state.name_uses.Used(name);
    if (row == kNoRow || store_.row(row).unused == unused) continue;
    store_.row(row).unused = unused;
    for (uint32_t slot = 1; slot < plans.slots; ++slot) Relist(row, plans.indexes[slot]);
    if (unused) agenda_.Mark(store_, row, plans.all);
  }
  changed.clear();
}

}  // namespace cham
