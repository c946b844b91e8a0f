// The visited set of a search over markings: an open-addressing hash table of delta-encoded
// markings, which takes about a byte for each marked place.
//
// Each is a record in one array: its state, its length, and its encoding. Records
// stay in the order in which they came, so the array is also the queue of a breadth-first search.

#ifndef CHAM_RUNTIME_EXPLORE_MARKING_TABLE_H_
#define CHAM_RUNTIME_EXPLORE_MARKING_TABLE_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "runtime/base/flat_array.h"
#include "runtime/explore/marking.h"
#include "runtime/lts/lts.h"

namespace cham {

class MarkingTable {
 public:
  struct Key {
    std::string_view bytes;  // An encoded marking.
    uint64_t hash = 0;
  };
  // Where a record begins. The first is at 0.
  using Record = size_t;

  static constexpr size_t kLookUpsAtOnce = 32;

  // A look-up misses the cache twice. MakeKey prefetches the slot, and FetchRecord the record. To
  // overlap the misses, call each for kLookUpsAtOnce keys before going on to the next.
  Key MakeKey(std::string_view bytes) const;
  void FetchRecord(const Key& key) const;
  std::optional<StateId> Find(const Key& key) const;
  // Requires a marking that is not there yet.
  void Add(const Key& key, StateId state);

  Record end() const { return records_.size(); }
  Record After(Record record) const;
  // The first record of `state` at `from` or after, which must exist. Its others are renamings.
  Record FirstOf(StateId state, Record from) const;
  StateId StateOf(Record record) const;
  void Read(Record record, Marking& marking) const { DecodeMarking(BytesOf(record), marking); }
  std::string_view BytesOf(Record record) const;

 private:
  void Grow();
  void Enter(uint64_t hash, Record record);

  FlatArray<char> records_;
  FlatArray<uint64_t> slots_{64};  // Zero if empty, else a hash's high bits and record + 1.
  size_t size_ = 0;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_EXPLORE_MARKING_TABLE_H_
