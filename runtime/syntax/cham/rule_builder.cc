#include "runtime/syntax/cham/rule_builder.h"

#include <fmt/core.h>

#include <algorithm>
#include <cassert>
#include <memory>
#include <utility>

#include "runtime/base/status.h"
#include "runtime/base/suggestion.h"
#include "runtime/rules/patterns.h"
#include "runtime/rules/rule_check.h"
#include "runtime/rules/sos_check.h"
#include "runtime/syntax/cham/outlining.h"
#include "runtime/syntax/cham/primitives.h"
#include "runtime/syntax/cham/signature_builder.h"
#include "runtime/syntax/cham/sort_checker.h"

namespace cham {
namespace {

struct ActionForm {
  std::string_view name;
  TreeAction::Kind kind;
  size_t tags;
};

constexpr ActionForm kActionForms[] = {
    {"fork", TreeAction::Kind::kFork, 3},     {"branch", TreeAction::Kind::kBranch, 3},
    {"remove", TreeAction::Kind::kRemove, 1}, {"resolve", TreeAction::Kind::kResolve, 2},
    {"commit", TreeAction::Kind::kCommit, 1}, {"collapse", TreeAction::Kind::kCollapse, 0},
};

// Builds the terms of one rule or equation, which share their variables.
class ExprBuilder {
 public:
  // With `functions`, a term that is too large or too deep is outlined.
  ExprBuilder(const Vocabulary& vocabulary, const SyntaxTree& tree,
              std::vector<Function>* functions = nullptr)
      : signature_(vocabulary.signature()),
        functions_(functions),
        checker_(vocabulary, tree, &scope_) {}

  absl::Status Infer(NodeId pattern, SortId sort) { return checker_.Infer(pattern, sort); }

  absl::StatusOr<Expr> Build(NodeId term, SortId sort, bool is_pattern = false) {
    CHAM_ASSIGN_OR_RETURN(std::vector<SortedNode> nodes, checker_.Check(term, sort));
    absl::StatusOr<Expr> built = NestedIfSmall(nodes);
    if (!built.ok() && functions_ != nullptr) {
      CHAM_ASSIGN_OR_RETURN(nodes, Outlined(signature_, nodes, is_pattern, *functions_));
      built = NestedIfSmall(nodes);
    }
    size_ += nodes.size();
    return built;
  }
  absl::StatusOr<Expr> BuildPattern(NodeId term, SortId sort) { return Build(term, sort, true); }

  // `usual`, unless the term's head belongs to another sort.
  SortId SortOf(NodeId term, SortId usual) const {
    const Resolver& resolver = checker_.resolver();
    return resolver.MayBe(term, usual) ? usual : resolver.Guess(term).value_or(usual);
  }

  absl::Status AddGuard(std::optional<NodeId> guard, std::vector<Expr>& guards) {
    if (!guard) return absl::OkStatus();
    CHAM_ASSIGN_OR_RETURN(guards.emplace_back(), Build(*guard, kBoolSort));
    return absl::OkStatus();
  }

  std::vector<Variable> TakeVariables() { return std::move(scope_.variables); }

 private:
  absl::StatusOr<Expr> NestedIfSmall(const std::vector<SortedNode>& nodes) const {
    if (size_ + nodes.size() <= kMaxRuleSize) return Nested(nodes);
    return ErrorAt(nodes[0].word.position,
                   fmt::format("a rule may have at most {} symbols", kMaxRuleSize));
  }

  const Signature& signature_;
  std::vector<Function>* functions_;
  VariableScope scope_;
  SortChecker checker_;
  size_t size_ = 0;
};

class ChamBuilder {
 public:
  ChamBuilder(const Declarations& declarations, Cham& cham)
      : tree_(declarations.tree),
        cham_(cham),
        signature_(*cham.signature),
        vocabulary_(signature_, cham.functions) {}

