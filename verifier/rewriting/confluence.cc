#include "verifier/rewriting/confluence.h"

#include <algorithm>
#include <functional>
#include <set>
#include <utility>

#include "verifier/caps.h"
#include "verifier/rewriting/closed_pairs.h"
#include "verifier/rewriting/narrowing_loops.h"
#include "verifier/rewriting/redundant_rules.h"
#include "verifier/rewriting/termination_prover.h"

namespace cham::trs {
namespace {

constexpr int64_t kStepsForALoop = 60'000;

// Newman's lemma, which holds modulo AC with the pairs of the extensions.
std::optional<Argument> ProveByTermination(TermBank& bank, const Rules& rules,
                                           const CriticalPairs& pairs, int rounds) {
  if (FindLoop(bank, rules, kStepsForALoop)) return std::nullopt;
  // Normal forms come first, since they are cheaper than a search for an order that fails.
  const bool joined = bank.effort().RunWithBudget(caps::kPairSteps * rounds, [&] {
    Rewriter rewriter(bank, rules);
    return std::ranges::all_of(pairs, [&](const CriticalPair& pair) {
      return rewriter.NormalForm(pair.inner) == rewriter.NormalForm(pair.outer);
    });
  });
  const std::optional<Argument> termination =
      joined ? ProveTermination(bank, rules, rounds) : std::nullopt;
  if (!termination) return std::nullopt;
  Argument argument{{HasLaws(bank, rules) ? "Newman's lemma modulo AC" : "Newman's lemma"}};
  argument.Append(*termination);
  return argument;
}

}  // namespace

std::optional<Argument> ProveConfluence(TermBank& bank, Rules rules, int rounds) {
  for (size_t i = 0; i < rules.size(); ++i) rules[i].origin = i;
  const std::optional<CriticalPairs> pairs = bank.effort().RunWithBudget(
      caps::kPairSteps * rounds, [&] { return std::optional(CriticalPairsOf(bank, rules)); });
  if (!pairs) return std::nullopt;
  if (!HasLaws(bank, rules)) {
    const auto by_closure = [&] { return ProveByClosedPairs(bank, rules, *pairs); };
    if (auto argument = bank.effort().RunWithBudget(caps::kPairSteps * rounds, by_closure))
      return argument;
  }
  return ProveByTermination(bank, rules, *pairs, rounds);
}

std::optional<Argument> ProveConfluenceByRedundantRules(TermBank& bank, const Rules& rules,
                                                        int rounds) {
  const auto fewer = [&](Rules some) { return WithoutJoinedRules(bank, std::move(some)); };
  const auto reversed = [&](Rules some) { return fewer(WithRulesReversed(bank, std::move(some))); };
  const auto shortcut = [&](const Rules& some) {
    return WithShortcuts(bank, some, CriticalPairsOf(bank, some));
  };
  const std::function<Rules()> variants[] = {
      [&] { return fewer(rules); },
      [&] { return fewer({rules.rbegin(), rules.rend()}); },
      [&] { return reversed(rules); },
      [&] { return WithLaws(bank, rules); },
      [&] { return reversed(WithLaws(bank, rules)); },
      [&] { return WithSecondSteps(bank, rules); },
      [&] { return fewer(WithSecondSteps(bank, rules)); },
      [&] { return shortcut(rules); },
      [&] { return shortcut(fewer(rules)); },
      [&] { return fewer(shortcut(rules)); },
      [&] { return WithSecondSteps(bank, fewer(rules)); },
  };
  std::set<std::set<std::pair<Term, Term>>> tried;
  const auto is_new = [&](const Rules& some) {
    std::set<std::pair<Term, Term>> sides;
    for (const Rule& rule : some) sides.emplace(rule.left, rule.right);
    return tried.insert(std::move(sides)).second;
  };
  is_new(rules);
  for (const auto& variant : variants) {
    const std::optional<Rules> other =
        bank.effort().RunWithBudget(caps::kPairSteps, [&] { return std::optional(variant()); });
    if (!other || !is_new(*other)) continue;
    const std::optional<Argument> proof = ProveConfluence(bank, *other, rounds);
    if (!proof) continue;
    Argument argument{{"redundant rules"}, {"it is enough that these rules are confluent:"}};
    for (const Rule& rule : *other) argument.details.push_back("  " + Print(bank, rule));
    argument.Append(*proof);
    return argument;
  }
  return std::nullopt;
}

}  // namespace cham::trs
