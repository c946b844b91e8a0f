// Terms with variables, each of which stands for all its instances.
//
// They are interned modulo AC, and arithmetic on literals is done at once. Equal ids therefore
// mean equal instances; different ids say nothing by themselves. Shared parts can make a small term
// a huge tree, so whatever walks one counts its work.

#ifndef CHAM_VERIFIER_SYMBOLIC_SYMBOLIC_TERMS_H_
#define CHAM_VERIFIER_SYMBOLIC_SYMBOLIC_TERMS_H_

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "runtime/base/interner.h"
#include "runtime/base/watchdog.h"
#include "runtime/rules/expr.h"

namespace cham {

enum class Term : uint32_t {};
using Terms = std::vector<Term>;
// The arguments to follow from a root.
using TermPath = std::vector<uint32_t>;

enum class Form : uint8_t {
  kVariable,   // Stands for any value. One of a multiset sort is a member of a kSolution.
  kParameter,  // A rule's variable, before the rule is matched.
  kLocal,      // A variable that an inhibitor or a comprehension has for itself.
  kLiteral,    // An integer, a truth value or a tag.
  kNewName,    // A name that a step has made.
  kConstructor,
  kSolution,
  kContext,    // (variable, solution): any term with that solution alive somewhere inside it.
  kOperation,  // Of a built-in Op.
  kFunction,
  kPack,     // (variable, criterion): any molecules that each meet a comprehension's criterion.
  kEach,     // (pack, body, element): the body for each element, folded by `op` if it has one.
  kDefined,  // (call): the call has a value.
  kIf,       // (condition, then, else)
  kTuple,
};

struct SymbolicNode {
  Form form = Form::kTuple;
  Op op = Op::kLiteral;
  SortId sort = kInternalSort;
  int64_t value = 0;
  Terms args;
  uint32_t spelling = 0;  // Of a variable.

  // Hashes that ignore which tags and new names it has, and besides that which integers.
  uint64_t shape = 0;
  uint64_t outline = 0;
  uint32_t forms = 0;  // A bit for each form in it.
  bool has_tags = false;

  auto key() const { return std::tie(form, op, sort, value, args, spelling); }
  SymbolId symbol() const { return static_cast<SymbolId>(value); }
  bool Has(Form part) const { return (forms >> static_cast<int>(part) & 1) != 0; }
  bool Is(Op operation) const { return form == Form::kOperation && op == operation; }
};

using Substitution = absl::flat_hash_map<Term, Term>;

class SymbolicTerms {
 public:
  explicit SymbolicTerms(const Signature& signature);

  const Signature& signature() const { return signature_; }
  // The reference stays valid.
  const SymbolicNode& operator[](Term term) const { return nodes_[term]; }
  const std::string& SpellingOf(Term variable) const {
    return spellings_[nodes_[variable].spelling];
  }

  Term Make(SymbolicNode node);
  Term WithArgs(Term term, Terms args);
  Term Leaf(Form form, SortId sort, int64_t value, const std::string& spelling = "");
  Term Literal(SortId sort, int64_t value) { return Leaf(Form::kLiteral, sort, value); }
  Term Int(int64_t value) { return Literal(kIntSort, value); }
  Term Truth(bool value) const { return value ? true_ : false_; }
  Term Operation(Op op, Terms args);
  Term Equal(Term a, Term b) { return Operation(Op::kEqual, {a, b}); }
  Term Not(Term a) { return Operation(Op::kNot, {a}); }
  Term All(const Terms& conditions);
  Term Any(const Terms& conditions);
  Term If(Term condition, Term then, Term otherwise);
  Term Tuple(Terms args) { return Make({.args = std::move(args)}); }
  Term Solution(Terms members, SortId sort = kSolutionSort);
  // The members of a solution, or of a variable that stands for one.
  Terms Members(Term solution) const;

  // Whether every instance has this constructor at its head.
  bool IsRigid(Term term) const;
  // Whether a member of a solution is one molecule whose constructor is known.
  bool IsExplicit(Term member) const { return nodes_[member].form == Form::kConstructor; }

  // `replace` gives a subterm's replacement, or nothing to go below it.
  template <typename Replace>
  Term Rewrite(Term term, const Replace& replace) {
    CountWork();
    if (const std::optional<Term> replacement = replace(term)) return *replacement;
    Terms args = nodes_[term].args;
    for (Term& arg : args) arg = Rewrite(arg, replace);
    return WithArgs(term, std::move(args));
  }
  // Of variables. It goes on into what it puts in, which must not lead in a circle.
  Term Substitute(Term term, const Substitution& substitution);

  // Parents first, and the members of a solution in the order of their shapes. It goes below the
  // subterms for which `visit` says so.
  template <typename Visit>
  void Walk(Term term, const Visit& visit) const {
    CountWork();
    if (!visit(term)) return;
    for (const Term arg : nodes_[term].args) Walk(arg, visit);
  }
  bool Contains(Term term, Term part) const;
  // Each once, in order of occurrence.
  Terms Collect(Term term, Form form) const;

  Term At(Term root, std::span<const uint32_t> path) const;
  Term ReplaceAt(Term root, std::span<const uint32_t> path, Term replacement);
  // The positions in `root` where steps can happen: solutions, and variables that may hold some.
  std::vector<TermPath> LivePositions(Term root) const;

 private:
  Term Substitute(Term term, const Substitution& substitution, Substitution& done);
  Term Intern(SymbolicNode node);
  void Flatten(SymbolicNode& node) const;
  std::optional<Term> Fold(const SymbolicNode& node);
  std::optional<Term> FoldEquality(Term a, Term b);
  void AddLivePositions(Term term, TermPath& path, std::vector<TermPath>& positions) const;

  const Signature& signature_;
  Interner<Term, SymbolicNode> nodes_;
  std::vector<std::string> spellings_ = {""};
  absl::flat_hash_map<std::string, uint32_t> spelling_ids_ = {{"", 0}};
  Term false_;
  Term true_;
};

}  // namespace cham

#endif  // CHAM_VERIFIER_SYMBOLIC_SYMBOLIC_TERMS_H_
