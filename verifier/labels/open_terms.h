// Terms that may have variables, holes, and operations that wait for their operands.
//
// They live in a runtime table. So one without any of these is a term that the machine can load,
// and binders, canonical forms and printing are the runtime's own. The verifier's symbolic terms
// describe rules, and cannot hold a user's term with its names and calls.

#ifndef CHAM_VERIFIER_LABELS_OPEN_TERMS_H_
#define CHAM_VERIFIER_LABELS_OPEN_TERMS_H_

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "runtime/machine/evaluator.h"
#include "verifier/labels/open_signature.h"

namespace cham {

using TermIds = std::vector<TermId>;
// For variables and holes.
using Bindings = absl::flat_hash_map<TermId, TermId>;
// The position of a subterm: each term above it, and the argument that is followed.
using SubtermPath = std::vector<std::pair<TermId, size_t>>;

class OpenTerms {
 public:
  OpenTerms(const Program& source, OpenSignature symbols, Watchdog& watchdog);
  OpenTerms(const OpenTerms&) = delete;
  OpenTerms& operator=(const OpenTerms&) = delete;

  Program& program() { return program_; }
  TermTable& table() { return program_.terms; }
  const Signature& signature() const { return *program_.cham.signature; }
  const OpenSignature& symbols() const { return symbols_; }
  const Plans& plans() const { return plans_; }
  Watchdog& watchdog() { return workspace_.watchdog; }

  // The same term as one of the source's.
  TermId Import(TermId term);
  // The term of a rule, with a parameter for each of its variables.
  TermId Lower(const Expr& expr);

  // A variable stands for what a context supplies, so it never mentions a private name. One of a
  // multiset sort is a member of a solution, and stands for any number of members.
  TermId Variable(SortId sort, Value number) { return Make(symbols_.variable, {sort, number}); }
  // The variables of patterns, which matching gives values to.
  TermId Parameter(SortId sort, size_t id) { return Variable(sort, -1 - static_cast<Value>(id)); }
  TermId Hole(SortId sort = kSolutionSort) { return Make(symbols_.hole, {sort}); }
  TermId Literal(SortId sort, Value value) {
    return Make(sort == kBoolSort ? symbols_.truth : symbols_.integer, {value});
  }
  TermId Truth(bool value) { return Literal(kBoolSort, value ? 1 : 0); }
  TermId Tuple(const TermIds& parts);
  // Flattens any member that is itself a solution.
  TermId Solution(const TermIds& members) { return Build(kSolutionSymbol, members); }
  // Requires `==`, `+` or `-`.
  TermId Operation(Op op, TermId a, TermId b);
  // Computes what it can. An operation that fails gives a fault, and so does whatever holds one.
  TermId Build(SymbolId symbol, const TermIds& arguments, HintId hint = 0);
  TermId Rebuild(TermId term, const TermIds& arguments) {
    return Build(Head(term), arguments, table().hint(term));
  }

  SymbolRole Role(TermId term) const { return symbols_[program_.terms.head(term)].role; }
  // The head symbol, which is the same for a constructor and its variants in OpenSymbol.
  SymbolId Head(TermId term) const { return symbols_[program_.terms.head(term)].original; }
  bool Is(TermId term, Op op) const;
  bool IsVariable(TermId term) const { return Role(term) == SymbolRole::kVariable; }
  bool IsParameter(TermId term) const { return IsVariable(term) && NumberOf(term) < 0; }
  // Whether all its instances have its head.
  bool IsRigid(TermId term) const;
  // Whether it is a closed binder whose names are variables.
  bool BindsVariables(TermId term) const;
  // Whether it has a variable or a hole.
  bool IsOpen(TermId term) { return SummaryOf(term).open; }
  // Whether it has a waiting division or function call, so that some instance may be a fault.
  bool MayFault(TermId term) { return SummaryOf(term).may_fault; }
  // The partial operations in `term`, which has a value just if they all have. `&&` and `||` count
  // as a whole.
  TermIds PartialOperations(TermId term);
  // Code here recurses through solutions and above variables, so it keeps to caps::kOpenHeight.
  size_t Height(TermId term) { return SummaryOf(term).height; }
  SortId SortOf(TermId term) const;
  Value NumberOf(TermId variable) const { return program_.terms.argument(variable, 1); }
  std::string ReasonOf(TermId fault) const;

  // Unboxed numbers are returned as literals. So is a closed binder, as the count of its names.
  TermIds Arguments(TermId term);
  // The same, with new private names for those of a closed binder.
  TermIds OpenedArguments(TermId term);
  // Each once.
  TermIds VariablesIn(TermId term);
  bool Contains(TermId term, TermId open_part);

  // Simultaneous substitution: the values that it puts in are not substituted in turn.
  TermId Substitute(TermId term, const Bindings& bindings);
  // Parents first, and below those for which `visit` says so. Equal members are visited once.
  void Walk(TermId term, absl::FunctionRef<bool(TermId, const SubtermPath&)> visit);
  // The root of `descent`, with `replacement` at its end.
  TermId Replace(const SubtermPath& path, TermId replacement);
  // Whether no rule applies at the end of `descent`.
  bool IsFrozen(const SubtermPath& path) const;
  bool IsUnderBinder(const SubtermPath& path) const;

  // New private names differ from those of `term`, and from one another, until the next call.
  void AvoidNamesOf(TermId term) { workspace_.state.names = NameSupply::After(table(), term); }
  // A copy whose molecules bind new names.
  TermId Apart(TermId term) { return RenameApart(table(), term, workspace_.state.names); }
  TermId NewName(SpellingId spelling) { return workspace_.state.names.Fresh(table(), spelling); }

 private:
  struct Summary {
    uint32_t height = 0;  // Counts only the terms that are open or hold a solution.
    bool open = false;
    bool may_fault = false;
  };

  TermId Make(SymbolId symbol, std::initializer_list<Value> arguments) {
    return program_.terms.Make(symbol, arguments);
  }
  Summary SummaryOf(TermId term);
  TermId Boxed(TermId term, size_t index, Value argument);
  TermId Construct(SymbolId symbol, const TermIds& arguments, HintId hint);
  TermId SubstituteOnce(TermId term, const Bindings& bindings, Bindings& done);
  void WalkBelow(TermId term, SubtermPath& path,
                 absl::FunctionRef<bool(TermId, const SubtermPath&)> visit);

  // In open_operations.cc.
  bool IsPartial(TermId term) const;
  TermId Operate(SymbolId symbol, const TermIds& operands);
  std::optional<TermId> OperateOnOpen(const Expr& operation, const TermIds& operands);
  TermId Evaluate(const Expr& operation, const TermIds& operands);
  std::optional<bool> AreEqual(TermId a, TermId b);

  const TermTable& source_;
  OpenSignature symbols_;
  Program program_;
  Plans plans_;
  Workspace workspace_;
  Evaluator evaluator_;
  std::vector<Summary> summaries_ = {{}};  // By term.
};

}  // namespace cham

#endif  // CHAM_VERIFIER_LABELS_OPEN_TERMS_H_
