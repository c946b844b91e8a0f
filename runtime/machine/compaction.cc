#include "runtime/machine/compaction.h"

#include <algorithm>
#include <span>
#include <utility>
#include <vector>

#include "absl/container/btree_map.h"
#include "absl/container/flat_hash_set.h"

namespace cham {
namespace {

constexpr size_t kSampledRows = 256;

// Looks at the newest rows.
bool HasManyAlike(const Store& store, Snapshots& snapshots, RowId first) {
  absl::flat_hash_set<TermId> different;
  RowId row = first;
  for (size_t i = 0; i < kSampledRows; ++i) {
    row = store.row(row).siblings.previous;
    if (row == first) return false;
    different.insert(snapshots.Molecule(row));
  }
  return different.size() < kSampledRows - kSampledRows / 16;
}

void CompactRows(Workspace& workspace, Snapshots& snapshots, Editor& editor, MembraneId membrane,
                 SymbolId symbol) {
  Store& store = workspace.state.store;
  Reserves& reserves = workspace.state.reserves;
  struct Copies {
    RowId representative = kNoRow;
    std::vector<RowId> others;
  };
  absl::btree_map<TermId, Copies> by_molecule;
  store.ForEachRow(membrane, symbol, [&](RowId row) {
    if (store.row(row).represents) {
      by_molecule[reserves.Of(row).molecule].representative = row;
    } else {
      by_molecule[snapshots.Molecule(row)].others.push_back(row);
    }
  });
  const size_t needed = workspace.plans.visible_copies;
  for (const auto& [molecule, copies] : by_molecule) {
    std::span<const RowId> surplus = copies.others;
    if (copies.representative != kNoRow) {
      reserves.Of(copies.representative).copies += surplus.size();
    } else if (surplus.size() > 2 * needed) {
      const std::span<const RowId> kept = surplus.first(needed);
      surplus = surplus.subspan(needed);
      reserves.Add(store, {molecule, surplus.size(), {kept.begin(), kept.end()}});
    } else {
      continue;
    }
    // Any match with these rows has a twin among the representatives, and that has its own trigger.
    for (const RowId row : surplus) editor.Erase(row);
  }
}

}  // namespace

void Compactor::Compact(Workspace& workspace, Snapshots& snapshots, Editor& editor) {
  workspace.torn = true;
  const Store& store = workspace.state.store;
  for (MembraneId membrane = 0; membrane < store.membrane_limit(); ++membrane) {
    if (store.membrane(membrane).size <= kSampledRows) continue;
    for (const SymbolId symbol : workspace.plans.molecule_symbols) {
      const SymbolPlans& plans = workspace.plans.symbols[symbol];
      const RowId first = store.FirstIn(plans.indexes[0], membrane);
      if (plans.is_countable && first != kNoRow && HasManyAlike(store, snapshots, first)) {
        CompactRows(workspace, snapshots, editor, membrane, symbol);
      }
    }
  }
  editor.Settle();
  workspace.torn = false;
  ++workspace.version;

  size_t rows = 0;
  for (MembraneId id = 0; id < store.membrane_limit(); ++id) {
    if (store.membrane(id).live) rows += store.membrane(id).size + 1;
  }
  row_limit_ = std::max(2 * rows, store.row_limit());
  version_ = workspace.version + store.row_limit() / 8;
}

}  // namespace cham
