// The transitions that a cham's SOS rules give a process. No rule of the cham itself takes part.

#ifndef CHAM_VERIFIER_AGREEMENT_SEMANTICS_H_
#define CHAM_VERIFIER_AGREEMENT_SEMANTICS_H_

#include <set>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "runtime/machine/evaluator.h"
#include "runtime/rules/program.h"

namespace cham {

// Labels, each with a process or a configuration.
using LabelledTerms = std::set<std::pair<Value, TermId>>;

class Semantics {
 public:
  static constexpr int kMaxProofDepth = 300;

  Semantics(const Plans& plans, Program& program, Watchdog& watchdog);

  // Fails on an error in a rule, and on premises that go deeper than kMaxProofDepth.
  absl::StatusOr<LabelledTerms> Moves(TermId process);

 private:
  struct Binding {
    std::vector<Value> values;
    std::vector<bool> bound;
  };

  absl::StatusOr<LabelledTerms> Derive(TermId process, int depth);
  absl::Status Conclude(const Inference& rule, size_t premise, Binding binding, int depth,
                        LabelledTerms& moves);
  bool Matches(const Expr& pattern, Value value, Binding& binding);
  absl::StatusOr<Value> Evaluate(const Inference& rule, const Expr& expr, Binding& binding);

  Workspace workspace_;
  Evaluator evaluator_;
};

}  // namespace cham

#endif  // CHAM_VERIFIER_AGREEMENT_SEMANTICS_H_
