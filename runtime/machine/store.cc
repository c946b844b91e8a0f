#include "runtime/machine/store.h"

namespace cham {

Store::Store(const Plans& plans) : plans_(&plans), keyed_(plans.keyed_indexes) { Clear(); }

void Store::Clear() {
  rows_.assign(1, Row{});
  arguments_.clear();
  links_.clear();
  free_rows_.assign(plans_->symbols.size(), kNoRow);
  membranes_.clear();
  free_membranes_.clear();
  heads_.clear();
  for (IdMap& lists : keyed_) lists.Clear();
  spoilt_.assign(keyed_.size(), 0);
  NewMembrane();
}

RowId Store::GrowRows(SymbolId symbol) {
  const SymbolPlans& layout = plans_->symbols[symbol];
  rows_.push_back({.first_argument = static_cast<uint32_t>(arguments_.size()),
                   .first_link = static_cast<uint32_t>(links_.size()),
                   .symbol = static_cast<uint16_t>(symbol),
                   .live = true});
  arguments_.resize(arguments_.size() + layout.arity);
  links_.resize(links_.size() + layout.slots);
  return static_cast<RowId>(rows_.size() - 1);
}

MembraneId Store::NewMembrane() {
  auto id = static_cast<MembraneId>(membranes_.size());
  if (free_membranes_.empty()) {
    membranes_.push_back({});
    heads_.resize(heads_.size() + plans_->plain_indexes);
  } else {
    id = free_membranes_.back();
    free_membranes_.pop_back();
  }
  const RowId anchor = NewRow(kAnchorSymbol);
  rows_[anchor].home = id;
  membranes_[id] = {.anchor = anchor, .live = true};
  return id;
}

void Store::FreeMembrane(MembraneId id) {
  FreeRow(membranes_[id].anchor);
  membranes_[id] = {};
  free_membranes_.push_back(id);
}

}  // namespace cham
