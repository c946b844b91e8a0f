// Random functions that always end, with overlapping patterns, guards and faults.

#ifndef CHAM_TESTS_RUNTIME_FUNCTIONS_RANDOM_FUNCTIONS_H_
#define CHAM_TESTS_RUNTIME_FUNCTIONS_RANDOM_FUNCTIONS_H_

#include <cstdint>
#include <string>

namespace cham {

// A cham in which each molecule of `init` has one reaction, which calls a function. The equations
// may call `pause(Int): Bool`, which the caller must declare, and which must be true.
std::string RandomFunctions(uint64_t seed);

}  // namespace cham

#endif  // CHAM_TESTS_RUNTIME_FUNCTIONS_RANDOM_FUNCTIONS_H_
