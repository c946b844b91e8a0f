#include "verifier/rewriting/findings.h"

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <utility>

#include "verifier/caps.h"
#include "verifier/rewriting/confluence.h"
#include "verifier/rewriting/divergence.h"
#include "verifier/rewriting/narrowing_loops.h"
#include "verifier/rewriting/termination_prover.h"
#include "verifier/rewriting/view.h"

namespace cham {
namespace trs {
namespace {

constexpr int64_t kStepsForAShortLoop = 200'000;

Finding Proof(Argument argument, std::string_view preface = "by ") {
  return {.verdict = Verdict::kProved,
          .reason = fmt::format("{}{}", preface, fmt::join(argument.methods, ", with ")),
          .details = std::move(argument.details)};
}

Finding Refutation(std::string reason, const Fork& fork, const View& view, Program& program) {
  const SortId sort = program.cham.rules.front().left.sort;
  const auto exported = [&](Term term) {
    return static_cast<TermId>(view.Export(term, sort, program.terms));
  };
  Counterexample example{.start = exported(fork.start)};
  for (const Step& step : fork.left)
    example.left.push_back({step.origin, 0, exported(step.result)});
  for (const Step& step : fork.right)
    example.right.push_back({step.origin, 0, exported(step.result)});
  return {Verdict::kRefuted, std::move(reason), std::move(example)};
}

Finding Refutation(const Divergence& divergence, const View& view, Program& program) {
  return Refutation(fmt::format("these two ends never join: {}", divergence.reason),
                    divergence.fork, view, program);
}

Finding JudgeTermination(TermBank& bank, const Rules& rules, const View& view, Program& program) {
  std::optional<Fork> loop = FindLoop(bank, rules, kStepsForAShortLoop);
  if (!loop) {
    if (auto argument = ProveTermination(bank, rules, caps::kOrderRounds.value))
      return Proof(*std::move(argument));
    caps::kOrderRounds.NoteIf(!bank.effort().spent());
    loop = FindLoop(bank, rules, caps::kLoopSteps);
  }
  if (!loop) return {.reason = "no order was found, and no loop"};
  return Refutation("these steps lead to a term that holds an instance of their start", *loop, view,
                    program);
}

Finding JudgeConfluence(TermBank& bank, const Rules& rules, const View& view, Program& program) {
  for (const Rule& rule : rules) {
    if (MeetsVariableConditions(bank, rule)) continue;
    return {.reason =
                fmt::format("the left side of rule {} is a variable, or lacks one of the right",
                            program.cham.rules[rule.origin].name)};
  }
  for (int rounds = 1; !bank.effort().spent() && !caps::kConfluenceRounds.ExceededBy(rounds);
       ++rounds) {
    if (auto argument = ProveConfluence(bank, rules, rounds + 1))
      return Proof(*std::move(argument));
    if (auto found = FindDivergence(bank, rules, rounds, [](Term start) { return start; }))
      return Refutation(*found, view, program);
    if (auto argument = ProveConfluenceByRedundantRules(bank, rules, rounds + 1))
      return Proof(*std::move(argument));
  }
  return {.reason = "no criterion applies, and no two reducts were shown never to join"};
}

bool MachineReplays(StepGraph& graph, TermId start, const Path& path) {
  graph.Restart();
  return std::ranges::all_of(path, [&](const ConcreteStep& step) {
    const std::vector<ConcreteStep>* steps =
        graph.Steps(std::exchange(start, step.result), kStructural);
    return steps != nullptr && std::ranges::any_of(*steps, [&](const ConcreteStep& taken) {
             return taken.rule == step.rule && taken.result == step.result;
           });
  });
}

}  // namespace
}  // namespace trs

Finding JudgeTermRules(Program& program, Property property, Watchdog& watchdog) {
  assert(property == kTermination || property == kConfluence);
  trs::TermBank bank(watchdog);
  trs::View view(program.cham, bank);
  const trs::Rules rules = view.OfTermRules();
  if (watchdog.stopped()) return {};
  return property == kTermination ? trs::JudgeTermination(bank, rules, view, program)
                                  : trs::JudgeConfluence(bank, rules, view, program);
}

std::optional<Finding> ProveTerminationOfView(const Cham& cham, const std::vector<size_t>& rules,
                                              Watchdog& watchdog) {
  trs::TermBank bank(watchdog);
  const std::optional<trs::Rules> viewed = trs::View(cham, bank).ForTermination(rules);
  if (!viewed || trs::FindLoop(bank, *viewed, trs::kStepsForAShortLoop)) return std::nullopt;
  std::optional<trs::Argument> argument = ProveTermination(bank, *viewed, caps::kViewRounds.value);
  caps::kViewRounds.NoteIf(!argument && !watchdog.stopped());
  if (!argument) return std::nullopt;
  return trs::Proof(*std::move(argument), "a first-order view and ");
}

std::optional<Finding> ProveConfluenceOfView(const Cham& cham, Watchdog& watchdog) {
  trs::TermBank bank(watchdog);
  const std::optional<trs::Rules> rules = trs::View(cham, bank).ForConfluence();
  if (!rules) return std::nullopt;
  std::optional<trs::Argument> argument = ProveConfluence(bank, *rules, caps::kViewRounds.value);
  if (!argument) argument = ProveConfluenceByRedundantRules(bank, *rules, caps::kViewRounds.value);
  caps::kViewRounds.NoteIf(!argument && !watchdog.stopped());
  if (!argument) return std::nullopt;
  return trs::Proof(*std::move(argument), "by a first-order view and ");
}

std::optional<Finding> RefuteConfluenceOfView(StepGraph& graph, Watchdog& watchdog) {
  trs::TermBank bank(watchdog);
  trs::View view(graph.program().cham, bank);
  const std::optional<trs::Rules> rules = view.ForConfluence();
  if (!rules || !view.is_faithful()) return std::nullopt;
  const std::optional<trs::Divergence> found = trs::FindDivergence(
      bank, *rules, 1, [&](trs::Term start) { return view.Grounded(start, kSolutionSort); });
  if (!found) return std::nullopt;
  Finding finding = trs::Refutation(*found, view, graph.program());
  const Counterexample& example = finding.counterexample.value();
  const bool replayed = trs::MachineReplays(graph, example.start, example.left) &&
                        trs::MachineReplays(graph, example.start, example.right);
  return replayed ? std::optional(std::move(finding)) : std::nullopt;
}

}  // namespace cham
