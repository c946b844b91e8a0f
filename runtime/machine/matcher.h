// The interpreter of search plans: a backtracking search of the store, one plan node at a time. It
// can run any plan, and takes over where threaded code cannot.

#ifndef CHAM_RUNTIME_MACHINE_MATCHER_H_
#define CHAM_RUNTIME_MACHINE_MATCHER_H_

#include <optional>
#include <string>
#include <vector>

#include "runtime/machine/evaluator.h"
#include "runtime/machine/snapshots.h"
#include "runtime/machine/workspace.h"

namespace cham {

struct EnabledStep {
  size_t rule = 0;
  Match match;
};

class Matcher {
 public:
  Matcher(Workspace& workspace, Evaluator& evaluator, Snapshots& snapshots);

  // Whether the plan matches from `trigger`, or meets an error. The match is then in `match()`.
  bool Find(const Plan& plan, RowId trigger);
  // Adds each match that takes no spare row, until an error.
  void FindAll(const Plan& plan, RowId trigger, std::vector<EnabledStep>& steps);

  Match& match() { return match_; }
  // Why a guard could not be decided, in a match that no other guard rules out.
  const std::optional<std::string>& error() const { return error_; }
  void ClearError() { error_.reset(); }
  // After a search that was abandoned.
  void ReleaseRows();

 private:
  // Tests run before a match is complete, and in the planner's order. So the fault of a test is
  // deferred: the search goes on, and the fault is an error only if the match is completed.
  struct DeferredFault {
    const PlanNode* node = nullptr;
    std::string reason;
    const PlanNode* cut = nullptr;  // The earliest node whose fault is a call that was cut short.
  };

  bool Decide(const Plan& plan, RowId trigger, std::vector<EnabledStep>* steps);
  bool Start(const Plan& plan, RowId trigger, std::vector<EnabledStep>* steps);

  // These return whether the search is over.
  bool Search(const PlanNode* node);
  bool SearchOther(const PlanNode* node);
  bool Take(const PlanNode* node, RowId row);
  bool Scan(const PlanNode* node);
  // None if the inner key does not shorten the scan.
  std::optional<bool> ScanByInnerKey(const PlanNode* node, MembraneId membrane);
  bool Collect(const PlanNode* node);
  bool TakeCopies(const PlanNode* node);
  bool ScanMembers(const PlanNode* node);
  bool ScanTree(const PlanNode* node);
  bool Accept();
  bool Record();
  bool Abort();

  bool Withheld(const Row& row) const;
  bool Repeats(RowId row, RowId& last_tried) const;
  bool Perform(const PlanNode& node);
  bool Passes(const PlanNode& node);
  bool SearchBody(const PlanNode& node);
  void NoteFaultOfBody();
  void DeferFault(const PlanNode& node, const std::string& reason, bool is_cut);

  Workspace& workspace_;
  Store& store_;
  Evaluator& evaluator_;
  Snapshots& snapshots_;
  Match match_;
  Value* registers_;

  size_t rule_ = 0;
  std::vector<EnabledStep>* steps_ = nullptr;
  bool in_body_ = false;
  bool body_is_cut_ = false;
  bool error_is_cut_ = false;
  DeferredFault deferred_;
  std::optional<std::string> body_fault_;
  std::optional<std::string> error_;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_MACHINE_MATCHER_H_
