// Numbers the private names of a marking by their position in it, in time about linear in its size.
//
// It starts from the places whose pattern occurs once, and goes from each name that it has numbered
// to the places that mention it, in an order that no renaming changes. If that leaves places which
// it cannot tell apart, it orders them by colour refinement (the one-dimensional Weisfeiler-Leman
// method), and breaks the last ties as they come. Those places fall into *components*, which are
// joined by names without a number, and each of these is numbered by itself.
//
// The *form* lists the patterns with those numbers, so markings with one form are one state. The
// converse holds if no tie was broken, and nearly always otherwise.

#ifndef CHAM_RUNTIME_EXPLORE_MARKING_LABELLER_H_
#define CHAM_RUNTIME_EXPLORE_MARKING_LABELLER_H_

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "runtime/base/flat_array.h"
#include "runtime/explore/name_patterns.h"

namespace cham {

class MarkingLabeller {
 public:
  struct Labelling {
    std::string_view form;  // Valid until the next call.
    // A hash that no renaming changes, if the form may depend on the names.
    std::optional<uint64_t> invariant;
  };

  MarkingLabeller(const Places& places, const NamePatterns& patterns)
      : places_(places), patterns_(patterns) {}

  // Requires that the patterns are up to date.
  Labelling Label(MarkingView marking);
  // The places of its components, if some of those are copies. Valid until the next call.
  std::span<const PlaceInComponent> Components(MarkingView marking);

 private:
  static constexpr uint32_t kEnd = ~uint32_t{0};

  // A place of the marking.
  struct Node {
    std::span<const FilledPattern::Mention> mentions;
    uint64_t colour = 0;
    Tokens tokens;
    uint32_t pattern = 0;
    bool ambiguous = false;
    bool written = false;
  };
  struct Name {
    uint32_t number = 0;    // From 1.
    uint32_t links = kEnd;  // The first in its list.
    uint64_t colour = 0;
  };
  struct Link {
    uint32_t node = 0;
    uint32_t next = kEnd;
  };
  using Keyed = std::pair<uint64_t, uint32_t>;  // A sort key and a node.
  // Where one ends, in `words_` and in `written_`.
  struct Component {
    const uint32_t* words = nullptr;
    const PlaceId* places = nullptr;
  };

  void Load(MarkingView marking);
  void WriteUniquePatterns();
  void Write(Node& node);
  void Spread(bool breaks_ties);
  bool Refine();
  bool done() const { return next_written_ == written_.end(); }
  std::string_view Encode();

  const Places& places_;
  const NamePatterns& patterns_;
  FlatArray<Node> nodes_;
  FlatArray<Link> links_;
  std::vector<Name> names_;
  std::vector<uint32_t> occurrences_;  // By pattern.
  FlatArray<uint64_t> unique_;         // Patterns in the high half, and their nodes.
  FlatArray<Keyed> near_;
  FlatArray<Keyed> rest_;

  // These have room for the whole marking, and are filled through the pointers.
  FlatArray<uint32_t> words_;  // The form.
  FlatArray<PlaceId> written_;
  FlatArray<NameId> numbered_;
  uint32_t* next_word_ = nullptr;
  PlaceId* next_written_ = nullptr;
  NameId* next_numbered_ = nullptr;
  const NameId* next_to_spread_ = nullptr;
  uint64_t numbers_ = 0;

  std::vector<Component> components_;  // The first is all that needed no colours.
  FlatArray<char> form_;
  std::vector<PlaceInComponent> listed_;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_EXPLORE_MARKING_LABELLER_H_
