// Termination of rules without variables, by linear programming.
//
// On molecules that hold no solutions such rules are a Petri net, and by Farkas's lemma just one
// of two things exists: weights that every rule lowers, or a mix of rules that loses nothing.

#ifndef CHAM_VERIFIER_TERMINATION_GROUND_TERMINATION_H_
#define CHAM_VERIFIER_TERMINATION_GROUND_TERMINATION_H_

#include "verifier/concrete/step_graph.h"
#include "verifier/peaks/ground_rules.h"
#include "verifier/report.h"

namespace cham {

Finding GroundTermination(const GroundRules& structural, StepGraph& graph,
                          const Watchdog& watchdog);

}  // namespace cham

#endif  // CHAM_VERIFIER_TERMINATION_GROUND_TERMINATION_H_
