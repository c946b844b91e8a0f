#include "verifier/termination/interpretation.h"

#include <utility>

#include "absl/algorithm/container.h"
#include "verifier/caps.h"
#include "verifier/termination/weights.h"

namespace cham {
namespace {

// A left side that must outweigh a right side, on behalf of the rule at `slot` in the list.
struct Comparison {
  size_t slot = 0;
  SymbolicRule sides;
  bool strict = false;
};

std::vector<Comparison> CompareSums(const Theory& theory, const std::vector<size_t>& rules) {
  std::vector<Comparison> comparisons;
  comparisons.reserve(rules.size());
  for (const size_t rule : rules) comparisons.push_back({comparisons.size(), theory.rules[rule]});
  return comparisons;
}

// In the multiset order, one molecule that a rule uses up outweighs each that it makes. Nothing if
// a rule has to do with membranes, comprehensions or the tree, or if none makes several molecules.
std::vector<Comparison> CompareMolecules(Theory& theory, const std::vector<size_t>& rules) {
  if (!theory.Covers(lemmas::kMultisetOrder, rules)) return {};
  SymbolicTerms& terms = theory.terms;
  std::vector<Comparison> comparisons;
  for (size_t slot = 0; slot < rules.size(); ++slot) {
    SymbolicRule sides = theory.rules[rules[slot]];
    Terms used = terms.Members(sides.left);
    Terms made = terms.Members(sides.right);
    std::erase_if(used, [&](Term member) {
      const auto kept = absl::c_find(made, member);
      if (kept == made.end()) return false;
      made.erase(kept);
      return true;
    });
    const auto plain = [&](Term member) {
      return terms.IsExplicit(member) && !terms.signature().symbol(terms[member].symbol()).nests;
    };
    if (used.empty() || !absl::c_all_of(used, plain) || !absl::c_all_of(made, plain)) return {};
    sides.left = used[0];
    for (const Term molecule : made) {
      sides.right = molecule;
      comparisons.push_back({slot, sides, /*strict=*/made.size() > 1});
    }
  }
  if (absl::c_none_of(comparisons, [](auto& comparison) { return comparison.strict; })) return {};
  return comparisons;
}

// Z3 is erratic on products of variables, and most rules terminate whatever those come to.
enum class Products : uint8_t { kUnknown, kExact };

bool IsProductOfVariables(const SymbolicTerms& terms, Term term) {
  return terms[term].Is(Op::kMultiply) && absl::c_none_of(terms[term].args, [&](Term factor) {
           return terms[factor].form == Form::kLiteral;
         });
}

// Counterexample-guided synthesis. A loss that depends on integers must hold for all that pass the
// guard. So the search guesses weights that hold for the integers seen so far, and asks the solver
// for integers on which they fail.
class InterpretationSearch {
 public:
  InterpretationSearch(Theory& theory, const std::vector<size_t>& rules,
                       const std::vector<Comparison>& comparisons, WeightTemplate::Freedom freedom,
                       Products products)
      : theory_(theory),
        terms_(theory.terms),
        rules_(rules),
        comparisons_(comparisons),
        weights_(theory, rules, freedom) {
    for (const size_t rule : rules) {
      // 1 if the rule is to lose weight, and 0 if it may keep it.
      const Term margin = margins_.emplace_back(
          terms_.Leaf(Form::kVariable, kIntSort, static_cast<int64_t>(rule), "Margin"));
      constraints_.push_back(AtLeast(margin, terms_.Int(0)));
      constraints_.push_back(AtLeast(terms_.Int(1), margin));
    }
    for (const auto& [slot, sides, strict] : comparisons) {
      WeightLoss& loss = losses_.emplace_back(weights_.LossOf(sides));
      if (products == Products::kUnknown) loss.of_ranks = WithoutProducts(loss.of_ranks);
      const Term margin = margins_[slot];
      if (strict) constraints_.push_back(AtLeast(margin, terms_.Int(1)));
      for (const auto& [quantity, multiple] : loss.of_quantities)
        constraints_.push_back(AtLeast(multiple, terms_.Int(0)));
      if (loss.of_ranks.empty()) constraints_.push_back(AtLeast(loss.constant, margin));
    }
    absl::c_copy(weights_.ranges(), std::back_inserter(constraints_));
  }

  std::optional<RuleRemoval> Search() {
    Terms wanted;
    for (const Term margin : margins_) wanted.push_back(AtLeast(margin, terms_.Int(1)));
    std::optional<Substitution> best = Solve(wanted);
    // Or else as many as can be, one more at a time.
    for (Terms demands; !wanted.empty();) {
      std::erase_if(wanted, [&](Term strict) {
        const bool reached = best && terms_.Substitute(strict, *best) == terms_.Truth(true);
        if (reached) demands.push_back(strict);
        return reached;
      });
      Terms more = demands;
      more.push_back(terms_.Any(wanted));
      std::optional<Substitution> better = wanted.empty() ? std::nullopt : Solve(more);
      if (!better) break;
      best = std::move(better);
    }
    if (!best) return std::nullopt;
    RuleRemoval removal{.method = weights_.unfolds()
                                      ? "weights, in which a guarded call counts as its body"
                                      : "weights",
                        .details = weights_.Describe(*best),
                        .stage = weights_.AsStage(*best)};
    for (size_t i = 0; i < rules_.size(); ++i) {
      if (best->at(margins_[i]) == terms_.Int(1)) removal.removed.push_back(rules_[i]);
    }
    return removal;
  }

 private:
  enum class Check : uint8_t { kHolds, kRefined, kUndecided };

