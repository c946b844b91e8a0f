#include "verifier/termination/loops.h"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <deque>

#include "absl/algorithm/container.h"
#include "runtime/term/configuration.h"
#include "runtime/term/traversal.h"
#include "verifier/caps.h"
#include "verifier/concrete/shrinker.h"
#include "verifier/termination/t_invariant.h"

namespace cham {
namespace {

constexpr int kRoundsShown = 3;

class LoopSearch {
 public:
  LoopSearch(Theory& theory, Joiner& joiner, Sampler& sampler, StepGraph& graph,
             const std::vector<size_t>& remaining)
      : theory_(theory),
        joiner_(joiner),
        sampler_(sampler),
        graph_(graph),
        terms_(graph.program().terms),
        remaining_(remaining) {
    for (const size_t rule : remaining) {
      const Redex redex = GeneralRedex(theory, rule);
      cases_.push_back(CasesOf(theory, StartOf(theory, redex), {&redex, 1}, {})
                           .value_or(std::vector<PeakCase>()));
    }
  }

  std::optional<Finding> Find() {
    std::optional<Counterexample> loop = FromSamples(0, std::ssize(remaining_));
    if (!loop) loop = FromTInvariant();
    for (size_t i = 0; !loop && i < remaining_.size(); ++i) {
      if (std::optional<Finding> recurrence = Recurrence(i)) return recurrence;
      if (std::optional<Finding> miss = MissedBound(i)) return miss;
    }
    for (int size = 1; !loop && size <= Sampler::kLargestSize; ++size)
      loop = FromSamples(size, caps::kLoopSamples);
    if (!loop) return std::nullopt;
    loop = Shrink(graph_.program(), *loop, [&](TermId start) { return LoopFrom(start); });
    return Finding{
        Verdict::kRefuted,
        loop->left.back().result == loop->start
            ? "these steps lead back to their start"
            : "these steps give back their start in a larger context, so they can repeat for ever",
        loop};
  }

 private:
  std::optional<Counterexample> FromSamples(int size, const Cap& samples) {
    const auto effort = [&] { return graph_.effort() + sampler_.effort(); };
    const uint64_t before = effort();
    for (int n = 0; !samples.ReachedBy(n) && !theory_.watchdog.stopped(); ++n) {
      if (caps::kLoopEffort.ReachedBy(effort() - before)) break;
      const std::vector<PeakCase>& cases = cases_[static_cast<size_t>(n) % cases_.size()];
      if (cases.empty()) continue;
      const std::optional<TermId> sample =
          sampler_.Sample(cases[static_cast<size_t>(n) / cases_.size() % cases.size()], size);
      if (!sample || !tried_.insert(*sample).second) continue;
      if (std::optional<Counterexample> loop = LoopFrom(*sample)) return loop;
      // What repeats may be only one molecule of what the sample turns into.
      for (const TermId molecule : std::exchange(molecules_seen_, {})) {
        const TermId alone = terms_.Make(kSolutionSymbol, {molecule});
        if (terms_.has_private_names(alone) || terms_.has_active_tags(alone) ||
            !tried_.insert(alone).second)
          continue;
        if (std::optional<Counterexample> loop = LoopFrom(alone)) return loop;
      }
    }
    return std::nullopt;
  }

