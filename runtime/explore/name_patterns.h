// Splits each place into a *pattern*, which is what it has in common with its renamings, and the
// private names that fill it.

#ifndef CHAM_RUNTIME_EXPLORE_NAME_PATTERNS_H_
#define CHAM_RUNTIME_EXPLORE_NAME_PATTERNS_H_

#include <cstdint>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "runtime/explore/places.h"

namespace cham {

struct FilledPattern {
  struct Mention {
    NameId name = 0;
    uint32_t role = 0;  // A hash of where it stands, the same in every process.
  };

  // Places with one pattern differ only by their names, taken in this order. The converse holds
  // unless it is ambiguous, in that two of its names have one role.
  uint32_t pattern = 0;
  bool ambiguous = false;
  std::vector<Mention> mentions;
};

class NamePatterns {
 public:
  NamePatterns(TermTable& terms, const Places& places) : terms_(terms), places_(places) {}

  // Catches up with the places. It must come before the others.
  void Update();
  const FilledPattern& operator[](PlaceId place) const { return filled_[place]; }
  size_t patterns() const { return patterns_.size(); }

  // A hash of which roles meet in each name of a marking. No renaming changes it, and it tells far
  // more markings apart than their shape does.
  uint64_t SetMarking(MarkingView marking);
  // What a change of that marking adds to the hash.
  uint64_t Difference(MarkingView change);

 private:
  FilledPattern Split(TermId part);
  uint64_t Add(MarkingView change, int64_t sign);

  TermTable& terms_;
  const Places& places_;
  std::vector<FilledPattern> filled_;  // By place.
  absl::flat_hash_map<TermId, uint32_t> patterns_;
  Marking marking_;
  std::vector<uint64_t> roles_;  // Their sum in that marking, by name.
};

}  // namespace cham

#endif  // CHAM_RUNTIME_EXPLORE_NAME_PATTERNS_H_
