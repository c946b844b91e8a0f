// Finds the steps that join the two ends of a critical peak, by a bounded search from both ends.
// Where a step depends on an undecided condition, it splits the case on that condition. The checker
// replays the result, so nothing here is trusted.
//
// The prover has joined its peaks already, in joining/joiner.cc, but it lists and names them in its
// own way, and records rules where a certificate needs states. Searching again costs less than
// translating, and leaves either side free to change.

#ifndef CHAM_VERIFIER_CERTIFICATE_JOIN_SEARCH_H_
#define CHAM_VERIFIER_CERTIFICATE_JOIN_SEARCH_H_

#include <nlohmann/json_fwd.hpp>

#include "verifier/checker/join_check.h"

namespace cham::checker {

// Adds to the object `proof` the case splits and steps that CheckPeaks needs for this case. False
// if none are found.
bool CloseCase(ProofContext& context, const Case& peak, Diagram diagram,
               nlohmann::ordered_json& proof);

}  // namespace cham::checker

#endif  // CHAM_VERIFIER_CERTIFICATE_JOIN_SEARCH_H_