  // Breadth first, comparing each result with all that came before it on its way.
  std::optional<Counterexample> LoopFrom(TermId start) {
    struct Visit {
      ConcreteStep step;
      size_t parent;
    };
    graph_.Restart();
    std::vector<Visit> visits = {{{.result = start}, 0}};
    absl::flat_hash_set<TermId> seen = {start};
    for (size_t at = 0; at < visits.size() && !caps::kLoopStates.ReachedBy(at); ++at) {
      const std::vector<ConcreteStep>* steps = graph_.Steps(visits[at].step.result, kStructural);
      if (steps == nullptr) continue;
      for (const ConcreteStep& step : *steps) {
        Path backwards = {step};
        for (size_t back = at;; back = visits[back].parent) {
          if (Repeats(visits[back].step.result, backwards)) {
            return Counterexample{visits[back].step.result, {backwards.rbegin(), backwards.rend()}};
          }
          if (back == 0) break;
          backwards.push_back(visits[back].step);
        }
        if (seen.insert(step.result).second) visits.push_back({step, at});
      }
    }
    molecules_seen_.clear();
    ForEachLiveSolution(SolutionOf(terms_, visits.back().step.result), [&](TermId solution) {
      for (size_t i = 0; i < terms_.arity(solution); ++i)
        molecules_seen_.push_back(terms_.child(solution, i));
    });
    return std::nullopt;
  }

  // The last step of the way comes first in `backwards`.
  bool Repeats(TermId start, const Path& backwards) const {
    const TermId end = backwards.front().result;
    if (end == start) return true;
    const bool portable = !terms_.has_private_names(start) && !terms_.has_active_tags(start) &&
                          absl::c_all_of(backwards, [&](const ConcreteStep& step) {
                            return theory_.traits[step.rule].context_free();
                          });
    bool embedded = false;
    if (!portable) return false;
    ForEachLiveSolution(SolutionOf(terms_, end), [&](TermId solution) {
      embedded |= std::ranges::includes(terms_.arguments(solution), terms_.arguments(start));
    });
    return embedded;
  }

  template <typename Visit>
  void ForEachLiveSolution(TermId term, const Visit& visit) const {
    if (terms_.head(term) == kSolutionSymbol) visit(term);
    const Symbol& symbol = terms_.symbol(term);
    for (size_t i = 0; i < terms_.arity(term); ++i) {
      const bool sealed =
          !symbol.unordered && (symbol.parameters[i].frozen || symbol.parameters[i].binds);
      if (symbol.is_term(i) && !sealed && terms_.has_solutions(terms_.argument(term, i))) {
        ForEachLiveSolution(terms_.child(term, i), visit);
      }
    }
  }

  std::optional<Counterexample> FromTInvariant() {
    const std::optional<TInvariant> invariant = FindTInvariant(theory_, remaining_);
    if (!invariant) return std::nullopt;
    graph_.Restart();
    Counterexample loop;
    TermId previous = kNoTerm;
    for (size_t i = 0; i < invariant->solutions.size(); ++i) {
      const PeakCase fixed{{invariant->solutions[i]},
                           Facts(theory_.terms, theory_.solver, invariant->solutions[i])};
      const std::optional<TermId> sample = sampler_.Sample(fixed, 0);
      if (!sample) return std::nullopt;
      const TermId solution = SolutionOf(terms_, *sample);
      if (i == 0) {
        loop.start = solution;
      } else {
        const std::vector<ConcreteStep>* steps = graph_.Steps(previous, kStructural);
        loop.left.push_back({.rule = invariant->rules[i - 1], .result = solution});
        if (steps == nullptr || !absl::c_linear_search(*steps, loop.left.back()))
          return std::nullopt;
      }
      previous = solution;
    }
    return Repeats(loop.start, {loop.left.rbegin(), loop.left.rend()}) ? std::optional(loop)
                                                                       : std::nullopt;
  }

  // A rule that, in every case, leads to itself again. Its integers need never repeat.
  std::optional<Finding> Recurrence(size_t slot) {
    const size_t rule = remaining_[slot];
    const std::vector<PeakCase>& cases = cases_[slot];
    const auto recurs = [&](const PeakCase& applied) {
      return joiner_.Recurs(applied, theory_.rules[rule]);
    };
    if (cases.empty() || !absl::c_all_of(cases, recurs)) return std::nullopt;
    const FailureSearch replay = [&](TermId start) { return Rounds(start, rule); };
    for (int attempt = 0; attempt < 20; ++attempt) {
      const std::optional<TermId> sample = sampler_.Sample(cases[0], attempt / 10);
      const std::optional<Counterexample> rounds = sample ? replay(*sample) : std::nullopt;
      if (!rounds) continue;
      return Finding{Verdict::kRefuted,
                     fmt::format("whenever `{}` has fired it can come to fire again, as here",
                                 theory_.cham.rules[rule].name),
                     Shrink(graph_.program(), *rounds, replay)};
    }
    return std::nullopt;
  }

