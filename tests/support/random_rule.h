// The part of RandomCham that writes one rule.

#ifndef CHAM_TESTS_SUPPORT_RANDOM_RULE_H_
#define CHAM_TESTS_SUPPORT_RANDOM_RULE_H_

#include <cstdint>
#include <random>
#include <string>
#include <vector>

#include "tests/support/random_cham.h"

namespace cham {

// The standard distributions differ between libraries; these repeat everywhere.
class Luck {
 public:
  explicit Luck(uint64_t seed) : engine_(seed) {}

  int Below(size_t bound) { return static_cast<int>(engine_() % bound); }
  bool Percent(int chance) { return Below(100) < chance; }
  template <typename T>
  T Among(const std::vector<T>& choices) {
    return choices[Below(choices.size())];
  }
  std::string Word(const std::vector<std::string>& choices) { return Among(choices); }

 private:
  std::mt19937_64 engine_;
};

// A constructor. Its parameters are as they are declared: "Int", "frozen Solution", "binds Name".
struct RandomForm {
  std::string sort;
  std::string name;
  std::vector<std::string> parameters;

  bool binds() const;
  std::string Applied(const std::vector<std::string>& arguments) const;
};

// What the rules and the `init` of one random cham share.
struct RandomSetting {
  Luck luck;
  RandomChamOptions uses;
  std::vector<RandomForm> forms;
  bool fussy = false;  // Rules take fewer molecules, and have more conditions.

  // At depth zero, one that does not recurse.
  RandomForm Form(const std::string& sort, int depth);
};

std::string SortOfParameter(const std::string& parameter);

std::string RandomRule(RandomSetting& setting, const std::string& kind, const std::string& name);

}  // namespace cham

#endif  // CHAM_TESTS_SUPPORT_RANDOM_RULE_H_
