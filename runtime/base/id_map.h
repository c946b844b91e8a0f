// A hash map from 32-bit keys to non-zero 32-bit values, by open addressing with backward-shift
// deletion.
//
// The machine inserts and erases at the same rate for ever, and `explore` copies its maps once
// for each transition. absl::flat_hash_map gathers tombstones under the first load and rehashes
// under the second. This map shifts entries back on erasure, and copies as one block.
//
// Keys are often consecutive, and used in that order. So a run of them gets neighbouring slots. A
// probe steps on by the table's size over the golden ratio, which soon leaves any such run.

#ifndef CHAM_RUNTIME_BASE_ID_MAP_H_
#define CHAM_RUNTIME_BASE_ID_MAP_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "runtime/base/flat_array.h"
#include "runtime/base/hash.h"

namespace cham {

class IdMap {
 public:
  // Zero if `key` is absent.
  uint32_t Get(uint32_t key) const { return slots_[Locate(key)].value; }

  // The value of `key`, or a zero that the caller must overwrite before the next call.
  uint32_t& Claim(uint32_t key) {
    size_t at = Locate(key);
    if (slots_[at].value == 0) {
      if (++size_ * 2 > slots_.size()) {
        Grow();
        at = Locate(key);
      }
      slots_[at].key = key;
    }
    return slots_[at].value;
  }

  void Erase(uint32_t key) {
    size_t gap = Locate(key);
    if (slots_[gap].value == 0) return;
    --size_;
    for (size_t at = After(gap); slots_[at].value != 0; at = After(at)) {
      if (Steps(Home(slots_[at].key), at) >= Steps(gap, at)) {
        slots_[gap] = slots_[at];
        gap = at;
      }
    }
    slots_[gap] = {};
  }

  void Clear() {
    std::ranges::fill(slots_, Slot{});
    size_ = 0;
  }

 private:
  struct Slot {
    uint32_t key = 0;
    uint32_t value = 0;
  };

  // Odd, so that probing reaches every slot.
  static constexpr size_t StepFor(size_t slots) { return (slots * 0x9e3779b9U >> 32) | 1; }
  // Modulo 2^64, by Newton's iteration.
  static constexpr size_t InverseOf(size_t odd) {
    size_t inverse = odd;
    while (odd * inverse != 1) inverse *= 2 - odd * inverse;
    return inverse;
  }

  size_t Home(uint32_t key) const { return (Mix(0, key & ~mask_) + key) & mask_; }
  size_t After(size_t at) const { return (at + step_) & mask_; }
  // The number of probes from one slot to another.
  size_t Steps(size_t from, size_t to) const { return (to - from) * inverse_step_ & mask_; }

  size_t Locate(uint32_t key) const {
    size_t at = Home(key);
    while (slots_[at].value != 0 && slots_[at].key != key) at = After(at);
    return at;
  }

  [[gnu::noinline]] void Grow() {
    const FlatArray<Slot> old = std::exchange(slots_, FlatArray<Slot>(slots_.size() * 2));
    mask_ = slots_.size() - 1;
    step_ = StepFor(slots_.size());
    inverse_step_ = InverseOf(step_);
    for (const Slot& slot : old) {
      if (slot.value != 0) slots_[Locate(slot.key)] = slot;
    }
  }

  FlatArray<Slot> slots_{8};
  size_t mask_ = 7;
  size_t step_ = StepFor(8);
  size_t inverse_step_ = InverseOf(StepFor(8));
  size_t size_ = 0;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_BASE_ID_MAP_H_
