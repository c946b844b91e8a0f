#include "runtime/plan/factoring.h"

#include <iterator>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_map.h"
#include "runtime/plan/probes.h"

namespace cham {
namespace {

// Whether all the solutions that the molecule holds are frozen arguments of its own.
bool CanBeFactored(const Signature& signature, const Symbol& molecule) {
  return molecule.is_molecule() && absl::c_all_of(molecule.parameters, [&](const Parameter& p) {
           return p.sort == kSolutionSort ? p.frozen : !signature.sort(p.sort).holds_solutions;
         });
}

std::vector<SymbolId> ReceiversOfProducts(const Cham& cham) {
  std::vector<SymbolId> symbols;
  const auto multiplies = [](const Expr& argument) {
    return argument.sort == kSolutionSort && FindOp(argument, Op::kCombine) != nullptr;
  };
  for (const Rule& rule : cham.rules) {
    ForEachPart(rule.right, [&](const Expr& part) {
      if (part.op == Op::kConstructor && absl::c_any_of(part.args, multiplies) &&
          CanBeFactored(*cham.signature, cham.signature->symbol(part.symbol())) &&
          !absl::c_linear_search(symbols, part.symbol())) {
        symbols.push_back(part.symbol());
      }
    });
  }
  return symbols;
}

class RuleFactoring {
 public:
  RuleFactoring(const Signature& signature, const Rule& rule, Factoring& factoring)
      : signature_(signature), written_(rule), rule_(rule), factoring_(factoring) {
    const auto count = [](const Expr& expr, auto& counts) {
      ForEachVariable(expr, [&](const Expr& variable) { ++counts[variable.variable()]; });
    };
    count(rule.left, bindings_);
    for (const Inhibitor& inhibitor : rule.inhibitors) count(inhibitor.pattern, bindings_);
    count(rule.right, uses_);
    ForEachCondition(rule_, [&](const Expr& condition) { count(condition, uses_); });
  }

  std::optional<Rule> Rewrite() && {
    Pattern(rule_.left, /*may_choose=*/true);
    for (Inhibitor& inhibitor : rule_.inhibitors) Pattern(inhibitor.pattern, /*may_choose=*/false);
    ForEachPart(rule_.left, [&](Expr& part) {
      if (part.op == Op::kMember && fits_) part.value = AddSelection(part.args[1]);
    });
    if (filtered_) rule_.comprehensions.clear();
    Products(rule_.right);
    ForEachCondition(rule_, [&](Expr& condition) { Expanded(condition); });
    absl::c_move(emptiness_tests_, std::back_inserter(rule_.guards));
    // A guard of the comprehension may fault, so it must run, and exactly once.
    if (!fits_ || (filtered_ && images_ != 1)) return std::nullopt;
    return std::move(rule_);
  }

 private:
  // The rule's comprehension, where that lies in a factored solution.
  struct Filtered {
    Expr source;
    Expr pattern;
  };

  template <typename Visit>
  static void ForEachCondition(Rule& rule, const Visit& visit) {
    absl::c_for_each(rule.guards, visit);
    for (Inhibitor& inhibitor : rule.inhibitors) absl::c_for_each(inhibitor.guards, visit);
    for (Comprehension& each : rule.comprehensions) absl::c_for_each(each.guards, visit);
    if (rule.label) visit(*rule.label);
  }

  bool IsFactored(const Expr& molecule, const Expr& argument) const {
    return molecule.op == Op::kConstructor && argument.sort == kSolutionSort &&
           absl::c_linear_search(factoring_.symbols, molecule.symbol());
  }

  void Pattern(Expr& pattern, bool may_choose) {
    for (Expr& argument : pattern.args) {
      if (IsFactored(pattern, argument)) {
        argument = SolutionPattern(argument, may_choose);
      } else {
        Pattern(argument, may_choose && pattern.op != Op::kEach);
      }
    }
  }

