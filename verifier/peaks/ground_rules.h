// Rules without variables, and the configurations in which two of them overlap.

#ifndef CHAM_VERIFIER_PEAKS_GROUND_RULES_H_
#define CHAM_VERIFIER_PEAKS_GROUND_RULES_H_

#include <optional>
#include <string>
#include <vector>

#include "runtime/rules/program.h"

namespace cham {

struct GroundRule {
  size_t rule = 0;
  TermId left = kNoTerm;
  TermId right = kNoTerm;
};

struct GroundRules {
  std::vector<GroundRule> rules;
  // The first rule, and why, that is not ground or that does not apply in every context.
  std::optional<std::string> obstacle;
  // Whether each rule is ground, whatever else holds it back.
  bool all_ground = true;
};

GroundRules FindGroundRules(Program& program, bool structural);

// Two steps that are not independent lie, up to their context, in one of these: a left side, where
// the other step is inside one of its molecules, or the least solution that holds two left sides
// which share a molecule. With `apart`, also two left sides next to each other, which can matter
// only to rules that look at their context.
std::vector<TermId> Overlaps(TermTable& terms, const GroundRules& first, const GroundRules& second,
                             bool apart);

}  // namespace cham

#endif  // CHAM_VERIFIER_PEAKS_GROUND_RULES_H_
