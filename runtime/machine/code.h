// Threaded code: a plan and its effect, as a chain of small functions that each call the next.
//
// The Matcher and the Rewriter can interpret any plan and any effect. But interpreting plan nodes,
// probes and expressions costs several times the work that they describe. So for the common kinds,
// all that can be decided beforehand is decided once, by choosing the function.
//
// An instruction that fails returns, and a scan is a loop around the rest of the chain. The other
// calls are tail calls. Where a compiler keeps them as calls, the stack is as deep as one rule is
// long. A loop around a switch took twice as many instructions.

#ifndef CHAM_RUNTIME_MACHINE_CODE_H_
#define CHAM_RUNTIME_MACHINE_CODE_H_

#include <array>
#include <cstdint>
#include <vector>

#include "runtime/machine/workspace.h"

namespace cham {

class Editor;
class Evaluator;
class LongScan;
struct Instruction;

enum class Outcome : uint8_t {
  kUnmatched,
  kRewritten,
  kMatched,    // The effect is left to the Rewriter.
  kUndecided,  // Nothing has changed, and the plan is left to the Matcher.
};

// `row` is the trigger at first, and later the row that the effect is working on.
using Operation = Outcome (*)(const Instruction* at, Value* registers, Workspace& workspace,
                              RowId row);

// Each operation says which of these it reads.
struct Instruction {
  Operation operation = nullptr;
  Register left = 0;
  Register right = 0;
  Register target = 0;
  Register membrane = 0;
  // The registers of a row's first arguments.
  std::array<Register, 3> arguments = {};
  uint32_t number = 0;
  PlanSet plans = 0;
  const Index* index = nullptr;
  const Expr* expr = nullptr;
  const Plan* plan = nullptr;
  Evaluator* evaluator = nullptr;
  Editor* editor = nullptr;
  LongScan* long_scan = nullptr;
};

inline constexpr size_t kInlineArguments = std::tuple_size_v<decltype(Instruction::arguments)>;

// In a cham without membranes this is a constant, which saves the arithmetic that follows.
template <bool kNests>
MembraneId MembraneIn(const Instruction* at, const Value* registers) {
  return kNests ? static_cast<MembraneId>(registers[at->membrane]) : kOutermost;
}

using Code = std::vector<Instruction>;

[[gnu::always_inline]] inline Outcome Execute(const Instruction* at, Value* registers,
                                              Workspace& workspace, RowId row) {
  return at->operation(at, registers, workspace, row);
}

}  // namespace cham

#endif  // CHAM_RUNTIME_MACHINE_CODE_H_
