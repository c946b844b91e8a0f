// Small random chams, as text. Each one loads, and has an `init`.

#ifndef CHAM_TESTS_SUPPORT_RANDOM_CHAM_H_
#define CHAM_TESTS_SUPPORT_RANDOM_CHAM_H_

#include <cstdint>
#include <string>

namespace cham {

// What a cham may use. Each uses only a few of these, so that its rules often apply.
struct RandomChamOptions {
  int most_rules = 5;
  bool structural = true;  // `heat` and `clean`, beside `react`.
  bool integers = true;
  bool data = true;  // A declared sort, and functions on it.
  bool guards = true;
  bool inhibitors = true;
  bool membranes = true;        // Also frozen, and inside data.
  bool whole_solutions = true;  // Left sides in braces, and `at top`.
  bool comprehensions = true;
  bool molecule_variables = true;
  bool binders = true;
  bool tags = true;
  bool labels = true;
  bool faults = false;  // Division by a variable.
};

// The same seed gives the same text on every machine.
std::string RandomCham(uint64_t seed, const RandomChamOptions& options = {});

// One random `heat` rule, and fixed reactions that keep changing the solution in every way, so
// that the rule often comes to apply and ceases to.
std::string StirredCham(uint64_t seed, const RandomChamOptions& options = {});

}  // namespace cham

#endif  // CHAM_TESTS_SUPPORT_RANDOM_CHAM_H_
