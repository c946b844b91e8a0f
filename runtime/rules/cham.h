// The checked rule set: what the machine runs, the explorer searches and the verifier judges.

#ifndef CHAM_RUNTIME_RULES_CHAM_H_
#define CHAM_RUNTIME_RULES_CHAM_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/rules/expr.h"
#include "runtime/term/signature.h"

namespace cham {

enum class RuleKind : uint8_t { kClean, kHeat, kReact, kCool };

constexpr std::string_view Keyword(RuleKind kind) {
  constexpr std::string_view kKeywords[] = {"clean", "heat", "react", "cool"};
  return kKeywords[static_cast<size_t>(kind)];
}

struct Variable {
  std::string name;
  SortId sort = kIntSort;
};

// Blocks its rule where molecules that the rule does not take match `pattern` and `guards`.
struct Inhibitor {
  Expr pattern;
  std::vector<Expr> guards;
};

// What belongs to one kEach of a left side.
struct Comprehension {
  std::vector<VariableId> locals;
  std::vector<Expr> guards;
};

struct TreeAction {
  enum class Kind : uint8_t {
    kFork,    // (old, new, new)
    kBranch,  // (old, new, new)
    kMerge,   // (new, old, old): undoes either of those.
    kRemove,
    kResolve,
    kCommit,
    kCollapse,  // (): any node with one child.
  };

  Kind kind = Kind::kRemove;
  std::vector<Expr> tags;

  bool splits() const { return kind == Kind::kFork || kind == Kind::kBranch; }
  // Those that make tags come before the right side is built, the others after.
  bool makes_tags() const { return splits() || kind == Kind::kMerge; }
  bool makes(size_t tag) const { return splits() ? tag > 0 : kind == Kind::kMerge && tag == 0; }
};

struct Rule {
  std::string name;
  RuleKind kind = RuleKind::kReact;
  Position position = 0;
  // What follows the colon in a .cham file, on one line and without comments. It is only for show.
  std::string text;
  std::vector<Variable> variables;

  Expr left;   // A kSolution of constructors, literals and variables.
  Expr right;  // A kSolution.
  // Whether `left` is the whole of its solution, and whether that must be the outermost one.
  bool whole = false;
  bool top = false;

  std::vector<Expr> guards;  // All must hold. None is a conjunction.
  std::vector<Inhibitor> inhibitors;
  std::vector<Comprehension> comprehensions;
  std::vector<VariableId> fresh_names;  // Bound on the right only.
  std::vector<TreeAction> tree_actions;
  std::optional<Expr> label;

  bool structural() const { return kind == RuleKind::kClean || kind == RuleKind::kHeat; }

  VariableId AddVariable(std::string variable_name, SortId sort) {
    variables.push_back({std::move(variable_name), sort});
    return static_cast<VariableId>(variables.size() - 1);
  }
};

struct Equation {
  std::vector<Variable> variables;
  std::vector<Expr> parameters;
  std::vector<Expr> guards;
  Expr result;
};

// The first equation that applies gives the result.
struct Function {
  std::string name;
  std::vector<SortId> parameters;
  SortId result = kIntSort;
  std::vector<Equation> equations;
};

// `source =label=> target`
struct Judgement {
  Expr source;
  Expr label;
  Expr target;
};

// `unless term == pattern`
struct Exclusion {
  Expr term;
  Expr pattern;
};

// A rule of the calculus's structural operational semantics, which the cham is meant to implement.
// The conclusion's source is a pattern, and so are the premises' labels and targets.
struct Inference {
  std::string name;
  Position position = 0;
  std::vector<Variable> variables;
  Judgement conclusion;
  std::vector<Judgement> premises;
  std::vector<Exclusion> exclusions;
  std::vector<Expr> guards;
};

// An axiom of the calculus's structural congruence. `left` is a pattern.
struct Axiom {
  std::string name;
  Position position = 0;
  std::vector<Variable> variables;
  Expr left;
  Expr right;
  std::vector<Expr> guards;
};

// A shape that no term in a program may have.
struct RefusedShape {
  Expr pattern;  // Of constructors, literals and `_`.
  std::string reason;
};

// How a process becomes a configuration. Each tag in `molecules` is a leaf under the root.
struct Start {
  Expr molecules;
  Expr process;               // The one variable in `molecules` that is not a tag.
  std::optional<Expr> empty;  // The process that the empty solution stands for.
};

struct Cham {
  std::string name;
  std::shared_ptr<const Signature> signature;
  // A rule with a variable for a whole molecule appears once for each kind of molecule.
  std::vector<Rule> rules;
  std::vector<Rule> cooling_rules;  // Those written with `cool`.
  std::vector<Rule> barbs;          // Reactions whose two sides are the same.
  std::vector<Function> functions;
  std::optional<Start> start;
  std::vector<Inference> inferences;
  std::vector<Axiom> axioms;
  std::vector<RefusedShape> refusals;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_RULES_CHAM_H_
