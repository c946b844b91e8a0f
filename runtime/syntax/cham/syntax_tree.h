// Terms as they are written, before sorts give them a meaning.

#ifndef CHAM_RUNTIME_SYNTAX_CHAM_SYNTAX_TREE_H_
#define CHAM_RUNTIME_SYNTAX_CHAM_SYNTAX_TREE_H_

#include <cstdint>
#include <span>
#include <vector>

#include "runtime/syntax/text/scanner.h"

namespace cham {

using NodeId = uint32_t;

// The nodes lie in one array, so that freeing a deep term needs no recursion.
class SyntaxTree {
 public:
  enum class Kind : uint8_t {
    kNumber,
    kWord,         // With its arguments, if it has any.
    kRenamedCall,  // `P{new/old}`, with the new and the old names in turn.
    kOperator,     // The text is its shape.
    kBraces,
  };

  struct Node {
    Kind kind = Kind::kWord;
    Word word;
    uint32_t first = 0;
    uint32_t count = 0;
  };

  NodeId Add(Kind kind, Word word, std::span<const NodeId> children) {
    nodes_.push_back({kind, word, static_cast<uint32_t>(children_.size()),
                      static_cast<uint32_t>(children.size())});
    children_.insert(children_.end(), children.begin(), children.end());
    return static_cast<NodeId>(nodes_.size() - 1);
  }

  const Node& operator[](NodeId id) const { return nodes_[id]; }
  std::span<const NodeId> children(NodeId id) const {
    return std::span(children_).subspan(nodes_[id].first, nodes_[id].count);
  }

 private:
  std::vector<Node> nodes_;
  std::vector<NodeId> children_;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_SYNTAX_CHAM_SYNTAX_TREE_H_
