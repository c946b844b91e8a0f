// The solution that the machine works on: molecules as rows, in membranes, on indexed lists.
//
// Everything is a flat array of plain values, and freed slots are used again. So a steady run
// allocates nothing, and `explore` can go back to a state by copying it. The store only keeps the
// lists; Editor decides which rows belong on which.
//
// All of a molecule is in one place, so that it costs one cache line or two:
//
//   ... link 2 | link 1 | Row, which begins with link 0 | argument 0 | argument 1 ...

#ifndef CHAM_RUNTIME_MACHINE_STORE_H_
#define CHAM_RUNTIME_MACHINE_STORE_H_

#include <algorithm>
#include <cassert>
#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "runtime/base/flat_array.h"
#include "runtime/base/id_map.h"
#include "runtime/machine/column_cache.h"
#include "runtime/plan/plans.h"
#include "runtime/term/term_table.h"

namespace cham {

// Where a Row begins, in units of a Value.
using RowId = uint32_t;
using MembraneId = uint32_t;

inline constexpr RowId kNoRow = 0;
inline constexpr MembraneId kOutermost = 0;

// The key of a list begins as its membrane, and is extended by each key value. Consecutive values
// give consecutive keys, which an IdMap keeps together.
constexpr uint64_t ExtendedKey(uint64_t key, Value value) {
  return key * 0xff51afd7ed558ccdULL + static_cast<uint64_t>(value);
}
constexpr uint32_t ListKey(uint64_t key) {
  return static_cast<uint32_t>(key + (key >> 32) * 0x9e3779b1U);
}

// A row's place in a circular list.
struct Link {
  RowId previous = kNoRow;
  RowId next = kNoRow;
  uint32_t key = 0;  // A ListKey.
};

// A molecule. An argument that is a solution is a MembraneId; deeper in a term, it is a handle.
struct alignas(Value) Row {
  Link siblings;              // Those of its symbol in its membrane.
  PlanSet pending = 0;        // The Agenda's.
  TermId untagged = kNoTerm;  // A cache: the molecule as a term, with an inactive tag.
  uint16_t symbol = 0;
  bool taken = false;  // By the Matcher, for the match under way.
  bool live : 1 = false;
  bool unused : 1 = false;      // It declares a name that nothing mentions.
  bool spare : 1 = false;       // Other rows can do all that it can; see MarkSpares.
  bool represents : 1 = false;  // It has further copies; see Reserves.

  MembraneId home() const { return siblings.key; }
  Value* arguments() { return reinterpret_cast<Value*>(this + 1); }
  const Value* arguments() const { return reinterpret_cast<const Value*>(this + 1); }
};

struct Membrane {
  RowId anchor = kNoRow;  // On no list: it stands for the membrane on the agenda.
  RowId owner = kNoRow;
  uint32_t size = 0;
  bool live = false;
  bool frozen = false;  // By its own place or by one around it.
  bool moving = false;  // The step under way gives it a new owner.
};

class Store {
 public:
  explicit Store(const Plans& plans);

  // Leaves only the outermost membrane, empty.
  void Clear();

  RowId NewRow(SymbolId symbol) {
    if (free_rows_[symbol] == kNoRow) AddFreeRow(symbol);
    return TakeFreeRow(symbol);
  }
  // The two halves of NewRow. The first may move all the rows, and the second gives no row if none
  // is free.
  void AddFreeRow(SymbolId symbol);
  RowId TakeFreeRow(SymbolId symbol) {
    const RowId id = free_rows_[symbol];
    if (id == kNoRow) return kNoRow;
    free_rows_[symbol] = row(id).siblings.previous;
    row(id).live = true;
    return id;
  }
  // Requires that the row is on no list.
  void FreeRow(RowId id) {
    Row& freed = row(id);
    assert(freed.live);
    freed.siblings.previous = std::exchange(free_rows_[freed.symbol], id);
    freed.untagged = kNoTerm;
    freed.live = freed.unused = freed.spare = false;
  }
  MembraneId NewMembrane();
  void FreeMembrane(MembraneId id);

  Row& row(RowId id) { return *reinterpret_cast<Row*>(rows_.data() + id * sizeof(Value)); }
  const Row& row(RowId id) const { return const_cast<Store*>(this)->row(id); }
  Value* arguments(RowId id) { return row(id).arguments(); }
  const Value* arguments(RowId id) const { return row(id).arguments(); }
  bool SameArguments(RowId a, RowId b) const {
    const uint32_t arity = plans_->symbols[row(a).symbol].arity;
    return std::equal(arguments(a), arguments(a) + arity, arguments(b));
  }
  Membrane& membrane(MembraneId id) { return membranes_[id]; }
  const Membrane& membrane(MembraneId id) const { return membranes_[id]; }
  // The rows that there is room for.
  size_t row_limit() const { return row_limit_; }
  size_t membrane_limit() const { return membranes_.size(); }

