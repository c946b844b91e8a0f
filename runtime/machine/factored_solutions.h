// Solutions in which products and filters stand unevaluated; see runtime/plan/factoring.h.
//
// Beside molecules, such a solution may have members that stand for many:
//
//   factors(S1, ..., Sn)             the product of those solutions
//   image(filter, S, arguments...)   the filter's result for each member of S that passes it
//
// An operation waits only where it cannot fault, so waiting hides no error.

#ifndef CHAM_RUNTIME_MACHINE_FACTORED_SOLUTIONS_H_
#define CHAM_RUNTIME_MACHINE_FACTORED_SOLUTIONS_H_

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "runtime/machine/evaluator.h"
#include "runtime/machine/workspace.h"

namespace cham {

// Whether a solution has only molecules in it.
bool IsListed(const TermTable& terms, Value solution);

// Whether a snapshot lacks members that were too many to list. It is then only for show.
bool HasOmissions(const TermTable& terms, TermId configuration);

// After a fault of the evaluator, these results mean nothing.
class FactoredSolutions {
 public:
  FactoredSolutions(Workspace& workspace, Evaluator& evaluator)
      : workspace_(workspace), terms_(workspace.terms), evaluator_(evaluator) {}

  // Requires at least one factor.
  TermId Product(std::span<const Value> factors);
  // Under the filter with this number.
  TermId Image(size_t number, TermId source, std::span<const Value> arguments);

  // The same solution with only molecules in it. Nothing if listing them takes more than so much
  // work, which is about the number of choices that they are made of, or if the evaluator faults.
  std::optional<TermId> Expand(TermId solution, int64_t most_work);
  // The same, where too much work is a fault.
  TermId Expand(TermId solution);
  bool IsEmpty(TermId solution);

  // The values of the parameters in an `image`.
  std::vector<Value> ArgumentsOf(TermId image) const;
  // The filter's result for `member`, or kNoTerm if it does not pass.
  TermId Apply(const Filter& filter, std::span<const Value> arguments, TermId member);

 private:
  SymbolId ConstructorOf(Value member) const;
  bool AlwaysMerge(std::span<const Value> factors) const;

  Workspace& workspace_;
  TermTable& terms_;
  Evaluator& evaluator_;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_MACHINE_FACTORED_SOLUTIONS_H_
