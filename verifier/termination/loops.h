// Refutes termination by a concrete sequence of structural steps that can go on for ever.

#ifndef CHAM_VERIFIER_TERMINATION_LOOPS_H_
#define CHAM_VERIFIER_TERMINATION_LOOPS_H_

#include <optional>
#include <vector>

#include "verifier/concrete/sampler.h"
#include "verifier/concrete/step_graph.h"
#include "verifier/joining/joiner.h"

namespace cham {

// `suspects` are the rules that no weights have cleared. A loop fires only those.
std::optional<Finding> FindLoop(Theory& theory, Joiner& joiner, Sampler& sampler, StepGraph& graph,
                                const std::vector<size_t>& suspects);

}  // namespace cham

#endif  // CHAM_VERIFIER_TERMINATION_LOOPS_H_