  // `{}`, `{...S}`, `{member, ..._}` or `{...member, ..._}`.
  Expr SolutionPattern(const Expr& solution, bool may_choose) {
    if (solution.args.empty() && may_choose) {
      Expr source = BareVariable(rule_.AddVariable("_", kInternalSort), kInternalSort);
      emptiness_tests_.push_back(Apply(Op::kEmpty, kBoolSort, {source}));
      return source;
    }
    const auto is_rest = [](const Expr& member) { return member.op == Op::kRest; };
    const auto rest = absl::c_find_if(solution.args, is_rest);
    fits_ &= absl::c_count_if(solution.args, is_rest) == 1 && solution.args.size() <= 2;
    if (!fits_) return solution;
    const VariableId variable = rest->args[0].variable();
    fits_ &= bindings_[variable] == 1;
    rule_.variables[variable].sort = kInternalSort;
    factored_.insert(variable);
    Expr source = BareVariable(variable, kInternalSort);
    if (solution.args.size() == 1) return source;

    fits_ &= may_choose && !uses_.contains(variable);
    const Expr& member = solution.args[rest == solution.args.begin() ? 1 : 0];
    if (member.op == Op::kEach) {
      fits_ &= rule_.comprehensions.size() == 1 && rule_.fresh_names.empty();
      filtered_ = {source, TermPattern(member.args[0])};
      return source;
    }
    Expr chosen = TermPattern(member);
    // A product that is bound elsewhere becomes a guard, which the search can aim at.
    for (Expr& argument : chosen.args) {
      if (argument.op != Op::kVariable || bindings_[argument.variable()] == 1 ||
          !signature_.sort(argument.sort).product) {
        continue;
      }
      --bindings_[argument.variable()];
      const Expr own = BareVariable(rule_.AddVariable("_", argument.sort), argument.sort);
      rule_.guards.push_back(Apply(Op::kEqual, kBoolSort, {own, std::exchange(argument, own)}));
    }
    return Apply(Op::kMember, kInternalSort, {std::move(source), std::move(chosen)});
  }

  // A pattern for a term, in which a solution is a value like any other.
  Expr TermPattern(Expr pattern) {
    if (const Expr* whole = WholeSolutionVariable(pattern)) pattern = Expr(*whole);
    if (pattern.op == Op::kVariable) {
      fits_ &= !signature_.sort(pattern.sort).holds_solutions || bindings_[pattern.variable()] == 1;
    } else if (pattern.op != Op::kLiteral) {
      fits_ &= pattern.op == Op::kConstructor && !signature_.symbol(pattern.symbol()).binder;
    }
    for (Expr& argument : pattern.args) argument = TermPattern(std::move(argument));
    return pattern;
  }

  // The solutions of a right side that the machine builds row by row.
  void Products(Expr& solution) {
    for (Expr& member : solution.args) {
      if (member.op != Op::kConstructor) {
        Expanded(member);
        continue;
      }
      for (Expr& argument : member.args) {
        if (IsFactored(member, argument)) {
          Unexpanded(argument);
          argument = Apply(Op::kFactored, kInternalSort, {std::move(argument)});
        } else {
          argument.op == Op::kSolution ? Products(argument) : Expanded(argument);
        }
      }
    }
  }

  // An expression for a solution, or for some of its members, that may stay factored.
  void Unexpanded(Expr& expr) {
    switch (expr.op) {
      case Op::kVariable:
        if (factored_.contains(expr.variable())) expr.sort = kInternalSort;
        return;
      case Op::kSolution:
        for (Expr& member : expr.args) {
          if (filtered_ && member.op == Op::kEach && member.args[0].op == Op::kConstructor) {
            member = Apply(Op::kRest, kSolutionSort, {Image(member.args[0])});
          } else {
            Unexpanded(member);
          }
        }
        return;
      case Op::kCombine:
        expr.value = kKeepsFactors;
        break;
      case Op::kFold:
      case Op::kRest:
        break;
      case Op::kEach:
        fits_ &= !filtered_;
        break;
      default:
        return Expanded(expr);
    }
    for (Expr& argument : expr.args) Unexpanded(argument);
  }

  void Expanded(Expr& expr) {
    fits_ &= !filtered_ || expr.op != Op::kEach;
    for (Expr& argument : expr.args) Expanded(argument);
    if (expr.op != Op::kVariable || !factored_.contains(expr.variable())) return;
    expr = Apply(Op::kExpand, kSolutionSort, {BareVariable(expr.variable(), kInternalSort)});
  }

  Filter FilterOf(const Expr& pattern, std::vector<VariableId> parameters) const {
    Filter filter{.symbol = pattern.symbol(), .parameters = std::move(parameters)};
    for (const VariableId parameter : filter.parameters) {
      filter.unboxed.push_back(IsUnboxed(rule_.variables[parameter].sort));
    }
    VariableSet known(filter.parameters.begin(), filter.parameters.end());
    for (uint32_t column = 0; column < pattern.args.size(); ++column) {
      const Expr& argument = pattern.args[column];
      if (argument.op == Op::kVariable && signature_.sort(argument.sort).product) {
        filter.products.emplace_back(argument.variable(), column);
      }
    }
    filter.registers = static_cast<Register>(rule_.variables.size());
    filter.probes = CompileProbes({pattern}, known, filter.registers);
    return filter;
  }

