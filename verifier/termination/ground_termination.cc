#include "verifier/termination/ground_termination.h"

#include <fmt/format.h>
#include <z3++.h>

#include <algorithm>
#include <iterator>
#include <map>

#include "runtime/syntax/printer.h"

namespace cham {
namespace {

constexpr size_t kLongestLoop = 10'000;

// How many more of each molecule a rule takes than it makes.
using Losses = std::map<TermId, int64_t>;

Losses LossesOf(const TermTable& terms, const GroundRule& rule) {
  Losses losses;
  for (const Value molecule : terms.arguments(rule.left)) ++losses[static_cast<TermId>(molecule)];
  for (const Value molecule : terms.arguments(rule.right)) --losses[static_cast<TermId>(molecule)];
  return losses;
}

// Natural numbers such that each row, taken as coefficients, has at least its bound.
struct Row {
  std::map<size_t, int64_t> coefficients;
  int64_t bound = 0;
};

std::optional<std::vector<int64_t>> Solve(size_t unknowns, const std::vector<Row>& rows,
                                          const Watchdog& watchdog) {
  z3::context context;
  z3::solver solver(context, z3::solver::simple());
  solver.set("timeout", static_cast<unsigned>(std::clamp(watchdog.SecondsLeft() * 1000, 1.0, 1e9)));
  z3::expr_vector variables(context);
  for (size_t i = 0; i < unknowns; ++i) {
    variables.push_back(context.int_const(std::to_string(i).c_str()));
    solver.add(variables.back() >= 0);
  }
  for (const Row& row : rows) {
    z3::expr total = context.int_val(0);
    for (const auto& [unknown, coefficient] : row.coefficients) {
      total = total + context.int_val(coefficient) * variables[static_cast<int>(unknown)];
    }
    solver.add(total >= context.int_val(row.bound));
  }
  if (solver.check() != z3::sat) return std::nullopt;
  std::vector<int64_t> solution(unknowns);
  for (size_t i = 0; i < unknowns; ++i) {
    if (!solver.get_model().eval(variables[static_cast<int>(i)], true).is_numeral_i64(solution[i]))
      return std::nullopt;
  }
  return solution;
}

class GroundProver {
 public:
  GroundProver(const GroundRules& structural, StepGraph& graph, const Watchdog& watchdog)
      : rules_(structural.rules),
        graph_(graph),
        terms_(graph.program().terms),
        watchdog_(watchdog) {
    for (const GroundRule& rule : rules_) {
      for (const auto& [molecule, loss] : losses_.emplace_back(LossesOf(terms_, rule))) {
        numbers_.try_emplace(molecule, numbers_.size());
      }
    }
  }

  std::optional<std::string> FindWeights() const {
    // A step inside such a molecule would change its weight.
    if (std::ranges::any_of(numbers_,
                            [&](auto& entry) { return terms_.has_solutions(entry.first); }))
      return std::nullopt;
    std::vector<Row> rows;
    for (const Losses& losses : losses_) {
      Row& row = rows.emplace_back(Row{.bound = 1});
      for (const auto& [molecule, loss] : losses) row.coefficients[numbers_.at(molecule)] = loss;
    }
    const std::optional<std::vector<int64_t>> weights = Solve(numbers_.size(), rows, watchdog_);
    if (!weights) return std::nullopt;
    std::vector<std::string> shown;
    for (const auto& [molecule, number] : numbers_) {
      if ((*weights)[number] > 0)
        shown.push_back(
            fmt::format("{} = {}", PrintTerm(graph_.program(), molecule), (*weights)[number]));
    }
    return fmt::format("each structural rule lowers the total weight, with {}",
                       fmt::join(shown, ", "));
  }

  std::optional<Counterexample> FindLoop() {
    std::vector<Row> rows(numbers_.size());
    rows.push_back({.bound = 1});
    for (size_t rule = 0; rule < rules_.size(); ++rule) {
      for (const auto& [molecule, loss] : losses_[rule])
        rows[numbers_.at(molecule)].coefficients[rule] = -loss;
      rows.back().coefficients[rule] = 1;
    }
    const std::optional<std::vector<int64_t>> counts = Solve(rules_.size(), rows, watchdog_);
    if (!counts) return std::nullopt;
    std::vector<const GroundRule*> sequence;
    for (size_t rule = 0; rule < rules_.size(); ++rule) {
      if (sequence.size() + static_cast<size_t>((*counts)[rule]) > kLongestLoop)
        return std::nullopt;
      sequence.insert(sequence.end(), static_cast<size_t>((*counts)[rule]), &rules_[rule]);
    }
    return Replay(sequence);
  }

 private:
  TermId Without(TermId solution, TermId part) {
    std::vector<Value> rest;
    std::ranges::set_difference(terms_.arguments(solution), terms_.arguments(part),
                                std::back_inserter(rest));
    return terms_.Make(kSolutionSymbol, rest);
  }

  TermId With(TermId solution, TermId more) {
    std::vector<Value> both;
    std::ranges::merge(terms_.arguments(solution), terms_.arguments(more),
                       std::back_inserter(both));
    return terms_.Make(kSolutionSymbol, both);
  }

  std::optional<Counterexample> Replay(const std::vector<const GroundRule*>& sequence) {
    Counterexample loop{.start = terms_.Make(kSolutionSymbol, {})};
    TermId held = loop.start;
    for (const GroundRule* rule : sequence) {
      loop.start = With(loop.start, Without(rule->left, held));
      held = With(Without(held, rule->left), rule->right);
    }
    held = loop.start;
    bool needs_context = false;
    for (const GroundRule* rule : sequence) {
      const std::vector<ConcreteStep>* steps = graph_.Steps(held, kStructural);
      held = With(Without(held, rule->left), rule->right);
      const ConcreteStep& step =
          loop.left.emplace_back(ConcreteStep{.rule = rule->rule, .result = held});
      if (steps == nullptr || !std::ranges::binary_search(*steps, step)) return std::nullopt;
      const Rule& written = graph_.program().cham.rules[rule->rule];
      needs_context |= written.whole || !written.inhibitors.empty();
    }
    // What the loop leaves over could block such a rule the next time round.
    if (needs_context && held != loop.start) return std::nullopt;
    return loop;
  }

  const std::vector<GroundRule>& rules_;
  StepGraph& graph_;
  TermTable& terms_;
  const Watchdog& watchdog_;
  std::vector<Losses> losses_;
  std::map<TermId, size_t> numbers_;
};

}  // namespace

Finding GroundTermination(const GroundRules& structural, StepGraph& graph,
                          const Watchdog& watchdog) {
  GroundProver prover(structural, graph, watchdog);
  if (structural.all_ground) {
    if (std::optional<std::string> weights = prover.FindWeights())
      return {Verdict::kProved, *weights};
  }
  if (std::optional<Counterexample> loop = prover.FindLoop()) {
    return {Verdict::kRefuted,
            "these steps give back all that they took, so they can repeat for ever", loop};
  }
  return {.reason = structural.obstacle.value_or("neither weights nor a loop were found")};
}

}  // namespace cham
