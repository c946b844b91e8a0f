#include "verifier/checker/schematic_terms.h"

#include <fmt/format.h>

#include <algorithm>

#include "absl/algorithm/container.h"
#include "runtime/syntax/cham/primitives.h"
#include "verifier/caps.h"
#include "verifier/checker/json_cursor.h"

namespace cham::checker {
namespace {

void AddParts(Term term, Shape shape, Terms& parts) {
  if (!term->Has(shape)) return;
  if (term->Is(shape) && !absl::c_linear_search(parts, term)) parts.push_back(term);
  for (const Term arg : term->args) AddParts(arg, shape, parts);
}

// Gives each local of `element` what stands in its place in `member`, or null if that is hidden.
void BindLocals(Term element, Term member, Bindings& values) {
  if (element->Is(Shape::kSolution) && element->args.size() == 1) element = element->args[0];
  if (element->Is(Shape::kLocal)) values.try_emplace(element, member);
  if (!element->Is(Shape::kConstructor)) return;
  const bool same = member != nullptr && member->Is(Shape::kConstructor) &&
                    member->value == element->value && member->args.size() == element->args.size();
  for (size_t i = 0; i < element->args.size(); ++i)
    BindLocals(element->args[i], same ? member->args[i] : nullptr, values);
}

}  // namespace

Terms PartsOf(Term term, Shape shape) {
  Terms parts;
  AddParts(term, shape, parts);
  return parts;
}

int Occurrences(Term term, Term part) {
  int count = term == part ? 1 : 0;
  for (const Term arg : term->args) count += arg->Has(part->shape) ? Occurrences(arg, part) : 0;
  return count;
}

std::string KeyOf(Op op) {
  const auto found = std::ranges::find(Primitives(), op, &Primitive::op);
  if (found != Primitives().end()) return std::string(found->key);
  // Rules have no key for substitution or its test, and version 1 spells both so.
  return op == Op::kSubstitute || op == Op::kFits ? "fits" : "unknown";
}

Term Algebra::Make(Node node) {
  if (!watchdog.TickOrStop()) throw Unfinished("a limit was reached");
  const bool is_product = node.Is(Shape::kConstructor) && SymbolOf(&node).unordered;
  if (node.Is(Shape::kSolution) || is_product) {
    for (const Term arg : std::exchange(node.args, {})) {
      if (arg->shape == node.shape && arg->value == node.value) {
        absl::c_copy(arg->args, std::back_inserter(node.args));
      } else if (!is_product || !arg->Is(Shape::kConstructor) ||
                 arg->value != SymbolOf(&node).unit) {
        node.args.push_back(arg);
      }
    }
    std::ranges::sort(node.args, {}, [](Term arg) { return std::tie(arg->text, arg->serial); });
  }
  if (node.Is(Op::kEqual)) {
    std::ranges::sort(node.args, {}, [](Term arg) { return std::tie(arg->text, arg->serial); });
  }
  if (const Term simpler = Simplified(node)) return simpler;
  Term& known = known_[{node.shape, node.sort, node.value, node.args, node.op, node.text}];
  if (known != nullptr) return known;
  if (node.text.empty()) node.text = TextOf(node);
  for (const Term arg : node.args) node.size += arg->size;
  if (caps::kCheckSize.ExceededBy(std::max(node.size, node.text.size())))
    throw Uncovered("a term grows too large");
  node.serial = nodes_.size();
  node.shapes = 1U << static_cast<int>(node.shape);
  for (const Term arg : node.args) node.shapes |= arg->shapes;
  return known = &nodes_.emplace_back(std::move(node));
}

// Null if the node is as simple as it gets.
Term Algebra::Simplified(const Node& node) {
  if (node.Is(Shape::kConstructor) && SymbolOf(&node).unordered) {
    const std::optional<SymbolId> unit = SymbolOf(&node).unit;
    if (node.args.empty() && unit) return Leaf(Shape::kConstructor, node.sort, *unit);
    return node.args.size() == 1 && !node.args[0]->Is(Shape::kEach) ? node.args[0] : nullptr;
  }
  if (node.args.empty()) return nullptr;
  const Term a = node.args.front();
  const Term b = node.args.back();
  if (node.Is(Shape::kEach) && a->Is(Shape::kSolution) && node.op != Op::kCombine)
    return Spread(node);
  if (node.Is(Shape::kPack) && a->Is(Shape::kSolution)) {
    Terms members = a->args;
    for (Term& member : members) {
      if (member->Is(Shape::kVariable)) member = Make({Shape::kPack, node.sort, 0, {member, b}});
    }
    return Solution(members);
  }
  if (node.Is(Op::kNotEqual)) return Apply(Op::kNot, {Apply(Op::kEqual, node.args)});
  if (node.Is(Op::kNot) && a->Is(Op::kNot)) return a->args[0];
  if (node.Is(Op::kNot) && a->Is(Shape::kLiteral)) return Truth(a->value == 0);
  if (node.Is(Op::kAnd) || node.Is(Op::kOr)) {
    const int64_t neutral = node.Is(Op::kAnd) ? 1 : 0;
    if (a->Is(Shape::kLiteral)) return a->value == neutral ? b : a;
    if (b->Is(Shape::kLiteral)) return b->value == neutral ? a : b;
  }
  if (!node.Is(Op::kEqual)) return nullptr;
  if (a == b || (a->Is(Shape::kLiteral) && b->Is(Shape::kLiteral))) return Truth(a == b);
  if (!IsRigid(a) || !IsRigid(b)) return nullptr;
  if (a->value != b->value) return Truth(false);
  // Binders are equal up to their names, and not argument by argument.
  if (SymbolOf(a).binder) return nullptr;
  Terms parts;
  for (size_t i = 0; i < a->args.size(); ++i)
    parts.push_back(Apply(Op::kEqual, {a->args[i], b->args[i]}));
  return All(parts);
}

// The body for each member that is known, and a kEach for each that is not.
Term Algebra::Spread(const Node& each) {
  Terms parts;
  for (const Term member : each.args[0]->args) {
    Bindings values;
    BindLocals(each.args[2], member, values);
    const bool known = member->Is(Shape::kConstructor) &&
                       absl::c_all_of(values, [](auto& entry) { return entry.second != nullptr; });
    parts.push_back(known ? FillLocals(each.args[1], values)
                          : With(&each, {member, each.args[1], each.args[2]}));
  }
  if (each.op == Op::kSolution) return Solution(parts, each.sort);
  if (each.op == Op::kConstructor) return Make({Shape::kConstructor, each.sort, each.value, parts});
  const bool from_one = each.op == Op::kMultiply || each.op == Op::kAnd;
  Term total = Leaf(Shape::kLiteral, each.sort, from_one ? 1 : 0);
  for (size_t i = 0; i < parts.size(); ++i)
    total = i == 0 ? parts[0] : Apply(each.op, {total, parts[i]}, each.sort);
  return total;
}

std::string Algebra::TextOf(const Node& node) const {
  std::vector<std::string_view> args;
  for (const Term arg : node.args) args.push_back(arg->text);
  const std::string list = fmt::to_string(fmt::join(args, ", "));
  if (node.Is(Shape::kLiteral) && node.sort == kBoolSort) return node.value != 0 ? "true" : "false";
  if (node.Is(Shape::kLiteral) && node.sort == kIntSort) return std::to_string(node.value);
  if (node.Is(Shape::kLiteral)) return node.value == 0 ? "dead" : fmt::format("t{}", node.value);
  if (node.Is(Shape::kSolution)) return fmt::format("{{{}}}", list);
  if (node.Is(Shape::kContext)) return fmt::format("{}[{}]", args[0], args[1]);
  if (node.Is(Shape::kPack)) return fmt::format("all {}", args[0]);
  if (node.Is(Shape::kEach)) return fmt::format("({} for {})", args[1], args[0]);
  std::string head = node.Is(Shape::kOperation) ? KeyOf(node.op) : "";
  if (node.Is(Op::kFunction)) head = cham.functions[node.value].name;
  if (node.Is(Shape::kDefined)) head = "defined";
  if (node.Is(Shape::kConstructor) && node.value == kDeclarationSymbol) return std::string(args[0]);
  if (node.Is(Shape::kConstructor)) head = SymbolOf(&node).name;
  return args.empty() && !head.empty() ? head : fmt::format("{}({})", head, list);
}

Term Algebra::With(Term term, Terms args) {
  if (args == term->args) return term;
  return Make({term->shape, term->sort, term->value, std::move(args), term->op});
}

Term Algebra::Leaf(Shape shape, SortId sort, int64_t value, const std::string& text) {
  return Make({.shape = shape, .sort = sort, .value = value, .text = text});
}

Term Algebra::Apply(Op op, Terms args, SortId sort) {
  return Make({Shape::kOperation, sort, 0, std::move(args), op});
}

Term Algebra::All(const Terms& conditions) {
  return absl::c_accumulate(conditions, Truth(true),
                            [&](Term a, Term b) { return Apply(Op::kAnd, {a, b}); });
}

Term Algebra::Solution(Terms members, SortId sort) {
  return Make({Shape::kSolution, sort, 0, std::move(members)});
}

Term Algebra::Rewrite(Term term, const std::function<Term(Term)>& change) {
  CountWork();
  if (const Term changed = change(term)) return changed;
  Terms args = term->args;
  for (Term& arg : args) arg = Rewrite(arg, change);
  return With(term, std::move(args));
}

Term Algebra::Replace(Term term, Term part, Term by) {
  return Rewrite(term, [&](Term at) { return at == part ? by : nullptr; });
}

Term Algebra::Substitute(Term term, const Bindings& values) {
  return Rewrite(term, [&](Term part) -> Term {
    if (!part->Has(Shape::kVariable) && !part->Has(Shape::kParameter)) return part;
    const auto found = part->args.empty() ? values.find(part) : values.end();
    return found == values.end() ? nullptr : Substitute(found->second, values);
  });
}

Term Algebra::FillLocals(Term term, const Bindings& values) {
  return Rewrite(term, [&](Term part) -> Term {
    if (part->Is(Shape::kLocal)) return values.contains(part) ? values.at(part) : part;
    if (!part->Has(Shape::kLocal) || part->Is(Shape::kPack)) return part;
    if (!part->Is(Shape::kEach)) return nullptr;
    Bindings own;
    BindLocals(part->args[2], nullptr, own);
    Bindings outer = values;
    for (const auto& [local, unused] : own) outer.erase(local);
    return With(part, {part->args[0], FillLocals(part->args[1], outer), part->args[2]});
  });
}

bool Algebra::IsRigid(Term term) const {
  return term->Is(Shape::kConstructor) && !SymbolOf(term).unordered && !SymbolOf(term).inverts;
}

Terms Algebra::BoundNames(Term term) const {
  Terms bound;
  if (term->Is(Shape::kPack) || term->Is(Shape::kEach)) return bound;
  for (size_t i = 0; i < term->args.size(); ++i) {
    const Term arg = term->args[i];
    if (term->Is(Shape::kConstructor) && SymbolOf(term).binder == i) {
      for (const Term name : arg->Is(Shape::kSolution) ? arg->args : Terms{arg})
        bound.push_back(name->Is(Shape::kConstructor) ? name->args[0] : name);
    }
    absl::c_copy(BoundNames(arg), std::back_inserter(bound));
  }
  return bound;
}

bool Algebra::BindsTwice(Term term) const {
  Terms bound = BoundNames(term);
  absl::c_sort(bound);
  return absl::c_adjacent_find(bound) != bound.end();
}

void Algebra::ForEachPlace(Term term, const std::function<void(Term, const Frame&)>& visit,
                           const Frame& frame) {
  if (term->sort == kNamesSort) return;
  if (!term->Is(Shape::kTuple) && !signature.sort(term->sort).holds_solutions) return;
  if (term->Is(Shape::kSolution) || (term->Is(Shape::kVariable) && !IsMultiset(term->sort)))
    visit(term, frame);
  const bool constructs = term->Is(Shape::kConstructor);
  if (!constructs && !term->Is(Shape::kSolution) && !term->Is(Shape::kContext) &&
      !term->Is(Shape::kTuple))
    return;
  for (size_t i = 0; i < term->args.size(); ++i) {
    if (constructs && SymbolOf(term).freezes(i)) continue;
    ForEachPlace(term->args[i], visit, [&](Term part) {
      Terms args = term->args;
      args[i] = part;
      return frame(With(term, std::move(args)));
    });
  }
}

}  // namespace cham::checker
