#include "verifier/labels/open_matcher.h"

#include "absl/algorithm/container.h"

namespace cham {

SolutionPattern::SolutionPattern(OpenTerms& terms, TermId solution) {
  for (const TermId member : terms.Arguments(solution)) {
    if (terms.IsParameter(member) && rest == kNoTerm) {
      rest = member;
    } else {
      members.push_back(member);
    }
  }
}

void OpenMatcher::Match(const TermId& pattern, TermId term, Then then) {
  if (terms_.IsParameter(pattern)) {
    const auto [entry, is_new] = values_.try_emplace(pattern, term);
    if (!is_new) return Equate(entry->second, term, then);
    then();
    values_.erase(pattern);
  } else if (terms_.Head(pattern) == kSolutionSymbol && terms_.Head(term) == kSolutionSymbol) {
    MatchSolution(pattern, term, then);
  } else if (IsCompared(pattern)) {
    Equate(pattern, term, then);
  } else if (!terms_.IsRigid(term)) {
    undecided_ |= terms_.IsOpen(term);
  } else if (terms_.Head(pattern) == terms_.Head(term)) {
    const TermIds patterns = terms_.Arguments(pattern);
    const TermIds arguments = terms_.OpenedArguments(term);
    if (patterns.size() == arguments.size()) MatchEach(patterns, arguments, then);
  }
}

// Whether a part of a pattern is compared as a whole, and not taken apart.
bool OpenMatcher::IsCompared(TermId pattern) {
  const TermTable& table = terms_.table();
  if (!terms_.IsRigid(pattern) || table.symbol(pattern).has_closed_binder()) return true;
  return !terms_.IsOpen(pattern) &&
         (!table.has_solutions(pattern) || table.has_private_names(pattern));
}

void OpenMatcher::MatchSolution(TermId pattern, TermId solution, Then then) {
  const SolutionPattern parts(terms_, pattern);
  if (parts.members.empty() && parts.rest != kNoTerm) return Match(parts.rest, solution, then);
  const TermIds members = terms_.Arguments(solution);
  undecided_ |= absl::c_any_of(members, [&](TermId m) { return !terms_.IsRigid(m); });
  const auto combine = [&](const TermIds& rest) { return std::optional(terms_.Solution(rest)); };
  MatchMultiset(parts.members, {&parts.rest, parts.rest == kNoTerm ? 0U : 1U}, members, combine,
                then);
}

void OpenMatcher::Equate(TermId pattern, TermId term, Then then) {
  if (pattern == term) return then();
  const TermId equal = terms_.Operation(Op::kEqual, pattern, term);
  if (equal == terms_.Truth(false)) return;
  conditions_.push_back(equal);
  then();
  conditions_.pop_back();
}

std::optional<TermIds> OpenMatcher::Residue(const TermIds& guards) {
  TermIds all = conditions_;
  absl::c_copy(guards, std::back_inserter(all));
  return Undecided(terms_, all, values_);
}

std::optional<TermIds> Undecided(OpenTerms& terms, const TermIds& conditions,
                                 const Bindings& values) {
  TermIds undecided;
  for (const TermId condition : conditions) {
    const TermId left = terms.Substitute(condition, values);
    if (left == terms.Truth(false)) return std::nullopt;
    if (left != terms.Truth(true) && !absl::c_linear_search(undecided, left)) {
      undecided.push_back(left);
    }
  }
  return undecided;
}

bool FollowFrom(const TermIds& conditions, const TermIds& given) {
  return absl::c_all_of(conditions, [&](TermId one) { return absl::c_linear_search(given, one); });
}

std::optional<Bindings> SureMatch(OpenTerms& terms, TermId pattern, TermId term,
                                  const TermIds& guards) {
  std::optional<Bindings> found;
  OpenMatcher matcher(terms);
  matcher.Match(pattern, term, [&] {
    if (!found && matcher.Residue(guards) == TermIds()) found = matcher.values();
  });
  return found;
}

}  // namespace cham
