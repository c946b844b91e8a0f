// The code of all the plans, for one machine, and the registers that it works in.

#ifndef CHAM_RUNTIME_MACHINE_CODE_GENERATOR_H_
#define CHAM_RUNTIME_MACHINE_CODE_GENERATOR_H_

#include <array>
#include <deque>
#include <optional>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "runtime/machine/code.h"
#include "runtime/machine/long_scan.h"

namespace cham {

class CompiledCode {
 public:
  CompiledCode(const Workspace& workspace, Evaluator& evaluator, Editor& editor)
      : workspace_(workspace), evaluator_(evaluator), editor_(editor) {}

  // Writes all the code anew. It depends on whether the workspace is seeded, and counts copies.
  void Generate();

  struct Entry {
    const Instruction* code = nullptr;
    bool sweeps = false;
    // A number that the trigger must have. Most rows fail such a plan, and need no call for that.
    std::optional<uint32_t> column;
    Value literal = 0;

    bool Admits(const Row& row) const { return !column || row.arguments()[*column] == literal; }
  };
  // For the tasks on the agenda: by symbol, and then by plan.
  using Entries = std::array<Entry, kPlanBits + 1>;
  const Entries* entries(Phase phase) const { return entries_[phase].data(); }
  // Requires one of the plans that share the last bit.
  const Instruction* CodeOf(const Plan& plan) const { return further_codes_.at(&plan); }
  // The rule's registers come first. Constants and the code's own values follow.
  Match& match() { return match_; }

 private:
  class Generator;

  Register Constant(Value value);
  Register Temporary(size_t number);

  const Workspace& workspace_;
  Evaluator& evaluator_;
  Editor& editor_;
  bool functions_make_terms_ = false;
  std::vector<Code> codes_;
  std::deque<LongScan> long_scans_;
  std::array<std::vector<Entries>, kPhases> entries_;
  absl::flat_hash_map<const Plan*, const Instruction*> further_codes_;
  Match match_;
  absl::flat_hash_map<Value, Register> constants_;
  std::vector<Register> temporaries_;  // All plans share them.
};

}  // namespace cham

#endif  // CHAM_RUNTIME_MACHINE_CODE_GENERATOR_H_
