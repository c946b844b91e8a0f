#include "runtime/rules/sos_check.h"

#include <vector>

#include "runtime/base/status.h"
#include "runtime/rules/patterns.h"
#include "runtime/rules/substitutions.h"
#include "runtime/rules/unbound.h"

namespace cham {
namespace {

// Takes the parts of an `sos` rule in the order in which they are matched or computed.
class SosChecker {
 public:
  SosChecker(const Signature& signature, std::vector<Variable>& variables,
             std::vector<Expr>& guards)
      : signature_(signature), variables_(variables), guards_(guards) {}

  absl::Status Term(const Expr& term) const {
    const Expr* refused = FindPart(term, [](const Expr& part) {
      return part.sort == kSolutionSort || part.op == Op::kEach || part.sort == kTagSort;
    });
    if (refused != nullptr)
      return ErrorAt(refused->position, "an `sos` rule has no solutions or tags");
    return RequireBound(variables_, bound_, term);
  }

  absl::Status Pattern(Expr& pattern) {
    ExtractComputations(signature_, pattern, variables_, guards_);
    for (const VariableId id : VariablesOf(pattern)) bound_.insert(id);
    CHAM_RETURN_IF_ERROR(Term(pattern));
    return CheckPattern(signature_, pattern);
  }

  absl::Status Excluded(const Exclusion& exclusion) const {
    CHAM_RETURN_IF_ERROR(Term(exclusion.term));
    const Expr* computed = FindPart(
        exclusion.pattern, [&](const Expr& part) { return !IsMatchedByShape(signature_, part); });
    if (computed != nullptr) return ErrorAt(computed->position, "this pattern cannot compute");
    Expr pattern = exclusion.pattern;
    return SosChecker(*this).Pattern(pattern);
  }

  absl::Status Result(const Expr& result) {
    CHAM_RETURN_IF_ERROR(Term(result));
    RequireFits(result, guards_);
    for (const Expr& guard : guards_) CHAM_RETURN_IF_ERROR(Term(guard));
    return absl::OkStatus();
  }

 private:
  const Signature& signature_;
  std::vector<Variable>& variables_;
  std::vector<Expr>& guards_;
  VariableSet bound_;
};

}  // namespace

absl::Status CheckInference(const Signature& signature, Inference& inference) {
  SosChecker checker(signature, inference.variables, inference.guards);
  CHAM_RETURN_IF_ERROR(checker.Pattern(inference.conclusion.source));
  for (Judgement& premise : inference.premises) {
    CHAM_RETURN_IF_ERROR(checker.Term(premise.source));
    CHAM_RETURN_IF_ERROR(checker.Pattern(premise.label));
    CHAM_RETURN_IF_ERROR(checker.Pattern(premise.target));
  }
  for (const Exclusion& exclusion : inference.exclusions)
    CHAM_RETURN_IF_ERROR(checker.Excluded(exclusion));
  CHAM_RETURN_IF_ERROR(checker.Term(inference.conclusion.label));
  return checker.Result(inference.conclusion.target);
}

absl::Status CheckAxiom(const Signature& signature, Axiom& axiom) {
  if (axiom.left.op != Op::kConstructor)
    return ErrorAt(axiom.left.position, "the left side of an axiom starts with a constructor");
  SosChecker checker(signature, axiom.variables, axiom.guards);
  CHAM_RETURN_IF_ERROR(checker.Pattern(axiom.left));
  return checker.Result(axiom.right);
}

}  // namespace cham