  absl::Status AddRule(const RuleText& text) {
    assert(cham_.inferences.empty());
    Rule rule{.name = std::string(text.name.text),
              .kind = text.kind,
              .position = text.name.position,
              .text = text.body,
              .whole = text.whole,
              .top = text.top};
    ExprBuilder builder(vocabulary_, tree_, &cham_.functions);
    CHAM_RETURN_IF_ERROR(builder.Infer(text.left, kSolutionSort));
    for (const NodeId node : text.inhibitors)
      CHAM_RETURN_IF_ERROR(builder.Infer(node, kSolutionSort));

    CHAM_ASSIGN_OR_RETURN(rule.left, builder.BuildPattern(text.left, kSolutionSort));
    for (const NodeId node : text.inhibitors) {
      CHAM_ASSIGN_OR_RETURN(rule.inhibitors.emplace_back().pattern,
                            builder.BuildPattern(node, kSolutionSort));
    }
    for (const NodeId node : text.tree_actions)
      CHAM_RETURN_IF_ERROR(AddAction(node, builder, rule));
    if (text.is_barb && !rule.tree_actions.empty())
      return ErrorAt(rule.position, "a barb changes nothing, so it takes no `with`");
    CHAM_ASSIGN_OR_RETURN(rule.right,
                          text.is_barb ? rule.left : builder.Build(text.right, kSolutionSort));
    for (const NodeId node : text.guards) {
      CHAM_ASSIGN_OR_RETURN(rule.guards.emplace_back(), builder.Build(node, kBoolSort));
    }
    if (text.label) {
      CHAM_ASSIGN_OR_RETURN(rule.label, builder.Build(*text.label, kAnySort));
      CHAM_RETURN_IF_ERROR(CheckLabel(*rule.label, rule.kind));
    }
    rule.variables = builder.TakeVariables();

    CHAM_ASSIGN_OR_RETURN(std::vector<Rule> instances, CheckRule(signature_, std::move(rule)));
    std::vector<Rule>& rules = text.is_barb                   ? cham_.barbs
                               : text.kind == RuleKind::kCool ? cham_.cooling_rules
                                                              : cham_.rules;
    std::ranges::move(instances, std::back_inserter(rules));
    return absl::OkStatus();
  }

  absl::Status AddEquation(const EquationText& text) {
    const std::vector<Meaning>& meanings = vocabulary_.MeaningsOf(text.name.text);
    const auto meaning = std::ranges::find(meanings, Op::kFunction, &Meaning::op);
    if (meaning == meanings.end()) {
      std::vector<std::string> known;
      known.reserve(cham_.functions.size());
      for (const Function& declared : cham_.functions) known.push_back(declared.name);
      return ErrorAt(text.name.position,
                     fmt::format("`{}` is not declared with `fun`{}", text.name.text,
                                 Suggestion(text.name.text, known)));
    }
    ExprBuilder builder(vocabulary_, tree_, &cham_.functions);
    CHAM_RETURN_IF_ERROR(builder.Infer(text.left, meaning->result));
    CHAM_ASSIGN_OR_RETURN(Expr call, builder.BuildPattern(text.left, meaning->result));
    if (call.op != Op::kFunction)
      return ErrorAt(text.name.position, "these are not the function's arguments");
    Equation equation{.parameters = std::move(call.args)};
    CHAM_ASSIGN_OR_RETURN(equation.result, builder.Build(text.right, meaning->result));
    CHAM_RETURN_IF_ERROR(builder.AddGuard(text.guard, equation.guards));
    equation.variables = builder.TakeVariables();
    CHAM_RETURN_IF_ERROR(CheckEquation(signature_, equation));
    cham_.functions[static_cast<size_t>(meaning->value)].equations.push_back(std::move(equation));
    return absl::OkStatus();
  }

  // Call it after AddRule and AddStart, which give the sorts of labels and of processes.
  absl::Status AddInference(const InferenceText& text) {
    const auto labelled =
        std::ranges::find_if(cham_.rules, [](auto& rule) { return rule.label.has_value(); });
    if (!cham_.start || labelled == cham_.rules.end()) {
      return ErrorAt(text.name.position,
                     "`sos` rules need a `start`, and a reaction with a `label`");
    }
    const SortId process = cham_.start->process.sort;
    const SortId label = labelled->label->sort;
    ExprBuilder builder(vocabulary_, tree_);
    const auto sort_of_label = [&](const JudgementText& written) {
      return builder.SortOf(written.label, written.target ? label : barb_sort_);
    };
    CHAM_RETURN_IF_ERROR(builder.Infer(text.conclusion.source, process));
    for (const JudgementText& premise : text.premises) {
      if (!premise.target && barb_sort_ == kAnySort)
        return ErrorAt(text.name.position, "the first rule for `shows` cannot be given a barb");
      CHAM_RETURN_IF_ERROR(builder.Infer(premise.label, sort_of_label(premise)));
      if (premise.target) CHAM_RETURN_IF_ERROR(builder.Infer(*premise.target, process));
    }
    const auto build = [&](const JudgementText& written, Judgement& built) -> absl::Status {
      CHAM_ASSIGN_OR_RETURN(built.source, builder.Build(written.source, process));
      CHAM_ASSIGN_OR_RETURN(built.label, builder.Build(written.label, sort_of_label(written)));
      // The target of a barb stays the literal kNoTerm.
      if (!written.target) return absl::OkStatus();
      CHAM_ASSIGN_OR_RETURN(built.target, builder.Build(*written.target, process));
      return absl::OkStatus();
    };
    Inference inference{.name = std::string(text.name.text), .position = text.name.position};
    CHAM_RETURN_IF_ERROR(build(text.conclusion, inference.conclusion));
    if (!text.conclusion.target && barb_sort_ == kAnySort)
      barb_sort_ = inference.conclusion.label.sort;
    for (const JudgementText& premise : text.premises)
      CHAM_RETURN_IF_ERROR(build(premise, inference.premises.emplace_back()));
    for (const NodeId equality : text.exclusions) {
      const std::span<const NodeId> sides = tree_.children(equality);
      Exclusion& exclusion = inference.exclusions.emplace_back();
      CHAM_ASSIGN_OR_RETURN(exclusion.term, builder.Build(sides[0], kAnySort));
      CHAM_ASSIGN_OR_RETURN(exclusion.pattern, builder.Build(sides[1], exclusion.term.sort));
    }
    CHAM_RETURN_IF_ERROR(builder.AddGuard(text.guard, inference.guards));
    inference.variables = builder.TakeVariables();
    CHAM_RETURN_IF_ERROR(CheckInference(signature_, inference));
    cham_.inferences.push_back(std::move(inference));
    return absl::OkStatus();
  }

