// Quotients of a transition system.

#ifndef CHAM_RUNTIME_LTS_REDUCE_H_
#define CHAM_RUNTIME_LTS_REDUCE_H_

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "runtime/base/watchdog.h"
#include "runtime/lts/lts.h"

namespace cham {

enum class Bisimilarity : uint8_t { kStrong, kBranching, kWeak };
inline constexpr std::array<std::string_view, 3> kBisimilarityNames = {"strong", "branching",
                                                                       "weak"};

// One state for each class that state 0 reaches, with the transitions of its members. Branching and
// weak bisimilarity drop the silent steps within a class. None if the watchdog stops.
std::optional<Lts> Reduce(const Lts& lts, Bisimilarity by, Watchdog& watchdog);

// The steps of Reduce. If the watchdog stops, their results mean nothing.

struct Quotient {
  Lts lts;
  std::vector<StateId> class_of;  // By state of the original.
};

Quotient QuotientBy(const Lts& lts, Bisimilarity by, Watchdog& watchdog);

// In the result every silent step leads to a lower state.
Quotient ContractSilentCycles(const Lts& lts);

// The weak transitions, whose strong bisimilarity is weak bisimilarity. There may be n² for each
// label, so reduce first.
Lts Saturate(const Lts& lts, Watchdog& watchdog);

}  // namespace cham

#endif  // CHAM_RUNTIME_LTS_REDUCE_H_
