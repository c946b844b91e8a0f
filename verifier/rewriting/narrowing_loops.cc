#include "verifier/rewriting/narrowing_loops.h"

#include <algorithm>
#include <map>

#include "verifier/caps.h"
#include "verifier/rewriting/ac_matching.h"
#include "verifier/rewriting/critical_pairs.h"

namespace cham::trs {
namespace {

bool HasInstance(TermBank& bank, Term term, Term pattern) {
  const Rules patterns = WithExtensions(bank, {{pattern, pattern}});
  return std::ranges::any_of(bank.Subterms(term), [&](Term part) {
    return std::ranges::any_of(
        patterns, [&](const Rule& wanted) { return Matches(bank, wanted.left, part); });
  });
}

// A rule that breaks the variable conditions loops in one step. A variable as its left side matches
// its right side too, and a variable that only its right side has may stand for its left side.
Fork LoopOfImproper(TermBank& bank, const Rule& rule) {
  Bindings fresh(VariableLimit(bank, rule), rule.left);
  for (const Term part : bank.Subterms(rule.left)) {
    if (bank.is_variable(part)) fresh[bank.index(part)] = kUnbound;
  }
  return {rule.left, {{rule.origin, bank.Substitute(rule.right, fresh)}}};
}

// Sorts by size, keeping the order of ties, and drops those beyond the cap. At least `count` stay.
void KeepSmallest(const TermBank& bank, size_t count, Rules& rules) {
  std::multimap<uint32_t, Rule> by_size;
  for (const Rule& rule : rules)
    by_size.emplace(bank.size(rule.left) + bank.size(rule.right), rule);
  rules.clear();
  for (const auto& [size, rule] : by_size) {
    if (rules.size() < count || !caps::kNarrowings.ReachedBy(rules.size())) rules.push_back(rule);
  }
}

std::optional<Fork> LoopFrom(Rewriter& rewriter, Term start) {
  const Reducts reducts = rewriter.ReductsOf(start, caps::kLoopReducts);
  for (const Term member : reducts.members) {
    for (const Step& step : rewriter.StepsFrom(member)) {
      if (!HasInstance(rewriter.bank(), step.result, start)) continue;
      Fork loop{start, reducts.PathTo(member)};
      loop.left.push_back(step);
      if (rewriter.Replays(start, loop.left)) return loop;
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<Fork> FindLoop(TermBank& bank, const Rules& rules, const Cap& steps) {
  return bank.effort().RunWithBudget(steps, [&]() -> std::optional<Fork> {
    for (const Rule& rule : rules) {
      if (!MeetsVariableConditions(bank, rule)) return LoopOfImproper(bank, rule);
    }
    Rewriter rewriter(bank, rules);
    absl::flat_hash_set<Term> tried;
    for (Rules sequences = rules; !sequences.empty() && !bank.effort().spent();
         sequences = Narrowings(bank, sequences, rules)) {
      KeepSmallest(bank, rules.size(), sequences);
      const size_t tried_before = tried.size();
      for (const Rule& sequence : sequences) {
        if (!tried.insert(sequence.left).second) continue;
        const auto from_here = [&] { return LoopFrom(rewriter, sequence.left); };
        if (std::optional<Fork> loop = bank.effort().RunWithBudget(steps.value / 8, from_here))
          return loop;
      }
      if (tried.size() == tried_before) break;
    }
    return std::nullopt;
  });
}

}  // namespace cham::trs
