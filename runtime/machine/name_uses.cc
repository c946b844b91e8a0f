#include "runtime/machine/name_uses.h"

namespace cham {

void NameUses::Retain(const TermTable& terms, TermId term) {
  if (!terms.has_private_names(term)) return;
  retained_.push_back(term);
  while (!retained_.empty()) {
    const TermId next = retained_.back();
    retained_.pop_back();
    if (counts_.Claim(next)++ == 0) Spread(terms, next, retained_);
  }
}

std::vector<TermId>& NameUses::Settle(const TermTable& terms) {
  while (!released_.empty()) {
    const TermId next = released_.back();
    released_.pop_back();
    if (uint32_t& count = counts_.Claim(next); count > 1) {
      --count;
    } else {
      counts_.Erase(next);
      Spread(terms, next, released_);
    }
  }
  return changed_;
}

void NameUses::Spread(const TermTable& terms, TermId term, std::vector<TermId>& stack) {
  if (terms.head(term) == kPrivateNameSymbol) {
    changed_.push_back(term);
    return;
  }
  const Symbol& symbol = terms.symbol(term);
  for (size_t i = 0; i < terms.arity(term); ++i) {
    if (symbol.is_term(i) && terms.has_private_names(terms.argument(term, i))) {
      stack.push_back(terms.child(term, i));
    }
  }
}

}  // namespace cham
