#include "tests/support/naive_matcher.h"

#include <algorithm>
#include <exception>
#include <functional>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "runtime/rules/arithmetic.h"
#include "runtime/term/canonical.h"
#include "runtime/term/configuration.h"
#include "runtime/term/names.h"
#include "tests/support/naive_tree.h"

namespace cham {
namespace {

using Molecules = std::vector<Value>;
using Assignments = std::map<VariableId, Value>;

struct NaiveFault : std::exception {};

// In this order, a conjunction is the least of its parts.
enum class Truth : uint8_t { kFalse, kFault, kTrue };

struct NaiveMatch {
  Assignments values;
  // Each solution of the pattern, the outermost last, with what its single molecules have left.
  std::vector<std::pair<const Expr*, Molecules>> leftovers;
  std::map<size_t, std::vector<Assignments>> packs;  // By comprehension.
  Truth truth = Truth::kTrue;
};
using NaiveMatches = std::vector<NaiveMatch>;

class NaiveInterpreter {
 public:
  NaiveInterpreter(Program& program, TermId configuration, StepKind kind)
      : program_(program),
        terms_(program.terms),
        kind_(kind),
        names_(NameSupply::After(terms_, configuration)),
        tree_(NaiveTree::FromTerm(terms_, TreeOf(terms_, configuration))) {
    Descend(SolutionOf(terms_, configuration), true, [](TermId solution) { return solution; });
  }

  std::set<NaiveStep> steps() && { return std::move(steps_); }

 private:
  // Gives the outermost solution, with a term in the place that is being visited.
  using Context = std::function<TermId(TermId)>;

  Molecules Arguments(Value term) const {
    return {terms_.arguments(term).begin(), terms_.arguments(term).end()};
  }

  // The membrane law.
  void Descend(TermId term, bool top, const Context& context) {
    const bool is_solution = terms_.head(term) == kSolutionSymbol;
    for (size_t i = 0; is_solution && i < program_.cham.rules.size(); ++i) {
      const Rule& rule = program_.cham.rules[i];
      if (rule.structural() == (kind_ == StepKind::kStructural) && (top || !rule.top)) {
        TryRule(i, term, context);
      }
    }
    const Symbol& symbol = terms_.symbol(term);
    for (size_t i = 0; i < terms_.arity(term); ++i) {
      if (!symbol.is_term(i) || !terms_.has_solutions(terms_.child(term, i))) continue;
      if (!is_solution && (symbol.parameters[i].frozen || symbol.parameters[i].binds)) continue;
      Descend(terms_.child(term, i), false, [&](TermId part) {
        Molecules arguments = Arguments(term);
        arguments[i] = part;
        return context(terms_.Make(terms_.head(term), arguments));
      });
    }
  }

  void TryRule(size_t index, TermId solution, const Context& context) {
    rule_ = &program_.cham.rules[index];
    for (NaiveMatch& match : Match(rule_->left, solution, {})) {
      if (!Complete(match, rule_->whole ? nullptr : &rule_->left)) continue;
      const Molecules untouched = match.leftovers.back().second;
      Truth truth = std::min(match.truth, Holds(rule_->guards, match));
      for (const Inhibitor& inhibitor : rule_->inhibitors) {
        truth = std::min(truth, Absent(inhibitor, untouched, match));
      }
      if (truth == Truth::kFalse) continue;
      try {
        const Value label = rule_->label ? Evaluate(*rule_->label, match) : 0;
        const bool boxed = rule_->label && !IsUnboxed(rule_->label->sort);
        if (boxed && terms_.has_private_names(label)) continue;
        if (truth == Truth::kFault) throw NaiveFault();
        for (const TermId result :
             Results(match, rule_->whole ? Molecules{} : untouched, context)) {
          steps_.insert({index, label, result});
        }
      } catch (const NaiveFault&) {
        steps_.insert({index});
      }
    }
  }

