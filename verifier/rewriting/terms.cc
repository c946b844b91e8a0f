#include "verifier/rewriting/terms.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "absl/container/flat_hash_set.h"

namespace cham::trs {
namespace {

constexpr uint32_t kSaturatedSize = 1 << 30;

}  // namespace

Head TermBank::Declare(Operator declared) {
  operators_.push_back(std::move(declared));
  return static_cast<Head>(operators_.size() - 1);
}

Term TermBank::Make(Head head, Arguments args) {
  Node node{.head = head, .laws = head < 0 ? Laws::kFree : (*this)[head].laws};
  if (node.laws == Laws::kAc) {
    assert(!args.empty());
    if (args.size() == 1) return args[0];
    for (const Term arg : args) {
      if (this->head(arg) == head) {
        node.args.insert(node.args.end(), this->args(arg).begin(), this->args(arg).end());
      } else {
        node.args.push_back(arg);
      }
    }
    node.size = static_cast<uint32_t>(node.args.size() - 1);
  } else {
    node.args = std::move(args);
  }
  if (node.laws != Laws::kFree) std::ranges::sort(node.args);
  effort_.Spend(2 + static_cast<int64_t>(node.args.size()));
  if (const std::optional<Term> known = nodes_.Find(node)) return *known;

  if (head < 0) node.variable_limit = static_cast<uint32_t>(~head) + 1;
  for (const Term arg : node.args) {
    node.size = std::min(node.size + size(arg), kSaturatedSize);
    node.variable_limit = std::max(node.variable_limit, variable_limit(arg));
  }
  return nodes_.Add(std::move(node));
}

Term TermBank::WithArgument(Term term, size_t index, Term argument) {
  Arguments changed = args(term);
  changed[index] = argument;
  return Make(head(term), std::move(changed));
}

Term TermBank::Substitute(Term term, const Bindings& bindings) {
  if (variable_limit(term) == 0 || effort_.spent()) return term;
  if (is_variable(term)) {
    const bool bound = index(term) < bindings.size() && bindings[index(term)] != kUnbound;
    return bound ? bindings[index(term)] : term;
  }
  Arguments changed = args(term);
  for (Term& arg : changed) arg = Substitute(arg, bindings);
  return Make(head(term), std::move(changed));
}

Term TermBank::Shift(Term term, size_t offset) {
  Bindings shifted;
  for (size_t i = 0; i < variable_limit(term); ++i) shifted.push_back(Variable(i + offset));
  return Substitute(term, shifted);
}

Terms TermBank::Subterms(Term term) const {
  Terms found = {term};
  absl::flat_hash_set<Term> seen;
  for (size_t i = 0; i < found.size(); ++i) {
    for (const Term arg : args(found[i])) {
      if (seen.insert(arg).second) found.push_back(arg);
    }
  }
  return found;
}

bool TermBank::Contains(Term term, Term part) const {
  return term == part || (size(term) > size(part) && std::ranges::any_of(args(term), [&](Term arg) {
                            return Contains(arg, part);
                          }));
}

std::vector<int> TermBank::Occurrences(Term term, size_t limit) const {
  std::vector<int> counts(limit);
  for (Terms open = {term}; !open.empty();) {
    const Term part = open.back();
    open.pop_back();
    if (is_variable(part) && index(part) < limit) ++counts[index(part)];
    open.insert(open.end(), args(part).begin(), args(part).end());
  }
  return counts;
}

std::string TermBank::Print(Term term) const {
  if (is_variable(term)) return "x" + std::to_string(index(term) + 1);
  std::string text = (*this)[head(term)].name;
  for (size_t i = 0; i < args(term).size(); ++i)
    text += (i == 0 ? "(" : ", ") + Print(args(term)[i]);
  return args(term).empty() ? text : text + ")";
}

size_t VariableLimit(const TermBank& bank, const Rule& rule) {
  return std::max(bank.variable_limit(rule.left), bank.variable_limit(rule.right));
}

bool IsLinear(const TermBank& bank, Term term) {
  return std::ranges::all_of(bank.Occurrences(term, bank.variable_limit(term)),
                             [](int count) { return count <= 1; });
}

bool MeetsVariableConditions(const TermBank& bank, const Rule& rule) {
  return !bank.is_variable(rule.left) &&
         std::ranges::all_of(bank.Subterms(rule.right), [&](Term part) {
           return !bank.is_variable(part) || bank.Contains(rule.left, part);
         });
}

bool HasLaws(const TermBank& bank, const Rules& rules) {
  const auto has_laws = [&](Term side) {
    return std::ranges::any_of(bank.Subterms(side),
                               [&](Term part) { return bank.laws(part) != Laws::kFree; });
  };
  return std::ranges::any_of(
      rules, [&](const Rule& rule) { return has_laws(rule.left) || has_laws(rule.right); });
}

Rules WithExtensions(TermBank& bank, const Rules& rules) {
  Rules extended = rules;
  for (const Rule& rule : rules) {
    if (bank.laws(rule.left) != Laws::kAc) continue;
    const Head root = bank.head(rule.left);
    const Term rest = bank.Variable(VariableLimit(bank, rule));
    extended.push_back(
        {bank.Make(root, {rule.left, rest}), bank.Make(root, {rule.right, rest}), rule.origin});
  }
  return extended;
}

Rule Renumbered(TermBank& bank, const Rule& rule) {
  Bindings numbers(VariableLimit(bank, rule), kUnbound);
  size_t next = 0;
  for (const Term side : {rule.left, rule.right}) {
    for (const Term part : bank.Subterms(side)) {
      if (bank.is_variable(part) && numbers[bank.index(part)] == kUnbound)
        numbers[bank.index(part)] = bank.Variable(next++);
    }
  }
  return {bank.Substitute(rule.left, numbers), bank.Substitute(rule.right, numbers), rule.origin};
}

std::string Print(const TermBank& bank, const Rule& rule) {
  return bank.Print(rule.left) + " → " + bank.Print(rule.right);
}

}  // namespace cham::trs
