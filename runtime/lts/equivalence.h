// Whether two transition systems behave alike, and if not, why.

#ifndef CHAM_RUNTIME_LTS_EQUIVALENCE_H_
#define CHAM_RUNTIME_LTS_EQUIVALENCE_H_

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "runtime/base/watchdog.h"
#include "runtime/lts/logic/formula.h"
#include "runtime/lts/lts.h"

namespace cham {

// docs/equivalence.md defines them.
enum class Equivalence : uint8_t { kStrong, kBranching, kWeak, kTrace, kStrongTrace, kBarbed };
inline constexpr std::array<std::string_view, 6> kEquivalenceNames = {
    "strong", "branching", "weak", "trace", "strong-trace", "barbed"};

struct Difference {
  Formulas formulas;
  // Holds of the left system and not of the right, as the checker has confirmed on both.
  FormulaId formula = Formulas::kTrue;
  // For the trace equivalences: a shortest trace that only one has.
  std::vector<std::string> trace;
  bool left_has_trace = false;
};

// None if the systems are equivalent, or if the watchdog stops. Fails only if the checker does not
// confirm the difference.
absl::StatusOr<std::optional<Difference>> FindDifference(const Lts& left, const Lts& right,
                                                         Equivalence by, Watchdog& watchdog);

}  // namespace cham

#endif  // CHAM_RUNTIME_LTS_EQUIVALENCE_H_