  // Matches all but comprehensions and rests, which must wait for the variables of all the rest.
  NaiveMatches Match(const Expr& pattern, Value value, NaiveMatch match) {
    if (pattern.op == Op::kSolution) return MatchMembers(pattern, 0, Arguments(value), match);
    if (pattern.op == Op::kLiteral || pattern.op == Op::kVariable) {
      if (pattern.op == Op::kLiteral ? pattern.value != value : !Bind(pattern, value, match)) {
        return {};
      }
      return {match};
    }
    if (terms_.head(value) != pattern.symbol()) return {};
    const Molecules arguments = terms_.symbol(value).has_closed_binder()
                                    ? Open(terms_, static_cast<TermId>(value), names_)
                                    : Arguments(value);
    return MatchEach(pattern.args, arguments, std::move(match));
  }

  NaiveMatches MatchEach(const std::vector<Expr>& patterns, const Molecules& values,
                         NaiveMatch start) {
    NaiveMatches matches = {std::move(start)};
    for (size_t i = 0; i < patterns.size(); ++i) {
      for (const NaiveMatch& match : std::exchange(matches, {})) {
        std::ranges::move(Match(patterns[i], values[i], match), std::back_inserter(matches));
      }
    }
    return matches;
  }

  NaiveMatches MatchMembers(const Expr& solution, size_t next, const Molecules& molecules,
                            NaiveMatch match) {
    if (next == solution.args.size()) {
      match.leftovers.emplace_back(&solution, molecules);
      return {match};
    }
    const Expr& member = solution.args[next];
    if (member.op != Op::kConstructor) return MatchMembers(solution, next + 1, molecules, match);
    NaiveMatches matches;
    for (const Value molecule : std::set(molecules.begin(), molecules.end())) {
      for (const NaiveMatch& extended : Match(member, molecule, match)) {
        Molecules others = molecules;
        others.erase(std::ranges::find(others, molecule));
        std::ranges::move(MatchMembers(solution, next + 1, others, extended),
                          std::back_inserter(matches));
      }
    }
    return matches;
  }

  // Hands the leftovers to the comprehensions and then to the rests. Only `open` may keep any.
  bool Complete(NaiveMatch& match, const Expr* open) {
    for (auto& [solution, molecules] : match.leftovers) {
      const Expr* rest = nullptr;
      for (const Expr& member : solution->args) {
        if (member.op == Op::kRest) rest = member.args.data();
        if (member.op != Op::kEach) continue;
        Molecules passed_over;
        for (const Value molecule : molecules) {
          if (!Gather(member, molecule, match)) passed_over.push_back(molecule);
        }
        molecules = passed_over;
      }
      if (rest != nullptr ? !Bind(*rest, terms_.Make(kSolutionSymbol, molecules), match)
                          : solution != open && !molecules.empty()) {
        return false;
      }
    }
    return true;
  }

  bool Gather(const Expr& each, Value molecule, NaiveMatch& match) {
    for (NaiveMatch& element : Match(each.args[0], molecule, {.values = match.values})) {
      if (!Complete(element, nullptr)) continue;
      const Truth truth = Holds(rule_->comprehensions[each.index()].guards, element);
      if (truth == Truth::kFalse) continue;
      match.truth = std::min(match.truth, truth);
      match.packs[each.index()].push_back(element.values);
      return true;
    }
    return false;
  }

  Truth Absent(const Inhibitor& inhibitor, const Molecules& others, const NaiveMatch& match) {
    Truth found = Truth::kFalse;
    for (NaiveMatch& blocker : MatchMembers(inhibitor.pattern, 0, others, {match.values})) {
      if (!Complete(blocker, &inhibitor.pattern)) continue;
      found = std::max(found, Holds(inhibitor.guards, blocker));
    }
    if (found == Truth::kFault) return found;
    return found == Truth::kTrue ? Truth::kFalse : Truth::kTrue;
  }

  bool Bind(const Expr& variable, Value value, NaiveMatch& match) {
    const Value first = match.values.try_emplace(variable.variable(), value).first->second;
    return Equal(variable.sort, first, value);
  }

  bool Equal(SortId sort, Value a, Value b) {
    if (!terms_.signature().sort(sort).holds_solutions) return a == b;
    return EqualUpToRenaming(terms_, static_cast<TermId>(a), static_cast<TermId>(b));
  }

