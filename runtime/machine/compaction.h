// Finds the identical molecules that a run has made one by one, and puts them in reserve.

#ifndef CHAM_RUNTIME_MACHINE_COMPACTION_H_
#define CHAM_RUNTIME_MACHINE_COMPACTION_H_

#include <cstddef>
#include <cstdint>

#include "runtime/machine/editor.h"
#include "runtime/machine/snapshots.h"
#include "runtime/machine/workspace.h"

namespace cham {

class Compactor {
 public:
  // Until this is called, compaction is never due.
  void Start(const Workspace& workspace) {
    row_limit_ = 2 * workspace.state.store.row_limit() + kLeastRows;
  }
  // Once the store has grown, and enough steps have been taken to pay for a look at it.
  bool IsDue(const Workspace& workspace) const {
    return workspace.state.store.row_limit() > row_limit_ && workspace.version >= version_;
  }
  // It reads all the rows of a constructor in a solution only if a sample of them has many alike.
  // Requires that no step is under way.
  void Compact(Workspace& workspace, Snapshots& snapshots, Editor& editor);

 private:
  static constexpr size_t kLeastRows = size_t{1} << 14;

  size_t row_limit_ = SIZE_MAX;
  uint64_t version_ = 0;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_MACHINE_COMPACTION_H_
