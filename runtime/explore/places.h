// Cuts flat configurations into parts that can be put together in any way, and numbers the parts.
//
// A part is one molecule without an active tag. Or it is a subtree of the exclusion tree's root
// with the molecules that it tags, and with the other subtrees in which those have tags. Equal
// parts are one *place*, as in a Petri net, and a configuration is a marking of the places.

#ifndef CHAM_RUNTIME_EXPLORE_PLACES_H_
#define CHAM_RUNTIME_EXPLORE_PLACES_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "runtime/explore/flattening.h"
#include "runtime/explore/marking.h"
#include "runtime/term/term_table.h"

namespace cham {

struct Place {
  TermId part = kNoTerm;  // As a configuration of its own, with its tags in canonical order.
  uint64_t shape = 0;
  Value tags = 0;
  size_t molecules = 0;       // At every depth.
  std::vector<NameId> names;  // Locations too.
  std::vector<NameId> homes;  // Of each of its molecules that lies in an opened membrane.
};

// `term` with each active tag t replaced by t + `shift`, or made inactive if there is no shift.
TermId ShiftTags(TermTable& terms, TermId term, std::optional<Value> shift);

class Places {
 public:
  explicit Places(TermTable& terms) : terms_(terms) {}

  const Place& operator[](PlaceId id) const { return places_[id]; }
  size_t size() const { return places_.size(); }
  // Every name of a place is below this.
  size_t name_limit() const { return names_.size(); }
  // Whether two places with private names have one shape. Until then, no renaming maps a marking to
  // another.
  bool has_symmetries() const { return has_symmetries_; }

  Marking Cut(TermId flat);
  // The inverse of Cut.
  TermId Assemble(MarkingView marking);
  // Requires a part that some Cut has given, here or in another table.
  PlaceId Intern(TermId part);

  // The sum of its tokens' shapes. No renaming changes it. It may be a change too.
  uint64_t ShapeOf(MarkingView marking) const;
  // As many as the machine would hold, with the scope and its declarations. A number up to
  // `ordinary` may be given too low.
  uint64_t MoleculesOf(MarkingView marking, uint64_t ordinary);

 private:
  struct Name {
    uint64_t counted_in = 0;  // The last call of MoleculesOf that met it.
    bool is_location = false;
  };

  TermTable& terms_;
  std::vector<Place> places_;
  absl::flat_hash_map<TermId, PlaceId> ids_;
  std::vector<Name> names_;
  size_t locations_ = 0;
  uint64_t countings_ = 0;
  absl::flat_hash_set<uint32_t> shapes_;
  bool has_symmetries_ = false;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_EXPLORE_PLACES_H_