  // A rule whose only condition is that two integers differ may recur on one side of that.
  std::optional<Finding> MissedBound(size_t slot) {
    SymbolicTerms& terms = theory_.terms;
    SymbolicRule rule = theory_.rules[remaining_[slot]];
    if (rule.guards.size() != 1 || !terms[rule.guards[0]].Is(Op::kNot) || !rule.absences.empty() ||
        !rule.guards_defined.empty() || !rule.results_defined.empty() || cases_[slot].size() != 1) {
      return std::nullopt;
    }
    const SymbolicNode& equal = terms[terms[rule.guards[0]].args[0]];
    if (!equal.Is(Op::kEqual) || terms[equal.args[0]].sort != kIntSort) return std::nullopt;
    for (const Op side : {Op::kLess, Op::kGreater}) {
      rule.guards[0] = terms.Operation(side, equal.args);
      PeakCase beyond = cases_[slot][0];
      beyond.facts.Assume(
          Instantiate(terms, rule.guards[0], GeneralRedex(theory_, rule.index).values));
      const std::optional<TermId> sample =
          joiner_.Recurs(beyond, rule) ? sampler_.Sample(beyond, 0) : std::nullopt;
      const std::optional<Counterexample> rounds =
          sample ? Rounds(*sample, rule.index) : std::nullopt;
      if (!rounds) continue;
      // Shrinking could take it to the other side, so it only has its definitions named.
      return Finding{Verdict::kRefuted,
                     fmt::format("once `{}` is past its bound it can always fire again, as here",
                                 rule.written->name),
                     Shrink(graph_.program(), *rounds, [](TermId) { return std::nullopt; })};
    }
    return std::nullopt;
  }

  std::optional<Counterexample> Rounds(TermId start, size_t rule) {
    graph_.Restart();
    Counterexample rounds{start};
    for (int round = 0; round < kRoundsShown; ++round) {
      const std::optional<Path> path =
          PathEndingWith(rounds.left.empty() ? start : rounds.left.back().result, rule);
      if (!path) return std::nullopt;
      absl::c_copy(*path, std::back_inserter(rounds.left));
    }
    return rounds;
  }

  // A shortest sequence that ends with `rule`.
  std::optional<Path> PathEndingWith(TermId start, size_t rule) {
    std::deque<Path> paths(1);
    for (size_t n = 0; !paths.empty() && !caps::kLoopStates.ReachedBy(n); ++n, paths.pop_front()) {
      const std::vector<ConcreteStep>* steps =
          graph_.Steps(paths.front().empty() ? start : paths.front().back().result, kStructural);
      if (steps == nullptr) continue;
      for (const ConcreteStep& step : *steps) {
        paths.emplace_back(paths.front()).push_back(step);
        if (step.rule == rule) return paths.back();
      }
    }
    return std::nullopt;
  }

  Theory& theory_;
  Joiner& joiner_;
  Sampler& sampler_;
  StepGraph& graph_;
  TermTable& terms_;
  const std::vector<size_t>& remaining_;
  std::vector<std::vector<PeakCase>> cases_;  // By suspect.
  absl::flat_hash_set<TermId> tried_;
  std::vector<TermId> molecules_seen_;
};

}  // namespace

std::optional<Finding> FindLoop(Theory& theory, Joiner& joiner, Sampler& sampler, StepGraph& graph,
                                const std::vector<size_t>& remaining) {
  assert(!remaining.empty());
  return LoopSearch(theory, joiner, sampler, graph, remaining).Find();
}

}  // namespace cham
