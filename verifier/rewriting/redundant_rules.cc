#include "verifier/rewriting/redundant_rules.h"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "verifier/caps.h"
#include "verifier/rewriting/rewriter.h"

namespace cham::trs {
namespace {

int64_t Growth(const TermBank& bank, const Rule& rule) {
  return int64_t{bank.size(rule.right)} - bank.size(rule.left);
}

// `left` must rewrite to `right`.
void AddRule(TermBank& bank, Term left, Term right, Rules& rules) {
  if (left == right || caps::kNewRuleSize.ExceededBy(bank.size(left) + bank.size(right))) return;
  if (!bank.effort().Spend(static_cast<int64_t>(rules.size() / 8))) return;
  const Rule added = Renumbered(bank, {left, right});
  const auto is_same = [&](const Rule& rule) {
    return rule.left == added.left && rule.right == added.right;
  };
  if (std::ranges::none_of(rules, is_same)) rules.push_back(added);
}

Term WithHeads(TermBank& bank, Term term, const std::map<Head, Head>& heads) {
  Arguments args = bank.args(term);
  for (Term& arg : args) arg = WithHeads(bank, arg, heads);
  const auto other = heads.find(bank.head(term));
  return bank.Make(other == heads.end() ? bank.head(term) : other->second, std::move(args));
}

}  // namespace

Rules WithoutJoinedRules(TermBank& bank, Rules rules) {
  std::multimap<int64_t, Rule> by_growth;  // Ties keep their order.
  for (const Rule& rule : rules) by_growth.emplace(Growth(bank, rule), rule);
  rules.clear();
  for (const auto& [growth, rule] : by_growth) rules.push_back(rule);
  for (size_t i = rules.size(); i-- > 0 && !bank.effort().spent();) {
    Rules others = rules;
    others.erase(others.begin() + static_cast<ptrdiff_t>(i));
    Rewriter rewriter(bank, others);
    const Reducts left = rewriter.ReductsOf(rules[i].left, caps::kRuleReducts);
    if (left.ContainsAny(rewriter.ReductsOf(rules[i].right, caps::kRuleReducts).members))
      rules = std::move(others);
  }
  return rules;
}

Rules WithRulesReversed(TermBank& bank, Rules rules) {
  Rewriter rewriter(bank, rules);
  for (Rule& rule : rules) {
    if (Growth(bank, rule) > 0 &&
        rewriter.ReductsOf(rule.right, caps::kRuleReducts).Contains(rule.left))
      rule = Renumbered(bank, {rule.right, rule.left});
  }
  return rules;
}

Rules WithShortcuts(TermBank& bank, Rules rules, const CriticalPairs& pairs) {
  Rewriter rewriter(bank, rules);
  for (const CriticalPair& pair : pairs) {
    const Reducts left = rewriter.ReductsOf(pair.inner, caps::kRuleReducts);
    const Reducts right = rewriter.ReductsOf(pair.outer, caps::kRuleReducts);
    const auto end = std::ranges::find_if(right.members, [&](Term t) { return left.Contains(t); });
    if (end == right.members.end()) continue;
    if (left.PathTo(*end).size() > 1) AddRule(bank, pair.inner, *end, rules);
    if (right.PathTo(*end).size() > 1) AddRule(bank, pair.outer, *end, rules);
  }
  return rules;
}

Rules WithSecondSteps(TermBank& bank, Rules rules) {
  Rewriter rewriter(bank, rules);
  for (const Rule& rule : Rules(rules)) {
    for (const Step& step : rewriter.StepsFrom(rule.right))
      AddRule(bank, rule.left, step.result, rules);
  }
  return rules;
}

Rules WithLaws(TermBank& bank, const Rules& rules) {
  Rewriter rewriter(bank, rules);
  const auto leads = [&](Term from, Term to) {
    return rewriter.ReductsOf(from, caps::kRuleReducts).Contains(to);
  };
  const Term x = bank.Variable(0);
  const Term y = bank.Variable(1);
  const Term z = bank.Variable(2);
  std::set<Head> roots;
  for (const Rule& rule : rules) roots.insert(bank.head(rule.left));
  std::map<Head, Head> lawful;
  for (const Head f : roots) {
    if (bank[f].arity != 2 || bank[f].laws != Laws::kFree) continue;
    if (!leads(bank.Make(f, {x, y}), bank.Make(f, {y, x}))) continue;
    // With commutativity, each way of associating gives the other.
    const bool associates =
        leads(bank.Make(f, {bank.Make(f, {x, y}), z}), bank.Make(f, {x, bank.Make(f, {y, z})}));
    lawful[f] = bank.Declare({bank[f].name, 2, associates ? Laws::kAc : Laws::kCommutative});
  }
  Rules rest;
  for (const Rule& rule : rules) {
    const Rule image = {WithHeads(bank, rule.left, lawful), WithHeads(bank, rule.right, lawful)};
    if (image.left != image.right) rest.push_back(image);
  }
  return rest;
}

}  // namespace cham::trs
