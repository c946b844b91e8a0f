#include "verifier/rewriting/closed_pairs.h"

#include <fmt/format.h>

#include <algorithm>
#include <cassert>
#include <map>
#include <set>

#include "verifier/caps.h"
#include "verifier/rewriting/annealing.h"
#include "verifier/rewriting/rewriter.h"

namespace cham::trs {
namespace {

constexpr uint8_t kLabels = 6;

// Huet's and van Oostrom's criteria for left-linear rules, with Toyama's allowance at the root.
bool ClosesInOneMultistep(Rewriter& rewriter, const CriticalPair& pair, bool nested) {
  const Terms ends = rewriter.Multisteps(pair.inner, nested);
  return rewriter.ReductsOf(pair.outer, pair.at_root ? caps::kJoinReducts : Cap(1))
      .ContainsAny(ends);
}

// Huet's criterion for linear rules.
bool ClosesStrongly(Rewriter& rewriter, const CriticalPair& pair) {
  const auto closes = [&](Term near, Term far) {
    Terms ends = {near};
    for (const Step& step : rewriter.StepsFrom(near)) ends.push_back(step.result);
    return rewriter.ReductsOf(far, caps::kJoinReducts).ContainsAny(ends);
  };
  return closes(pair.inner, pair.outer) && closes(pair.outer, pair.inner);
}

// Whether the steps that follow one of the rule `own` are: some below `own`, at most one as high as
// `other`, and then some below either.
bool IsDecreasing(const Setting& labels, const Steps& steps, size_t own, size_t other) {
  const auto label = [&](size_t rule) { return labels[rule][0]; };
  auto step = steps.begin();
  while (step != steps.end() && label(step->origin) < label(own)) ++step;
  if (step != steps.end() && label(step->origin) == label(other)) ++step;
  return std::all_of(step, steps.end(), [&](const Step& later) {
    return label(later.origin) < std::max(label(own), label(other));
  });
}

// Some of the ways to join the pair: from its inner end on the left.
std::vector<Fork> Valleys(Rewriter& rewriter, const CriticalPair& pair) {
  const Reducts left = rewriter.ReductsOf(pair.inner, caps::kJoinReducts);
  const Reducts right = rewriter.ReductsOf(pair.outer, caps::kJoinReducts);
  std::multimap<size_t, Fork> by_length;  // Ties keep their order.
  for (const Term end : left.members) {
    if (!right.Contains(end)) continue;
    Fork valley{end, left.PathTo(end), right.PathTo(end)};
    const size_t length = valley.left.size() + valley.right.size();
    by_length.emplace(length, std::move(valley));
  }
  std::vector<Fork> valleys;
  for (auto& [length, valley] : by_length) {
    if (!caps::kValleys.ReachedBy(valleys.size())) valleys.push_back(std::move(valley));
  }
  return valleys;
}

// Van Oostrom's rule labelling, for linear rules whose origins are their indices.
std::optional<Setting> DecreasingLabels(Rewriter& rewriter, size_t rules,
                                        const CriticalPairs& pairs) {
  std::vector<std::vector<Fork>> valleys;
  std::vector<Constraint> constraints;
  for (const CriticalPair& pair : pairs) {
    if (valleys.emplace_back(Valleys(rewriter, pair)).empty()) return std::nullopt;
    std::set<size_t> used = {pair.inner_origin, pair.outer_origin};
    for (const Fork& valley : valleys.back()) {
      for (const Step& step : valley.left) used.insert(step.origin);
      for (const Step& step : valley.right) used.insert(step.origin);
    }
    constraints.push_back({{used.begin(), used.end()}});
  }
  Meter& effort = rewriter.bank().effort();
  const auto judge = [&](const Setting& labels, size_t i) {
    const CriticalPair& pair = pairs[i];
    const bool decreases = std::ranges::any_of(valleys[i], [&](const Fork& valley) {
      return effort.Spend() &&
             IsDecreasing(labels, valley.left, pair.inner_origin, pair.outer_origin) &&
             IsDecreasing(labels, valley.right, pair.outer_origin, pair.inner_origin);
    });
    return decreases ? Decrease::kStrict : Decrease::kNone;
  };
  return effort.RunWithBudget(caps::kLabelSteps, [&] {
    return Anneal(Setting(rules, {kLabels}), constraints, judge, effort, 0);
  });
}

}  // namespace

std::optional<Argument> ProveByClosedPairs(TermBank& bank, const Rules& rules,
                                           const CriticalPairs& pairs) {
  assert(!HasLaws(bank, rules));
  const auto are_linear = [&](Term Rule::* side) {
    return std::ranges::all_of(rules, [&](const Rule& rule) { return IsLinear(bank, rule.*side); });
  };
  if (!are_linear(&Rule::left)) return std::nullopt;
  if (pairs.empty()) return Argument{{"weak orthogonality"}};
  Rewriter rewriter(bank, rules);
  for (const bool nested : {false, true}) {
    const auto closes = [&](auto& pair) { return ClosesInOneMultistep(rewriter, pair, nested); };
    if (std::ranges::all_of(pairs, closes))
      return Argument{{nested ? "development-closed pairs" : "parallel-closed pairs"}};
  }
  if (!are_linear(&Rule::right)) return std::nullopt;
  if (std::ranges::all_of(pairs, [&](auto& pair) { return ClosesStrongly(rewriter, pair); }))
    return Argument{{"strongly closed pairs"}};

  const std::optional<Setting> labels = DecreasingLabels(rewriter, rules.size(), pairs);
  if (!labels) return std::nullopt;
  Argument argument{{"decreasing diagrams with rule labels"}};
  for (size_t i = 0; i < rules.size(); ++i)
    argument.details.push_back(fmt::format("label {}: {}", (*labels)[i][0], Print(bank, rules[i])));
  return argument;
}

}  // namespace cham::trs
