// A symbolic configuration, and one application of a rule to it.

#ifndef CHAM_VERIFIER_JOINING_SYMBOLIC_STATE_H_
#define CHAM_VERIFIER_JOINING_SYMBOLIC_STATE_H_

#include <optional>
#include <utility>
#include <vector>

#include "verifier/peaks/theory.h"
#include "verifier/symbolic/tag_graph.h"

namespace cham {

struct SymbolicState {
  Term solution{};
  TagGraph tags;

  bool operator==(const SymbolicState&) const = default;
  template <typename Hash>
  friend Hash AbslHashValue(Hash hash, const SymbolicState& state) {
    return Hash::combine(std::move(hash), state.solution, state.tags);
  }
};

struct SymbolicStep {
  size_t rule = 0;
  SymbolicState result;
  std::optional<Term> label;
  Term defined{};         // That its right side and its label have values.
  bool repeated = false;  // It stands for one step on each of any number of molecules.
};

// Decides `active` and `parallel`. `alone` is decided only in a tree that is known to be collapsed.
Term EvaluateTags(SymbolicTerms& terms, Term term, const TagGraph& tags, bool collapsed);
bool TestsAlone(const SymbolicTerms& terms, Term term);

// That the guards of a rule, and of the molecules that its comprehensions name, hold for these
// values without a fault.
Terms GuardsOf(SymbolicTerms& terms, const SymbolicRule& rule, const Terms& values);

// Puts the rule's right side into the hole of `frame`. Nothing if the result cannot be represented.
std::optional<SymbolicStep> ApplyRule(Theory& theory, const SymbolicRule& rule, Terms values,
                                      Term frame, TagGraph tags);

}  // namespace cham

#endif  // CHAM_VERIFIER_JOINING_SYMBOLIC_STATE_H_
