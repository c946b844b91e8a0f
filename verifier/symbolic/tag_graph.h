// All exclusion trees at once, as far as a few named tags can tell them apart.
//
// Call two tags rivals if their least common ancestor is a choice. Every tree operation adds twins
// to this graph or deletes vertices from it, and whether it deletes an unnamed tag depends only on
// which named tags are its rivals: its *kind*. A tree without single children is determined by its
// graph. docs/verifier.md has the proof, and says when equal graphs mean equal trees.

#ifndef CHAM_VERIFIER_SYMBOLIC_TAG_GRAPH_H_
#define CHAM_VERIFIER_SYMBOLIC_TAG_GRAPH_H_

#include <cstdint>
#include <utility>
#include <vector>

#include "runtime/term/signature.h"
#include "verifier/caps.h"

namespace cham {

// The tags are numbered from 1.
class TagGraph {
 public:
  // A word has a bit for each kind, and one for each tag.
  static_assert(caps::kTags.value <= 5 && caps::kJoinTags.value <= 60);

  // Every way in which `count` active tags can be rivals. Requires at most caps::kTags.
  static std::vector<TagGraph> AllShapes(size_t count);

  size_t size() const { return tags_.size(); }
  bool full() const { return caps::kJoinTags.ExceededBy(size()); }
  bool Active(Value tag) const { return tag != kInactiveTag && At(tag).active; }
  bool Rivals(Value a, Value b) const { return (At(a).rivals >> b & 1) != 0; }
  bool Parallel(Value a, Value b) const {
    return a != b && Active(a) && Active(b) && !Rivals(a, b);
  }
  // Whether an unnamed tag is still active. At the start it was a rival of tag i if `kind` has the
  // bit i - 1.
  bool Survives(size_t kind) const { return (kinds_ >> kind & 1) != 0; }

  // As in ExclusionTree. Split requires that the graph is not full.
  std::pair<Value, Value> Split(Value tag, bool as_rivals);
  void Remove(Value tag);
  void Resolve(Value a, Value b);
  void Commit(Value tag);

  // The graph on these tags, which must be all the active ones, numbered in this order.
  TagGraph Renumbered(const std::vector<Value>& order) const;

  // A hash that renumbering leaves as it is.
  uint64_t Outline() const;

  bool operator==(const TagGraph&) const = default;
  template <typename Hash>
  friend Hash AbslHashValue(Hash hash, const TagGraph& graph) {
    for (const Tag& tag : graph.tags_)
      hash = Hash::combine(std::move(hash), tag.rivals, tag.rival_kinds);
    return Hash::combine(std::move(hash), graph.kinds_, graph.size());
  }

 private:
  struct Tag {
    uint64_t rivals = 0;
    uint64_t rival_kinds = 0;
    bool active = true;

    bool operator==(const Tag&) const = default;
  };

  const Tag& At(Value tag) const { return tags_[static_cast<size_t>(tag - 1)]; }
  Tag& At(Value tag) { return tags_[static_cast<size_t>(tag - 1)]; }
  void MakeRivals(Value a, Value b);
  void Drop(uint64_t tags, uint64_t kinds);

  std::vector<Tag> tags_;
  uint64_t kinds_ = 1;  // Those that survive.
};

}  // namespace cham

#endif  // CHAM_VERIFIER_SYMBOLIC_TAG_GRAPH_H_
