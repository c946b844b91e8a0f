// Rewriting modulo AC and C.

#ifndef CHAM_VERIFIER_REWRITING_REWRITER_H_
#define CHAM_VERIFIER_REWRITING_REWRITER_H_

#include <optional>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/node_hash_map.h"
#include "verifier/rewriting/terms.h"

namespace cham::trs {

struct Step {
  size_t origin = 0;
  Term result{};

  auto operator<=>(const Step&) const = default;
};
using Steps = std::vector<Step>;

// Two sequences of steps from one term. A loop has only `left`.
struct Fork {
  Term start{};
  Steps left;
  Steps right;
};

// Some of the terms that one term rewrites to.
struct Reducts {
  Terms members;  // Nearest first, beginning with the term itself.
  // For each member but the first, the rule that made it and the term that it came from.
  absl::flat_hash_map<Term, Step> sources;
  bool complete = true;

  bool Contains(Term term) const { return sources.contains(term); }
  bool ContainsAny(const Terms& terms) const;
  Steps PathTo(Term member) const;
};

// The rules must meet the variable conditions.
class Rewriter {
 public:
  Rewriter(TermBank& bank, const Rules& rules);

  TermBank& bank() { return bank_; }

  // The reference stays valid.
  const Steps& StepsFrom(Term term);
  // Breadth first, until there are `limit`.
  Reducts ReductsOf(Term term, const Cap& limit);
  // The rules must terminate.
  Term NormalForm(Term term);
  // Some results of contracting any set of redexes at once: disjoint ones, or also `nested` ones.
  // For rules without AC and C.
  Terms Multisteps(Term term, bool nested);

  // Whether each step is one of the rule that it names.
  bool Replays(Term start, const Steps& steps);

 private:
  const Rules& RulesFor(Term term) const;
  // Each way to take one of the multisteps of each of `terms`.
  std::vector<Arguments> Combinations(std::span<const Term> terms, bool nested);

  TermBank& bank_;
  absl::flat_hash_map<Head, Rules> by_root_;
  absl::node_hash_map<Term, Steps> steps_;
  absl::flat_hash_map<Term, Term> normal_forms_;
  const Rules no_rules_;
  const Steps no_steps_;
  size_t depth_ = 0;
};

}  // namespace cham::trs

#endif  // CHAM_VERIFIER_REWRITING_REWRITER_H_
