#include "verifier/rewriting/rewriter.h"

#include <algorithm>
#include <utility>

#include "verifier/caps.h"
#include "verifier/rewriting/ac_matching.h"

namespace cham::trs {

bool Reducts::ContainsAny(const Terms& terms) const {
  return std::ranges::any_of(terms, [&](Term term) { return Contains(term); });
}

Steps Reducts::PathTo(Term member) const {
  Steps path;
  for (; member != members.front(); member = sources.at(member).result)
    path.push_back({sources.at(member).origin, member});
  std::ranges::reverse(path);
  return path;
}

Rewriter::Rewriter(TermBank& bank, const Rules& rules) : bank_(bank) {
  bank.effort().Spend(static_cast<int64_t>(rules.size()));
  for (const Rule& rule : WithExtensions(bank, rules))
    by_root_[bank.head(rule.left)].push_back(rule);
}

const Rules& Rewriter::RulesFor(Term term) const {
  const auto found = by_root_.find(bank_.head(term));
  return found == by_root_.end() ? no_rules_ : found->second;
}

const Steps& Rewriter::StepsFrom(Term term) {
  if (!bank_.effort().Spend(2)) return no_steps_;
  if (const auto known = steps_.find(term); known != steps_.end()) return known->second;
  Steps steps;
  for (const Rule& rule : RulesFor(term)) {
    AnyMatch(bank_, rule.left, term, [&](const Bindings& bindings) {
      steps.push_back({rule.origin, bank_.Substitute(rule.right, bindings)});
      return false;
    });
  }
  for (size_t i = 0; i < bank_.args(term).size(); ++i) {
    for (const Step& inner : StepsFrom(bank_.args(term)[i]))
      steps.push_back({inner.origin, bank_.WithArgument(term, i, inner.result)});
  }
  if (bank_.effort().spent()) return no_steps_;
  std::ranges::sort(steps);
  steps.erase(std::ranges::unique(steps).begin(), steps.end());
  return steps_[term] = std::move(steps);
}

Reducts Rewriter::ReductsOf(Term term, const Cap& limit) {
  Reducts reducts{.members = {term}, .sources = {{term, {}}}};
  for (size_t i = 0; i < reducts.members.size(); ++i) {
    const Term member = reducts.members[i];
    if (limit.ReachedBy(reducts.members.size()) ||
        caps::kGrowth.ExceededBy(int64_t{bank_.size(member)} - bank_.size(term))) {
      reducts.complete = false;
      continue;
    }
    for (const Step& step : StepsFrom(member)) {
      bank_.effort().Spend();
      if (reducts.sources.try_emplace(step.result, Step{step.origin, member}).second)
        reducts.members.push_back(step.result);
    }
  }
  return reducts;
}

Term Rewriter::NormalForm(Term term) {
  if (const auto known = normal_forms_.find(term); known != normal_forms_.end())
    return known->second;
  if (caps::kNormalDepth.ExceededBy(++depth_)) bank_.effort().GiveUp();
  Term current = term;
  for (bool rewritten = true; rewritten && bank_.effort().Spend();) {
    if (caps::kNormalSize.ExceededBy(bank_.size(current))) bank_.effort().GiveUp();
    Arguments args = bank_.args(current);
    for (Term& arg : args) arg = NormalForm(arg);
    current = bank_.Make(bank_.head(current), std::move(args));
    rewritten = std::ranges::any_of(RulesFor(current), [&](const Rule& rule) {
      return AnyMatch(bank_, rule.left, current, [&](const Bindings& bindings) {
        current = bank_.Substitute(rule.right, bindings);
        return true;
      });
    });
  }
  --depth_;
  if (!bank_.effort().spent()) normal_forms_[term] = current;
  return current;
}

std::vector<Arguments> Rewriter::Combinations(std::span<const Term> terms, bool nested) {
  std::vector<Arguments> combinations(1);
  for (const Term term : terms) {
    std::vector<Arguments> longer;
    for (const Term result : term == kUnbound ? Terms{term} : Multisteps(term, nested)) {
      for (const Arguments& combination : combinations) {
        if (!caps::kMultisteps.ReachedBy(longer.size()))
          longer.emplace_back(combination).push_back(result);
      }
    }
    combinations = std::move(longer);
  }
  return combinations;
}

Terms Rewriter::Multisteps(Term term, bool nested) {
  if (StepsFrom(term).empty()) return {term};
  Terms results;
  for (Arguments& args : Combinations(bank_.args(term), nested))
    results.push_back(bank_.Make(bank_.head(term), std::move(args)));
  for (const Rule& rule : RulesFor(term)) {
    AnyMatch(bank_, rule.left, term, [&](const Bindings& bindings) {
      results.push_back(bank_.Substitute(rule.right, bindings));
      if (!nested) return true;
      for (const Arguments& values : Combinations(bindings, nested))
        results.push_back(bank_.Substitute(rule.right, {values.begin(), values.end()}));
      return true;
    });
  }
  std::ranges::sort(results);
  results.erase(std::ranges::unique(results).begin(), results.end());
  return results;
}

bool Rewriter::Replays(Term start, const Steps& steps) {
  return std::ranges::all_of(steps, [&](const Step& step) {
    return std::ranges::binary_search(StepsFrom(std::exchange(start, step.result)), step);
  });
}

}  // namespace cham::trs
