#include "runtime/machine/identical_molecules.h"

#include <algorithm>
#include <ranges>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/inlined_vector.h"

namespace cham {
namespace {

using Node = ExclusionTree::Node;

// Whether two rows were loaded from one term. Loading lists the members of equal solutions in the
// same order. A membrane that lies deeper in an argument has a handle of its own, so it is missed.
bool AreCopies(const Workspace& workspace, RowId one, RowId other) {
  const Store& store = workspace.state.store;
  absl::InlinedVector<std::pair<RowId, RowId>, 16> open = {{one, other}};
  while (!open.empty()) {
    const auto [a, b] = open.back();
    open.pop_back();
    if (store.row(a).symbol != store.row(b).symbol) return false;
    const Symbol& symbol = workspace.signature.symbol(store.row(a).symbol);
    const bool nests = workspace.plans.symbols[store.row(a).symbol].nests;
    for (size_t i = 0; i < symbol.parameters.size(); ++i) {
      const Value of_a = store.arguments(a)[i];
      const Value of_b = store.arguments(b)[i];
      if (!nests || !IsMultiset(symbol.parameters[i].sort)) {
        if (of_a != of_b) return false;
        continue;
      }
      if (store.membrane(of_a).size != store.membrane(of_b).size) return false;
      size_t next = open.size();
      store.ForEachRow(of_a, [&](RowId row) { open.emplace_back(row, kNoRow); });
      store.ForEachRow(of_b, [&](RowId row) { open[next++].second = row; });
    }
  }
  return true;
}

// Loading puts equal molecules next to each other, and numbers a membrane after the one around it.
void MarkSpareRows(Workspace& workspace) {
  Store& store = workspace.state.store;
  for (MembraneId membrane = 0; membrane < store.membrane_limit(); ++membrane) {
    const RowId owner = store.membrane(membrane).owner;
    const bool in_spare = owner != kNoRow && store.row(owner).spare;
    if (!in_spare && store.membrane(membrane).size <= 1) continue;
    RowId previous = kNoRow;
    size_t copies = 0;
    store.ForEachRow(membrane, [&](RowId id) {
      Row& row = store.row(id);
      const bool repeats = !in_spare && previous != kNoRow &&
                           row.untagged == store.row(previous).untagged &&
                           (row.untagged != kNoTerm || AreCopies(workspace, previous, id));
      copies = repeats ? copies + 1 : 1;
      previous = id;
      row.spare =
          in_spare || (copies > 1 && copies > workspace.plans.symbols[row.symbol].widest_rule);
    });
  }
}

void MarkSpareSubtrees(Workspace& workspace, Snapshots& snapshots, size_t needed) {
  Store& store = workspace.state.store;
  const ExclusionTree& tree = workspace.state.tree;
  std::vector<Node> nodes;
  tree.ListTopDown(nodes);

  absl::flat_hash_map<std::vector<Value>, Value> class_numbers;
  std::vector<Value> classes(tree.id_limit());
  std::vector<Value> description;
  for (const Node node : std::views::reverse(nodes)) {
    description.clear();
    tree.ForEachChild(node, [&](Node child) { description.push_back(classes[child]); });
    std::ranges::sort(description);
    if (const RowId row = tree.holder(node); row != kNoRow) {
      const bool alone_of_its_kind = workspace.signature.symbol(store.row(row).symbol).nests;
      description = {store.row(row).home(),
                     alone_of_its_kind ? -Value{row} : snapshots.Untagged(row)};
    }
    description.push_back(static_cast<Value>(tree.kind(node)));
    classes[node] = class_numbers.try_emplace(description, class_numbers.size()).first->second;
  }

  absl::flat_hash_map<std::pair<Node, Value>, size_t> copies;
  std::vector<bool> spare(tree.id_limit());
  for (const Node node : nodes) {
    spare[node] = spare[tree.parent(node)] || ++copies[{tree.parent(node), classes[node]}] > needed;
    if (tree.holder(node) != kNoRow) store.row(tree.holder(node)).spare = spare[node];
  }
}

}  // namespace

void MarkSpares(Workspace& workspace, Snapshots& snapshots) {
  // In a small tree the duplicate steps cost less than finding them.
  constexpr size_t kSmallTree = 48;
  const size_t needed = std::max<size_t>(workspace.plans.widest_rule, 1);
  MarkSpareRows(workspace);
  if (workspace.state.tree.id_limit() > kSmallTree) MarkSpareSubtrees(workspace, snapshots, needed);
}

}  // namespace cham
