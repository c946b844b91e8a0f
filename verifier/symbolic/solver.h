// Integer arithmetic and propositional logic, by Z3.
//
// Any other term of sort Int or Bool is taken for an unknown. That only adds models, so "there is
// none" can be trusted, while a model is a suggestion for the runtime to try.

#ifndef CHAM_VERIFIER_SYMBOLIC_SOLVER_H_
#define CHAM_VERIFIER_SYMBOLIC_SOLVER_H_

#include <cstdint>
#include <memory>
#include <optional>

#include "absl/container/flat_hash_map.h"
#include "runtime/base/watchdog.h"
#include "verifier/symbolic/symbolic_terms.h"

namespace cham {

// Whether the solver knows the meaning of the head of `term`.
bool IsInterpreted(const SymbolicTerms& terms, Term term);

class Solver {
 public:
  enum class Answer : uint8_t { kNoModel, kModel, kUndecided };

  Solver(const SymbolicTerms& terms, Watchdog& watchdog);
  ~Solver();

  // Gives up after `seconds`, or when the watchdog's time is out.
  Answer Solve(const Terms& conditions, double seconds = kUsualSeconds);
  // In the model that the last Solve found, if it fits in 64 bits.
  std::optional<int64_t> ValueOf(Term term);

  // Remembers its answers.
  bool Contradictory(Terms conditions);

 private:
  static constexpr double kUsualSeconds = 0.5;

  class Z3;

  const SymbolicTerms& terms_;
  Watchdog& watchdog_;
  std::unique_ptr<Z3> z3_;  // Made when first needed, since many chams have no arithmetic.
  absl::flat_hash_map<Terms, bool> contradictory_;
};

}  // namespace cham

#endif  // CHAM_VERIFIER_SYMBOLIC_SOLVER_H_
