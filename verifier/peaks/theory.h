// A cham, made ready for reasoning.

#ifndef CHAM_VERIFIER_PEAKS_THEORY_H_
#define CHAM_VERIFIER_PEAKS_THEORY_H_

#include <vector>

#include "runtime/base/watchdog.h"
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
      rules.push_back(MakeSymbolic(terms, rule, rules.size()));
      traits.emplace_back(cham, rule);
    }
  }

  const Cham& cham;
  Watchdog& watchdog;
  SymbolicTerms terms;
  Solver solver;
  TreeRegime regime;
  std::vector<bool> live_sorts;
  std::vector<SymbolicRule> rules;
  std::vector<RuleTraits> traits;
};

}  // namespace cham

#endif  // CHAM_VERIFIER_PEAKS_THEORY_H_
