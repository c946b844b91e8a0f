#include "runtime/syntax/term_order.h"

#include <algorithm>
#include <compare>
#include <utility>

namespace cham {
namespace {

TermId WithoutInverse(const TermTable& terms, TermId term) {
  return terms.symbol(term).inverts ? terms.child(term, 0) : term;
}

// Equal terms have one id, so the first arguments that differ decide, and no stack is needed.
bool Precedes(const TermTable& terms, TermId a, TermId b) {
  while (a != b) {
    if (WithoutInverse(terms, a) == WithoutInverse(terms, b)) return !terms.symbol(a).inverts;
    a = WithoutInverse(terms, a);
    b = WithoutInverse(terms, b);
    const SymbolId head = terms.head(a);
    if (head != terms.head(b)) return head < terms.head(b);
    const std::span<const Value> left = terms.arguments(a);
    const std::span<const Value> right = terms.arguments(b);
    if (head == kFreeNameSymbol || head == kPrivateNameSymbol) {
      const auto order = terms.spelling(left.back()) <=> terms.spelling(right.back());
      if (order != std::strong_ordering::equal) return order == std::strong_ordering::less;
    }
    const auto [x, y] = std::ranges::mismatch(left, right);
    if (x == left.end() || y == right.end()) return x == left.end();
    if (!terms.symbol(a).is_term(static_cast<size_t>(x - left.begin()))) return *x < *y;
    a = static_cast<TermId>(*x);
    b = static_cast<TermId>(*y);
  }
  return false;
}

}  // namespace

std::vector<TermId> OrderedMembers(const TermTable& terms, TermId term) {
  // Copies lie side by side, and there may be millions.
  std::vector<std::pair<TermId, size_t>> runs;
  for (const Value member : terms.arguments(term)) {
    if (runs.empty() || runs.back().first != member) runs.emplace_back(member, 0);
    ++runs.back().second;
  }
  std::ranges::sort(runs, [&](auto& a, auto& b) { return Precedes(terms, a.first, b.first); });
  std::vector<TermId> members;
  members.reserve(terms.arity(term));
  for (const auto& [member, copies] : runs) members.insert(members.end(), copies, member);
  return members;
}

}  // namespace cham
