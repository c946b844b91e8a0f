// The reactions of a cham with local rules, as a Petri net: as much of it as has been found.
//
// It is plain data, which NetFinder adds to. Each searcher has a copy, and keeps it up with the
// finder's news. So places and yields have the same numbers everywhere, though terms do not.

#ifndef CHAM_RUNTIME_EXPLORE_NET_H_
#define CHAM_RUNTIME_EXPLORE_NET_H_

#include <cstdint>
#include <vector>

#include "runtime/base/bytes.h"
#include "runtime/explore/places.h"
#include "runtime/lts/lts.h"

namespace cham {

using RedexId = uint32_t;
using YieldId = uint32_t;

// One way for some places to react.
struct Yield {
  LabelId label = 0;
  Marking taken;
  Marking given;  // Heated.
  uint64_t shape_change = 0;
  std::vector<NameId> dropped_names;
};

// Places that some rule takes together.
struct NetRedex {
  enum class Status : uint8_t {
    kUntried,
    kLocal,
    kScoping,  // It makes a membrane, which may then take in other places.
  };

  Marking taken;
  Status status = Status::kUntried;
  std::vector<YieldId> yields;
};

class Net {
 public:
  // No rule takes more than `widest_rule` molecules.
  Net(TermTable& terms, size_t widest_rule)
      : terms_(terms), places_(terms), widest_rule_(widest_rule) {}

  Places& places() { return places_; }
  const NetRedex& redex(RedexId id) const { return redexes_[id]; }
  const Yield& yield(YieldId id) const { return yields_[id]; }
  uint64_t fruitless_checks() const { return fruitless_checks_; }

  // Finds the redexes within `marking`. False if it may have some that the net lacks.
  bool FindRedexes(MarkingView marking, std::vector<RedexId>& redexes);
  // Gives their yields. False unless those are all that the marking can do, as where a redex is
  // untried, or a reaction would change the scope.
  bool ListYields(MarkingView marking, const std::vector<RedexId>& redexes,
                  std::vector<YieldId>& yields) const;

  // Takes the net to be complete for `marking` too. Gives the catalogue: a marking that holds every
  // redex of the markings so far. The caller must add them.
  Marking Cover(MarkingView marking);
  void AddRedex(Marking taken);
  void AddYield(RedexId redex, LabelId label, Marking given);
  void Settle(RedexId redex, NetRedex::Status status);

  // Writes what is new since the last call, for ReadNews of each copy.
  void WriteNews(ByteWriter& bytes);
  void ReadNews(ByteReader& bytes);

 private:
  enum Change : uint8_t { kCopies, kRedex, kYield, kStatus };

  struct Entry {
    uint32_t tokens = 0;           // In the marking at hand.
    uint32_t copies = 0;           // In the catalogue.
    std::vector<RedexId> redexes;  // Those whose last place this is.
  };

  bool Enabled(const NetRedex& redex) const;
  void SetCopies(PlaceId place, uint32_t copies);
  void ReadChange(ByteReader& bytes);
  size_t Mentions(MarkingView marking, NameId name) const;
  std::vector<NameId> NamesOf(MarkingView marking) const;

  TermTable& terms_;
  Places places_;
  const size_t widest_rule_;
  std::vector<Entry> entries_;  // By place.
  std::vector<NetRedex> redexes_;
  std::vector<Yield> yields_;
  uint64_t fruitless_checks_ = 0;

  size_t told_places_ = 0;
  ByteWriter changes_;  // Since the last news.
};

}  // namespace cham

#endif  // CHAM_RUNTIME_EXPLORE_NET_H_
