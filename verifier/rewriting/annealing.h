// Finds the parameters of an order by simulated annealing.
//
// The search is seeded. It needs no encoding of the order, since it only calls the comparison that
// checks the result. It cannot show that there are no such parameters.

#ifndef CHAM_VERIFIER_REWRITING_ANNEALING_H_
#define CHAM_VERIFIER_REWRITING_ANNEALING_H_

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "absl/functional/function_ref.h"
#include "runtime/base/budget.h"

namespace cham::trs {

// The parameters of one unit, such as an operator. Each runs from 0, where the search begins.
using ParameterVector = absl::InlinedVector<uint8_t, 8>;
using Setting = std::vector<ParameterVector>;

enum class Decrease : uint8_t { kNone, kWeak, kStrict };

struct Constraint {
  std::vector<size_t> units;  // Those that it depends on.
  bool counts = true;         // Whether a strict decrease here is progress.
};

// A setting below `bounds` in which all constraints decrease, and one that counts does so strictly.
// It tries until the effort is spent.
std::optional<Setting> Anneal(const Setting& bounds, const std::vector<Constraint>& constraints,
                              absl::FunctionRef<Decrease(const Setting&, size_t)> judge,
                              Meter& effort, uint64_t seed);

}  // namespace cham::trs

#endif  // CHAM_VERIFIER_REWRITING_ANNEALING_H_
