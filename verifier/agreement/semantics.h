// An interpreter for structural operational semantics. It finds the transitions of a process by
// searching for derivations from the cham's `sos` rules, conclusion first. No rewrite rule of the
// cham takes part, so the two can be tested against each other.

#ifndef CHAM_VERIFIER_AGREEMENT_SEMANTICS_H_
#define CHAM_VERIFIER_AGREEMENT_SEMANTICS_H_

#include <compare>
#include <map>
#include <set>
#include <utility>

#include "absl/status/statusor.h"
#include "runtime/machine/evaluator.h"
#include "runtime/rules/program.h"
#include "verifier/agreement/sos_matcher.h"

namespace cham {

struct SosMove {
  SortId sort = kIntSort;  // Of the label. Those that no reaction's label has are auxiliary.
  Value label = 0;
  TermId target = kNoTerm;  // A barb has none.

  auto operator<=>(const SosMove&) const = default;
};
using SosMoves = std::set<SosMove>;

// Whether it is `source shows label`.
inline bool IsBarb(const Judgement& judgement) { return judgement.target.op == Op::kLiteral; }

class Semantics {
 public:
  Semantics(const Plans& plans, Program& program, Watchdog& watchdog);

  // With its barbs. Fails on an error in a rule, and on premises or axioms that go deeper than
  // caps::kPremiseDepth.
  absl::StatusOr<SosMoves> Moves(TermId process);

 private:
  // What is known at one process. Two premises of a rule never share a derivation, since each must
  // open binders with names of its own.
  struct Derivation {
    TermId process = kNoTerm;
    int depth = 0;
    std::map<std::pair<size_t, Value>, SosMoves> premises;  // By place and source.
    SosMoves moves;
  };

  absl::StatusOr<TermId> Normalise(TermId term, int depth);
  absl::StatusOr<SosMoves> Derive(TermId process, int depth);
  absl::Status Conclude(const Inference& rule, size_t premise, SosBinding& binding,
                        Derivation& derivation);
  // These take an Inference or an Axiom, and the term that it has matched.
  absl::StatusOr<bool> Allows(const auto& rule, TermId source, SosBinding& binding);
  absl::StatusOr<Value> Evaluate(const auto& rule, TermId source, const Expr& expr,
                                 SosBinding& binding);

  Workspace workspace_;
  Evaluator evaluator_;
  SosMatcher matcher_;
  // Of each Inference and Axiom: those that are written, and those that its substitutions imply.
  absl::flat_hash_map<const void*, std::vector<Expr>> guards_;
};

}  // namespace cham

#endif  // CHAM_VERIFIER_AGREEMENT_SEMANTICS_H_
