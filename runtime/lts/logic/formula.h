// Hennessy-Milner logic with weak modalities and recursion. Formulas are nodes of a graph, so that
// they can share parts, refer to themselves, and be of any depth.

#ifndef CHAM_RUNTIME_LTS_LOGIC_FORMULA_H_
#define CHAM_RUNTIME_LTS_LOGIC_FORMULA_H_

#include <cstdint>
#include <string>
#include <tuple>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "runtime/lts/lts.h"

namespace cham {

using FormulaId = uint32_t;

enum class Connective : uint8_t {
  kTrue,
  kFalse,
  kAnd,
  kOr,
  kDiamond,
  kBox,
  kWeakDiamond,
  kWeakBox,
  kLeast,  // A variable, whose operand is its definition.
  kGreatest,
};

// The labels of a modality. None stands for all.
using Actions = std::vector<std::string>;

struct Formula {
  Connective connective = Connective::kTrue;
  std::vector<FormulaId> operands;
  Actions actions;
};

class Formulas {
 public:
  static constexpr FormulaId kTrue = 0;
  static constexpr FormulaId kFalse = 1;

  Formulas();

  const Formula& operator[](FormulaId id) const { return nodes_[id]; }
  size_t size() const { return nodes_.size(); }

  // Equal formulas get one id. These two drop their units.
  FormulaId And(FormulaId left, FormulaId right);
  FormulaId Or(FormulaId left, FormulaId right);
  FormulaId Modal(Connective modality, Actions actions, FormulaId operand);

  // It must be defined before a formula that has it is used.
  FormulaId NewVariable();
  void Define(FormulaId variable, Connective fixed_point, FormulaId body);

  // By formula. Two share a number if each depends on the other, and none depends on a higher one.
  std::vector<uint32_t> Strata() const;

 private:
  FormulaId Intern(Formula formula);

  std::vector<Formula> nodes_;
  absl::flat_hash_map<std::tuple<Connective, std::vector<FormulaId>, Actions>, FormulaId> ids_;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_LTS_LOGIC_FORMULA_H_
