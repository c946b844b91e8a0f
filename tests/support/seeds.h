// How many seeds a random property tries.

#ifndef CHAM_TESTS_SUPPORT_SEEDS_H_
#define CHAM_TESTS_SUPPORT_SEEDS_H_

#include <cstdint>
#include <cstdlib>

namespace cham {

// For a longer hunt, CHAM_SEED_FACTOR=100 in the environment tries a hundred times as many.
inline uint64_t Seeds(uint64_t usual) {
  const char* factor = std::getenv("CHAM_SEED_FACTOR");
  return factor == nullptr ? usual : usual * std::strtoull(factor, nullptr, 10);
}

}  // namespace cham

#endif  // CHAM_TESTS_SUPPORT_SEEDS_H_
