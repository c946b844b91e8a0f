// The solution that the machine works on: molecules as rows, in membranes, on indexed lists.
//
// Everything is a flat array of plain values, and freed slots are used again. So a steady run
// allocates nothing, and `explore` can go back to a state by copying it. The store only keeps the
// lists; Editor decides which rows belong on which.

#ifndef CHAM_RUNTIME_MACHINE_STORE_H_
#define CHAM_RUNTIME_MACHINE_STORE_H_

#include <cstdint>
#include <vector>

#include "runtime/base/flat_array.h"
#include "runtime/base/id_map.h"
#include "runtime/plan/plans.h"
#include "runtime/term/term_table.h"

namespace cham {

using RowId = uint32_t;
using MembraneId = uint32_t;

inline constexpr RowId kNoRow = 0;
inline constexpr MembraneId kOutermost = 0;

// A molecule. An argument that is a solution is a MembraneId; deeper in a term, it is a handle.
struct Row {
  MembraneId home = 0;
  uint32_t first_argument = 0;
  uint32_t first_link = 0;
  TermId untagged = kNoTerm;  // A cache: the molecule as a term, with an inactive tag.
  uint16_t symbol = 0;
  bool taken = false;  // By the match under way.
  bool live : 1 = false;
  bool unused : 1 = false;  // It declares a name that nothing mentions.
  bool spare : 1 = false;   // Other rows can do all that it can; see MarkSpares.
};

struct Membrane {
  RowId anchor = kNoRow;  // On no list: it stands for the membrane on the agenda.
  RowId owner = kNoRow;
  uint32_t size = 0;
  bool live = false;
  bool frozen = false;  // By its own place or by one around it.
  bool moving = false;  // The rule being fired gives it a new owner.
};

class Store {
 public:
  explicit Store(const Plans& plans);

  // Leaves only the outermost membrane, empty.
  void Clear();

  RowId NewRow(SymbolId symbol) {
    RowId& free = free_rows_[symbol];
    if (free == kNoRow) return GrowRows(symbol);
    const RowId id = free;
    free = rows_[id].home;
    rows_[id].live = true;
    return id;
  }
  // Requires that the row is on no list.
  void FreeRow(RowId id) {
    Row& freed = rows_[id];
    freed = {.home = free_rows_[freed.symbol],
             .first_argument = freed.first_argument,
             .first_link = freed.first_link,
             .symbol = freed.symbol};
    free_rows_[freed.symbol] = id;
  }
  MembraneId NewMembrane();
  void FreeMembrane(MembraneId id);

  Row& row(RowId id) { return rows_[id]; }
  const Row& row(RowId id) const { return rows_[id]; }
  Value* arguments(RowId id) { return arguments_.data() + rows_[id].first_argument; }
  const Value* arguments(RowId id) const { return arguments_.data() + rows_[id].first_argument; }
  Membrane& membrane(MembraneId id) { return membranes_[id]; }
  const Membrane& membrane(MembraneId id) const { return membranes_[id]; }
  size_t row_limit() const { return rows_.size(); }
  size_t membrane_limit() const { return membranes_.size(); }

  // Lists are circular. `slot` is the index's place among those of the row's symbol. `key` is a
  // hash of the membrane and the key values, or just the membrane for an index without keys.
  RowId First(const Index& index, uint32_t key) const {
    return index.keyed() ? keyed_[index.storage].Get(key) : heads_[HeadOf(index, key)];
  }
  RowId Next(RowId id, uint32_t slot) const { return links_[rows_[id].first_link + slot].next; }
  void Enlist(RowId id, uint32_t slot, const Index& index, uint32_t key);
  // Does nothing if the row is on no list of that index.
  void Delist(RowId id, uint32_t slot, const Index& index);
  // The next scan of this list starts at `id`.
  void Rotate(RowId id, uint32_t slot, const Index& index) { Head(index, link(id, slot).key) = id; }

  // The same, but the others stay in their order behind it.
  void Promote(RowId id, uint32_t slot, const Index& index) {
    const uint32_t key = link(id, slot).key;
    Delist(id, slot, index);
    Enlist(id, slot, index, key);
    Rotate(id, slot, index);
  }

  // An index is spoilt once a key could not be computed. Its lists then lack a row.
  bool spoilt(const Index& index) const { return spoilt_[index.storage] != 0; }
  void Spoil(const Index& index) { spoilt_[index.storage] = 1; }

  // `visit` may remove the row that it is given, and no other of this membrane.
  template <typename Visit>
  void ForEachRow(MembraneId id, SymbolId symbol, const Visit& visit) const {
    RowId at = First(plans_->symbols[symbol].indexes[0], id);
    if (at == kNoRow) return;
    const RowId last = links_[rows_[at].first_link].previous;
    for (bool more = true; more;) {
      const RowId next = Next(at, 0);
      more = at != last;
      visit(at);
      at = next;
    }
  }
  template <typename Visit>
  void ForEachRow(MembraneId id, const Visit& visit) const {
    for (const SymbolId symbol : plans_->molecule_symbols) ForEachRow(id, symbol, visit);
  }

 private:
  struct Link {
    RowId previous = kNoRow;
    RowId next = kNoRow;
    uint32_t key = 0;
  };

  RowId GrowRows(SymbolId symbol);
  Link& link(RowId id, uint32_t slot) { return links_[rows_[id].first_link + slot]; }
  size_t HeadOf(const Index& index, MembraneId id) const {
    return size_t{id} * plans_->plain_indexes + index.storage;
  }
  RowId& Head(const Index& index, uint32_t key) {
    return index.keyed() ? keyed_[index.storage].Claim(key) : heads_[HeadOf(index, key)];
  }

  const Plans* plans_;
  FlatArray<Row> rows_;
  FlatArray<Value> arguments_;
  FlatArray<Link> links_;
  FlatArray<RowId> free_rows_;  // For each symbol, chained through `home`.
  FlatArray<Membrane> membranes_;
  FlatArray<MembraneId> free_membranes_;
  FlatArray<RowId> heads_;
  std::vector<IdMap> keyed_;
  FlatArray<uint8_t> spoilt_;
};

inline void Store::Enlist(RowId id, uint32_t slot, const Index& index, uint32_t key) {
  RowId& head = Head(index, key);
  if (head == kNoRow) {
    head = id;
    link(id, slot) = {id, id, key};
    return;
  }
  Link& first = link(head, slot);
  link(id, slot) = {first.previous, head, key};
  link(first.previous, slot).next = id;
  first.previous = id;
}

inline void Store::Delist(RowId id, uint32_t slot, const Index& index) {
  const Link old = link(id, slot);
  if (old.next == kNoRow) return;
  link(id, slot).next = kNoRow;
  if (old.next == id && index.keyed()) {
    keyed_[index.storage].Erase(old.key);
  } else if (old.next == id) {
    heads_[HeadOf(index, old.key)] = kNoRow;
  } else {
    link(old.previous, slot).next = old.next;
    link(old.next, slot).previous = old.previous;
    if (RowId& head = Head(index, old.key); head == id) head = old.next;
  }
}

}  // namespace cham

#endif  // CHAM_RUNTIME_MACHINE_STORE_H_
