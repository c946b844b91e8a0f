// Small random process files, as text.

#ifndef CHAM_TESTS_SUPPORT_RANDOM_PROCESS_H_
#define CHAM_TESTS_SUPPORT_RANDOM_PROCESS_H_

#include <cstdint>
#include <string>

#include "runtime/syntax/loader.h"

namespace cham {

// For the shipped cham `calculus`: ccs-minus, ccs, tccs or sccs. Recursion is guarded.
std::string RandomProcessText(uint64_t seed, const std::string& calculus);
Input LoadProcessText(const std::string& text, const std::string& calculus);

}  // namespace cham

#endif  // CHAM_TESTS_SUPPORT_RANDOM_PROCESS_H_
