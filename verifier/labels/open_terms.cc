#include "verifier/labels/open_terms.h"

#include <algorithm>
#include <cassert>

#include "absl/algorithm/container.h"
#include "runtime/term/serialization.h"
#include "runtime/term/traversal.h"

namespace cham {
namespace {

Cham WithSignature(Cham cham, std::shared_ptr<const Signature> signature) {
  cham.signature = std::move(signature);
  return cham;
}

}  // namespace

OpenTerms::OpenTerms(const Program& source, OpenSignature symbols, Watchdog& watchdog)
    : source_(source.terms),
      symbols_(std::move(symbols)),
      program_(WithSignature(source.cham, symbols_.signature())),
      plans_(program_.cham),
      workspace_(plans_, program_, watchdog),
      evaluator_(workspace_) {
  program_.definitions = source.definitions;
  for (Definition& definition : program_.definitions) {
    for (SpellingId& name : definition.parameters) name = table().Spell(source_.spelling(name));
    definition.body = Import(definition.body);
  }
}

TermId OpenTerms::Import(TermId term) {
  ByteWriter written;
  TermWriter(source_).Write(term, written);
  ByteReader bytes(written.bytes());
  return TermReader(table()).Read(bytes);
}

TermId OpenTerms::Lower(const Expr& expr) {
  TermIds arguments;
  for (const Expr& argument : expr.args) arguments.push_back(Lower(argument));
  switch (expr.op) {
    case Op::kVariable:
      return Parameter(expr.sort, expr.variable());
    case Op::kLiteral:
      return Literal(expr.sort, expr.value);
    case Op::kConstructor:
      return Build(expr.symbol(), arguments);
    case Op::kSolution:
      return Solution(arguments);
    case Op::kRest:
      return arguments[0];
    default:
      return Build(symbols_.OperationOf(expr), arguments);
  }
}

TermId OpenTerms::Tuple(const TermIds& parts) {
  return table().Make(symbols_.tuple, std::vector<Value>(parts.begin(), parts.end()));
}

TermId OpenTerms::Operation(Op op, TermId a, TermId b) {
  assert(op == Op::kEqual || op == Op::kAdd || op == Op::kSubtract);
  const Expr number = BareVariable(0, kIntSort);
  const SortId sort = op == Op::kEqual ? kBoolSort : kIntSort;
  return Build(symbols_.OperationOf(Apply(op, sort, {number, number})), {a, b});
}

TermId OpenTerms::Build(SymbolId symbol, const TermIds& arguments, HintId hint) {
  if (symbols_[symbol].role == SymbolRole::kOperation) return Operate(symbol, arguments);
  if (symbol == symbols_.tuple) return Tuple(arguments);
  for (const TermId argument : arguments) {
    if (Role(argument) == SymbolRole::kFault) return argument;
  }
  if (symbol != kSolutionSymbol) return Construct(symbol, arguments, hint);
  std::vector<Value> members;
  members.reserve(arguments.size());
  for (const TermId member : arguments) {
    if (table().head(member) == kSolutionSymbol) {
      const std::span<const Value> nested = table().arguments(member);
      members.insert(members.end(), nested.begin(), nested.end());
    } else {
      members.push_back(member);
    }
  }
  watchdog().Tick(static_cast<int64_t>(members.size()));
  return table().Make(kSolutionSymbol, members);
}

// Uses a variant of the constructor where an argument that it stores unboxed is open.
TermId OpenTerms::Construct(SymbolId symbol, const TermIds& arguments, HintId hint) {
  const Symbol& declared = signature().symbol(symbol);
  std::vector<Value> values(arguments.begin(), arguments.end());
  SymbolId chosen = symbol;
  for (size_t i = 0; i < arguments.size(); ++i) {
    if (declared.is_term(i) || !IsOpen(arguments[i])) continue;
    if (declared.binder == i) return table().Make(symbols_[symbol].with_open_binder, values);
    chosen = symbols_[symbol].with_open_numbers;
  }
  bool closes = false;
  for (size_t i = 0; i < arguments.size(); ++i) {
    if (signature().symbol(chosen).is_term(i)) continue;
    if (Role(arguments[i]) == SymbolRole::kLiteral) {
      values[i] = table().argument(arguments[i], 0);
    } else {
      closes = true;
    }
  }
  return closes ? Close(table(), chosen, values) : table().Make(chosen, values, hint);
}

bool OpenTerms::Is(TermId term, Op op) const {
  return Role(term) == SymbolRole::kOperation && symbols_[Head(term)].operation.op == op;
}

bool OpenTerms::IsRigid(TermId term) const {
  if (Role(term) == SymbolRole::kVariable || Role(term) == SymbolRole::kOperation) return false;
  const Symbol& symbol = program_.terms.symbol(term);
  return Head(term) == kSolutionSymbol || !(symbol.unordered || symbol.inverts);
}

bool OpenTerms::BindsVariables(TermId term) const {
  const SymbolId head = program_.terms.head(term);
  return head != Head(term) && head == symbols_[Head(term)].with_open_binder;
}

SortId OpenTerms::SortOf(TermId term) const {
  if (IsVariable(term) || Role(term) == SymbolRole::kHole) {
    return static_cast<SortId>(program_.terms.argument(term, 0));
  }
  if (Role(term) == SymbolRole::kOperation) return symbols_[Head(term)].operation.sort;
  return program_.terms.symbol(term).sort;
}

std::string OpenTerms::ReasonOf(TermId fault) const {
  assert(Role(fault) == SymbolRole::kFault);
  return program_.terms.spelling(program_.terms.argument(fault, 0));
}

// Nothing is ever collected here, so the parts of a term have lower ids than it has.
OpenTerms::Summary OpenTerms::SummaryOf(TermId term) {
  while (summaries_.size() <= term) {
    const auto next = static_cast<TermId>(summaries_.size());
    Summary summary{.open = IsVariable(next) || Role(next) == SymbolRole::kHole,
                    .may_fault = IsPartial(next)};
    const Symbol& symbol = table().symbol(next);
    for (size_t i = 0; i < table().arity(next); ++i) {
      if (!symbol.is_term(i)) continue;
      const Summary& part = summaries_[table().child(next, i)];
      summary = {std::max(summary.height, part.height), summary.open || part.open,
                 summary.may_fault || part.may_fault};
    }
    if (summary.open || table().has_solutions(next)) ++summary.height;
    summaries_.push_back(summary);
  }
  return summaries_[term];
}

TermId OpenTerms::Boxed(TermId term, size_t index, Value argument) {
  const Symbol& symbol = table().symbol(term);
  if (symbol.is_term(index)) return static_cast<TermId>(argument);
  return Literal(symbol.parameters[index].sort, argument);
}

TermIds OpenTerms::Arguments(TermId term) {
  TermIds arguments(table().arity(term));
  for (size_t i = 0; i < arguments.size(); ++i) {
    arguments[i] = Boxed(term, i, table().argument(term, i));
  }
  return arguments;
}

TermIds OpenTerms::OpenedArguments(TermId term) {
  const Symbol& symbol = table().symbol(term);
  if (!symbol.has_closed_binder()) return Arguments(term);
  TermIds arguments;
  for (const Value value : Open(table(), term, workspace_.state.names)) {
    const size_t i = arguments.size();
    arguments.push_back(symbol.binder == i ? static_cast<TermId>(value) : Boxed(term, i, value));
  }
  return arguments;
}

TermIds OpenTerms::VariablesIn(TermId term) {
  TermIds variables;
  VisitSubterms(table(), term, [&](TermId part) {
    if (IsVariable(part) && !absl::c_linear_search(variables, part)) variables.push_back(part);
    return IsOpen(part);
  });
  return variables;
}

bool OpenTerms::Contains(TermId term, TermId open_part) {
  bool found = false;
  VisitSubterms(table(), term, [&](TermId part) {
    found |= part == open_part;
    return !found && IsOpen(part);
  });
  return found;
}

TermId OpenTerms::Substitute(TermId term, const Bindings& bindings) {
  Bindings done;
  return SubstituteOnce(term, bindings, done);
}

TermId OpenTerms::SubstituteOnce(TermId term, const Bindings& bindings, Bindings& done) {
  constexpr size_t kTooLowToRemember = 8;
  if (!IsOpen(term)) return term;
  if (Height(term) == 1) {
    const auto bound = bindings.find(term);
    return bound == bindings.end() ? term : bound->second;
  }
  if (const auto known = done.find(term); known != done.end()) return known->second;
  TermIds arguments = Arguments(term);
  for (TermId& argument : arguments) argument = SubstituteOnce(argument, bindings, done);
  const TermId result = Rebuild(term, arguments);
  if (Height(term) > kTooLowToRemember) done[term] = result;
  return result;
}

void OpenTerms::Walk(TermId term, absl::FunctionRef<bool(TermId, const SubtermPath&)> visit) {
  SubtermPath path;
  WalkBelow(term, path, visit);
}

void OpenTerms::WalkBelow(TermId term, SubtermPath& path,
                          absl::FunctionRef<bool(TermId, const SubtermPath&)> visit) {
  watchdog().Tick();
  if (!visit(term, path)) return;
  const Symbol& symbol = table().symbol(term);
  for (size_t i = 0; i < table().arity(term); ++i) {
    if (!symbol.is_term(i)) continue;
    if (symbol.unordered && i > 0 && table().child(term, i) == table().child(term, i - 1)) continue;
    path.emplace_back(term, i);
    WalkBelow(table().child(term, i), path, visit);
    path.pop_back();
  }
}

TermId OpenTerms::Replace(const SubtermPath& path, TermId replacement) {
  for (size_t level = path.size(); level-- > 0;) {
    const auto [parent, index] = path[level];
    TermIds arguments = Arguments(parent);
    arguments[index] = replacement;
    replacement = Rebuild(parent, arguments);
  }
  return replacement;
}

bool OpenTerms::IsFrozen(const SubtermPath& path) const {
  return absl::c_any_of(path, [&](const std::pair<TermId, size_t>& step) {
    const Symbol& symbol = signature().symbol(Head(step.first));
    return symbol.freezes(step.second) || symbol.binder == step.second ||
           Role(step.first) == SymbolRole::kOperation;
  });
}

bool OpenTerms::IsUnderBinder(const SubtermPath& path) const {
  return absl::c_any_of(path, [&](const std::pair<TermId, size_t>& step) {
    return signature().symbol(Head(step.first)).binder.value_or(SIZE_MAX) <= step.second;
  });
}

}  // namespace cham
