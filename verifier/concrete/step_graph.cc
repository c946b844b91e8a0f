#include "verifier/concrete/step_graph.h"

#include <algorithm>

#include "runtime/term/canonical.h"

namespace cham {
namespace {

// Rules that copy can double a configuration at each step.
constexpr size_t kMaxConcreteMolecules = 150;

}  // namespace

bool Descendants::Meets(const Descendants& other) const {
  return std::ranges::any_of(members, [&](TermId member) { return other.Contains(member); });
}

Path Descendants::PathTo(TermId member) const {
  Path path;
  for (; member != members.front(); member = arrivals.at(member).first) {
    path.push_back(arrivals.at(member).second);
  }
  std::ranges::reverse(path);
  return path;
}

StepGraph::StepGraph(Program& program, Watchdog& watchdog)
    : program_(program),
      watchdog_(watchdog),
      plans_(program.cham),
      machine_(plans_, program, watchdog) {}

const std::vector<ConcreteStep>* StepGraph::Steps(TermId configuration, Phase phase) {
  const auto [entry, is_new] = steps_.try_emplace({configuration, phase});
  std::optional<std::vector<ConcreteStep>>& known = entry->second;
  if (is_new) {
    std::vector<ConcreteStep> steps;
    machine_.ListMoves(configuration, phase, moves_);
    if (machine_.molecules() > kMaxConcreteMolecules) return nullptr;
    effort_ += (moves_.size() + 1) * (machine_.molecules() + 1);
    for (const Move& move : moves_) {
      if (machine_.halted() || !machine_.Apply(move)) break;
      steps.push_back(
          {move.rule, machine_.firing().label, Canonical(program_.terms, machine_.Snapshot())});
    }
    std::ranges::sort(steps);
    steps.erase(std::ranges::unique(steps).begin(), steps.end());
    if (!machine_.halted()) known = std::move(steps);
  }
  return known ? &*known : nullptr;
}

const Descendants& StepGraph::Below(TermId configuration) {
  const auto [entry, is_new] = below_.try_emplace(configuration);
  Descendants& below = entry->second;
  if (!is_new) return below;
  below.members = {configuration};
  below.arrivals[configuration];
  for (size_t i = 0; i < below.members.size() && below.complete; ++i) {
    watchdog_.Tick();
    ++effort_;
    const std::vector<ConcreteStep>* steps = Steps(below.members[i], kStructural);
    below.complete = steps != nullptr && below.members.size() <= max_descendants_;
    if (!below.complete) break;
    for (const ConcreteStep& step : *steps) {
      if (below.arrivals.try_emplace(step.result, below.members[i], step).second) {
        below.members.push_back(step.result);
      }
    }
  }
  return below;
}

void StepGraph::Restart(size_t max_descendants) {
  constexpr size_t kMostRemembered = 50'000;
  max_descendants_ = max_descendants;
  below_.clear();
  if (steps_.size() > kMostRemembered) steps_.clear();
}

bool StepGraph::SameLabel(const ConcreteStep& a, const ConcreteStep& b) const {
  const std::optional<Expr>& first = program_.cham.rules[a.rule].label;
  const std::optional<Expr>& second = program_.cham.rules[b.rule].label;
  if (!first || !second) return !first && !second;
  return first->sort == second->sort && a.label == b.label;
}

}  // namespace cham
