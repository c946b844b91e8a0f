// Families of well-founded orders on terms. Each is compatible with AC and C, and stable under
// substitution. A setting, with parameters for each operator, picks one of a family.

#ifndef CHAM_VERIFIER_REWRITING_ORDERS_H_
#define CHAM_VERIFIER_REWRITING_ORDERS_H_

#include <string>
#include <string_view>
#include <vector>

#include "verifier/rewriting/annealing.h"
#include "verifier/rewriting/terms.h"

namespace cham::trs {

class Order {
 public:
  virtual ~Order() = default;

  virtual std::string_view name() const = 0;
  virtual ParameterVector Bounds(const Operator& op) const = 0;
  virtual Decrease Compare(const Setting& setting, Term left, Term right) = 0;
  virtual std::string Describe(const Setting& setting, std::vector<Head> heads) const = 0;
};

struct Orientation {
  Rules removed;  // Those that decrease strictly.
  Rules kept;
  std::string_view method;
  std::string parameters;
};

// Looks, for `steps`, for an order in which all of `rules` and `others` decrease at least weakly,
// and some of `rules` strictly.
std::optional<Orientation> Orient(TermBank& bank, Order& order, const Rules& rules,
                                  const Rules& others, const Cap& steps);

}  // namespace cham::trs

#endif  // CHAM_VERIFIER_REWRITING_ORDERS_H_
