// A left side as a conjunctive query: its nesting is flattened into atoms over registers, so that
// the planner may join them in any order.

#ifndef CHAM_RUNTIME_PLAN_QUERY_H_
#define CHAM_RUNTIME_PLAN_QUERY_H_

#include <optional>
#include <vector>

#include "runtime/plan/plans.h"

namespace cham {

struct Query {
  // A solution of the pattern. The first is the one that the query starts in.
  struct Site {
    Register membrane = 0;
    std::optional<size_t> owner;  // An atom.
    bool exact = false;
  };

  // A molecule of the pattern. Each comes before those inside it.
  struct Atom {
    Register row = 0;
    size_t site = 0;
    // With registers for its solutions. A closed binder is a kOpened, whose arguments are what
    // shows without opening it, and then a register for the term.
    Expr pattern;
    const Expr* written = nullptr;
    bool only_unused = false;
    // Where the pattern is repeated many times, the first atom with it. Only that is searched for.
    std::optional<size_t> copy_of;
  };

  // The pattern beneath a closed binder.
  struct Opening {
    Register term = 0;
    Expr pattern;
  };

  // A variable whose value lies in membranes. It becomes a term only if something needs that.
  struct Capture {
    Register target = 0;
    size_t site = 0;
    std::optional<Register> nested;  // A term with handles, or else the rest of `site`.
  };

  std::vector<Site> sites;
  std::vector<Atom> atoms;
  std::vector<Opening> openings;
  std::vector<Expr> members;  // Each is a kMember.
  std::vector<Capture> captures;
  std::vector<Expr> tests;
  std::vector<Query> inhibitors;
  std::vector<Query> comprehensions;

  // Of a comprehension: the site of the outer query that it lies in, and its own variables.
  size_t outer_site = 0;
  std::vector<Expr> locals;

  const Capture* CaptureOf(Register target) const;
  // Each occurrence of a register in a pattern or a test, in nested queries too.
  std::vector<Register> Mentions() const;
};

// `registers` counts those in use, and grows.
Query LowerRule(const Signature& signature, const Rule& rule, Register& registers);

// Gives each kEach the variables of its comprehension as further arguments.
Expr WithLocals(const Rule& rule, Expr expr);

}  // namespace cham

#endif  // CHAM_RUNTIME_PLAN_QUERY_H_
