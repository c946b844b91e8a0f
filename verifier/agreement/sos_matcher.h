// Matches the patterns of `sos` rules, modulo the axioms that make an operator commutative, or a
// commutative semigroup or monoid.

#ifndef CHAM_VERIFIER_AGREEMENT_SOS_MATCHER_H_
#define CHAM_VERIFIER_AGREEMENT_SOS_MATCHER_H_

#include <optional>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "runtime/machine/evaluator.h"
#include "verifier/concrete/backtracking_matcher.h"

namespace cham {

struct SosBinding {
  explicit SosBinding(size_t variables) : values(variables), bound(variables) {}

  std::vector<Value> values;
  std::vector<bool> bound;
};
using SosBindings = std::vector<SosBinding>;

class SosMatcher final : BacktrackingMatcher<Expr, Value> {
 public:
  SosMatcher(Workspace& workspace, Evaluator& evaluator);

  // The axioms that matching does not see to.
  const std::vector<const Axiom*>& oriented() const { return oriented_; }

  // Each way to extend `binding`. Incomplete once the watchdog has stopped.
  SosBindings Matches(const Expr& pattern, Value value, SosBinding binding);

 private:
  struct Laws {
    bool associative = false;
    std::optional<Value> unit;
  };

  void Match(const Expr& pattern, Value value, Then then) override;
  void MatchModulo(const Expr& pattern, Value value, const Laws& laws, Then then);

  Workspace& workspace_;
  Evaluator& evaluator_;
  SosBinding binding_{0};
  absl::flat_hash_map<SymbolId, Laws> commutative_;
  std::vector<const Axiom*> oriented_;
};

}  // namespace cham

#endif  // CHAM_VERIFIER_AGREEMENT_SOS_MATCHER_H_
