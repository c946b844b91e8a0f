// What all the proofs about one cham share: its rules as symbolic terms, their traits and the
// solver.

#ifndef CHAM_VERIFIER_PEAKS_THEORY_H_
#define CHAM_VERIFIER_PEAKS_THEORY_H_

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include "runtime/base/watchdog.h"
#include "verifier/coverage/lemmas.h"
#include "verifier/peaks/rule_traits.h"
#include "verifier/symbolic/solver.h"
#include "verifier/symbolic/symbolic_rule.h"

namespace cham {

struct Theory {
  Theory(const Cham& rule_set, Watchdog& limits)
      : cham(rule_set),
        watchdog(limits),
        terms(*cham.signature),
        solver(terms, watchdog),
        regime(TreeRegimeOf(cham)),
        live_sorts(SortsWithLiveSolutions(*cham.signature)) {
    for (const Rule& rule : cham.rules) {
      if (rule.structural()) structural.push_back(rules.size());
      rules.push_back(MakeSymbolic(terms, rule, rules.size()));
      traits.emplace_back(cham, rule);
    }
  }

  // Nothing if the lemma covers all these rules, or else the first reason why it does not.
  std::optional<std::string> Gap(const Lemma& lemma, const std::vector<size_t>& chosen) const {
    for (const size_t rule : chosen) {
      if (!lemma.Covers(traits[rule].constructs)) return lemma.Gap(cham, cham.rules[rule]);
    }
    return std::nullopt;
  }
  bool Covers(const Lemma& lemma, const std::vector<size_t>& chosen) const {
    return std::ranges::all_of(chosen,
                               [&](size_t rule) { return lemma.Covers(traits[rule].constructs); });
  }

  const Cham& cham;
  Watchdog& watchdog;
  SymbolicTerms terms;
  Solver solver;
  TreeRegime regime;
  std::vector<bool> live_sorts;
  std::vector<SymbolicRule> rules;
  std::vector<RuleTraits> traits;
  std::vector<size_t> structural;
};

}  // namespace cham

#endif  // CHAM_VERIFIER_PEAKS_THEORY_H_
