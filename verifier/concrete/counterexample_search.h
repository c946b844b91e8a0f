// Looks for a diagram that does not close at one configuration, by exhaustive search.

#ifndef CHAM_VERIFIER_CONCRETE_COUNTEREXAMPLE_SEARCH_H_
#define CHAM_VERIFIER_CONCRETE_COUNTEREXAMPLE_SEARCH_H_

#include <optional>

#include "verifier/concrete/step_graph.h"
#include "verifier/report.h"

namespace cham {

// `property` is confluence or one of the coherences. A counterexample is given only if it is
// certain.
std::optional<Counterexample> FailingDiagram(StepGraph& graph, Property property,
                                             TermId configuration, const Cap& max_descendants);

}  // namespace cham

#endif  // CHAM_VERIFIER_CONCRETE_COUNTEREXAMPLE_SEARCH_H_
