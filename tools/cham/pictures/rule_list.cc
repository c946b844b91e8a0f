#include "tools/cham/pictures/rule_list.h"

#include <nlohmann/json.hpp>

#include "absl/container/flat_hash_map.h"
#include "runtime/rules/term_rules.h"
#include "tools/cham/pictures/shorten.h"

namespace cham {
namespace {

std::string SideOfTermRule(const Signature& signature, const Rule& rule, const Expr& side) {
  if (side.op == Op::kVariable) return rule.variables[side.variable()].name;
  std::string text = signature.symbol(side.symbol()).name;
  for (const Expr& arg : side.args)
    text += (&arg == side.args.data() ? "(" : ", ") + SideOfTermRule(signature, rule, arg);
  return side.args.empty() ? text : text + ")";
}

std::string WrittenText(const Cham& cham, const Rule& rule) {
  if (!RewritesTerms(cham)) return rule.text;
  return SideOfTermRule(*cham.signature, rule, rule.left) + " -> " +
         SideOfTermRule(*cham.signature, rule, rule.right);
}

}  // namespace

RuleList::RuleList(const Cham& cham) {
  absl::flat_hash_map<Position, size_t> by_position;
  for (const Rule& rule : cham.rules) {
    const auto [entry, is_new] = by_position.try_emplace(rule.position, listed_.size());
    index_of_.push_back(entry->second);
    if (!is_new) continue;
    listed_.push_back({rule.kind, Shorten(rule.name, kLongestShownLabel),
                       Shorten(WrittenText(cham, rule), kLongestShownTerm)});
  }
}

nlohmann::ordered_json RuleList::AsJson() const {
  auto list = nlohmann::ordered_json::array();
  for (const ListedRule& rule : listed_)
    list.push_back({{"kind", Keyword(rule.kind)}, {"name", rule.name}, {"text", rule.text}});
  return list;
}

}  // namespace cham
