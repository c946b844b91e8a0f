// The reactions of a cham as a place/transition Petri net: as much of it as has been found.
//
// It is plain data, which NetFinder adds to. Each searcher has a copy, to which it applies the
// finder's updates. So places, names and transitions have the same numbers everywhere, though terms
// do not.

#ifndef CHAM_RUNTIME_EXPLORE_NET_H_
#define CHAM_RUNTIME_EXPLORE_NET_H_

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "runtime/base/bytes.h"
#include "runtime/explore/places.h"
#include "runtime/lts/lts.h"
#include "runtime/term/serialization.h"

namespace cham {

using RedexId = uint32_t;
using NetTransitionId = uint32_t;

inline constexpr uint32_t kNotInNet = ~uint32_t{0};

// One way for some places to react.
struct NetTransition {
  LabelId label = 0;
  // The same with other new names, for a marking that has one of these.
  NetTransitionId variant = kNotInNet;
  Marking change;
  uint64_t shape_change = 0;
  std::vector<NameId> new_names;
};

// Tokens that one rule may take together.
struct NetRedex {
  enum class Status : uint8_t {
    kUntried,
    kTried,
    // What it gives depends on the rest of the locations `lost`. A *wider* redex, which takes their
    // molecules too, has the transitions.
    kNarrow,
  };

  Status status = Status::kUntried;
  bool is_plain = false;  // It has one transition, and that needs only the tokens.
  Marking taken;
  std::vector<Marking> blockers;  // It is inhibited in a marking that has one of these.
  std::vector<NameId> closed;     // Locations that must hold only what it takes.
  std::vector<NetTransitionId> transitions;
  std::vector<NameId> lost;
};

class Net {
 public:
  // What a marking needs and the net lacks: that the redex be tried or widened, or else a variant
  // of its transition.
  struct Gap {
    RedexId redex = 0;
    NetTransitionId transition = kNotInNet;
  };

  explicit Net(TermTable& terms) : places_(terms), writer_(terms), reader_(terms) {}

  Places& places() { return places_; }
  const NetRedex& redex(RedexId id) const { return redexes_[id]; }
  const NetTransition& transition(NetTransitionId id) const { return transitions_[id]; }
  // The most tokens on the place for which all redexes are known.
  uint32_t cover(PlaceId place) const {
    return place < entries_.size() ? entries_[place].cover : 0;
  }
  uint64_t fruitless_checks() const { return fruitless_checks_; }

  // Gives all that the marking can do, up to swapping the copies among its components. False if it
  // has more tokens than are covered, or gaps.
  bool ListTransitions(MarkingView marking, std::vector<NetTransitionId>& transitions,
                       std::span<const PlaceInComponent> components = {});
  const std::vector<Gap>& gaps() const { return gaps_; }
  // Whether the marking mentions the name. It must be the last that ListTransitions was given.
  bool Mentions(MarkingView marking, NameId name);

  void SetCover(PlaceId place, uint32_t tokens);
  RedexId AddRedex(Marking taken, std::vector<NameId> closed);
  // Adds the wider redex that `marking` has for a narrow one, unless it is there.
  RedexId Widen(RedexId narrow, MarkingView marking);
  void AddBlocker(RedexId redex, Marking blocker);
  // As a variant of `gap.transition`, if that is given.
  NetTransitionId AddTransition(Gap gap, LabelId label, Marking change,
                                std::vector<NameId> new_names);
  // With all its transitions added, or else with the locations that it loses.
  void FinishRedex(RedexId id, std::vector<NameId> lost = {});

  // Writes what is new since the last call, for ReadUpdate of each copy.
  void WriteUpdate(ByteWriter& bytes);
  void ReadUpdate(ByteReader& bytes);

 private:
  enum Change : uint8_t { kCover, kRedex, kWider, kBlocker, kTransition, kFinish };

  // Most redexes that a marking lacks are told by their first place.
  struct Candidate {
    Tokens first;
    RedexId redex = 0;
  };
  struct Entry {
    uint32_t tokens = 0;  // In the marking at hand.
    uint32_t cover = 0;
    PlaceInComponent in_component;      // Of the marking at hand.
    std::vector<Candidate> candidates;  // Those whose last place this is, unless they do nothing.
  };
  // What the marking at hand does with a name, if `listing` is the present one.
  struct NameUse {
    uint64_t listing = 0;
    uint64_t molecules = 0;  // In that location.
  };

  bool Has(const Marking& tokens) const;
  bool TakesFirstCopies(const NetRedex& redex) const;
  bool MeetsConditions(MarkingView marking, const NetRedex& redex);
  void ListRedex(MarkingView marking, RedexId id, std::vector<NetTransitionId>& transitions);
  const NameUse& UseOf(MarkingView marking, NameId name);
  Marking WiderTokens(const NetRedex& narrow, MarkingView marking) const;
  void Note(Change change, uint32_t subject, MarkingView marking = {},
            const std::vector<uint32_t>& numbers = {});
  void ReadChange(ByteReader& bytes);

  Places places_;
  std::vector<Entry> entries_;  // By place.
  std::vector<NetRedex> redexes_;
  std::vector<NetTransition> transitions_;
  absl::flat_hash_map<std::pair<RedexId, Marking>, RedexId> wider_;
  uint64_t fruitless_checks_ = 0;

  std::vector<Gap> gaps_;
  std::vector<NameUse> uses_;
  uint64_t listing_ = 0;
  uint64_t uses_listing_ = 0;

  size_t sent_places_ = 0;
  TermWriter writer_;
  TermReader reader_;
  ByteWriter changes_;  // Since the last update.
};

}  // namespace cham

#endif  // CHAM_RUNTIME_EXPLORE_NET_H_
