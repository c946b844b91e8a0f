#include "runtime/term/term_table.h"

#include <algorithm>
#include <cassert>
#include <limits>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/container/inlined_vector.h"
#include "runtime/base/bytes.h"
#include "runtime/base/hash.h"
#include "runtime/base/watchdog.h"

namespace cham {
namespace {

uint32_t Saturate(Value value) {
  return static_cast<uint32_t>(std::min<Value>(value, std::numeric_limits<uint32_t>::max()));
}

uint32_t HashOf(SymbolId symbol, std::span<const Value> arguments) {
  uint64_t hash = symbol;
  for (const Value argument : arguments) {
    hash = (hash ^ hash >> 29) * 0xbf58476d1ce4e5b9ULL + static_cast<uint64_t>(argument);
  }
  return static_cast<uint32_t>(Mix(symbol, hash));
}

// Most terms have a few arguments, for which a call of memcmp costs more than it saves.
bool AreEqual(std::span<const Value> a, std::span<const Value> b) {
  return std::ranges::equal(a, b, [](Value x, Value y) { return x == y; });
}

}  // namespace

TermTable::TermTable(std::shared_ptr<const Signature> signature)
    : signature_(std::move(signature)), nodes_(1), slots_(64) {
  Spell("");
  Hint({});
  for (const Symbol& symbol : signature_->symbols()) {
    const auto id = static_cast<SymbolId>(constants_.size());
    constants_.push_back(symbol.parameters.empty() ? Intern(id, {}, 0) : kNoTerm);
  }
}

TermId TermTable::Make(SymbolId symbol, std::span<const Value> arguments, HintId hint) {
  const Symbol& declared = signature_->symbol(symbol);
  if (declared.inverts) return Invert(*declared.inverts, symbol, arguments[0]);
  if (!declared.unordered) return Intern(symbol, arguments, hint);
  if (symbol >= kFirstDeclaredSymbol) return Multiply(symbol, arguments);
  if (arguments.size() > kMaxArity) CountWork(std::ssize(arguments));
  if (std::ranges::is_sorted(arguments)) return Intern(symbol, arguments, 0);
  sorted_.assign(arguments.begin(), arguments.end());
  std::ranges::sort(sorted_);
  return Intern(symbol, sorted_, 0);
}

TermId TermTable::WithArgument(TermId term, size_t index, Value value) {
  if (argument(term, index) == value) return term;
  absl::InlinedVector<Value, 8> changed(arguments(term).begin(), arguments(term).end());
  changed[index] = value;
  return Make(head(term), changed, hint(term));
}

TermId TermTable::Multiply(SymbolId product, std::span<const Value> factors) {
  const Symbol& declared = signature_->symbol(product);
  size_t width = 0;
  for (const Value factor : factors) width += head(factor) == product ? arity(factor) : 1;
  absl::InlinedVector<std::pair<TermId, int>, 16> powers;
  powers.reserve(width);
  const auto add = [&](Value factor) {
    if (head(factor) == declared.inverse) {
      powers.emplace_back(argument(factor, 0), -1);
    } else if (head(factor) != declared.unit) {
      powers.emplace_back(factor, 1);
    }
  };
  for (const Value factor : factors) {
    if (head(factor) == product) {
      std::ranges::for_each(arguments(factor), add);
    } else {
      add(factor);
    }
  }
  std::ranges::sort(powers);

  absl::InlinedVector<Value, 16> remaining;
  remaining.reserve(width);
  for (size_t i = 0; i < powers.size();) {
    Value base = powers[i].first;
    int exponent = 0;
    for (; i < powers.size() && powers[i].first == base; ++i) exponent += powers[i].second;
    if (exponent < 0 && declared.inverse) base = Intern(*declared.inverse, {&base, 1}, 0);
    remaining.insert(remaining.end(), static_cast<size_t>(std::abs(exponent)), base);
  }
  CountWork(static_cast<int64_t>(width));
  if (remaining.empty() && declared.unit) return Constant(*declared.unit);
  if (remaining.size() == 1) return static_cast<TermId>(remaining[0]);
  if (!std::ranges::is_sorted(remaining)) std::ranges::sort(remaining);
  return Intern(product, remaining, 0);
}

TermId TermTable::Invert(SymbolId product, SymbolId inverse, Value term) {
  if (head(term) == inverse) return child(term, 0);
  if (head(term) == signature_->symbol(product).unit) return static_cast<TermId>(term);
  if (head(term) != product) return Intern(inverse, {&term, 1}, 0);
  std::vector<Value> factors(arguments(term).begin(), arguments(term).end());
  for (Value& factor : factors) factor = Invert(product, inverse, factor);
  return Multiply(product, factors);
}

TermId TermTable::Intern(SymbolId symbol, std::span<const Value> arguments, HintId hint) {
  const uint32_t hash = HashOf(symbol, arguments);
  const size_t mask = slots_.size() - 1;
  for (size_t at = hash & mask; slots_[at].term != kNoTerm; at = (at + 1) & mask) {
    const TermId known = slots_[at].term;
    if (slots_[at].hash == hash && head(known) == symbol &&
        AreEqual(this->arguments(known), arguments)) {
      return known;
    }
  }

  Node made = Summarize(symbol, arguments);
  made.first = static_cast<uint32_t>(arguments_.size());
  made.hash = hash;
  made.hint = hint;
  arguments_.append(arguments);
  auto id = static_cast<TermId>(nodes_.size());
  if (free_.empty()) {
    nodes_.push_back(made);
  } else {
    id = free_.back();
    free_.pop_back();
    nodes_[id] = made;
  }
  made_.push_back(id);
  if (size() * 2 > slots_.size()) {
    for (const Slot& slot : std::exchange(slots_, FlatArray<Slot>(slots_.size() * 2))) {
      if (slot.term != kNoTerm) Enter(slot);
    }
  }
  Enter({hash, id});
  return id;
}

void TermTable::Enter(Slot slot) {
  const size_t mask = slots_.size() - 1;
  size_t at = slot.hash & mask;
  while (slots_[at].term != kNoTerm) at = (at + 1) & mask;
  slots_[at] = slot;
}

// Backward-shift deletion: moves back each later entry that a probe could not reach across the gap.
void TermTable::Remove(TermId term) {
  const size_t mask = slots_.size() - 1;
  size_t gap = nodes_[term].hash & mask;
  while (slots_[gap].term != term) gap = (gap + 1) & mask;
  for (size_t at = (gap + 1) & mask; slots_[at].term != kNoTerm; at = (at + 1) & mask) {
    if (((at - slots_[at].hash) & mask) >= ((at - gap) & mask)) {
      slots_[gap] = slots_[at];
      gap = at;
    }
  }
  slots_[gap] = {};
  free_.push_back(term);
}

TermTable::Node TermTable::Summarize(SymbolId id, std::span<const Value> arguments) const {
  assert(id <= std::numeric_limits<uint16_t>::max());
  const Symbol& symbol = signature_->symbol(id);
  Node made;
  made.symbol = static_cast<uint16_t>(id);
  made.arity = static_cast<uint32_t>(arguments.size());
  made.has_solutions = id == kSolutionSymbol || id == kHandleSymbol;
  if (id == kPrivateNameSymbol) {
    made.private_limit = Saturate(arguments[0] + 1);
    return made;
  }
  if (id == kFreeNameSymbol) {
    // By its text, so that a term has the same shape in every table.
    made.shape = static_cast<uint32_t>(HashOfText(spelling(arguments[0])));
    return made;
  }
  if (id == kBoundNameSymbol) made.loose_limit = Saturate(arguments[0] + 1);

  uint64_t shape = 0;
  uint32_t bound = 0;
  for (size_t i = 0; i < arguments.size(); ++i) {
    Value part = arguments[i];
    if (symbol.is_term(i)) {
      const Node& below = node(part);
      part = below.shape;
      made.loose_limit =
          std::max(made.loose_limit, below.loose_limit - std::min(below.loose_limit, bound));
      made.private_limit = std::max(made.private_limit, below.private_limit);
      made.has_active_tags |= below.has_active_tags;
      made.has_solutions |= below.has_solutions;
    } else if (symbol.tag == i && part != kInactiveTag) {
      part = 1;
      made.has_active_tags = true;
    } else if (symbol.binder == i) {
      bound = Saturate(part);
    }
    shape += Mix(symbol.unordered ? 0 : i, static_cast<uint64_t>(part));
  }
  made.shape = static_cast<uint32_t>(Mix(id, shape));
  return made;
}

SpellingId TermTable::Spell(std::string_view text) {
  const auto [entry, added] = spelling_ids_.try_emplace(std::string(text), spellings_.size());
  if (added) spellings_.emplace_back(text);
  return entry->second;
}

HintId TermTable::Hint(const std::vector<SpellingId>& spellings) {
  const auto [entry, added] = hint_ids_.try_emplace(spellings, hints_.size());
  if (added) hints_.push_back(spellings);
  return entry->second;
}

void TermTable::Collect(std::vector<TermId> roots, size_t pinned) {
  std::vector<bool> live(nodes_.size());
  for (const Slot& slot : slots_) {
    if (slot.term != kNoTerm && slot.term < pinned) roots.push_back(slot.term);
  }
  while (!roots.empty()) {
    const TermId term = roots.back();
    roots.pop_back();
    if (live[term]) continue;
    live[term] = true;
    for (size_t i = 0; i < arity(term); ++i) {
      if (symbol(term).is_term(i)) roots.push_back(child(term, i));
    }
  }

  FlatArray<Value> kept;
  std::ranges::fill(slots_, Slot{});
  free_.clear();
  for (auto term = static_cast<TermId>(nodes_.size() - 1); term != kNoTerm; --term) {
    if (!live[term]) {
      // An id below `pinned` is not handed out again, or its next term would never be freed.
      if (term >= pinned) free_.push_back(term);
      continue;
    }
    const std::span<const Value> moved = arguments(term);
    nodes_[term].first = static_cast<uint32_t>(kept.size());
    kept.append(moved);
    Enter({nodes_[term].hash, term});
  }
  arguments_ = std::move(kept);
  made_.clear();
  kept_ = 0;
}

size_t TermTable::WeightSince(Mark mark) const {
  mark = std::max(mark, kept_);
  return mark < made_.size() ? arguments_.size() - nodes_[made_[mark]].first : 0;
}

void TermTable::FreeSince(Mark mark, std::span<const TermId> roots) {
  mark = std::max(mark, kept_);
  if (mark >= made_.size()) return;
  absl::flat_hash_set<TermId> live(roots.begin(), roots.end());
  for (size_t at = made_.size(); !live.empty() && at-- > mark;) {
    const TermId term = made_[at];
    if (!live.contains(term)) continue;
    for (size_t i = 0; i < arity(term); ++i) {
      if (symbol(term).is_term(i)) live.insert(child(term, i));
    }
  }

  uint32_t end = nodes_[made_[mark]].first;
  for (const TermId term : std::span(made_).subspan(mark)) {
    if (live.empty() || !live.contains(term)) {
      Remove(term);
      continue;
    }
    const uint32_t first = std::exchange(nodes_[term].first, end);
    for (size_t i = 0; i < arity(term); ++i) arguments_[end++] = arguments_[first + i];
    made_[mark++] = term;
  }
  made_.resize_for_overwrite(mark);
  arguments_.resize_for_overwrite(end);
}

}  // namespace cham
