// What one scan of threaded code does once it has proved long. Short scans pay for none of this.
//
// It remembers the inputs with which the rest of the search has failed, until the next step. So a
// failure that does not depend on the trigger is found once, and not once for each trigger.
//
// And it tests comparisons of integers on a ColumnCache, by range or many rows at a time. A cache
// is built when the scan has wasted about what that costs, and dropped when keeping it up has.

#ifndef CHAM_RUNTIME_MACHINE_LONG_SCAN_H_
#define CHAM_RUNTIME_MACHINE_LONG_SCAN_H_

#include <cstdint>
#include <optional>

#include "absl/container/flat_hash_set.h"
#include "absl/container/inlined_vector.h"
#include "absl/functional/function_ref.h"
#include "runtime/machine/code.h"

namespace cham {

class LongScan {
 public:
  // The rows that a scan tries in the order of their list, before it counts as long.
  static constexpr int64_t kShort = 16;

  LongScan(const PlanNode& scan, Evaluator& evaluator, Editor& editor)
      : scan_(scan), evaluator_(evaluator), editor_(editor) {}

  bool IsKnownToFail(const Workspace& workspace, const Value* registers) const {
    return failed_in_ == workspace.version && failures_.contains(Inputs(workspace, registers));
  }
  void NoteFailure(const Workspace& workspace, const Value* registers);

  // Gives `attempt` each row that may pass, from `next` up to `first` on their list, and perhaps
  // others of that list again. It ends with the first outcome other than kUnmatched.
  Outcome Continue(Workspace& workspace, Value* registers, RowId next, RowId first,
                   absl::FunctionRef<Outcome(RowId)> attempt);

 private:
  using Values = absl::InlinedVector<Value, 6>;
  static constexpr size_t kLeastWaste = 256;

  Values Inputs(const Workspace& workspace, const Value* registers) const;
  ColumnCache* CacheOf(Workspace& workspace, RowId first);
  // These two give nothing where they cannot decide.
  std::optional<Outcome> ScanRange(const ColumnCache& cache, const Values& scalars,
                                   absl::FunctionRef<Outcome(RowId)> attempt) const;
  std::optional<Outcome> ScanBlocks(Watchdog& watchdog, ColumnCache& cache, const Values& scalars,
                                    absl::FunctionRef<Outcome(RowId)> attempt) const;

  const PlanNode& scan_;
  Evaluator& evaluator_;
  Editor& editor_;
  uint64_t failed_in_ = UINT64_MAX;
  absl::flat_hash_set<Values> failures_;
  size_t wasted_ = 0;  // Rows tried without a cache.
  size_t build_at_ = kLeastWaste;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_MACHINE_LONG_SCAN_H_
