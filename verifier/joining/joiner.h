// Decides, where it can, whether the two ends of a critical peak are joinable.
//
// Both ends are rewritten symbolically, breadth first and up to a bound, until their reducts meet.
// Where a step depends on a condition that the facts leave open, the case is split on it.

#ifndef CHAM_VERIFIER_JOINING_JOINER_H_
#define CHAM_VERIFIER_JOINING_JOINER_H_

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "verifier/caps.h"
#include "verifier/joining/peak_cases.h"
#include "verifier/joining/stepper.h"
#include "verifier/report.h"

namespace cham {

// How one case of a peak was closed: the rules from each of its ends, and where they meet.
struct Valley {
  std::array<std::vector<size_t>, 2> rules;
  SymbolicState bottom;
};

struct ClosedCase {
  PeakCase peak;  // With the facts of its case splits.
  Closure closure = Closure::kOpen;
  Valley valley;
};

class Joiner {
 public:
  explicit Joiner(Theory& theory) : theory_(theory), rule_index_(theory) {}

  // A shallow search looks at few states. That is enough once open cases have ruled out a proof.
  void set_shallow(bool shallow) {
    max_states_ = shallow ? caps::kShallowStates : caps::kJoinStates;
  }

  // The first step is structural. The search stops once the closure is `wanted`, and at the first
  // subcase that stays open.
  std::vector<ClosedCase> Close(const PeakCase& peak, bool top, Closure wanted);

  // Whether structural steps lead from the result of the case's one step to a step of `rule`.
  bool Recurs(const PeakCase& applied, const SymbolicRule& rule);
  // Whether they lead from that result back to the start.
  bool Returns(const PeakCase& applied, bool top);

 private:
  Closure Close(const PeakCase& peak, bool top, Closure wanted, int splits,
                std::vector<ClosedCase>& cases);

  Theory& theory_;
  SymbolicRuleIndex rule_index_;
  Cap max_states_ = caps::kJoinStates;
  // Without facts, steps do not depend on the peak, so all such peaks share these caches.
  std::array<std::unique_ptr<Stepper>, 2> shared_steppers_;
};

}  // namespace cham

#endif  // CHAM_VERIFIER_JOINING_JOINER_H_
