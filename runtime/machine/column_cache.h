// The integers that a prefilter tests, for all the rows of one list, side by side as in a column
// store. One column may also be kept in order.
//
// They are held as doubles, for which processors have vector division. That is exact within
// kLargestExact. A value that could not be computed is NaN, which no comparison rules out.

#ifndef CHAM_RUNTIME_MACHINE_COLUMN_CACHE_H_
#define CHAM_RUNTIME_MACHINE_COLUMN_CACHE_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "absl/container/btree_set.h"
#include "runtime/plan/plans.h"

namespace cham {

class ColumnCache {
 public:
  static constexpr size_t kBlock = 128;
  using Order = absl::btree_set<std::pair<double, uint32_t>>;  // Each value with its row.

  ColumnCache(size_t columns, std::optional<uint32_t> ordered)
      : columns_(columns), magnitudes_(columns), ordered_(ordered) {}

  const std::vector<uint32_t>& rows() const { return rows_; }
  void Add(uint32_t row, std::span<const double> values);
  // The last row takes its place.
  void Remove(size_t position);
  // Null unless it has every row.
  const Order* order() const {
    return ordered_ && order_.size() == rows_.size() ? &order_ : nullptr;
  }

  // Whether doubles give every value that the prefilter computes exactly.
  bool IsExact(const Prefilter& prefilter, std::span<const double> scalars) const;
  // Writes the rows of one block that the prefilter does not rule out, and gives their number.
  // Requires IsExact.
  size_t Select(const Prefilter& prefilter, std::span<const double> scalars, size_t block,
                std::array<uint32_t, kBlock>& selected) const;

  size_t last_block = 0;  // Where the last scan ended, and the next one starts.
  size_t changes = 0;     // The rows removed since the last scan.

 private:
  std::vector<uint32_t> rows_;
  std::vector<std::vector<double>> columns_;  // Each in whole blocks.
  std::vector<double> magnitudes_;            // No value in the column has been larger.
  std::optional<uint32_t> ordered_;
  Order order_;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_MACHINE_COLUMN_CACHE_H_
