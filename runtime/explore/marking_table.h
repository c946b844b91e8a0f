// The markings that a search has met, in about a byte for each token.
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
#include "runtime/explore/places.h"
#include "runtime/lts/lts.h"

namespace cham {

// Writes `marking` without `taken` and with `given`: the gaps between its places. There must be
// room for kMaxNumberBytes for each token. Gives the end.
char* EncodeMarking(MarkingView marking, MarkingView taken, MarkingView given, char* out);
void DecodeMarking(std::string_view bytes, Marking& marking);

class MarkingTable {
 public:
  struct Key {
    std::string_view bytes;  // An encoded marking.
    uint64_t hash = 0;
  };
  // Where a record begins. The first is at 0.
  using Record = size_t;

  static constexpr size_t kLookUpsAtOnce = 32;

  // A look-up waits for memory twice, so do each of these for that many keys before the next:
  // MakeKey starts to fetch the slot, and FetchRecord what that points to.
  Key MakeKey(std::string_view bytes) const;
  void FetchRecord(const Key& key) const;
  std::optional<StateId> Find(const Key& key) const;
  // Requires a marking that is not there yet.
  void Add(const Key& key, StateId state);

  Record end() const { return records_.size(); }
  Record After(Record record) const;
  // Any later record of a state is a renaming. Requires one at `from` or after.
  Record FirstOf(StateId state, Record from) const;
  StateId StateOf(Record record) const;
  void Read(Record record, Marking& marking) const { DecodeMarking(BytesOf(record), marking); }

 private:
  std::string_view BytesOf(Record record) const;
  void Grow();
  void Enter(uint64_t hash, Record record);

  FlatArray<char> records_;
  FlatArray<uint64_t> slots_{64};  // Zero, or the top of a hash over a record plus one.
  size_t size_ = 0;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_EXPLORE_MARKING_TABLE_H_