  absl::Status AddAxiom(const AxiomText& text) {
    if (!cham_.start) return ErrorAt(text.name.position, "`sos` rules need a `start`");
    const std::span<const NodeId> sides = tree_.children(text.equality);
    ExprBuilder builder(vocabulary_, tree_);
    const SortId sort = builder.SortOf(sides[0], cham_.start->process.sort);
    Axiom axiom{.name = std::string(text.name.text), .position = text.name.position};
    CHAM_RETURN_IF_ERROR(builder.Infer(sides[0], sort));
    CHAM_ASSIGN_OR_RETURN(axiom.left, builder.Build(sides[0], sort));
    CHAM_ASSIGN_OR_RETURN(axiom.right, builder.Build(sides[1], sort));
    // If both sides are injected into the sort of processes, the axiom belongs to the inner sort.
    while (IsInjection(axiom.left) && IsInjection(axiom.right) &&
           axiom.left.value == axiom.right.value) {
      for (Expr* side : {&axiom.left, &axiom.right}) *side = Expr(side->args[0]);
    }
    CHAM_RETURN_IF_ERROR(builder.AddGuard(text.guard, axiom.guards));
    axiom.variables = builder.TakeVariables();
    CHAM_RETURN_IF_ERROR(CheckAxiom(signature_, axiom));
    cham_.axioms.push_back(std::move(axiom));
    return absl::OkStatus();
  }

  absl::Status AddRefusal(const RefusalText& text) {
    ExprBuilder builder(vocabulary_, tree_);
    const SortId sort =
        cham_.start ? builder.SortOf(text.pattern, cham_.start->process.sort) : kAnySort;
    CHAM_ASSIGN_OR_RETURN(Expr pattern, builder.Build(text.pattern, sort));
    while (IsInjection(pattern) && pattern.args[0].op == Op::kConstructor)
      pattern = Expr(pattern.args[0]);
    const std::vector<Variable> variables = builder.TakeVariables();
    const Expr* other = FindPart(pattern, [&](const Expr& part) {
      if (part.op == Op::kVariable) return &part == &pattern || variables[part.index()].name != "_";
      if (part.op != Op::kConstructor) return part.op != Op::kLiteral || &part == &pattern;
      return !IsMatchedByShape(signature_, part);
    });
    if (other != nullptr)
      return ErrorAt(other->position, "`refuse` takes a pattern of constructors, numbers and `_`");
    const std::string_view quoted = text.reason.text;
    cham_.refusals.push_back(
        {std::move(pattern), std::string(quoted.substr(1, quoted.size() - 2))});
    return absl::OkStatus();
  }

  absl::Status AddStart(const StartText& text) {
    ExprBuilder builder(vocabulary_, tree_);
    Start start;
    CHAM_ASSIGN_OR_RETURN(start.molecules, builder.Build(text.molecules, kSolutionSort));
    std::vector<const Expr*> processes;
    ForEachVariable(start.molecules, [&](const Expr& variable) {
      if (variable.sort != kTagSort) processes.push_back(&variable);
    });
    if (processes.size() != 1 || processes[0]->sort < kFirstDeclaredSort) {
      return ErrorAt(start.molecules.position,
                     "`start` needs one variable for the process, inside a named constructor or a "
                     "notation, and may have others only for tags");
    }
    start.process = *processes[0];
    CHAM_RETURN_IF_ERROR(CheckPlain(start.molecules, /*ground=*/false));
    if (text.empty) {
      CHAM_ASSIGN_OR_RETURN(start.empty, builder.Build(*text.empty, start.process.sort));
      CHAM_RETURN_IF_ERROR(CheckPlain(*start.empty, /*ground=*/true));
    }
    cham_.start = std::move(start);
    return absl::OkStatus();
  }

