// Decides the diagrams of confluence and coherence at one configuration, by exhaustive search.

#ifndef CHAM_VERIFIER_CONCRETE_DIAGRAMS_H_
#define CHAM_VERIFIER_CONCRETE_DIAGRAMS_H_

#include <optional>

#include "verifier/concrete/step_graph.h"
#include "verifier/report.h"

namespace cham {

struct DiagramCheck {
  // Whether every peak of two single steps from the configuration was seen to close.
  bool closes = true;
  std::optional<Counterexample> counterexample;
};

// `property` is confluence or one of the coherences.
DiagramCheck CheckDiagrams(StepGraph& graph, Property property, TermId configuration);

}  // namespace cham

#endif  // CHAM_VERIFIER_CONCRETE_DIAGRAMS_H_
