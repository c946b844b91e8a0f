// A fixed hash function. absl::Hash is salted per process, and a seeded run must repeat exactly.

#ifndef CHAM_RUNTIME_BASE_HASH_H_
#define CHAM_RUNTIME_BASE_HASH_H_

#include <cstdint>

namespace cham {

constexpr uint64_t Mix(uint64_t state, uint64_t value) {
  const __uint128_t product =
      __uint128_t{(state * 0xff51afd7ed558ccdULL + value) ^ 0xa0761d6478bd642fULL} *
      0x9e3779b97f4a7c15ULL;
  return static_cast<uint64_t>(product) ^ static_cast<uint64_t>(product >> 64);
}

}  // namespace cham

#endif  // CHAM_RUNTIME_BASE_HASH_H_
