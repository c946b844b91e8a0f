// Hash consing: each distinct node is stored once, and is known by its position.

#ifndef CHAM_RUNTIME_BASE_INTERNER_H_
#define CHAM_RUNTIME_BASE_INTERNER_H_

#include <deque>
#include <optional>
#include <utility>

#include "absl/container/flat_hash_set.h"

namespace cham {

// `Id` is an enum class, so that the ids of two kinds of term cannot be mixed. Two nodes are the
// same if their `key()` is.
template <typename Id, typename Node>
class Interner {
 public:
  Interner() = default;
  Interner(const Interner&) = delete;
  Interner& operator=(const Interner&) = delete;

  // The reference stays valid.
  const Node& operator[](Id id) const { return nodes_[static_cast<size_t>(id)]; }

  std::optional<Id> Find(const Node& node) const {
    const auto known = ids_.find(node);
    return known == ids_.end() ? std::nullopt : std::optional(*known);
  }

  // The node must be new.
  Id Add(Node node) {
    nodes_.push_back(std::move(node));
    return *ids_.insert(static_cast<Id>(nodes_.size() - 1)).first;
  }

 private:
  // Finds a node by its contents, without a second copy of them.
  struct ByKey {
    using is_transparent = void;
    const std::deque<Node>* nodes;

    static auto Of(const Node& node) { return node.key(); }
    auto Of(Id id) const { return (*nodes)[static_cast<size_t>(id)].key(); }
    size_t operator()(const auto& item) const { return absl::HashOf(Of(item)); }
    bool operator()(const auto& a, const auto& b) const { return Of(a) == Of(b); }
  };

  std::deque<Node> nodes_;
  absl::flat_hash_set<Id, ByKey, ByKey> ids_{0, ByKey{&nodes_}, ByKey{&nodes_}};
};

}  // namespace cham

#endif  // CHAM_RUNTIME_BASE_INTERNER_H_
