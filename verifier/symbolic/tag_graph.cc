#include "verifier/symbolic/tag_graph.h"

#include <bit>
#include <cassert>

#include "runtime/base/hash.h"

namespace cham {

std::vector<TagGraph> TagGraph::AllShapes(size_t count) {
  assert(count <= caps::kTags.value);
  TagGraph apart;
  apart.tags_.resize(count);
  for (size_t kind = 0; kind < size_t{1} << count; ++kind) {
    apart.kinds_ |= uint64_t{1} << kind;
    for (size_t i = 0; i < count; ++i) apart.tags_[i].rival_kinds |= (kind >> i & 1) << kind;
  }
  std::vector<TagGraph> shapes = {apart};
  for (Value a = 1; a <= static_cast<Value>(count); ++a) {
    for (Value b = 1; b < a; ++b) {
      for (size_t i = shapes.size(); i-- > 0;) {
        shapes.push_back(shapes[i]);
        shapes.back().MakeRivals(a, b);
      }
    }
  }
  return shapes;
}

std::pair<Value, Value> TagGraph::Split(Value tag, bool as_rivals) {
  assert(!full());
  if (!Active(tag)) return {kInactiveTag, kInactiveTag};
  const auto left = static_cast<Value>(size() + 1);
  for (const Value twin : {left, left + 1}) {
    tags_.push_back({.rival_kinds = At(tag).rival_kinds});
    for (Value other = 1; other < left; ++other) {
      if (Rivals(tag, other)) MakeRivals(twin, other);
    }
  }
  if (as_rivals) MakeRivals(left, left + 1);
  Remove(tag);
  return {left, left + 1};
}

void TagGraph::Remove(Value tag) {
  if (Active(tag)) At(tag).active = false;
}

// What hangs from a choice on the way from one of them up to their common ancestor is a rival of
// that one alone. All else is a rival of both or of neither.
void TagGraph::Resolve(Value a, Value b) {
  if (Active(a) && Active(b))
    Drop(At(a).rivals ^ At(b).rivals, At(a).rival_kinds ^ At(b).rival_kinds);
}

void TagGraph::Commit(Value tag) {
  if (Active(tag)) Drop(At(tag).rivals, At(tag).rival_kinds);
}

TagGraph TagGraph::Renumbered(const std::vector<Value>& order) const {
  TagGraph renumbered;
  renumbered.kinds_ = kinds_;
  for (size_t i = 0; i < order.size(); ++i) {
    renumbered.tags_.push_back({.rival_kinds = At(order[i]).rival_kinds & kinds_});
    for (size_t j = 0; j < i; ++j) {
      if (Rivals(order[i], order[j]))
        renumbered.MakeRivals(static_cast<Value>(i + 1), static_cast<Value>(j + 1));
    }
  }
  return renumbered;
}

uint64_t TagGraph::Outline() const {
  uint64_t outline = kinds_;
  for (const Tag& tag : tags_)
    outline += Mix(tag.rival_kinds + 1, static_cast<uint64_t>(std::popcount(tag.rivals)));
  return outline;
}

void TagGraph::MakeRivals(Value a, Value b) {
  At(a).rivals |= uint64_t{1} << b;
  At(b).rivals |= uint64_t{1} << a;
}

void TagGraph::Drop(uint64_t tags, uint64_t kinds) {
  for (Value tag = 1; tag <= static_cast<Value>(size()); ++tag) {
    if ((tags >> tag & 1) != 0) Remove(tag);
  }
  kinds_ &= ~kinds;
}

}  // namespace cham
