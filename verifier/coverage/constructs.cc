#include "verifier/coverage/constructs.h"

#include <fmt/core.h>

#include <bit>
#include <iterator>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_set.h"
#include "runtime/rules/scoping.h"

namespace cham {
namespace {

// The switches have no default, and the structured bindings name every field, on purpose.
class ConstructCollector {
 public:
  explicit ConstructCollector(const Cham& cham) : cham_(cham), signature_(*cham.signature) {}

  Constructs Collect(const Rule& rule) && {
    const auto& [name, kind, position, text, variables, left, right, whole, top, guards, inhibitors,
                 comprehensions, fresh_names, tree_actions, label] = rule;
    AddIf(whole, Construct::kWholeSolution);
    AddIf(top, Construct::kAtTop);
    AddIf(!guards.empty(), Construct::kGuard);
    AddIf(!fresh_names.empty(), Construct::kNewName);
    AddIf(label.has_value(), Construct::kLabel);
    AddTerm(left);
    AddTerm(right);
    AddTerms(guards);
    if (label) AddTerm(*label);
    for (const auto& [pattern, own_guards] : inhibitors) {
      found_.Add(Construct::kInhibitor);
      const VariableSet bound = BinderVariables(signature_, pattern);
      ForEachVariable(left, [&](const Expr& matched) {
        AddIf(bound.contains(matched.variable()), Construct::kSharedBinder);
      });
      AddTerm(pattern);
      AddTerms(own_guards);
    }
    for (const auto& [locals, own_guards] : comprehensions) AddTerms(own_guards);
    for (const auto& [action, tags] : tree_actions) found_.Add(ConstructOf(action));
    AddIf(found_.Has(Construct::kSplit) &&
              (DependsOnTree(signature_, right) || (label && DependsOnTree(signature_, *label))),
          Construct::kTestAfterSplit);
    // Not by recursion, since a chain of calls may be long.
    while (!unread_.empty()) {
      const Function& function = cham_.functions[unread_.back()];
      unread_.pop_back();
      for (const auto& [own_variables, parameters, conditions, result] : function.equations) {
        AddTerms(parameters);
        AddTerms(conditions);
        AddTerm(result);
      }
    }
    return found_;
  }

 private:
  static Construct ConstructOf(TreeAction::Kind action) {
    switch (action) {
      case TreeAction::Kind::kFork:
      case TreeAction::Kind::kBranch:
        return Construct::kSplit;
      case TreeAction::Kind::kRemove:
        return Construct::kRemoval;
      case TreeAction::Kind::kResolve:
      case TreeAction::Kind::kCommit:
        return Construct::kDecision;
      case TreeAction::Kind::kCollapse:
        return Construct::kCollapse;
      case TreeAction::Kind::kMerge:
        break;
    }
    return Construct::kInternal;
  }

  void AddIf(bool used, Construct construct) {
    if (used) found_.Add(construct);
  }

  void AddTerms(const std::vector<Expr>& terms) {
    for (const Expr& term : terms) AddTerm(term);
  }

  void AddTerm(const Expr& term) {
    AddIf(DependsOnTree(signature_, term), Construct::kTreeTest);
    ForEachPart(term, [&](const Expr& part) { AddHead(part); });
  }

  void AddHead(const Expr& term) {
    switch (term.op) {
      case Op::kVariable:
      case Op::kLiteral:
      case Op::kSolution:
        return;
      case Op::kConstructor:
        return AddConstructor(signature_.symbol(term.symbol()));
      case Op::kFunction:
        if (called_.insert(term.index()).second) unread_.push_back(term.index());
        return found_.Add(Construct::kFunction);
      case Op::kRest:
        return found_.Add(Construct::kRest);
      case Op::kEach:
        return found_.Add(Construct::kComprehension);
      case Op::kFold:
        return found_.Add(Construct::kFold);
      case Op::kNegate:
      case Op::kAdd:
      case Op::kSubtract:
      case Op::kMultiply:
      case Op::kEqual:
      case Op::kNotEqual:
      case Op::kLess:
      case Op::kLessOrEqual:
      case Op::kGreater:
      case Op::kGreaterOrEqual:
      case Op::kNot:
      case Op::kAnd:
      case Op::kOr:
        return found_.Add(Construct::kArithmetic);
      case Op::kDivide:
      case Op::kRemainder:
        return found_.Add(Construct::kDivision);
      case Op::kCombine:
        return found_.Add(Construct::kProduct);
      case Op::kFresh:
        return found_.Add(Construct::kFreshness);
      case Op::kUnfold:
        AddIf(term.sort == kMoleculeSort, Construct::kUnfoldedMolecule);
        AddIf(term.sort == kMoleculeSort && signature_.has_tags(), Construct::kUnfoldedTag);
        return found_.Add(Construct::kUnfolding);
      case Op::kSubstitute:
      case Op::kFits:
        return found_.Add(Construct::kSubstitution);
      case Op::kActive:
      case Op::kAlone:
      case Op::kParallel:
        return found_.Add(Construct::kTreeTest);
      case Op::kSiblings:
      case Op::kPublic:
      case Op::kRenameApart:
      case Op::kOpened:
      case Op::kFactored:
      case Op::kExpand:
      case Op::kEmpty:
      case Op::kImage:
      case Op::kMember:
        break;
    }
    found_.Add(Construct::kInternal);
  }

