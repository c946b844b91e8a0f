#include "runtime/explore/name_patterns.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "runtime/base/hash.h"
#include "runtime/term/canonical.h"
#include "runtime/term/traversal.h"

namespace cham {

void NamePatterns::Update() {
  while (filled_.size() < places_.size()) filled_.push_back(Split(places_[filled_.size()].part));
  roles_.resize(places_.name_limit());
}

FilledPattern NamePatterns::Split(TermId part) {
  const auto replace_names = [&](const auto& replacement) {
    return Transform(terms_, part, [&](TermId term) -> std::optional<TermId> {
      if (terms_.head(term) == kPrivateNameSymbol) return replacement(terms_.argument(term, 0));
      return terms_.has_private_names(term) ? std::nullopt : std::optional(term);
    });
  };
  FilledPattern filled;
  std::vector<FilledPattern::Mention>& mentions = filled.mentions;
  const TermId marked = terms_.FreeName("*");
  const TermId other = terms_.PrivateName(0, 0);
  for (const TermId name : PrivateNamesOf(terms_, part)) {
    // Its role is the shape of the part in which only that name can be told from the others.
    const auto id = static_cast<NameId>(terms_.argument(name, 0));
    mentions.push_back(
        {id, terms_.shape(replace_names([&](Value n) { return n == id ? marked : other; }))});
  }
  std::ranges::sort(mentions, {}, &FilledPattern::Mention::role);
  filled.ambiguous =
      std::ranges::adjacent_find(mentions, {}, &FilledPattern::Mention::role) != mentions.end();
  TermId pattern = replace_names([&](Value id) {
    const auto mention = std::ranges::find(mentions, id, &FilledPattern::Mention::name);
    return terms_.PrivateName(mention - mentions.begin(), 0);
  });
  if (terms_.has_active_tags(pattern)) pattern = Canonical(terms_, pattern);
  filled.pattern = patterns_.try_emplace(pattern, patterns_.size()).first->second;
  return filled;
}

uint64_t NamePatterns::SetMarking(MarkingView marking) {
  for (const Tokens tokens : marking_) {
    for (const auto [name, role] : filled_[tokens.place].mentions) roles_[name] = 0;
  }
  marking_.assign(marking.begin(), marking.end());
  return Add(marking, 1);
}

uint64_t NamePatterns::Difference(MarkingView change) {
  const uint64_t difference = Add(change, 1);
  Add(change, -1);
  return difference;
}

uint64_t NamePatterns::Add(MarkingView change, int64_t sign) {
  uint64_t difference = 0;
  for (const auto [place, count] : change) {
    for (const auto [name, role] : filled_[place].mentions) {
      difference -= Mix(0, roles_[name]);
      roles_[name] += sign * static_cast<int32_t>(count) * role;
      difference += Mix(0, roles_[name]);
    }
  }
  return difference;
}

}  // namespace cham
