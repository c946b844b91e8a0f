#include "verifier/symbolic/symbolic_terms.h"

#include <algorithm>

#include "absl/algorithm/container.h"
#include "runtime/base/hash.h"
#include "runtime/rules/arithmetic.h"

namespace cham {
namespace {

std::optional<bool> Compare(Op op, int64_t a, int64_t b) {
  if (op == Op::kLess) return a < b;
  if (op == Op::kLessOrEqual) return a <= b;
  if (op == Op::kGreater) return a > b;
  if (op == Op::kGreaterOrEqual) return a >= b;
  return std::nullopt;
}

}  // namespace

SymbolicTerms::SymbolicTerms(const Signature& signature)
    : signature_(signature),

      false_(Literal(kBoolSort, 0)),
      true_(Literal(kBoolSort, 1)) {}

Term SymbolicTerms::Make(SymbolicNode node) {
  if (node.form == Form::kSolution) Flatten(node);
  if (node.form == Form::kConstructor && signature_.symbol(node.symbol()).unordered) {
    Flatten(node);
    const std::optional<SymbolId> unit = signature_.symbol(node.symbol()).unit;
    if (node.args.empty() && unit) return Leaf(Form::kConstructor, node.sort, *unit);
    if (node.args.size() == 1 && nodes_[node.args[0]].form != Form::kEach) return node.args[0];
  }
  if (node.form == Form::kPack && nodes_[node.args[0]].form == Form::kSolution) {
    Terms members = nodes_[node.args[0]].args;
    for (Term& member : members) {
      node.args[0] = member;
      if (IsMultiset(nodes_[member].sort)) member = Make(node);
    }
    return Solution(std::move(members));
  }
  if (node.form == Form::kEach && Members(node.args[0]).size() == 1)
    node.args[0] = Members(node.args[0])[0];
  if (node.form == Form::kIf && nodes_[node.args[0]].form == Form::kLiteral) {
    return node.args[node.args[0] == true_ ? 1 : 2];
  }
  if (node.form == Form::kOperation) {
    if (const std::optional<Term> folded = Fold(node)) return *folded;
    if (node.op == Op::kEqual) absl::c_sort(node.args);
  }
  return Intern(std::move(node));
}

void SymbolicTerms::Flatten(SymbolicNode& node) const {
  const std::optional<SymbolId> unit =
      node.form == Form::kConstructor ? signature_.symbol(node.symbol()).unit : std::nullopt;
  Terms flat;
  for (const Term arg : node.args) {
    const SymbolicNode& member = nodes_[arg];
    if (member.form == node.form && member.value == node.value) {
      flat.insert(flat.end(), member.args.begin(), member.args.end());
    } else if (member.form != Form::kConstructor || member.symbol() != unit) {
      flat.push_back(arg);
    }
  }
  std::ranges::sort(flat, {}, [&](Term term) { return std::pair(nodes_[term].shape, term); });
  node.args = std::move(flat);
}

std::optional<Term> SymbolicTerms::Fold(const SymbolicNode& node) {
  const Term a = node.args.front();
  const Term b = node.args.back();
  if (nodes_[b].form == Form::kEach) return std::nullopt;
  switch (node.op) {
    case Op::kNot:
      if (nodes_[a].Is(Op::kNot)) return nodes_[a].args[0];
      return nodes_[a].form == Form::kLiteral ? std::optional(Truth(a == false_)) : std::nullopt;
    case Op::kAnd:
    case Op::kOr: {
      const Term neutral = Truth(node.op == Op::kAnd);
      if (nodes_[a].form == Form::kLiteral) return a == neutral ? b : a;
      if (nodes_[b].form == Form::kLiteral) return b == neutral ? a : b;
      return std::nullopt;
    }
    case Op::kEqual:
      return FoldEquality(a, b);
    case Op::kNotEqual:
      return Not(Equal(a, b));
    case Op::kNegate:
      return Operation(Op::kSubtract, {Int(0), a});
    case Op::kAdd:
      if (a == Int(0)) return b;
      [[fallthrough]];
    case Op::kSubtract:
      if (b == Int(0)) return a;
      break;
    default:
      break;
  }
  if (nodes_[a].form != Form::kLiteral || nodes_[b].form != Form::kLiteral) return std::nullopt;
  if (const std::optional<bool> order = Compare(node.op, nodes_[a].value, nodes_[b].value))
    return Truth(*order);
  int64_t result = 0;
  const bool calculates = node.op >= Op::kAdd && node.op <= Op::kRemainder;
  if (calculates && Calculate(node.op, nodes_[a].value, nodes_[b].value, result))
    return Int(result);
  return std::nullopt;
}

std::optional<Term> SymbolicTerms::FoldEquality(Term a, Term b) {
  CountWork();
  const SymbolicNode& left = nodes_[a];
  const SymbolicNode& right = nodes_[b];
  if (a == b) return true_;
  if (left.form == Form::kLiteral && right.form == Form::kLiteral) return false_;
  if (!IsRigid(a) || !IsRigid(b)) return std::nullopt;
  if (left.value != right.value) return false_;
  // Binders are equal up to the names that they bind, and not argument by argument.
  if (signature_.symbol(left.symbol()).binder) return std::nullopt;
  Terms parts;
  for (size_t i = 0; i < left.args.size(); ++i) parts.push_back(Equal(left.args[i], right.args[i]));
  return All(parts);
}

Term SymbolicTerms::Intern(SymbolicNode node) {
  if (const std::optional<Term> known = nodes_.Find(node)) return *known;
  const bool is_tag =
      node.form == Form::kLiteral && node.sort == kTagSort && node.value != kInactiveTag;
  const bool anonymous = is_tag || node.form == Form::kNewName;
  const bool unordered =
      node.form == Form::kSolution ||
      (node.form == Form::kConstructor && signature_.symbol(node.symbol()).unordered);
  const uint64_t head =
      Mix(Mix(static_cast<uint64_t>(node.form) << 8 | static_cast<uint64_t>(node.op), node.sort),
          anonymous ? ~uint64_t{0} : static_cast<uint64_t>(node.value));
  node.shape = node.outline = head;
  node.forms = 1U << static_cast<int>(node.form);
  node.has_tags = is_tag;
  for (size_t i = 0; i < node.args.size(); ++i) {
    const SymbolicNode& arg = nodes_[node.args[i]];
    node.shape += Mix(head + (unordered ? 0 : i), arg.shape);
    node.outline += Mix(head + (unordered ? 0 : i), arg.outline);
    node.forms |= arg.forms;
    node.has_tags |= arg.has_tags;
  }
  if (node.sort == kIntSort || node.sort == kBoolSort) node.outline = 0;
  return nodes_.Add(std::move(node));
}

Term SymbolicTerms::WithArgs(Term term, Terms args) {
  const SymbolicNode& node = nodes_[term];
  if (args == node.args) return term;
  return Make({.form = node.form,
               .op = node.op,
               .sort = node.sort,
               .value = node.value,
               .args = std::move(args)});
}

Term SymbolicTerms::Leaf(Form form, SortId sort, int64_t value, const std::string& spelling) {
  SymbolicNode node{.form = form, .sort = sort, .value = value};
  if (!spelling.empty()) {
    const auto [entry, added] = spelling_ids_.try_emplace(spelling, spellings_.size());
    if (added) spellings_.push_back(spelling);
    node.spelling = entry->second;
  }
  return Intern(std::move(node));
}

Term SymbolicTerms::Operation(Op op, Terms args) {
  const SortId sort = op >= Op::kNegate && op <= Op::kRemainder ? kIntSort : kBoolSort;
  return Make({.form = Form::kOperation, .op = op, .sort = sort, .args = std::move(args)});
}

Term SymbolicTerms::All(const Terms& conditions) {
  return absl::c_accumulate(conditions, true_,
                            [&](Term a, Term b) { return Operation(Op::kAnd, {a, b}); });
}

Term SymbolicTerms::Any(const Terms& conditions) {
  return absl::c_accumulate(conditions, false_,
                            [&](Term a, Term b) { return Operation(Op::kOr, {a, b}); });
}

Term SymbolicTerms::If(Term condition, Term then, Term otherwise) {
  if (then == otherwise) return then;
  return Make({.form = Form::kIf, .sort = nodes_[then].sort, .args = {condition, then, otherwise}});
}

Term SymbolicTerms::Solution(Terms members, SortId sort) {
  return Make({.form = Form::kSolution, .sort = sort, .args = std::move(members)});
}

Terms SymbolicTerms::Members(Term solution) const {
  return nodes_[solution].form == Form::kSolution ? nodes_[solution].args : Terms{solution};
}

bool SymbolicTerms::IsRigid(Term term) const {
  if (nodes_[term].form != Form::kConstructor) return false;
  const Symbol& symbol = signature_.symbol(nodes_[term].symbol());
  return !symbol.unordered && !symbol.inverts;
}

Term SymbolicTerms::Substitute(Term term, const Substitution& substitution) {
  Substitution done;
  return Substitute(term, substitution, done);
}

Term SymbolicTerms::Substitute(Term term, const Substitution& substitution, Substitution& done) {
  if (!nodes_[term].Has(Form::kVariable)) return term;
  if (nodes_[term].form == Form::kVariable) {
    const auto found = substitution.find(term);
    return found == substitution.end() ? term : Substitute(found->second, substitution, done);
  }
  if (const auto known = done.find(term); known != done.end()) return known->second;
  CountWork();
  Terms args = nodes_[term].args;
  for (Term& arg : args) arg = Substitute(arg, substitution, done);
  return done[term] = WithArgs(term, std::move(args));
}

bool SymbolicTerms::Contains(Term term, Term part) const {
  CountWork();
  return term == part ||
         (nodes_[term].Has(nodes_[part].form) &&
          absl::c_any_of(nodes_[term].args, [&](Term arg) { return Contains(arg, part); }));
}

Terms SymbolicTerms::Collect(Term term, Form form) const {
  Terms found;
  Walk(term, [&](Term part) {
    if (nodes_[part].form == form && !absl::c_linear_search(found, part)) found.push_back(part);
    return nodes_[part].Has(form);
  });
  return found;
}

Term SymbolicTerms::At(Term root, std::span<const uint32_t> path) const {
  for (const uint32_t index : path) root = nodes_[root].args[index];
  return root;
}

Term SymbolicTerms::ReplaceAt(Term root, std::span<const uint32_t> path, Term replacement) {
  if (path.empty()) return replacement;
  Terms args = nodes_[root].args;
  args[path[0]] = ReplaceAt(args[path[0]], path.subspan(1), replacement);
  return WithArgs(root, std::move(args));
}

std::vector<TermPath> SymbolicTerms::LivePositions(Term root) const {
  std::vector<TermPath> positions;
  TermPath path;
  AddLivePositions(root, path, positions);
  return positions;
}

void SymbolicTerms::AddLivePositions(Term term, TermPath& path,
                                     std::vector<TermPath>& positions) const {
  const SymbolicNode& node = nodes_[term];
  if (!signature_.sort(node.sort).holds_solutions) return;
  CountWork();
  if (node.form == Form::kSolution ||
      (node.form == Form::kVariable && node.sort != kSolutionSort)) {
    positions.push_back(path);
  }
  if (node.form != Form::kSolution && node.form != Form::kConstructor &&
      node.form != Form::kContext)
    return;
  for (uint32_t i = 0; i < node.args.size(); ++i) {
    if (node.form == Form::kConstructor && signature_.symbol(node.symbol()).parameters[i].frozen)
      continue;
    path.push_back(i);
    AddLivePositions(node.args[i], path, positions);
    path.pop_back();
  }
}

}  // namespace cham
