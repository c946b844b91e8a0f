// Code for the effects that only erase, insert and overwrite rows which nothing watches.

#ifndef CHAM_RUNTIME_MACHINE_EFFECT_CODE_H_
#define CHAM_RUNTIME_MACHINE_EFFECT_CODE_H_

#include <optional>

#include "absl/functional/function_ref.h"
#include "runtime/machine/code.h"

namespace cham {

// All that follows the effect's assignments. None if it needs the Rewriter.
// `constant` gives a register that holds a value.
std::optional<Code> EffectCode(const Plans& plans, const Plan& plan, Editor& editor,
                               absl::FunctionRef<Register(Value)> constant);

// A test that an argument of the plan's trigger is a certain number, or null.
const Probe* LiteralOfTrigger(const Plan& plan);

}  // namespace cham

#endif  // CHAM_RUNTIME_MACHINE_EFFECT_CODE_H_