  void AddConstructor(const Symbol& symbol) {
    const auto& [name, sort, parameters, spellings, fixity, marker, unordered, unit, inverse,
                 inverts, binder, tag, unboxed, nests] = symbol;
    AddIf(unordered || inverts, Construct::kAcOperator);
    AddIf(tag.has_value(), Construct::kTag);
    for (const auto& [argument, frozen, binds] : parameters) {
      AddIf(signature_.sort(argument).holds_solutions, Construct::kMembrane);
      AddIf(frozen, Construct::kFrozenArgument);
      AddIf(binds, symbol.is_molecule() ? Construct::kOpenBinder : Construct::kClosedBinder);
    }
  }

  const Cham& cham_;
  const Signature& signature_;
  Constructs found_;
  absl::flat_hash_set<size_t> called_;
  std::vector<size_t> unread_;
};

}  // namespace

std::string_view Describe(Construct construct) {
  constexpr std::string_view kDescriptions[] = {
      "a whole solution as its left side",
      "`at top`",
      "a variable for a solution",
      "a guard",
      "an inhibitor",
      "a comprehension",
      "a label",
      "a membrane",
      "a frozen argument",
      "an `ac` operator",
      "a tag",
      "a molecule that binds names",
      "a binder",
      "an inhibitor that binds a name of the left side",
      "arithmetic or a comparison",
      "a division",
      "a function",
      "a fold",
      "a product of solutions",
      "`fresh`",
      "a new name",
      "a substitution",
      "`unfold`",
      "an `unfold` that gives a molecule",
      "an `unfold` that may give a molecule with a tag",
      "a test of the tree",
      "a test of the tree after a split",
      "`fork` or `branch`",
      "`remove`",
      "`resolve` or `commit`",
      "`collapse`",
      "an operation that the verifier does not know",
  };
  static_assert(std::size(kDescriptions) == static_cast<size_t>(Construct::kInternal) + 1);
  return kDescriptions[static_cast<size_t>(construct)];
}

std::optional<Construct> Constructs::FirstOutside(Constructs covered) const {
  const uint64_t outside = bits_ & ~covered.bits_;
  if (outside == 0) return std::nullopt;
  return static_cast<Construct>(std::countr_zero(outside));
}

Constructs ConstructsOf(const Cham& cham, const Rule& rule) {
  return ConstructCollector(cham).Collect(rule);
}

bool ComparesTags(const Signature& signature, const Expr& expr) {
  const auto is_source_of_tags = [&](const Expr& part) {
    return signature.sort(part.sort).holds_tags &&
           (part.op == Op::kVariable || part.op == Op::kUnfold);
  };
  const auto may_hold_tags = [&](const Expr& side) {
    return signature.sort(side.sort).holds_tags && FindPart(side, is_source_of_tags) != nullptr;
  };
  const auto compares_tags = [&](const Expr& part) {
    return (part.op == Op::kEqual || part.op == Op::kNotEqual) &&
           absl::c_all_of(part.args, may_hold_tags);
  };
  return signature.has_tags() && FindPart(expr, compares_tags) != nullptr;
}

bool DependsOnTree(const Signature& signature, const Expr& expr) {
  const auto is_predicate = [](const Expr& part) {
    return part.op >= Op::kActive && part.op <= Op::kSiblings;
  };
  return FindPart(expr, is_predicate) != nullptr || ComparesTags(signature, expr);
}

std::optional<std::string> Lemma::Gap(const Cham& cham, const Rule& rule) const {
  const std::optional<Construct> outside = ConstructsOf(cham, rule).FirstOutside(covered);
  if (!outside) return std::nullopt;
  return fmt::format("`{}` has {}, which {} does not cover", rule.name, Describe(*outside), name);
}

}  // namespace cham
