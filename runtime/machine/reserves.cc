#include "runtime/machine/reserves.h"

#include <algorithm>
#include <cassert>
#include <utility>

namespace cham {

void Reserves::Enter(Store& store, RowId row, size_t position) {
  store.row(row).represents = true;
  positions_.Claim(row) = static_cast<uint32_t>(position + 1);
}

void Reserves::Leave(Store& store, RowId row) {
  store.row(row).represents = false;
  positions_.Erase(row);
}

void Reserves::Add(Store& store, Reserve reserve) {
  assert(reserve.copies > 0 && !reserve.representatives.empty());
  for (const RowId row : reserve.representatives) Enter(store, row, reserves_.size());
  reserves_.push_back(std::move(reserve));
}

void Reserves::Replace(Store& store, RowId row, RowId copy) {
  const size_t position = positions_.Get(row) - 1;
  Reserve& reserve = reserves_[position];
  if (--reserve.copies == 0) return Remove(store, row);
  *std::ranges::find(reserve.representatives, row) = copy;
  Leave(store, row);
  Enter(store, copy, position);
}

void Reserves::Remove(Store& store, RowId row) {
  const size_t position = positions_.Get(row) - 1;
  for (const RowId moved : reserves_.back().representatives) Enter(store, moved, position);
  std::swap(reserves_[position], reserves_.back());
  for (const RowId former : reserves_.back().representatives) Leave(store, former);
  reserves_.pop_back();
}

size_t Reserves::CountMolecules(const TermTable& terms) const {
  std::vector<std::pair<TermId, size_t>> open;  // Each with its number of copies.
  open.reserve(reserves_.size());
  for (const Reserve& reserve : reserves_) open.emplace_back(reserve.molecule, reserve.copies);
  const auto add = [](size_t& sum, size_t more) { sum = std::min(sum + more, kMostCounted); };
  size_t total = 0;
  while (!open.empty()) {
    const auto [term, copies] = open.back();
    open.pop_back();
    const Symbol& symbol = terms.symbol(term);
    if (symbol.is_molecule()) add(total, copies);
    const size_t before = open.size();
    for (size_t i = 0; terms.has_solutions(term) && i < terms.arity(term); ++i) {
      if (!symbol.is_term(i)) continue;
      const TermId part = terms.child(term, i);
      if (open.size() == before || open.back().first != part) open.emplace_back(part, 0);
      add(open.back().second, copies);
    }
  }
  return total;
}

}  // namespace cham
