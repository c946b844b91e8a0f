#include "runtime/machine/snapshots.h"

#include <algorithm>
#include <cassert>
#include <ranges>

#include "runtime/base/hash.h"
#include "runtime/machine/factored_solutions.h"
#include "runtime/term/configuration.h"
#include "runtime/term/traversal.h"

namespace cham {

using Node = ExclusionTree::Node;

TermId Snapshots::Rest(MembraneId membrane) {
  membranes_.assign(1, membrane);
  ReadMembranes(Tags::kNodes);
  return solutions_[membrane];
}

TermId Snapshots::Nested(TermId term) {
  membranes_.clear();
  workspace_.ForEachHandle(term, false,
                           [&](MembraneId inner, bool) { membranes_.push_back(inner); });
  ReadMembranes(Tags::kNodes);
  return FillHandles(term);
}

TermId Snapshots::Molecule(RowId row) {
  membranes_.clear();
  workspace_.ForEachChild(row, [&](MembraneId inner, bool) { membranes_.push_back(inner); });
  if (!membranes_.empty()) ReadMembranes(Tags::kNodes);
  return Molecule(row, Tags::kNodes);
}

TermId Snapshots::Configuration() {
  const TermId tree = workspace_.signature.has_tags() ? NumberTree() : kNoTerm;
  membranes_.assign(1, kOutermost);
  ReadMembranes(Tags::kNumbered);
  return MakeConfiguration(workspace_.terms, tree, solutions_[kOutermost]);
}

TermId Snapshots::Untagged(RowId row) {
  Store& store = workspace_.state.store;
  Row& entry = store.row(row);
  assert(!workspace_.signature.symbol(entry.symbol).nests);
  if (entry.untagged == kNoTerm) {
    const Symbol& symbol = workspace_.signature.symbol(entry.symbol);
    Value arguments[kMaxArity];
    std::copy_n(store.arguments(row), symbol.parameters.size(), arguments);
    if (symbol.tag) arguments[*symbol.tag] = kInactiveTag;
    entry.untagged = workspace_.terms.Make(entry.symbol, {arguments, symbol.parameters.size()});
    workspace_.terms.KeepAll();
  }
  return entry.untagged;
}

// Reads `membranes_` and all inside them, the innermost first.
void Snapshots::ReadMembranes(Tags tags) {
  const Store& store = workspace_.state.store;
  for (size_t i = 0; i < membranes_.size(); ++i) {
    for (const SymbolId symbol : workspace_.plans.nesting_symbols) {
      store.ForEachRow(membranes_[i], symbol, [&](RowId row) {
        if (store.row(row).taken) return;
        workspace_.ForEachChild(row, [&](MembraneId inner, bool) { membranes_.push_back(inner); });
      });
    }
  }
  solutions_.resize(store.membrane_limit());
  for (const MembraneId membrane : std::views::reverse(membranes_)) {
    members_.clear();
    store.ForEachRow(membrane, [&](RowId row) {
      if (!store.row(row).taken) members_.push_back(Molecule(row, tags));
      if (!store.row(row).represents) return;
      const Reserve& reserve = workspace_.state.reserves.Of(row);
      if (row != reserve.representatives[0]) return;
      members_.insert(members_.end(), reserve.copies, reserve.molecule);
    });
    workspace_.watchdog.Tick(static_cast<int64_t>(members_.size()));
    solutions_[membrane] = workspace_.terms.Make(kSolutionSymbol, members_);
  }
}

TermId Snapshots::Molecule(RowId row, Tags tags) {
  const Store& store = workspace_.state.store;
  const SymbolId id = store.row(row).symbol;
  const Symbol& symbol = workspace_.signature.symbol(id);
  if (!symbol.nests && !symbol.tag) return Untagged(row);

  Value arguments[kMaxArity];
  for (size_t i = 0; i < symbol.parameters.size(); ++i) {
    const Value argument = store.arguments(row)[i];
    if (IsMultiset(symbol.parameters[i].sort) && workspace_.plans.symbols[id].is_factored) {
      // A rule that reads the solution must see all of it.
      arguments[i] = Listed(static_cast<TermId>(argument),
                            tags == Tags::kNodes ? INT64_MAX : workspace_.plans.listing_work);
    } else if (IsMultiset(symbol.parameters[i].sort)) {
      arguments[i] = solutions_[static_cast<size_t>(argument)];
    } else if (symbol.tag == i && tags == Tags::kNumbered) {
      arguments[i] = tag_numbers_[static_cast<size_t>(argument)];
    } else {
      arguments[i] =
          symbol.nests && symbol.is_term(i) ? FillHandles(static_cast<TermId>(argument)) : argument;
    }
  }
  return workspace_.terms.Make(id, {arguments, symbol.parameters.size()});
}

TermId Snapshots::Listed(TermId factored, int64_t most_work) {
  TermTable& terms = workspace_.terms;
  const std::optional<TermId> listed =
      FactoredSolutions(workspace_, evaluator_).Expand(factored, most_work);
  if (listed) return *listed;
  has_omitted_ = true;
  if (most_work != INT64_MAX) evaluator_.TakeFault();
  return terms.Make(kSolutionSymbol, {terms.Constant(kOmittedSymbol)});
}

TermId Snapshots::FillHandles(TermId term) {
  TermTable& terms = workspace_.terms;
  if (!terms.has_solutions(term)) return term;
  return Transform(terms, term, [&](TermId part) -> std::optional<TermId> {
    if (!terms.has_solutions(part)) return part;
    if (terms.head(part) != kHandleSymbol) return std::nullopt;
    return solutions_[static_cast<size_t>(terms.argument(part, 0))];
  });
}

TermId Snapshots::NumberTree() {
  const ExclusionTree& tree = workspace_.state.tree;
  const Store& store = workspace_.state.store;
  TermTable& terms = workspace_.terms;

  tree.ListTopDown(nodes_);
  node_keys_.assign(tree.id_limit(), 0);
  for (const Node node : std::views::reverse(nodes_)) {
    if (const RowId row = tree.holder(node); row != kNoRow) {
      const SymbolId symbol = store.row(row).symbol;
      node_keys_[node] = workspace_.signature.symbol(symbol).nests ? symbol : Untagged(row);
    }
    node_keys_[tree.parent(node)] += Mix(static_cast<uint64_t>(tree.kind(node)), node_keys_[node]);
  }

  tag_numbers_.assign(tree.id_limit(), kInactiveTag);
  Value leaves = 0;
  nodes_.assign(1, tree.root());
  for (size_t i = 0; i < nodes_.size(); ++i) {
    if (tree.Active(nodes_[i])) tag_numbers_[nodes_[i]] = ++leaves;
    const auto first = static_cast<ptrdiff_t>(nodes_.size());
    tree.ForEachChild(nodes_[i], [&](Node child) { nodes_.push_back(child); });
    std::sort(nodes_.begin() + first, nodes_.end(),
              [&](Node a, Node b) { return node_keys_[a] < node_keys_[b]; });
  }

  node_terms_.resize(tree.id_limit());
  for (const Node node : std::views::reverse(nodes_)) {
    members_.clear();
    tree.ForEachChild(node, [&](Node child) { members_.push_back(node_terms_[child]); });
    node_terms_[node] = tree.Active(node) ? terms.Make(kLeafSymbol, {tag_numbers_[node]})
                        : tree.kind(node) == NodeKind::kParallel
                            ? terms.Make(kParallelNodeSymbol, members_)
                            : terms.Make(kChoiceNodeSymbol, members_);
  }
  return static_cast<TermId>(node_terms_[tree.root()]);
}

}  // namespace cham