  RowId First(const Index& index, uint32_t key) const {
    return index.keyed ? FirstUnder(index, key) : FirstIn(index, key);
  }
  RowId FirstUnder(const Index& keyed, uint32_t key) const {
    return keyed_[keyed.storage].Get(key);
  }
  RowId FirstIn(const Index& plain, MembraneId id) const { return heads_[HeadOf(plain, id)]; }
  RowId Next(RowId id, uint32_t slot) const { return link(id, slot).next; }
  void Enlist(RowId id, const Index& index, uint32_t key) {
    Join(id, index.slot, Head(index, key), key);
  }
  void EnlistUnder(RowId id, const Index& keyed, uint32_t key) {
    Join(id, keyed.slot, keyed_[keyed.storage].Claim(key), key);
  }
  // Does nothing if the row is on no list of that index.
  void Delist(RowId id, const Index& index);
  // The next scan of this list starts at `id`.
  void Rotate(RowId id, const Index& index) { Head(index, link(id, index.slot).key) = id; }
  // The same, but the others stay in their order behind it.
  void Promote(RowId id, const Index& index);

  // Puts a row into a membrane and on the list of its siblings, and takes it out again.
  void Place(RowId id, const Index& siblings, MembraneId home) {
    assert(membranes_[home].live);
    ++membranes_[home].size;
    Join(id, 0, heads_[HeadOf(siblings, home)], home);
  }
  void Displace(RowId id, const Index& siblings, MembraneId home) {
    assert(home == row(id).home());
    RowId& head = heads_[HeadOf(siblings, home)];
    --membranes_[home].size;
    if (Next(id, 0) == id) {
      head = kNoRow;
    } else {
      Bypass(id, 0, head);
    }
  }

  // These require an index that caches another. The cache is that of the list that `id` is on
  // there.
  ColumnCache* FindCache(RowId id, const Index& index);
  ColumnCache& AddCache(RowId id, const Index& index);
  bool has_caches() const { return !caches_.empty(); }
  void Cache(RowId id, const Index& index, ColumnCache& cache, std::span<const double> values);
  // Does nothing if the row is in no cache of that index.
  void Uncache(RowId id, const Index& index) {
    if (link(id, index.slot).next != kNoRow) RemoveFromCache(id, index);
  }

  // An index is incomplete once the key of a row could not be computed, since no list has that row.
  bool incomplete(const Index& index) const { return incomplete_[index.storage] != 0; }
  void MarkIncomplete(const Index& index) { incomplete_[index.storage] = 1; }

  // `visit` may remove the row that it is given, and no other of this membrane.
  template <typename Visit>
  void ForEachRow(MembraneId id, SymbolId symbol, const Visit& visit) const {
    RowId at = FirstIn(plans_->symbols[symbol].indexes[0], id);
    if (at == kNoRow) return;
    const RowId last = row(at).siblings.previous;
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
  Link& link(RowId id, uint32_t slot) {
    return *reinterpret_cast<Link*>(rows_.data() + id * sizeof(Value) - slot * sizeof(Link));
  }
  const Link& link(RowId id, uint32_t slot) const {
    return const_cast<Store*>(this)->link(id, slot);
  }
  size_t HeadOf(const Index& index, MembraneId id) const {
    return id * heads_per_membrane_ + index.storage;
  }
  RowId& Head(const Index& index, uint32_t key) {
    return index.keyed ? keyed_[index.storage].Claim(key) : heads_[HeadOf(index, key)];
  }
  void Join(RowId id, uint32_t slot, RowId& head, uint32_t key);
  void Bypass(RowId id, uint32_t slot, RowId& head);
  void RemoveFromCache(RowId id, const Index& index);

  const Plans* plans_;
  size_t heads_per_membrane_;
  FlatArray<std::byte> rows_;
  size_t row_limit_ = 0;
  FlatArray<RowId> free_rows_;  // For each symbol, chained through `siblings.previous`.
  FlatArray<Membrane> membranes_;
  FlatArray<MembraneId> free_membranes_;
  FlatArray<RowId> heads_;
  std::vector<IdMap> keyed_;
  FlatArray<uint8_t> incomplete_;
  // By index and list. A cached row's link has the list, and as `next` its position plus one.
  std::map<std::pair<uint32_t, uint32_t>, ColumnCache> caches_;
};

[[gnu::always_inline]] inline void Store::Join(RowId id, uint32_t slot, RowId& head, uint32_t key) {
  const RowId first = head;
  if (first == kNoRow) {
    head = id;
    link(id, slot) = {id, id, key};
    return;
  }
  const RowId last = std::exchange(link(first, slot).previous, id);
  link(last, slot).next = id;
  link(id, slot) = {last, first, key};
}

[[gnu::always_inline]] inline void Store::Bypass(RowId id, uint32_t slot, RowId& head) {
  const RowId previous = link(id, slot).previous;
  const RowId next = link(id, slot).next;
  link(previous, slot).next = next;
  link(next, slot).previous = previous;
  if (head == id) head = next;
}

inline void Store::Delist(RowId id, const Index& index) {
  Link& old = link(id, index.slot);
  if (old.next == kNoRow) return;
  if (old.next != id) {
    Bypass(id, index.slot, Head(index, old.key));
  } else if (index.keyed) {
    keyed_[index.storage].Erase(old.key);
  } else {
    heads_[HeadOf(index, old.key)] = kNoRow;
  }
  old.next = kNoRow;
}

}  // namespace cham

#endif  // CHAM_RUNTIME_MACHINE_STORE_H_
