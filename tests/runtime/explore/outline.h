// What two searches of one space must agree on, however they number it.

#ifndef CHAM_TESTS_RUNTIME_EXPLORE_OUTLINE_H_
#define CHAM_TESTS_RUNTIME_EXPLORE_OUTLINE_H_

#include <algorithm>
#include <cstdint>
#include <vector>

#include "runtime/base/bytes.h"
#include "runtime/lts/lts.h"

namespace cham {

// A colour for each state, sorted: a hash of what lies within four steps of it, either way, and of
// which state is the first.
inline std::vector<uint64_t> OutlineOf(const Lts& lts) {
  std::vector<uint64_t> colours(lts.states);
  colours.at(0) = 1;
  for (int round = 0; round < 4; ++round) {
    std::vector<uint64_t> next = colours;
    for (const Transition& step : lts.transitions) {
      const uint64_t label = HashOfText(lts.labels.at(step.label));
      next.at(step.source) += Mix(label, colours.at(step.target));
      next.at(step.target) += Mix(label + 1, colours.at(step.source));
    }
    colours = std::move(next);
  }
  std::ranges::sort(colours);
  return colours;
}

}  // namespace cham

#endif  // CHAM_TESTS_RUNTIME_EXPLORE_OUTLINE_H_