  // The variables that are known before any member is chosen, and are not solutions.
  void AddKnown(const Expr& pattern, VariableSet& known) const {
    if (pattern.op == Op::kMember || pattern.op == Op::kEach) return;
    if (pattern.op == Op::kVariable && pattern.sort != kInternalSort &&
        pattern.sort != kNamesSort && !signature_.sort(pattern.sort).holds_solutions) {
      known.insert(pattern.variable());
    }
    for (const Expr& argument : pattern.args) AddKnown(argument, known);
  }

  int64_t AddSelection(const Expr& pattern) {
    VariableSet known;
    AddKnown(rule_.left, known);
    const std::vector<VariableId> own = VariablesOf(pattern);
    const auto is_own = [&](VariableId variable) { return absl::c_linear_search(own, variable); };
    const auto is_known = [&](VariableId variable) { return known.contains(variable); };
    // An index on the listed members would serve a join on anything but a whole product better.
    fits_ &= absl::c_none_of(own, is_known);
    std::vector<VariableId> parameters;
    std::vector<Expr> guards;
    for (const Expr& guard : rule_.guards) {
      std::vector<VariableId> others = VariablesOf(guard);
      const bool tests_member = std::erase_if(others, is_own) > 0;
      if (!absl::c_all_of(others, is_known) || FindOp(guard, Op::kEach) != nullptr) continue;
      fits_ &= !tests_member || others.empty() || guard.op != Op::kEqual ||
               signature_.sort(guard.args[0].sort).product;
      guards.push_back(guard);
      absl::c_copy(others, std::back_inserter(parameters));
    }
    factoring_.filters.push_back(FilterOf(pattern, std::move(parameters)));
    factoring_.filters.back().guards = std::move(guards);
    return std::ssize(factoring_.filters) - 1;
  }

  Expr Image(const Expr& result) {
    ++images_;
    const Comprehension& comprehension = written_.comprehensions[0];
    const Expr& pattern = filtered_.value().pattern;
    Expr image = Apply(Op::kImage, kSolutionSort, {filtered_->source});
    std::vector<VariableId> parameters;
    const auto pass = [&](const Expr& expr) {
      fits_ &= FindOp(expr, Op::kEach) == nullptr;
      ForEachVariable(expr, [&](const Expr& variable) {
        if (absl::c_linear_search(comprehension.locals, variable.variable()) ||
            absl::c_linear_search(parameters, variable.variable())) {
          return;
        }
        parameters.push_back(variable.variable());
        Expanded(image.args.emplace_back(variable));
      });
    };
    pass(pattern);
    pass(result);
    absl::c_for_each(comprehension.guards, pass);

    Filter filter = FilterOf(pattern, std::move(parameters));
    filter.guards = comprehension.guards;
    filter.result = result;
    filter.may_wait =
        KeepsProducts(pattern, result) && FindPart(result, [](const Expr& part) {
                                            return part.op > Op::kRest || part.op == Op::kFunction;
                                          }) == nullptr;
    image.value = std::ssize(factoring_.filters);
    factoring_.filters.push_back(std::move(filter));
    return image;
  }

  bool KeepsProducts(const Expr& pattern, const Expr& result) const {
    if (pattern.symbol() != result.symbol()) return false;
    for (size_t i = 0; i < pattern.args.size(); ++i) {
      const bool is_product = signature_.sort(pattern.args[i].sort).product.has_value();
      if (is_product && pattern.args[i] != result.args[i]) return false;
    }
    return true;
  }

  const Signature& signature_;
  const Rule& written_;
  Rule rule_;
  Factoring& factoring_;
  absl::flat_hash_map<VariableId, int> bindings_;  // Occurrences in patterns.
  absl::flat_hash_map<VariableId, int> uses_;      // All others.
  VariableSet factored_;
  std::optional<Filtered> filtered_;
  std::vector<Expr> emptiness_tests_;
  int images_ = 0;
  bool fits_ = true;
};

}  // namespace

std::optional<Factoring> FactorProducts(const Cham& cham) {
  const Signature& signature = *cham.signature;
  Factoring factoring{.symbols = ReceiversOfProducts(cham)};
  const auto binds_solutions = [](const Symbol& symbol) { return symbol.binder && symbol.nests; };
  if (factoring.symbols.empty() || signature.has_tags() || signature.has_open_binders() ||
      std::any_of(signature.symbols().begin() + kFirstDeclaredSymbol, signature.symbols().end(),
                  binds_solutions)) {
    return std::nullopt;
  }
  for (const Rule& rule : cham.rules) {
    std::optional<Rule> rewritten = RuleFactoring(signature, rule, factoring).Rewrite();
    if (!rewritten) return std::nullopt;
    factoring.rules.push_back(*std::move(rewritten));
  }
  return factoring;
}

}  // namespace cham
