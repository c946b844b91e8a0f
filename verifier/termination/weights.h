// The weight of a rule's sides, as a polynomial with unknown coefficients.

#ifndef CHAM_VERIFIER_TERMINATION_WEIGHTS_H_
#define CHAM_VERIFIER_TERMINATION_WEIGHTS_H_

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "verifier/peaks/theory.h"
#include "verifier/report.h"

namespace cham {

// How much heavier a left side is than its right side. All the terms are over the unknowns.
struct WeightLoss {
  Term constant{};
  // The multiples of quantities that may be any natural numbers, such as the weights of variables.
  std::map<std::pair<Term, Term>, Term> of_quantities;
  // The multiples of ranking functions, which are terms over the rule's integers.
  std::map<Term, Term> of_ranks;
};

class WeightTemplate {
 public:
  struct Freedom {
    bool ranks = false;
    bool multiples = false;  // Or else each argument counts once.
  };

  WeightTemplate(Theory& theory, const std::vector<size_t>& rules, Freedom freedom);

  WeightLoss LossOf(const SymbolicRule& rule);
  // The ranges of the unknowns in the losses so far.
  const Terms& ranges() const { return ranges_; }
  const Terms& unknowns() const { return unknowns_; }
  bool unfolds() const { return unfolded_.has_value(); }
  // What holds of the rule's integers whenever it applies.
  Terms KnownOf(const SymbolicRule& rule);

  // The weights that are not zero.
  std::vector<std::string> Describe(const Substitution& values);
  TerminationStage AsStage(const Substitution& values);

 private:
  struct SymbolWeight {
    Term constant{};
    Terms multiples;
    Terms rank_multiples;
  };

  void FindRanks(const SymbolicRule& rule);
  // A number above the magnitude of every counter bound in the first configuration.
  Term Horizon();
  void AddRank(SymbolId symbol, Term rank);
  Term Argument(SymbolId symbol, size_t index);
  const SymbolWeight& WeightOf(SymbolId id);
  Term Unknown(int64_t least, std::optional<int64_t> most);
  // Adds the weight of `term`, times `factors`, to `loss`. Under a comprehension, `pack` names it.
  void Add(Term term, Terms factors, std::optional<Term> pack, int sign, WeightLoss& loss);
  void Accumulate(Term& total, Term amount, const Terms& factors, int sign);

  Theory& theory_;
  SymbolicTerms& terms_;
  Freedom freedom_;
  std::optional<SortId> unfolded_;  // The sort of definitions, if a rule unfolds one.
  std::map<size_t, Terms> counter_bounds_;
  Terms unknowns_;
  Terms ranges_;
  std::map<SymbolId, Terms> ranks_;  // Over a local for each argument.
  std::map<SymbolId, SymbolWeight> weights_;
  Term node_weight_;
  Term leaf_weight_;
};

}  // namespace cham

#endif  // CHAM_VERIFIER_TERMINATION_WEIGHTS_H_
