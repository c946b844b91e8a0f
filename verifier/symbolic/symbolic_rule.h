// A rule as symbolic terms, with the chemical law spelt out: a rule on part of a solution has one
// more parameter, for the rest of it.

#ifndef CHAM_VERIFIER_SYMBOLIC_SYMBOLIC_RULE_H_
#define CHAM_VERIFIER_SYMBOLIC_SYMBOLIC_RULE_H_

#include <optional>
#include <vector>

#include "runtime/rules/cham.h"
#include "verifier/symbolic/symbolic_terms.h"

namespace cham {

// No molecules of `among` meet `criterion`.
struct Absence {
  Term criterion{};
  Term among{};
};

struct SymbolicRule {
  size_t index = 0;
  const Rule* written = nullptr;
  // The rule's variables, then one for each comprehension, then the context.
  Terms parameters;

  Term left{};
  Term right{};
  std::optional<Term> label;
  Terms guards;
  Terms packs;
  // Its inhibitors, and that its comprehensions leave nothing behind.
  std::vector<Absence> absences;
  // A step that meets a fault is no step. These hold if there is none in the guards, which see the
  // tree as it was,
  Terms guards_defined;
  // and these if there is none in the right side and the label, which see the new names and tags.
  Terms results_defined;

  Term context() const { return parameters.back(); }
};

SymbolicRule MakeSymbolic(SymbolicTerms& terms, const Rule& rule, size_t index);

// A term of a rule, with values for the parameters.
Term Instantiate(SymbolicTerms& terms, Term term, const Terms& values);

// The conditions under which `molecule` meets a comprehension's criterion, if its shape does.
std::optional<Term> Meets(SymbolicTerms& terms, Term criterion, Term molecule);

}  // namespace cham

#endif  // CHAM_VERIFIER_SYMBOLIC_SYMBOLIC_RULE_H_
