#include "runtime/machine/store.h"

#include <cassert>
#include <limits>
#include <new>

namespace cham {

Store::Store(const Plans& plans)
    : plans_(&plans), heads_per_membrane_(plans.plain_indexes), keyed_(plans.keyed_indexes) {
  Clear();
}

void Store::Clear() {
  rows_.assign(sizeof(Value), {});
  row_limit_ = 0;
  free_rows_.assign(plans_->symbols.size(), kNoRow);
  membranes_.clear();
  free_membranes_.clear();
  heads_.clear();
  for (IdMap& lists : keyed_) lists.Clear();
  incomplete_.assign(keyed_.size(), 0);
  caches_.clear();
  NewMembrane();
}

void Store::AddFreeRow(SymbolId symbol) {
  const SymbolPlans& layout = plans_->symbols[symbol];
  const size_t links = std::max(layout.slots, 1U) - 1;
  const size_t start = rows_.size() + links * sizeof(Link);
  const size_t words = (start + sizeof(Value) - 1) / sizeof(Value);
  if (words > std::numeric_limits<RowId>::max()) throw std::bad_alloc();
  rows_.resize_for_overwrite((words + layout.arity) * sizeof(Value) + sizeof(Row));
  const auto id = static_cast<RowId>(words);
  new (&row(id)) Row{.siblings = {.previous = std::exchange(free_rows_[symbol], id)},
                     .symbol = static_cast<uint16_t>(symbol)};
  for (uint32_t slot = 1; slot <= links; ++slot) new (&link(id, slot)) Link;
  ++row_limit_;
}

void Store::Promote(RowId id, const Index& index) {
  const uint32_t key = link(id, index.slot).key;
  Delist(id, index);
  Enlist(id, index, key);
  Rotate(id, index);
}

ColumnCache* Store::FindCache(RowId id, const Index& index) {
  const Link& listed = link(id, index.caches.value());
  const auto found = caches_.find({index.storage, listed.key});
  return listed.next == kNoRow || found == caches_.end() ? nullptr : &found->second;
}

ColumnCache& Store::AddCache(RowId id, const Index& index) {
  const std::pair key = {index.storage, link(id, index.caches.value()).key};
  return caches_.try_emplace(key, index.keys.size(), index.ordered).first->second;
}

void Store::Cache(RowId id, const Index& index, ColumnCache& cache,
                  std::span<const double> values) {
  cache.Add(id, values);
  link(id, index.slot) = {.next = static_cast<RowId>(cache.rows().size()),
                          .key = link(id, index.caches.value()).key};
}

void Store::RemoveFromCache(RowId id, const Index& index) {
  const auto entry = caches_.find({index.storage, link(id, index.slot).key});
  ColumnCache& cache = entry->second;
  const RowId place = link(id, index.slot).next;
  link(cache.rows().back(), index.slot).next = place;
  link(id, index.slot).next = kNoRow;
  cache.Remove(place - 1);
  if (++cache.changes <= cache.rows().size()) return;
  for (const RowId row : cache.rows()) link(row, index.slot).next = kNoRow;
  caches_.erase(entry);
}

MembraneId Store::NewMembrane() {
  auto id = static_cast<MembraneId>(membranes_.size());
  if (free_membranes_.empty()) {
    membranes_.push_back({});
    heads_.resize(heads_.size() + heads_per_membrane_);
  } else {
    id = free_membranes_.back();
    free_membranes_.pop_back();
  }
  const RowId anchor = NewRow(kAnchorSymbol);
  row(anchor).siblings.key = id;
  membranes_[id] = {.anchor = anchor, .live = true};
  return id;
}

void Store::FreeMembrane(MembraneId id) {
  assert(id != kOutermost && membranes_[id].live && membranes_[id].size == 0);
  FreeRow(membranes_[id].anchor);
  membranes_[id] = {};
  free_membranes_.push_back(id);
}

}  // namespace cham
