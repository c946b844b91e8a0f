// Cooling as a cham of its own, so that the one machine runs it too.

#ifndef CHAM_RUNTIME_RULES_COOLING_H_
#define CHAM_RUNTIME_RULES_COOLING_H_

#include <cstdint>
#include <optional>

#include "runtime/rules/cham.h"

namespace cham {

// `heating` backwards, if its right side determines its left side.
std::optional<Rule> Reverse(const Signature& signature, const Rule& heating);

enum class Cooling : uint8_t {
  // Only the reversed rules that leave fewer molecules. These cannot go on for ever, and they do
  // not move molecules out of a membrane where they may still have to join their neighbours.
  kGathering,
  kAll,
};

// The clean-up rules of `cham`, with its cooling rules as the reactions.
Cham CoolingCham(const Cham& cham, Cooling which);

// A cham whose reactions are all the single steps of `cham`: also those that heat, cool or clean,
// which are labelled as in `heat P`. Exploring it needs no normal forms.
Cham EveryMove(const Cham& cham);

}  // namespace cham

#endif  // CHAM_RUNTIME_RULES_COOLING_H_
