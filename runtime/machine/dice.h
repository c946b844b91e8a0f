// The choices of a seeded run. Abseil's generators are salted for each process, and the standard
// distributions differ between libraries; these repeat on every machine.

#ifndef CHAM_RUNTIME_MACHINE_DICE_H_
#define CHAM_RUNTIME_MACHINE_DICE_H_

#include <cstddef>
#include <cstdint>
#include <random>

namespace cham {

class Dice {
 public:
  explicit Dice(uint64_t seed) : engine_(seed) {}

  size_t Below(size_t bound) { return static_cast<size_t>(__uint128_t{engine_()} * bound >> 64); }

  // A small number, though any can come.
  size_t Few() {
    size_t total = Below(4);
    while (Below(2) == 0) total += Below(4);
    return total;
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_MACHINE_DICE_H_