  Truth Holds(const std::vector<Expr>& guards, const NaiveMatch& match) {
    Truth truth = Truth::kTrue;
    for (const Expr& guard : guards) {
      try {
        if (Evaluate(guard, match) == 0) return Truth::kFalse;
      } catch (const NaiveFault&) {
        truth = Truth::kFault;
      }
    }
    return truth;
  }

  std::vector<TermId> Results(NaiveMatch& match, Molecules molecules, const Context& context) {
    for (const VariableId name : rule_->fresh_names) match.values[name] = names_.Fresh(terms_, 0);
    const std::vector<NaiveTree> trees = TreesAfter(match);
    std::ranges::copy(Arguments(Evaluate(rule_->right, match)), std::back_inserter(molecules));
    const TermId solution = context(terms_.Make(kSolutionSymbol, molecules));
    std::vector<TermId> results;
    for (const NaiveTree& tree : trees) {
      const TermId retagged = Deactivate(solution, tree);
      results.push_back(
          Canonical(terms_, MakeConfiguration(terms_, tree.ToTerm(terms_), retagged)));
    }
    return results;
  }

  // Also gives the new tags to their variables.
  std::vector<NaiveTree> TreesAfter(NaiveMatch& match) {
    using Kind = TreeAction::Kind;
    std::vector<TreeAction> actions = rule_->tree_actions;
    std::ranges::stable_partition(actions, &TreeAction::makes_tags);
    NaiveTree tree = tree_;
    for (const TreeAction& action : actions) {
      Molecules tags;
      for (size_t i = 0; i < action.tags.size(); ++i) {
        if (action.makes(i)) match.values[action.tags[i].variable()] = next_tag_++;
        tags.push_back(Evaluate(action.tags[i], match));
      }
      if (action.kind == Kind::kFork) tree.Split(kParallelNodeSymbol, tags[0], tags[1], tags[2]);
      if (action.kind == Kind::kBranch) tree.Split(kChoiceNodeSymbol, tags[0], tags[1], tags[2]);
      if (action.kind == Kind::kMerge) tree.Merge(tags[1], tags[2], tags[0]);
      if (action.kind == Kind::kRemove) tree.Remove(tags[0]);
      if (action.kind == Kind::kResolve) tree.Resolve(tags[0], tags[1]);
      if (action.kind == Kind::kCommit) tree.Commit(tags[0]);
      if (action.kind == Kind::kCollapse) return tree.Collapses();
    }
    return {tree};
  }

  TermId Deactivate(TermId term, const NaiveTree& tree) {
    if (!terms_.has_active_tags(term)) return term;
    const Symbol& symbol = terms_.symbol(term);
    Molecules arguments = Arguments(term);
    for (size_t i = 0; i < arguments.size(); ++i) {
      if (symbol.is_term(i)) arguments[i] = Deactivate(terms_.child(term, i), tree);
      if (symbol.tag == i && !tree.Has(arguments[i])) arguments[i] = kInactiveTag;
    }
    return terms_.Make(terms_.head(term), arguments);
  }

  // What an argument stands for: many values, if it is a rest or a comprehension.
  Molecules Spread(const Expr& expr, const NaiveMatch& match) {
    if (expr.op == Op::kRest) return Arguments(Evaluate(expr.args[0], match));
    if (expr.op != Op::kEach) return {Evaluate(expr, match)};
    Molecules values;
    if (!match.packs.contains(expr.index())) return values;
    for (const Assignments& element : match.packs.at(expr.index())) {
      NaiveMatch inner{match.values};
      for (const VariableId local : rule_->comprehensions[expr.index()].locals) {
        inner.values[local] = element.at(local);
      }
      std::ranges::copy(Spread(expr.args[0], inner), std::back_inserter(values));
    }
    return values;
  }

