#include "runtime/functions/term_heap.h"

#include <algorithm>
#include <utility>

#include "runtime/base/watchdog.h"

namespace cham {
namespace {

constexpr size_t kLeastHeapWords = 256;
constexpr size_t kKeptHeapWords = size_t{1} << 19;
// Terms that agree for longer are interned, which makes their next comparison immediate.
constexpr int kMostNodesCompared = 32;

}  // namespace

Value TermHeap::Argument(Reference term, size_t index) const {
  if (!IsInterned(term)) return arguments(term)[index];
  const Value stored = terms_.argument(PlaceOf(term), index);
  return symbol(term).is_term(index) ? ReferenceTo(terms_, stored) : stored;
}

TermId TermHeap::InternNodes(Reference root) {
  pending_.clear();
  for (Reference term = root;; pending_.pop_back()) {
    if (KnownId(term) == kNoTerm && !InternNode(term)) {
      // Its arguments come first.
      pending_.push_back(term);
      const Symbol& head = symbol(term);
      for (size_t i = head.parameters.size(); i-- > 0;) {
        if (head.is_term(i)) pending_.push_back(arguments(term)[i]);
      }
    }
    if (pending_.empty()) return KnownId(root);
    term = pending_.back();
  }
}

// False if an argument has no id yet.
inline bool TermHeap::InternNode(Reference term) {
  const Symbol& head = symbol(term);
  const size_t arity = head.parameters.size();
  Value ids[kMaxArity];
  for (size_t i = 0; i < arity; ++i) {
    const Value argument = arguments(term)[i];
    const bool is_term = (head.unboxed >> i & 1) == 0;
    ids[i] = is_term ? KnownId(argument) : argument;
    if (is_term && ids[i] == kNoTerm) return false;
  }
  CountWork();
  words_[PlaceOf(term)] = terms_.Make(HeadOf(term), {ids, arity});
  return true;
}

bool TermHeap::EqualArguments(Reference a, Reference b) {
  int nodes_left = kMostNodesCompared;
  if (const std::optional<bool> equal = CompareNodes(a, b, nodes_left)) return *equal;
  const TermId first = Intern(a);
  return first == Intern(b);
}

std::optional<bool> TermHeap::CompareNodes(Reference a, Reference b, int& nodes_left) const {
  if (a == b) return true;
  if (HeadOf(a) != HeadOf(b)) return false;
  if (KnownId(a) != kNoTerm && KnownId(b) != kNoTerm) return KnownId(a) == KnownId(b);
  if (--nodes_left < 0) return std::nullopt;
  const Symbol& head = symbol(a);
  for (size_t i = 0; i < head.parameters.size(); ++i) {
    const Value x = Argument(a, i);
    const Value y = Argument(b, i);
    const std::optional<bool> equal = head.is_term(i) ? CompareNodes(x, y, nodes_left) : x == y;
    if (equal != true) return equal;
  }
  return true;
}

void TermHeap::BeginCollection(std::vector<TermId>* interned) {
  interned_ = interned;
  copies_.clear();
  pending_.clear();
}

// Copying depth first leaves each chain of nodes in a row, as the next walk along it wants them.
void TermHeap::Keep(Reference& root) {
  root = Forward(root);
  while (!pending_.empty()) {
    const Value place = pending_.back();
    pending_.pop_back();
    const Reference moved = Forward(copies_[place]);
    copies_[place] = moved;
  }
}

inline Reference TermHeap::Forward(Reference term) {
  if (IsInterned(term)) {
    if (interned_ != nullptr) interned_->push_back(KnownId(term));
    return term;
  }
  Value* const node = &words_[PlaceOf(term)];
  if (node[0] >= 0) {
    CountWork();
    if (interned_ != nullptr && node[0] != kNoTerm) interned_->push_back(KnownId(term));
    const Symbol& head = symbol(term);
    const auto place = static_cast<Value>(copies_.size());
    const size_t arity = head.parameters.size();
    copies_.resize_for_overwrite(place + arity + 1);
    copies_[place] = std::exchange(node[0], ~place);
    for (size_t i = arity; i > 0; --i) {
      copies_[place + i] = node[i];
      if (head.is_term(i - 1)) pending_.push_back(place + static_cast<Value>(i));
    }
  }
  return ~node[0] << kPlaceShift | HeadOf(term);
}

void TermHeap::EndCollection() {
  std::swap(words_, copies_);
  next_ = end_ = words_.end();
}

void TermHeap::Grow(size_t words) {
  const size_t used = size();
  words_.resize_for_overwrite(std::max(used + used / 2 + words, kLeastHeapWords));
  next_ = words_.data() + used;
  end_ = words_.end();
  is_large_ |= words_.size() > kKeptHeapWords;
}

void TermHeap::Release() {
  words_ = {};
  copies_ = {};
  pending_ = {};
  end_ = nullptr;
  is_large_ = false;
}

}  // namespace cham
