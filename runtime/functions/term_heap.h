// The terms that a function call makes on its way. Most are dead a moment later, so they are not
// interned: they are allocated in a row, and a copying collector keeps those that are still needed.
//
// A Reference is to a node of the heap or to an interned term, so a call imports only what it looks
// at. It has the term's head in its low bits, so testing that reads no memory. Constants, products,
// names and binders are always interned.

#ifndef CHAM_RUNTIME_FUNCTIONS_TERM_HEAP_H_
#define CHAM_RUNTIME_FUNCTIONS_TERM_HEAP_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "runtime/base/flat_array.h"
#include "runtime/term/term_table.h"

namespace cham {

using Reference = Value;

inline constexpr Reference kHeadBits = 0xffff;
inline constexpr Reference kInternedBit = kHeadBits + 1;
inline constexpr int kPlaceShift = 17;

constexpr SymbolId HeadOf(Reference term) { return static_cast<SymbolId>(term & kHeadBits); }
constexpr bool IsInterned(Reference term) { return (term & kInternedBit) != 0; }
// Its TermId, or its place in the heap.
constexpr Value PlaceOf(Reference term) { return term >> kPlaceShift; }

inline Reference ReferenceTo(const TermTable& terms, Value term) {
  return term << kPlaceShift | kInternedBit | terms.head(term);
}

class TermHeap {
 public:
  explicit TermHeap(TermTable& terms) : terms_(terms) {}

  // In words.
  size_t size() const { return static_cast<size_t>(next_ - words_.data()); }
  // Drops every node, and gives back the memory of a large heap.
  void Clear() {
    if (is_large_) [[unlikely]]
      Release();
    next_ = words_.data();
  }

  // Makes a node. The caller must fill in `arguments` before it uses the heap again.
  Reference Allocate(SymbolId head, size_t arity, Value*& arguments) {
    if (static_cast<size_t>(end_ - next_) <= arity) [[unlikely]]
      Grow(arity + 1);
    Value* const node = next_;
    next_ = node + arity + 1;
    node[0] = kNoTerm;
    arguments = node + 1;
    return (node - words_.data()) << kPlaceShift | head;
  }

  // Requires a term that is not interned.
  const Value* arguments(Reference term) const { return words_.data() + PlaceOf(term) + 1; }

  // Each node is interned once at most, so all calls together cost no more than the nodes made.
  TermId Intern(Reference term) {
    const TermId known = KnownId(term);
    return known != kNoTerm ? known : InternNodes(term);
  }

  bool Equal(Reference a, Reference b) {
    return a == b || (HeadOf(a) == HeadOf(b) && EqualArguments(a, b));
  }

  // A collection moves the nodes that are kept, and changes their roots. Each root is given once.
  // If there is `interned`, it gets the ids of the interned terms that are still needed.
  void BeginCollection(std::vector<TermId>* interned);
  void Keep(Reference& root);
  void EndCollection();

 private:
  // A node is a header and then its arguments. The header is kNoTerm, or the node's id once it has
  // one. In a collection it may be the complement of the node's new place.
  TermId KnownId(Reference term) const {
    return static_cast<TermId>(IsInterned(term) ? PlaceOf(term) : words_[PlaceOf(term)]);
  }
  const Symbol& symbol(Reference term) const { return terms_.signature().symbol(HeadOf(term)); }
  Value Argument(Reference term, size_t index) const;
  TermId InternNodes(Reference root);
  bool InternNode(Reference term);
  bool EqualArguments(Reference a, Reference b);
  std::optional<bool> CompareNodes(Reference a, Reference b, int& nodes_left) const;
  Reference Forward(Reference term);
  void Grow(size_t words);
  void Release();

  TermTable& terms_;
  FlatArray<Value> words_;
  Value* next_ = nullptr;
  Value* end_ = nullptr;
  FlatArray<Value> copies_;
  FlatArray<Value> pending_;
  std::vector<TermId>* interned_ = nullptr;
  bool is_large_ = false;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_FUNCTIONS_TERM_HEAP_H_