  Term AtLeast(Term a, Term b) { return terms_.Operation(Op::kGreaterOrEqual, {a, b}); }

  std::map<Term, Term> WithoutProducts(const std::map<Term, Term>& of_ranks) {
    const auto unknown = [&](Term part) -> std::optional<Term> {
      if (!IsProductOfVariables(terms_, part)) return std::nullopt;
      return terms_.Leaf(Form::kVariable, kIntSort, static_cast<int64_t>(part), "Product");
    };
    std::map<Term, Term> linear;
    for (const auto& [rank, multiple] : of_ranks)
      linear.emplace(terms_.Rewrite(rank, unknown), multiple);
    return linear;
  }

  std::optional<Substitution> Solve(const Terms& demands) {
    for (int round = 0; !caps::kRefinements.ReachedBy(round); ++round) {
      Terms all = constraints_;
      absl::c_copy(demands, std::back_inserter(all));
      if (theory_.solver.Solve(all, caps::kWeightResources) != Solver::Answer::kModel) break;
      Substitution values;
      for (const Terms* unknowns : {&weights_.unknowns(), &std::as_const(margins_)}) {
        for (const Term unknown : *unknowns) {
          const std::optional<int64_t> value = theory_.solver.ValueOf(unknown);
          if (!value) return std::nullopt;
          values[unknown] = terms_.Int(*value);
        }
      }
      Check worst = Check::kHolds;
      for (size_t i = 0; i < losses_.size(); ++i) worst = std::max(worst, CheckRanks(i, values));
      if (worst == Check::kHolds) return values;
      if (worst == Check::kUndecided) break;
    }
    return std::nullopt;
  }

  Check CheckRanks(size_t i, const Substitution& values) {
    const WeightLoss& loss = losses_[i];
    if (loss.of_ranks.empty()) return Check::kHolds;
    const Term margin = margins_[comparisons_[i].slot];
    const auto add_product = [&](Term total, Term a, Term b) {
      return terms_.Operation(Op::kAdd, {total, terms_.Operation(Op::kMultiply, {a, b})});
    };
    Term actual = terms_.Substitute(loss.constant, values);
    for (const auto& [rank, multiple] : loss.of_ranks) {
      const Term times = terms_.Substitute(multiple, values);
      if (times != terms_.Int(0)) actual = add_product(actual, times, rank);
    }
    // A large violation is tried first, since a larger constant would mend a small one.
    for (const Term bound : {terms_.Int(-1'000'000), values.at(margin)}) {
      Terms failure = weights_.KnownOf(comparisons_[i].sides);
      failure.push_back(terms_.Operation(Op::kLess, {actual, bound}));
      const Solver::Answer answer = theory_.solver.Solve(failure);
      if (answer == Solver::Answer::kUndecided) return Check::kUndecided;
      if (answer == Solver::Answer::kNoModel) continue;
      Term at_sample = loss.constant;
      for (const auto& [rank, multiple] : loss.of_ranks) {
        const std::optional<int64_t> value = theory_.solver.ValueOf(rank);
        if (!value) return Check::kUndecided;
        at_sample = add_product(at_sample, terms_.Int(*value), multiple);
      }
      constraints_.push_back(AtLeast(at_sample, margin));
      return Check::kRefined;
    }
    return Check::kHolds;
  }

  Theory& theory_;
  SymbolicTerms& terms_;
  const std::vector<size_t>& rules_;
  const std::vector<Comparison>& comparisons_;
  WeightTemplate weights_;
  std::vector<WeightLoss> losses_;  // By comparison.
  Terms margins_;
  Terms constraints_;
};

std::optional<RuleRemoval> TryInterpretations(Theory& theory, const std::vector<size_t>& rules,
                                              Products products) {
  const bool has_numbers = absl::c_any_of(rules, [&](size_t rule) {
    return FindPart(theory.cham.rules[rule].left, [](auto& part) {
             return part.sort == kIntSort || part.sort == kBoolSort;
           }) != nullptr;
  });
  // The simplest kind that works is the quickest to find, and the easiest to read.
  const std::vector<Comparison> sums = CompareSums(theory, rules);
  const std::vector<Comparison> molecules = CompareMolecules(theory, rules);
  for (const bool multiples : {false, true}) {
    for (const bool ranks : {false, true}) {
      if (ranks && !has_numbers) continue;
      if (auto removal =
              InterpretationSearch(theory, rules, sums, {ranks, multiples}, products).Search())
        return removal;
    }
    if (molecules.empty()) continue;
    if (auto removal =
            InterpretationSearch(theory, rules, molecules, {has_numbers, multiples}, products)
                .Search()) {
      removal->method = "the multiset order on " + removal->method;
      if (removal->stage.method == TerminationStage::kWeights)
        removal->stage.method = TerminationStage::kMultiset;
      return removal;
    }
  }
  return std::nullopt;
}

}  // namespace

std::optional<RuleRemoval> RemoveByInterpretation(Theory& theory,
                                                  const std::vector<size_t>& rules) {
  std::optional<RuleRemoval> removal = TryInterpretations(theory, rules, Products::kUnknown);
  const bool multiplies = absl::c_any_of(rules, [&](size_t rule) {
    return absl::c_any_of(theory.terms.Collect(theory.rules[rule].right, Form::kOperation),
                          [&](Term part) { return IsProductOfVariables(theory.terms, part); });
  });
  return removal || !multiplies ? removal : TryInterpretations(theory, rules, Products::kExact);
}

}  // namespace cham
