// Transitions with contexts as their labels, in words: those of one term, or the whole system.

#ifndef CHAM_VERIFIER_LABELS_CONTEXT_GRAPH_H_
#define CHAM_VERIFIER_LABELS_CONTEXT_GRAPH_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "runtime/explore/exploration.h"
#include "runtime/explore/options.h"
#include "runtime/rules/program.h"

namespace cham {

inline constexpr std::string_view kEmptyContextLabel = "-";

// One transition in words. What it does not have is empty.
struct LabelledTransition {
  std::string context;
  std::string condition;
  std::string label;  // The reaction's own, unless that is silent.
  std::string target;
  std::string rule;

  // The context, with `label` and `if` as a rule has them.
  std::string Describe() const;
  auto operator<=>(const LabelledTransition&) const = default;
};

struct LabelReport {
  Stop stop = Stop::kNone;
  bool complete = true;
  std::vector<LabelledTransition> transitions;  // Sorted, with the term's own reactions first.
  std::vector<std::string> notes;               // On the rules that are outside the theory.
};

// Both require `program.initial`, and fail on an error in a rule.
absl::StatusOr<LabelReport> DeriveLabels(const Program& program, Watchdog& watchdog);

struct ContextGraph {
  Exploration found;
  std::string deadlocked;  // The nearest such state.
  std::vector<std::string> notes;
};

// The search goes on from each target with nothing for the processes that the context leaves open.
absl::StatusOr<ContextGraph> ExploreContexts(const Program& program, const ExploreOptions& options);

}  // namespace cham

#endif  // CHAM_VERIFIER_LABELS_CONTEXT_GRAPH_H_