 private:
  absl::Status AddAction(NodeId node, ExprBuilder& builder, Rule& rule) const {
    const Word name = tree_[node].word;
    const auto* form = std::ranges::find(kActionForms, name.text, &ActionForm::name);
    if (form == std::end(kActionForms)) {
      std::vector<std::string> known;
      for (const ActionForm& other : kActionForms) known.emplace_back(other.name);
      return ErrorAt(name.position, fmt::format("`{}` is no action on the exclusion tree{}",
                                                name.text, Suggestion(name.text, known)));
    }
    if (tree_[node].count != form->tags) {
      return ErrorAt(name.position,
                     fmt::format("`{}` takes {}", name.text, Plural(form->tags, "tag")));
    }
    const bool collapses = form->kind == TreeAction::Kind::kCollapse;
    const bool molecule_free = rule.top && !rule.whole && rule.left.args.empty();
    if (collapses != molecule_free || (collapses && !rule.tree_actions.empty())) {
      return ErrorAt(name.position,
                     "`collapse` makes a rule of its own: `clean NAME: with collapse`");
    }
    TreeAction& action = rule.tree_actions.emplace_back(TreeAction{.kind = form->kind});
    for (const NodeId tag : tree_.children(node)) {
      CHAM_ASSIGN_OR_RETURN(action.tags.emplace_back(), builder.Build(tag, kTagSort));
    }
    return absl::OkStatus();
  }

  bool IsInjection(const Expr& expr) const {
    return expr.op == Op::kConstructor && signature_.symbol(expr.symbol()).is_injection();
  }

  absl::Status CheckLabel(const Expr& label, RuleKind kind) const {
    if (kind != RuleKind::kReact) return ErrorAt(label.position, "only a reaction has a label");
    if (label.sort == kTagSort || label.sort == kMoleculeSort || label.sort == kNamesSort ||
        signature_.sort(label.sort).holds_solutions) {
      return ErrorAt(label.position, "a label cannot be a tag or a molecule, or hold a solution");
    }
    return absl::OkStatus();
  }

  absl::Status CheckPlain(const Expr& term, bool ground) const {
    const Expr* other = FindPart(term, [&](const Expr& part) {
      if (part.op == Op::kConstructor) return signature_.symbol(part.symbol()).binder.has_value();
      return part.op != Op::kSolution && part.op != Op::kLiteral &&
             (ground || part.op != Op::kVariable);
    });
    if (other == nullptr) return absl::OkStatus();
    return ErrorAt(other->position, "`start` takes only constructors that bind nothing");
  }

  const SyntaxTree& tree_;
  Cham& cham_;
  const Signature& signature_;
  Vocabulary vocabulary_;
  SortId barb_sort_ = kAnySort;  // That of the first `sos` rule for a barb.
};

}  // namespace

absl::StatusOr<Cham> BuildCham(const Declarations& declarations) {
  CHAM_ASSIGN_OR_RETURN(Signature signature, BuildSignature(declarations));
  Cham cham{.name = declarations.name,
            .signature = std::make_shared<const Signature>(std::move(signature))};
  CHAM_ASSIGN_OR_RETURN(cham.functions, BuildFunctions(declarations, *cham.signature));
  ChamBuilder builder(declarations, cham);
  for (const EquationText& text : declarations.equations)
    CHAM_RETURN_IF_ERROR(builder.AddEquation(text));
  for (const RuleText& text : declarations.rules) CHAM_RETURN_IF_ERROR(builder.AddRule(text));
  if (declarations.start) CHAM_RETURN_IF_ERROR(builder.AddStart(*declarations.start));
  for (const InferenceText& text : declarations.inferences) {
    CHAM_RETURN_IF_ERROR(builder.AddInference(text));
  }
  for (const AxiomText& text : declarations.axioms) CHAM_RETURN_IF_ERROR(builder.AddAxiom(text));
  for (const RefusalText& text : declarations.refusals)
    CHAM_RETURN_IF_ERROR(builder.AddRefusal(text));
  return cham;
}

}  // namespace cham