  Value Evaluate(const Expr& expr, const NaiveMatch& match) {
    if (expr.op == Op::kLiteral) return expr.value;
    if (expr.op == Op::kVariable) {
      const Value value = match.values.at(expr.variable());
      if (!terms_.signature().sort(expr.sort).holds_solutions) return value;
      return RenameApart(terms_, static_cast<TermId>(value), names_);
    }
    if (expr.op == Op::kAnd || expr.op == Op::kOr) {
      const Value first = Evaluate(expr.args[0], match);
      return (first != 0) == (expr.op == Op::kOr) ? first : Evaluate(expr.args[1], match);
    }
    if (expr.op == Op::kFold) {
      const Expr& operation = expr.args[0];
      Value total = Evaluate(operation.args[0], match);
      for (const Value next : Spread(operation.args[1], match)) {
        total = Operate(operation, {total, next});
      }
      return total;
    }
    Molecules operands;
    for (const Expr& arg : expr.args) {
      std::ranges::copy(Spread(arg, match), std::back_inserter(operands));
    }
    return Operate(expr, operands);
  }

  Value Operate(const Expr& expr, const Molecules& x) {
    const auto term = [&](size_t i) { return static_cast<TermId>(x[i]); };
    switch (expr.op) {
      case Op::kSolution:
        return terms_.Make(kSolutionSymbol, x);
      case Op::kConstructor:
        return terms_.signature().symbol(expr.symbol()).has_closed_binder()
                   ? Close(terms_, expr.symbol(), x)
                   : terms_.Make(expr.symbol(), x);
      case Op::kFunction:
        return Call(program_.cham.functions[expr.index()], x);
      case Op::kNegate:
        return Arithmetic(Op::kSubtract, 0, x[0]);
      case Op::kEqual:
        return Equal(expr.args[0].sort, x[0], x[1]);
      case Op::kNotEqual:
        return !Equal(expr.args[0].sort, x[0], x[1]);
      case Op::kLess:
        return x[0] < x[1];
      case Op::kLessOrEqual:
        return x[0] <= x[1];
      case Op::kGreater:
        return x[0] > x[1];
      case Op::kGreaterOrEqual:
        return x[0] >= x[1];
      case Op::kNot:
        return x[0] == 0;
      case Op::kAnd:
        return x[0] != 0 && x[1] != 0;
      case Op::kOr:
        return x[0] != 0 || x[1] != 0;
      case Op::kFresh:
        return !Mentions(terms_, term(1), term(0));
      case Op::kUnfold:
        return Unfold(terms_, program_.definitions, term(0));
      case Op::kActive:
        return tree_.Has(x[0]);
      case Op::kAlone:
        return tree_.Alone(x[0]);
      case Op::kParallel:
        return tree_.Parallel(x[0], x[1]);
      default:
        return Arithmetic(expr.op, x[0], x[1]);
    }
  }

  static Value Arithmetic(Op op, Value a, Value b) {
    Value result = 0;
    if (!Calculate(op, a, b, result)) throw NaiveFault();
    return result;
  }

  Value Call(const Function& function, const Molecules& arguments) {
    for (const Equation& equation : function.equations) {
      for (const NaiveMatch& match : MatchEach(equation.parameters, arguments, {})) {
        const Truth truth = Holds(equation.guards, match);
        if (truth == Truth::kFault) throw NaiveFault();
        if (truth == Truth::kTrue) return Evaluate(equation.result, match);
      }
    }
    throw NaiveFault();
  }

  Program& program_;
  TermTable& terms_;
  StepKind kind_;
  NameSupply names_;
  NaiveTree tree_;
  Value next_tag_ = Value{1} << 32;
  const Rule* rule_ = nullptr;
  std::set<NaiveStep> steps_;
};

}  // namespace

std::set<NaiveStep> NaiveSteps(Program& program, TermId configuration, StepKind kind) {
  return NaiveInterpreter(program, configuration, kind).steps();
}

size_t NaiveSize(const TermTable& terms, TermId term) {
  size_t size = terms.symbol(term).is_molecule() ? 1 : 0;
  for (size_t i = 0; terms.has_solutions(term) && i < terms.arity(term); ++i) {
    if (terms.symbol(term).is_term(i)) size += NaiveSize(terms, terms.child(term, i));
  }
  return size;
}

}  // namespace cham
