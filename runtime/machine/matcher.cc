#include "runtime/machine/matcher.h"

#include <cassert>
#include <utility>

#include "runtime/machine/member_search.h"

namespace cham {

using Kind = PlanNode::Kind;

Matcher::Matcher(Workspace& workspace, Evaluator& evaluator, Snapshots& snapshots)
    : workspace_(workspace),
      store_(workspace.state.store),
      evaluator_(evaluator),
      snapshots_(snapshots) {
  match_.registers.resize(workspace.plans.registers);
  match_.packs.resize(workspace.plans.packs);
  registers_ = match_.registers.data();
}

[[gnu::always_inline]] inline bool Matcher::Passes(const PlanNode& node) {
  if (deferred_.node == &node && node.body.empty()) deferred_.node = nullptr;
  if (deferred_.cut == &node && node.body.empty()) deferred_.cut = nullptr;
  for (const Expr& test : node.tests) {
    const Value holds = evaluator_.Evaluate(test, registers_);
    if (evaluator_.faulted()) {
      DeferFault(node, evaluator_.TakeFault(), evaluator_.TakeCut());
    } else if (holds == 0) {
      return false;
    }
  }
  return true;
}

// Keeps the fault of the earliest node. One from a later node is stale, since that node runs again
// before the search can end.
void Matcher::DeferFault(const PlanNode& node, const std::string& reason, bool is_cut) {
  if (deferred_.node == nullptr || deferred_.node > &node)
    deferred_ = {&node, reason, deferred_.cut};
  if (is_cut && (deferred_.cut == nullptr || deferred_.cut > &node)) deferred_.cut = &node;
}

inline bool Matcher::Withheld(const Row& row) const {
  return row.taken || (row.spare && steps_ != nullptr && !in_body_);
}

// Whether `row` has the arguments of the row last tried, so that it has nothing new to give.
bool Matcher::Repeats(RowId row, RowId& last_tried) const {
  if (Withheld(store_.row(row))) return true;
  const RowId other = std::exchange(last_tried, row);
  return other != kNoRow && store_.SameArguments(row, other);
}

[[gnu::always_inline]] inline bool Matcher::Take(const PlanNode* node, RowId row) {
  Row& entry = store_.row(row);
  if (Withheld(entry)) return false;
  if (!evaluator_.Probes(node->probes, store_.arguments(row), registers_)) return false;
  if ((node->only_unused && !entry.unused) || !Passes(*node)) return false;
  registers_[node->row] = row;
  entry.taken = true;
  const bool over = Search(node + 1);
  entry.taken = false;
  return over;
}

[[gnu::always_inline]] inline bool Matcher::Start(const Plan& plan, RowId trigger,
                                                  std::vector<EnabledStep>* steps) {
  rule_ = plan.rule;
  steps_ = steps;
  deferred_.node = deferred_.cut = nullptr;
  const TermTable::Mark mark = workspace_.terms.mark();
  const PlanNode* first = plan.nodes.data();
  assert(first->kind == Kind::kTrigger || first->kind == Kind::kAnchor);
  registers_[first->membrane] = store_.row(trigger).home();
  const bool over =
      first->kind == Kind::kTrigger ? Take(first, trigger) : Passes(*first) && Search(first + 1);
  if (!over) workspace_.Backtrack(mark);
  return over || error_;
}

void Matcher::ReleaseRows() {
  in_body_ = body_is_cut_ = false;
  body_fault_.reset();
  if (workspace_.torn) return;
  for (MembraneId membrane = 0; membrane < store_.membrane_limit(); ++membrane) {
    store_.ForEachRow(membrane, [&](RowId row) { store_.row(row).taken = false; });
  }
}

bool Matcher::Find(const Plan& plan, RowId trigger) { return Decide(plan, trigger, nullptr); }

void Matcher::FindAll(const Plan& plan, RowId trigger, std::vector<EnabledStep>& steps) {
  Decide(plan, trigger, &steps);
}

// A guard's call may never end, which matters only if all else about a match holds. So calls are
// cut short as faults, and the search is repeated with a wider bound while one of those may count.
bool Matcher::Decide(const Plan& plan, RowId trigger, std::vector<EnabledStep>* steps) {
  const size_t listed = steps != nullptr ? steps->size() : 0;
  for (Evaluator::Trial trial(evaluator_);;) {
    const bool over = Start(plan, trigger, steps);
    if (!error_ || !std::exchange(error_is_cut_, false) || !trial.Widen()) return over;
    error_.reset();
    if (steps != nullptr) steps->resize(listed);
  }
}

inline bool Matcher::Search(const PlanNode* node) {
  if (node->kind == Kind::kScan) return Scan(node);
  if (node->kind == Kind::kAccept) return Accept();
  return SearchOther(node);
}

bool Matcher::SearchOther(const PlanNode* node) {
  for (;; ++node) {
    switch (node->kind) {
      case Kind::kOwner: {
        const RowId owner =
            store_.membrane(static_cast<MembraneId>(registers_[node->source])).owner;
        if (owner == kNoRow || store_.row(owner).symbol != node->symbol) return false;
        registers_[node->membrane] = store_.row(owner).home();
        return Take(node, owner);
      }
      case Kind::kScan:
        return Scan(node);
      case Kind::kCollect:
        return Collect(node);
      case Kind::kCollapsible:
        return ScanTree(node);
      case Kind::kCopies:
        return TakeCopies(node);
      case Kind::kMember:
        return ScanMembers(node);
      case Kind::kAccept:
        return Accept();
      case Kind::kBlock:
        NoteFaultOfBody();
        return deferred_.node == nullptr;
      case Kind::kGather: {
        NoteFaultOfBody();
        std::vector<Value>& pack = match_.packs[node->packs[0]];
        pack.push_back(registers_[node->row]);
        for (const Expr& local : node->keys) pack.push_back(registers_[local.value]);
        workspace_.terms.KeepAll();
        return false;
      }
      default:
        if (!Perform(*node)) return false;
        if (evaluator_.faulted()) return Abort();
        if (!Passes(*node)) return false;
    }
  }
}

// Runs a node that succeeds in at most one way, and so needs no backtracking.
inline bool Matcher::Perform(const PlanNode& node) {
  const auto membrane = static_cast<MembraneId>(registers_[node.membrane]);
  switch (node.kind) {
    case Kind::kLive:
      return !store_.membrane(membrane).frozen;
    case Kind::kOccupied:
      return store_.FirstIn(workspace_.plans.symbols[node.symbol].indexes[node.index], membrane) !=
             kNoRow;
    case Kind::kTop:
      return membrane == kOutermost;
    case Kind::kSize: {
      size_t rows = node.count;
      for (const size_t pack : node.packs) {
        const size_t locals = workspace_.plans.cham.rules[rule_].comprehensions[pack].locals.size();
        rows += match_.packs[pack].size() / (locals + 1);
      }
      return store_.membrane(membrane).size == rows;
    }
    case Kind::kOpen: {
      const std::vector<Value> arguments = Open(
          workspace_.terms, static_cast<TermId>(registers_[node.source]), workspace_.state.names);
      return evaluator_.Probes(node.probes, arguments.data(), registers_);
    }
    case Kind::kCaptureRest:
      registers_[node.target] = snapshots_.Rest(membrane);
      return true;
    case Kind::kCaptureNested:
      registers_[node.target] = snapshots_.Nested(static_cast<TermId>(registers_[node.source]));
      return true;
    default:
      return !SearchBody(node);
  }
}

bool Matcher::Scan(const PlanNode* node) {
  workspace_.watchdog.Tick();
  if (workspace_.watchdog.stopped()) return false;
  const auto membrane = static_cast<MembraneId>(registers_[node->membrane]);
  const auto [slot, head] = evaluator_.Candidates(*node, membrane, registers_);
  if (head == kNoRow) return false;
  // An inner key may lead to a row twice, so FindAll, which gives each match once, cannot use it.
  if (!node->inner_key.empty() && steps_ == nullptr) {
    if (const std::optional<bool> over = ScanByInnerKey(node, membrane)) return *over;
  }
  const RowId first = workspace_.rng && !in_body_ ? workspace_.DrawFrom(head, slot) : head;
  RowId row = first;
  RowId last_tried = kNoRow;
  int64_t tried = 0;
  bool over = false;
  const TermTable::Mark mark = workspace_.terms.mark();
  do {
    // Keys are hashes, so a list may have rows of other membranes.
    over = store_.row(row).home() == membrane &&
           !(node->skips_copies && Repeats(row, last_tried)) && Take(node, row);
    if (over) break;
    workspace_.Backtrack(mark);
    row = store_.Next(row, slot);
    ++tried;
  } while (row != first);
  workspace_.watchdog.Tick(tried / 8);
  if (over && row != head) workspace_.NotePartner(*node, slot, row);
  return over;
}

// The inner key's list has rows from all membranes, so this gives up after as many of them as the
// scanned membrane has rows.
std::optional<bool> Matcher::ScanByInnerKey(const PlanNode* node, MembraneId membrane) {
  const PlanNode& inner_key = node->inner_key[0];
  const auto [slot, head] = evaluator_.Candidates(inner_key, kOutermost, registers_);
  if (slot != inner_key.index) return std::nullopt;
  if (head == kNoRow) return false;
  const RowId first = workspace_.rng && !in_body_ ? workspace_.DrawFrom(head, slot) : head;
  RowId inner = first;
  RowId last_tried = kNoRow;
  const TermTable::Mark mark = workspace_.terms.mark();
  for (uint32_t left = store_.membrane(membrane).size; left > 0; --left) {
    workspace_.watchdog.Tick();
    RowId row = inner;
    for (uint32_t depth = 0; depth < inner_key.count && row != kNoRow; ++depth) {
      row = store_.membrane(store_.row(row).home()).owner;
    }
    if (row != kNoRow && store_.row(row).home() == membrane &&
        store_.row(row).symbol == node->symbol && row != std::exchange(last_tried, row) &&
        Take(node, row)) {
      if (inner != head) workspace_.NotePartner(inner_key, slot, inner);
      return true;
    }
    workspace_.Backtrack(mark);
    inner = store_.Next(inner, slot);
    if (inner == first) return false;
  }
  return std::nullopt;
}

bool Matcher::TakeCopies(const PlanNode* node) {
  const auto membrane = static_cast<MembraneId>(registers_[node->membrane]);
  const auto [slot, first] = evaluator_.Candidates(*node, membrane, registers_);
  size_t taken = 0;
  for (RowId id = first; id != kNoRow && taken < node->rows.size();) {
    workspace_.watchdog.Tick();
    Row& row = store_.row(id);
    if (row.home() == membrane && !Withheld(row) &&
        evaluator_.Probes(node->probes, row.arguments(), registers_)) {
      row.taken = true;
      registers_[node->rows[taken++]] = id;
    }
    id = store_.Next(id, slot);
    if (id == first) break;
  }
  const bool over = taken == node->rows.size() && Passes(*node) && Search(node + 1);
  while (taken > 0) store_.row(static_cast<RowId>(registers_[node->rows[--taken]])).taken = false;
  return over;
}

bool Matcher::ScanMembers(const PlanNode* node) {
  const auto takes = [&](Value member) {
    return evaluator_.Probes(node->probes, &member, registers_) && Passes(*node) &&
           Search(node + 1);
  };
  const auto solution = static_cast<TermId>(registers_[node->source]);
  if (!workspace_.rng && IsListed(workspace_.terms, solution)) {
    for (size_t i = 0; i < workspace_.terms.arity(solution) && workspace_.watchdog.TickOrStop();
         ++i) {
      if (takes(workspace_.terms.argument(solution, i))) return true;
    }
    return false;
  }
  const Filter& selection = workspace_.plans.filters[node->index];
  absl::InlinedVector<Value, 4> arguments;
  for (const VariableId parameter : selection.parameters)
    arguments.push_back(registers_[parameter]);
  MemberSearch search(workspace_, evaluator_, solution,
                      {&selection, arguments, workspace_.rng ? &*workspace_.rng : nullptr});
  while (const std::optional<Value> member = search.Next()) {
    if (takes(*member)) return true;
    if (!workspace_.watchdog.TickOrStop()) return false;
  }
  return evaluator_.faulted() && Abort();
}

// A factored solution could not be listed, so nothing is known about the match.
bool Matcher::Abort() {
  error_ = evaluator_.TakeFault();
  error_is_cut_ = evaluator_.TakeCut();
  return true;
}

bool Matcher::ScanTree(const PlanNode* node) {
  const ExclusionTree& tree = workspace_.state.tree;
  for (size_t i = tree.collapsible().size(); i-- > 0;) {
    if (!tree.Collapsible(tree.collapsible()[i])) continue;
    registers_[node->target] = tree.collapsible()[i];
    if (Passes(*node) && Search(node + 1)) return true;
  }
  return false;
}

bool Matcher::Collect(const PlanNode* node) {
  std::vector<Value>& pack = match_.packs[node->packs[0]];
  pack.clear();
  evaluator_.UsePacks(match_.packs);
  SearchBody(*node);
  // A call that was cut short leaves it open which rows are taken.
  if (deferred_.cut == node && !workspace_.watchdog.stopped()) return Record();
  const auto set_taken = [&](bool taken) {
    for (size_t i = 0; i < pack.size(); i += node->count) {
      store_.row(static_cast<RowId>(pack[i])).taken = taken;
    }
  };
  set_taken(true);
  const bool over = Passes(*node) && Search(node + 1);
  set_taken(false);
  return over;
}

bool Matcher::SearchBody(const PlanNode& node) {
  DeferredFault outer = std::exchange(deferred_, {});
  in_body_ = true;
  const bool found = Search(node.body.data());
  in_body_ = false;
  deferred_ = std::move(outer);
  if (deferred_.node == &node) deferred_.node = nullptr;
  if (deferred_.cut == &node) deferred_.cut = nullptr;
  const bool is_cut = std::exchange(body_is_cut_, false);
  if (body_fault_) DeferFault(node, *std::exchange(body_fault_, std::nullopt), is_cut);
  return found;
}

void Matcher::NoteFaultOfBody() {
  if (deferred_.node != nullptr) body_fault_ = deferred_.reason;
  body_is_cut_ |= deferred_.cut != nullptr;
}

inline bool Matcher::Accept() {
  // An inhibitor's search that was cut short has shown nothing.
  if (workspace_.watchdog.stopped()) return false;
  return (deferred_.node == nullptr && steps_ == nullptr) || Record();
}

bool Matcher::Record() {
  if (deferred_.node != nullptr) {
    error_ = deferred_.reason;
    error_is_cut_ = deferred_.cut != nullptr;
    return true;
  }
  workspace_.watchdog.Tick();
  steps_->push_back({rule_, match_});
  workspace_.terms.KeepAll();
  return false;
}

}  // namespace cham
