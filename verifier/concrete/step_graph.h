// Single steps between concrete configurations, as the machine takes them.
//
// Every counterexample is a piece of this graph, so the runtime has replayed it.

#ifndef CHAM_VERIFIER_CONCRETE_STEP_GRAPH_H_
#define CHAM_VERIFIER_CONCRETE_STEP_GRAPH_H_

#include <optional>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/node_hash_map.h"
#include "runtime/base/budget.h"
#include "runtime/machine/machine.h"
#include "verifier/report.h"

namespace cham {

// What structural steps reach from one configuration.
struct Descendants {
  std::vector<TermId> members;  // Nearest first, beginning with the configuration itself.
  // For each member but the first, where it was reached from and how.
  absl::flat_hash_map<TermId, std::pair<TermId, ConcreteStep>> parents;
  bool complete = true;  // False if a bound, the watchdog or an error in a rule cut the search.

  bool Contains(TermId configuration) const { return parents.contains(configuration); }
  bool Meets(const Descendants& other) const;
  Path PathTo(TermId member) const;
};

// All configurations here are canonical.
class StepGraph {
 public:
  StepGraph(Program& program, Watchdog& watchdog);

  Program& program() { return program_; }

  // Null where a rule meets an error, the configuration is too large, the work since the last
  // restart is too much, or the watchdog has stopped.
  const std::vector<ConcreteStep>* Steps(TermId configuration, Phase phase);
  const Descendants& DescendantsOf(TermId configuration);

  // The molecules that it has handled, as a measure of work that is the same on every machine.
  uint64_t effort() const { return effort_; }

  // Starts on an unrelated configuration. References to steps and descendants end here.
  void Restart(const Cap& max_descendants = 0);

  // Whether two reactions may stand in one diagram.
  bool SameLabel(const ConcreteStep& a, const ConcreteStep& b) const;

 private:
  Program& program_;
  Watchdog& watchdog_;
  Cap max_descendants_ = 0;
  uint64_t effort_ = 0;
  uint64_t effort_at_restart_ = 0;
  int64_t lost_to_errors_ = 0;
  Plans plans_;
  Machine machine_;
  std::vector<EnabledStep> enabled_;
  absl::node_hash_map<std::pair<TermId, Phase>, std::optional<std::vector<ConcreteStep>>> steps_;
  absl::node_hash_map<TermId, Descendants> descendants_;
};

}  // namespace cham

#endif  // CHAM_VERIFIER_CONCRETE_STEP_GRAPH_H_
