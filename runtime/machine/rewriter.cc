#include "runtime/machine/rewriter.h"

#include <algorithm>
#include <tuple>

#include "absl/strings/ascii.h"

namespace cham {

Rewriter::Rewriter(Workspace& workspace, Evaluator& evaluator, Editor& editor)
    : workspace_(workspace), store_(workspace.state.store), evaluator_(evaluator), editor_(editor) {
  for (const Rule& rule : workspace.plans.cham.rules) {
    std::vector<SpellingId>& spellings = fresh_spellings_.emplace_back();
    for (const VariableId name : rule.fresh_names) {
      spellings.push_back(workspace.terms.Spell(absl::AsciiStrToLower(rule.variables[name].name)));
    }
  }
}

[[gnu::always_inline]] inline void Rewriter::Build(const Effect& effect, const Fill& fill,
                                                   MembraneId into) {
  using Kind = Product::Argument::Kind;
  for (const Register membrane : fill.moved) {
    if (Id(membrane) != into) editor_.MoveRows(Id(membrane), into);
  }
  for (const Register solution : fill.poured) editor_.Pour(into, Id(solution));
  for (const Product& product : fill.products) {
    Value arguments[kMaxArity];
    size_t i = 0;
    for (const auto [kind, source] : product.arguments) {
      if (kind == Kind::kValue) {
        arguments[i] = registers_[source];
      } else if (kind == Kind::kKept) {
        arguments[i] = store_.arguments(Id(source))[i];
      } else if (kind == Kind::kSolution) {
        arguments[i] = BuildSolution(effect, effect.fills[source]);
      } else {
        arguments[i] = editor_.Nest(Id(source));
      }
      ++i;
    }
    if (product.reused) {
      editor_.Update(Id(*product.reused), arguments);
    } else {
      editor_.Insert(into, product.symbol, arguments);
    }
  }
}

bool Rewriter::Rewrite(size_t rule, Match& match) {
  const Effect& effect = workspace_.plans.rules[rule].effect;
  registers_ = match.registers.data();
  if (!effect.plain) Prepare(rule, match);
  for (const Assignment& assignment : effect.assignments) {
    registers_[assignment.target] = evaluator_.Evaluate(assignment.value, registers_);
  }
  workspace_.torn = !evaluator_.faulted();
  if (evaluator_.faulted()) return false;

  if (workspace_.counts_copies) {
    editor_.ReplaceRepresentatives(workspace_.plans.rules[rule], registers_);
  }
  for (const Register membrane : effect.moved) store_.membrane(Id(membrane)).moving = true;
  if (!effect.plain) ErasePacks(rule, match);
  for (const Effect::Consumed consumed : effect.consumed) editor_.Erase(Id(consumed.row));
  if (effect.empties_anchor) EmptyAnchor(effect);
  for (const Register row : effect.emptied) editor_.DropChildren(Id(row));
  for (const auto [membrane, fill] : effect.deposits)
    Build(effect, effect.fills[fill], Id(membrane));
  if (!effect.plain) ChangeTree(workspace_.plans.cham.rules[rule], effect);
  editor_.Settle();
  workspace_.torn = false;
  return true;
}

// Makes the rule's new names and tags.
void Rewriter::Prepare(size_t rule, const Match& match) {
  evaluator_.UsePacks(match.packs);
  const Rule& written = workspace_.plans.cham.rules[rule];
  MachineState& state = workspace_.state;
  for (size_t i = 0; i < written.fresh_names.size(); ++i) {
    registers_[written.fresh_names[i]] =
        state.names.Fresh(workspace_.terms, fresh_spellings_[rule][i]);
  }
  for (const TreeAction& action : written.tree_actions) {
    if (!action.makes_tags()) continue;
    workspace_.torn = true;
    const Register whole = action.tags[0].variable();
    const Register left = action.tags[1].variable();
    const Register right = action.tags[2].variable();
    if (action.splits()) {
      const bool forks = action.kind == TreeAction::Kind::kFork;
      std::tie(registers_[left], registers_[right]) =
          state.tree.Split(forks ? NodeKind::kParallel : NodeKind::kChoice, Id(whole));
    } else {
      registers_[whole] = state.tree.Merge(Id(left), Id(right));
    }
  }
}

void Rewriter::ErasePacks(size_t rule, const Match& match) {
  const std::vector<Comprehension>& comprehensions =
      workspace_.plans.cham.rules[rule].comprehensions;
  for (size_t i = 0; i < comprehensions.size(); ++i) {
    for (size_t at = 0; at < match.packs[i].size(); at += comprehensions[i].locals.size() + 1) {
      editor_.Erase(static_cast<RowId>(match.packs[i][at]));
    }
  }
}

void Rewriter::EmptyAnchor(const Effect& effect) {
  store_.ForEachRow(Id(effect.anchor), [&](RowId row) {
    const auto reuses = [&](const Product& p) { return p.reused && Id(*p.reused) == row; };
    if (std::ranges::none_of(effect.fills[0].products, reuses)) editor_.Erase(row);
  });
}

// The largest rest stays where it is, and the others join it.
MembraneId Rewriter::BuildSolution(const Effect& effect, const Fill& fill) {
  const auto size = [&](Register membrane) { return store_.membrane(Id(membrane)).size; };
  const MembraneId membrane = fill.moved.empty()
                                  ? editor_.NewMembrane()
                                  : Id(*std::ranges::max_element(fill.moved, {}, size));
  Build(effect, fill, membrane);
  return membrane;
}

void Rewriter::ChangeTree(const Rule& rule, const Effect& effect) {
  ExclusionTree& tree = workspace_.state.tree;
  for (const TreeAction& action : rule.tree_actions) {
    const auto tag = [&](size_t i) { return Id(action.tags[i].variable()); };
    switch (action.kind) {
      case TreeAction::Kind::kRemove:
        tree.Remove(tag(0));
        break;
      case TreeAction::Kind::kResolve:
        tree.Resolve(tag(0), tag(1));
        break;
      case TreeAction::Kind::kCommit:
        tree.Commit(tag(0));
        break;
      case TreeAction::Kind::kCollapse:
        tree.Collapse(Id(effect.collapsed));
        break;
      default:
        break;
    }
  }
}

}  // namespace cham
