// A marking of a Petri net: how many tokens each place has.

#ifndef CHAM_RUNTIME_EXPLORE_MARKING_H_
#define CHAM_RUNTIME_EXPLORE_MARKING_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

namespace cham {

using PlaceId = uint32_t;

struct Tokens {
  PlaceId place = 0;
  uint32_t count = 1;

  auto operator<=>(const Tokens&) const = default;
  template <typename Hash>
  friend Hash AbslHashValue(Hash hash, Tokens tokens) {
    return Hash::combine(std::move(hash), tokens.place, tokens.count);
  }
};

// In ascending order of places, and without a count of zero. In a *change* of a marking, the counts
// are differences modulo 2^32.
using Marking = std::vector<Tokens>;
using MarkingView = std::span<const Tokens>;

// A place in a *component* of a marking: a part whose names of its own may be swapped with those of
// any copy of it. The copies are numbered one after the other, from 1 at least.
struct PlaceInComponent {
  PlaceId place = 0;
  uint32_t component = 0;
  bool is_copy = false;  // Of the component before.
};

// Adds up the counts of each place, and sorts them.
Marking MakeMarking(std::vector<Tokens> tokens);
// The change that leads from one to the other.
Marking ChangeBetween(MarkingView before, MarkingView after);

inline constexpr size_t kMaxTokensBytes = 11;

// Writes the changed marking as the gaps between its places. A count above one follows a zero.
// There must be room for kMaxTokensBytes for each place of either. Gives the end.
char* EncodeMarking(MarkingView marking, MarkingView change, char* out);
void DecodeMarking(std::string_view bytes, Marking& marking);

}  // namespace cham

#endif  // CHAM_RUNTIME_EXPLORE_MARKING_H_
