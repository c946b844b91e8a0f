#include "verifier/agreement/sketcher.h"

#include <algorithm>
#include <utility>

namespace cham {
namespace {

constexpr int kMostInjections = 4;

}  // namespace

Sketcher::Sketcher(const Cham& cham, RandomGenerator& rng)
    : signature_(*cham.signature),
      rng_(rng),
      process_sort_(cham.start.value().process.sort),
      holds_processes_(signature_.SortsHolding({process_sort_})),
      constructors_(signature_.sorts().size()) {
  for (SymbolId id = kFirstDeclaredSymbol; id < signature_.symbols().size(); ++id)
    constructors_[signature_.symbol(id).sort].push_back(id);
}

bool Sketcher::IsOperator(SymbolId id) const {
  const Symbol& symbol = signature_.symbol(id);
  return symbol.parameters.size() == 2 && symbol.parameters[0].sort == symbol.sort &&
         symbol.parameters[1].sort == symbol.sort;
}

Expr Sketcher::Copy(const Expr& term, ExprSubstitution& renaming) {
  if (term.op == Op::kLiteral) return term;
  if (term.op == Op::kVariable)
    return renaming.try_emplace(term.variable(), NewVariable(term.sort)).first->second;
  const Expr* whole = WholeSolutionVariable(term);
  if (whole != nullptr && term.sort == kNamesSort) return Copy(*whole, renaming);
  if (term.op != Op::kConstructor) return NewVariable(term.sort);
  Expr copy{.op = term.op, .sort = term.sort, .value = term.value};
  for (const Expr& arg : term.args) copy.args.push_back(Copy(arg, renaming));
  return copy;
}

Expr Sketcher::Build(SymbolId id, std::vector<Expr> parts) {
  const Symbol& symbol = signature_.symbol(id);
  Expr built{.op = Op::kConstructor, .sort = symbol.sort, .value = id};
  for (const Parameter& parameter : symbol.parameters) {
    const auto part = std::ranges::find(parts, parameter.sort, &Expr::sort);
    built.args.push_back(part == parts.end() ? NewVariable(parameter.sort) : std::move(*part));
    if (part != parts.end()) parts.erase(part);
  }
  return built;
}

Expr Sketcher::Join(std::vector<Expr> parts, SortId sort) {
  std::vector<SymbolId> operators = constructors_[sort];
  std::erase_if(operators, [&](SymbolId id) { return !IsOperator(id); });
  std::optional<Expr> whole;
  std::vector<Expr> others;
  for (Expr& part : parts) {
    std::optional<Expr> operand = Cast(part, sort);
    if (!operand) {
      if (part.op == Op::kConstructor) others.push_back(std::move(part));
    } else if (!whole) {
      whole = std::move(operand);
    } else if (!operators.empty()) {
      // Parallel composition is usually declared before the choices.
      const SymbolId id = rng_.OneIn(4) ? PickOne(rng_, operators) : operators[0];
      whole = Build(id, {*std::move(whole), *std::move(operand)});
    }
  }
  if (!whole) whole = NewVariable(sort);
  // As a definition of the join calculus does, these need a constructor around the processes.
  for (Expr& other : others) {
    std::vector<SymbolId> takers = constructors_[sort];
    std::erase_if(takers, [&](SymbolId id) {
      return std::ranges::count(signature_.symbol(id).parameters, other.sort, &Parameter::sort) ==
             0;
    });
    if (!takers.empty()) whole = Build(PickOne(rng_, takers), {std::move(other), *whole});
  }
  return *std::move(whole);
}

// Takes injections off, and puts others on.
std::optional<Expr> Sketcher::Cast(Expr part, SortId sort) {
  if (part.sort == kSolutionSort) return BareVariable(part.variable(), sort);
  while (part.sort != sort && part.op == Op::kConstructor &&
         signature_.symbol(part.symbol()).is_injection()) {
    part = Expr(part.args[0]);
  }
  return Inject(part, sort, kMostInjections);
}

std::optional<Expr> Sketcher::Inject(const Expr& part, SortId sort, int depth) {
  if (part.sort == sort) return part;
  for (const SymbolId id : constructors_[sort]) {
    const Symbol& symbol = signature_.symbol(id);
    if (depth == 0 || !symbol.is_injection()) continue;
    if (std::optional<Expr> inner = Inject(part, symbol.parameters.back().sort, depth - 1))
      return Build(id, {*std::move(inner)});
  }
  return std::nullopt;
}

}  // namespace cham
