#include "tools/cham/pictures/peak_table.h"

#include <fmt/core.h>

#include <algorithm>

#include "absl/container/flat_hash_map.h"

namespace cham {

std::string PeakCell::Text() const {
  constexpr std::string_view kMarks[] = {"?", "v", "j", "s", "-"};
  return peaks == 0 ? "·" : fmt::format("{}{}", peaks, kMarks[static_cast<size_t>(worst)]);
}

PeakTable::PeakTable(const Cham& cham, const std::vector<PeakReport>& peaks)
    : column_of_(cham.rules.size()) {
  for (const bool structural : {true, false}) {
    absl::flat_hash_map<std::string, size_t> by_name;
    for (size_t i = 0; i < cham.rules.size(); ++i) {
      if (cham.rules[i].structural() != structural) continue;
      const auto [entry, is_new] = by_name.try_emplace(cham.rules[i].name, columns_.size());
      if (is_new) columns_.push_back(cham.rules[i].name);
      column_of_[i] = entry->second;
    }
    if (structural) rows_ = columns_.size();
  }
  for (const PeakReport& peak : peaks) {
    PeakCell& cell = cells_[PlaceOf(peak)];
    cell = {cell.peaks + 1, std::min(cell.worst, peak.closure)};
  }
}

std::pair<size_t, size_t> PeakTable::PlaceOf(const PeakReport& peak) const {
  return std::minmax(column_of_[peak.rules[0]], column_of_[peak.rules[1]]);
}

PeakCell PeakTable::At(size_t row, size_t column) const {
  const auto found = cells_.find({row, column});
  return found == cells_.end() ? PeakCell() : found->second;
}

}  // namespace cham
