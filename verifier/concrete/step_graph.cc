#include "verifier/concrete/step_graph.h"

#include <algorithm>

#include "runtime/term/canonical.h"
#include "runtime/term/traversal.h"
#include "verifier/caps.h"

namespace cham {
namespace {

// Whether a rule might match in more ways than are worth listing.
bool HasTooManyMatches(const Program& program, TermId configuration, Phase phase) {
  absl::flat_hash_map<SymbolId, absl::flat_hash_set<TermId>> molecules;
  VisitSubterms(program.terms, configuration, [&](TermId part) {
    if (program.terms.symbol(part).is_molecule()) molecules[program.terms.head(part)].insert(part);
    return program.terms.has_solutions(part);
  });
  return std::ranges::any_of(program.cham.rules, [&](const Rule& rule) {
    if (rule.structural() != (phase == kStructural)) return false;
    double matches = 1;
    ForEachPart(rule.left, [&](const Expr& part) {
      if (part.op == Op::kConstructor && part.sort == kMoleculeSort &&
          FindOp(part, Op::kVariable) != nullptr) {
        matches *= static_cast<double>(std::max<size_t>(molecules[part.symbol()].size(), 1));
      }
    });
    return caps::kGroundMatches.NoteIf(matches > caps::kGroundMatches.value);
  });
}

}  // namespace

bool Descendants::Meets(const Descendants& other) const {
  return std::ranges::any_of(members, [&](TermId member) { return other.Contains(member); });
}

Path Descendants::PathTo(TermId member) const {
  Path path;
  for (; member != members.front(); member = parents.at(member).first) {
    path.push_back(parents.at(member).second);
  }
  std::ranges::reverse(path);
  return path;
}

StepGraph::StepGraph(Program& program, Watchdog& watchdog)
    : program_(program),
      watchdog_(watchdog),
      plans_(program.cham),
      machine_(plans_, program, watchdog) {
  machine_.BoundCalls();
}

const std::vector<ConcreteStep>* StepGraph::Steps(TermId configuration, Phase phase) {
  // A function that never returns takes long to fail, and does so in sample after sample.
  if (caps::kErrorTicks.ExceededBy(lost_to_errors_) ||
      caps::kSampleEffort.ExceededBy(effort_ - effort_at_restart_))
    return nullptr;
  const auto [entry, is_new] = steps_.try_emplace({configuration, phase});
  std::optional<std::vector<ConcreteStep>>& known = entry->second;
  if (is_new && !HasTooManyMatches(program_, configuration, phase)) {
    const int64_t begun = watchdog_.work();
    std::vector<ConcreteStep> steps;
    machine_.ListSteps(configuration, phase, enabled_);
    if (caps::kMolecules.ExceededBy(machine_.molecules())) return nullptr;
    effort_ += (enabled_.size() + 1) * (machine_.molecules() + 1);
    for (const EnabledStep& enabled : enabled_) {
      if (machine_.halted() || !machine_.Apply(enabled)) break;
      steps.push_back({enabled.rule, machine_.last_step().label,
                       Canonical(program_.terms, machine_.Snapshot())});
    }
    std::ranges::sort(steps);
    steps.erase(std::ranges::unique(steps).begin(), steps.end());
    if (machine_.halted()) {
      lost_to_errors_ += watchdog_.work() - begun;
    } else {
      known = std::move(steps);
    }
  }
  return known ? &*known : nullptr;
}

const Descendants& StepGraph::DescendantsOf(TermId configuration) {
  const auto [entry, is_new] = descendants_.try_emplace(configuration);
  Descendants& descendants = entry->second;
  if (!is_new) return descendants;
  descendants.members = {configuration};
  descendants.parents[configuration];
  for (size_t i = 0; i < descendants.members.size() && descendants.complete; ++i) {
    watchdog_.Tick();
    ++effort_;
    const std::vector<ConcreteStep>* steps = Steps(descendants.members[i], kStructural);
    descendants.complete =
        steps != nullptr && !max_descendants_.ExceededBy(descendants.members.size());
    if (!descendants.complete) break;
    for (const ConcreteStep& step : *steps) {
      if (descendants.parents.try_emplace(step.result, descendants.members[i], step).second) {
        descendants.members.push_back(step.result);
      }
    }
  }
  return descendants;
}

void StepGraph::Restart(const Cap& max_descendants) {
  constexpr size_t kMostRemembered = 50'000;
  max_descendants_ = max_descendants;
  effort_at_restart_ = effort_;
  descendants_.clear();
  if (steps_.size() > kMostRemembered) steps_.clear();
}

bool StepGraph::SameLabel(const ConcreteStep& a, const ConcreteStep& b) const {
  const std::optional<Expr>& first = program_.cham.rules[a.rule].label;
  const std::optional<Expr>& second = program_.cham.rules[b.rule].label;
  if (!first || !second) return !first && !second;
  return first->sort == second->sort && a.label == b.label;
}

}  // namespace cham
