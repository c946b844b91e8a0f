// Integer arithmetic and propositional logic, by Z3.
//
// Any other term of sort Int or Bool is taken for an unknown. That only adds models, so "there is
// none" can be trusted, while a model is a suggestion for the runtime to try.

#ifndef CHAM_VERIFIER_SYMBOLIC_SOLVER_H_
#define CHAM_VERIFIER_SYMBOLIC_SOLVER_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "runtime/base/budget.h"
#include "verifier/caps.h"
#include "verifier/symbolic/symbolic_terms.h"

namespace cham {

// Whether the solver knows the meaning of the head of `term`.
bool IsInterpreted(const SymbolicTerms& terms, Term term);

class Solver {
 public:
  enum class Answer : uint8_t { kNoModel, kModel, kUndecided };

  Solver(const SymbolicTerms& terms, Watchdog& watchdog);
  ~Solver();

  // Gives up when the watchdog stops, or once Z3 has spent these resources. It counts them the same
  // on any machine, so an answer does not depend on the clock.
  Answer Solve(const Terms& conditions, const Cap& resources);
  // Halves its resources after each undecided query, since one hard guard leads to many queries.
  Answer Solve(const Terms& conditions);
  // In the model that the last Solve found, if it fits in 64 bits.
  std::optional<int64_t> ValueOf(Term term);

  // Caches its answers. Once a budget on the effort is used up, a new query gets false.
  bool Contradictory(Terms conditions);

  // Counts the queries so far, and much more for each that stayed undecided.
  Meter& effort() { return effort_; }
  // Leaves every query undecided from now on.
  void Disable() { disabled_ = true; }

 private:
  static constexpr int64_t kLeastResources = caps::kQueryResources.value / 25;
  static constexpr int64_t kEffortOfUndecided = 60;

  class Z3;

  void Discard();

  const SymbolicTerms& terms_;
  Watchdog& watchdog_;
  std::unique_ptr<Z3> z3_;  // Made when first needed, since many chams have no arithmetic.
  Cap resources_per_query_ = caps::kQueryResources;
  bool disabled_ = false;
  Meter effort_;
  absl::flat_hash_map<Terms, std::pair<bool, Caps>> contradictory_;
};

}  // namespace cham

#endif  // CHAM_VERIFIER_SYMBOLIC_SOLVER_H_
