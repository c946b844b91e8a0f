// The markings that a search has met, in about a byte for each token.
//
// Each is a record in one array: its state, its length, and the gaps between its places. Records
// stay in the order in which they came, so the array is also the queue of a breadth-first search.

#ifndef CHAM_RUNTIME_EXPLORE_MARKING_TABLE_H_
#define CHAM_RUNTIME_EXPLORE_MARKING_TABLE_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "runtime/base/flat_array.h"
#include "runtime/explore/places.h"
#include "runtime/lts/lts.h"

namespace cham {

class MarkingTable {
 public:
  // A marking, ready to be looked up. It is valid until ForgetKeys.
  struct Key {
    uint64_t hash = 0;
    size_t start = 0;
    size_t bytes = 0;
  };
  // Where a record begins. The first is at 0.
  using Record = size_t;

  // The key of `marking` without `taken` and with `given`. This starts to fetch its slot, so make
  // all the keys that there are to make before looking for one.
  Key MakeKey(MarkingView marking, MarkingView taken, MarkingView given);
  // Starts to fetch the record in that slot.
  void FetchRecord(const Key& key) const;
  void ForgetKeys() { keys_.clear(); }
  std::string_view BytesOf(const Key& key) const { return {keys_.data() + key.start, key.bytes}; }
  void Read(const Key& key, Marking& marking) const { Decode(BytesOf(key), marking); }

  std::optional<StateId> Find(const Key& key) const;
  // Requires a marking that is not there yet.
  void Add(const Key& key, StateId state);

  Record end() const { return records_.size(); }
  StateId StateOf(Record record) const;
  Record After(Record record) const;
  // Any later record of a state is a renaming. Requires one at `from` or after.
  Record FirstOf(StateId state, Record from) const;
  std::string_view BytesOf(Record record) const;
  void Read(Record record, Marking& marking) const { Decode(BytesOf(record), marking); }

  static void Decode(std::string_view bytes, Marking& marking);

 private:
  void Enter(uint64_t hash, Record record);

  FlatArray<char> keys_;
  FlatArray<char> records_;
  FlatArray<uint64_t> slots_{64};  // Zero, or the top of a hash over a record plus one.
  size_t size_ = 0;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_EXPLORE_MARKING_TABLE_H_
