#include "runtime/syntax/cham/sort_checker.h"

#include <fmt/core.h>

#include <algorithm>
#include <ranges>
#include <utility>

#include "absl/strings/numbers.h"
#include "runtime/base/status.h"
#include "runtime/base/suggestion.h"
#include "runtime/syntax/cham/primitives.h"
#include "runtime/syntax/cham/term_parser.h"

namespace cham {

using Kind = SyntaxTree::Kind;

absl::Status SortChecker::Infer(NodeId pattern, SortId sort) {
  inferring_ = true;
  absl::Status status = Check(pattern, sort).status();
  inferring_ = false;
  return status;
}

absl::StatusOr<std::vector<SortedNode>> SortChecker::Check(NodeId term, SortId sort) {
  sorted_.clear();
  last_copies_.reset();
  tasks_.assign(1,
                {.node = term, .sort = sort == kAnySort ? Guess(term).value_or(kIntSort) : sort});
  while (!tasks_.empty()) {
    const Task task = tasks_.back();
    tasks_.pop_back();
    CHAM_RETURN_IF_ERROR(Visit(task));
    if (last_copies_ && sorted_.size() > kMaxCopiedSymbols) return TooManyCopies();
  }
  return std::move(sorted_);
}

absl::Status SortChecker::Visit(Task task) {
  if (IsSpread(task.node)) return VisitSpread(task);
  if (task.member_of == kNamesSort) {
    Emit(Op::kConstructor, kMoleculeSort, kDeclarationSymbol, 1, task.node);
  }
  const SyntaxTree::Node& node = tree_[task.node];
  if (node.kind == Kind::kBraces) return VisitBraces(task);
  if (IsVariable(task.node)) return VisitVariable(task);
  const Meaning* meaning = Choose(task.node, task.sort);
  if (meaning != nullptr && meaning->op == Op::kNegate) {
    // The least integer has no positive twin.
    const SyntaxTree::Node& operand = tree_[tree_.children(task.node)[0]];
    if (operand.kind == Kind::kNumber) return VisitNumber(task, operand.word, /*negated=*/true);
  }
  if (meaning != nullptr) return VisitApplication(task, *meaning);
  if (node.kind == Kind::kNumber) return VisitNumber(task, node.word, /*negated=*/false);
  return scope_ == nullptr && node.kind != Kind::kOperator ? VisitGroundWord(task) : Misfit(task);
}

absl::Status SortChecker::VisitSpread(const Task& task) {
  const NodeId operand = tree_.children(task.node)[0];
  if (scope_ == nullptr || (!task.member_of && !task.folds)) {
    return ErrorAt(tree_[task.node].word.position,
                   "`...` stands only in a rule: in a solution, or after an operator that folds");
  }
  if (task.member_of && IsVariable(operand) &&
      Guess(operand).value_or(*task.member_of) == task.member_of) {
    CHAM_RETURN_IF_ERROR(VisitVariable({.node = operand, .sort = *task.member_of}));
    // The rest joins these braces, and not braces of its own.
    sorted_.erase(sorted_.end() - 3);
    return absl::OkStatus();
  }
  Emit(Op::kEach, task.member_of.value_or(task.sort), 0, 1, task.node);
  if (IsSpread(operand)) return ErrorAt(tree_[operand].word.position, "one `...` is enough");
  tasks_.push_back({.node = operand, .sort = task.sort, .member_of = task.member_of});
  return absl::OkStatus();
}

absl::Status SortChecker::VisitBraces(const Task& task) {
  const SortId sort = task.sort == kNamesSort ? kNamesSort : kSolutionSort;
  CHAM_RETURN_IF_ERROR(Inject(task, sort));
  const size_t earlier = tasks_.size();
  for (const NodeId member : std::views::reverse(tree_.children(task.node))) {
    CHAM_RETURN_IF_ERROR(
        PushCopies({member, sort == kNamesSort ? kNameSort : kMoleculeSort, sort}));
  }
  Emit(Op::kSolution, sort, 0, tasks_.size() - earlier, task.node);
  return absl::OkStatus();
}

absl::Status SortChecker::PushCopies(const Task& task) {
  if (!IsCopies(task.node)) {
    tasks_.push_back(task);
    return absl::OkStatus();
  }
  const SyntaxTree::Node& digits = tree_[tree_.children(task.node)[1]];
  if (digits.kind != Kind::kNumber)
    return ErrorAt(digits.word.position, "`×` takes a plain number");
  last_copies_ = digits.word.position;
  uint32_t count = 0;
  if (!absl::SimpleAtoi(std::string(digits.word.text), &count) ||
      tasks_.size() + count > kMaxCopiedSymbols) {
    return TooManyCopies();
  }
  tasks_.insert(tasks_.end(), count, {tree_.children(task.node)[0], task.sort, task.member_of});
  return absl::OkStatus();
}

absl::Status SortChecker::TooManyCopies() const {
  return ErrorAt(*last_copies_,
                 fmt::format("copies may come to at most {} symbols", kMaxCopiedSymbols));
}

absl::Status SortChecker::VisitNumber(const Task& task, Word digits, bool negated) {
  CHAM_RETURN_IF_ERROR(Inject(task, kIntSort));
  int64_t value = 0;
  if (!absl::SimpleAtoi(fmt::format("{}{}", negated ? "-" : "", digits.text), &value)) {
    return ErrorAt(digits.position, "this number does not fit in 64 bits");
  }
  Emit(Op::kLiteral, kIntSort, value, 0, task.node);
  return absl::OkStatus();
}

absl::Status SortChecker::VisitVariable(const Task& task) {
  const std::string name(tree_[task.node].word.text);
  auto id = static_cast<VariableId>(scope_->variables.size());
  if (name != "_") id = scope_->ids.try_emplace(name, id).first->second;
  if (id == scope_->variables.size()) scope_->variables.push_back({name, task.sort});
  if (inferring_ && vocabulary_.Injections(task.sort, scope_->variables[id].sort)) {
    scope_->variables[id].sort = task.sort;
  }
  const SortId sort = scope_->variables[id].sort;
  if (inferring_ && name == "_") scope_->variables.pop_back();

  CHAM_RETURN_IF_ERROR(Inject(task, sort));
  if (IsMultiset(sort)) {
    Emit(Op::kSolution, sort, 0, 1, task.node);
    Emit(Op::kRest, sort, 0, 1, task.node);
  }
  Emit(Op::kVariable, sort, id, 0, task.node);
  return absl::OkStatus();
}

absl::Status SortChecker::VisitGroundWord(const Task& task) {
  const SyntaxTree::Node& node = tree_[task.node];
  const bool call = StartsWithCapital(node.word.text);
  const SortId sort = task.sort == kTagSort ? kTagSort : call ? kCallSort : kNameSort;
  if (!vocabulary_.Injections(sort, task.sort) || node.word.text == "_" ||
      (node.count > 0 && sort != kCallSort)) {
    return Misfit(task);
  }
  CHAM_RETURN_IF_ERROR(Inject(task, sort));
  Emit(Op::kVariable, sort, node.kind == Kind::kRenamedCall ? 1 : 0, node.count, task.node);
  for (const NodeId name : std::views::reverse(tree_.children(task.node))) {
    tasks_.push_back({name, kNameSort});
  }
  return absl::OkStatus();
}

absl::Status SortChecker::VisitApplication(const Task& task, const Meaning& meaning) {
  CHAM_RETURN_IF_ERROR(Inject(task, meaning.result));
  CHAM_ASSIGN_OR_RETURN(const std::vector<SortId> sorts, ArgumentSorts(task.node, meaning));
  const std::span<const NodeId> operands = tree_.children(task.node);
  const bool unordered = meaning.op == Op::kConstructor &&
                         signature_.symbol(static_cast<SymbolId>(meaning.value)).unordered;
  const bool folds =
      (meaning.op == Op::kCombine || meaning.op == Op::kAdd || meaning.op == Op::kMultiply ||
       meaning.op == Op::kAnd || meaning.op == Op::kOr) &&
      IsSpread(operands[1]);
  if (meaning.op == Op::kCombine) {
    Emit(Op::kSolution, kSolutionSort, 0, 1, task.node);
    Emit(Op::kRest, kSolutionSort, 0, 1, task.node);
  }
  if (folds) Emit(Op::kFold, meaning.result, 0, 1, task.node);
  Emit(meaning.op, meaning.result, meaning.value, operands.size(), task.node);

  const size_t last = tasks_.size() + operands.size() - 1;
  tasks_.resize(last + 1);
  for (size_t i = 0; i < operands.size(); ++i) {
    const size_t argument = meaning.holes.empty() ? i : meaning.holes[i];
    tasks_[last - argument] = {
        .node = operands[i], .sort = sorts[argument], .folds = (folds || unordered) && i == 1};
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<SortId>> SortChecker::ArgumentSorts(NodeId node,
                                                               const Meaning& meaning) const {
  if (meaning.parameters.empty() || meaning.parameters[0] != kAnySort) return meaning.parameters;
  const std::optional<SortId> left = Guess(tree_.children(node)[0]);
  const std::optional<SortId> right = Guess(tree_.children(node)[1]);
  if (meaning.op == Op::kFresh) {
    const SortId within = right.value_or(kNameSort);
    if (IsUnboxed(within))
      return ErrorAt(tree_[node].word.position, "`fresh` looks for names in a term");
    return std::vector<SortId>{left && IsMultiset(*left) ? kNamesSort : kNameSort, within};
  }
  SortId common = left.value_or(right.value_or(kIntSort));
  if (right && vocabulary_.Injections(common, *right)) common = *right;
  if (common == kTagSort) {
    return ErrorAt(tree_[node].word.position, "tags cannot be compared: each molecule has its own");
  }
  return std::vector<SortId>{common, common};
}

absl::Status SortChecker::Misfit(const Task& task) const {
  const SyntaxTree::Node& node = tree_[task.node];
  const std::string_view word = node.word.text;
  const std::vector<Meaning>& meanings = vocabulary_.MeaningsOf(word);
  const auto refuse = [&](const std::string& why) {
    return ErrorAt(node.word.position, fmt::format("`{}` {}", word, why));
  };
  if (IsCopies(task.node)) return refuse("counts copies of a molecule, directly in a solution");
  if (meanings.empty()) {
    const std::string hint = Suggestion(word, vocabulary_.Words());
    if (!hint.empty()) return refuse("is not declared" + hint);
    if (StartsWithCapital(word) || word == "_") {
      return refuse(scope_ == nullptr ? "is a variable, which can stand only in a rule"
                                      : "is a variable, which takes no arguments");
    }
    if (task.sort == kMoleculeSort) return refuse("is not declared; a molecule needs a `mol`");
    return refuse(scope_ != nullptr && node.count == 0
                      ? "is not declared; a variable starts with a capital"
                      : "is not declared");
  }
  for (const Meaning& meaning : meanings) {
    if (!vocabulary_.Injections(meaning.result, task.sort)) continue;
    return refuse(fmt::format("takes {}, but has {}", Plural(meaning.parameters.size(), "argument"),
                              node.count));
  }
  const bool adds_molecules = word == "_+_" && task.sort == kMoleculeSort;
  return refuse(fmt::format("gives {}, but {} is expected here{}", Describe(meanings[0].result),
                            Describe(task.sort),
                            adds_molecules ? "; write `,` between molecules" : ""));
}

const Meaning* SortChecker::Choose(NodeId node, SortId sort) const {
  const Meaning* best = nullptr;
  size_t fewest = 0;
  for (const Meaning& meaning : vocabulary_.MeaningsOf(tree_[node].word.text)) {
    if (meaning.parameters.size() != tree_[node].count) continue;
    const std::optional<std::vector<SymbolId>> path = vocabulary_.Injections(meaning.result, sort);
    if (!path || (best != nullptr && path->size() >= fewest)) continue;
    best = &meaning;
    fewest = path->size();
  }
  return best;
}

// The sort of a term by itself, if only one is possible.
std::optional<SortId> SortChecker::Guess(NodeId node) const {
  while (true) {
    const SyntaxTree::Node& term = tree_[node];
    if (term.kind == Kind::kBraces) return kSolutionSort;
    if (IsVariable(node)) {
      const auto known = scope_->ids.find(std::string(term.word.text));
      if (known == scope_->ids.end()) return std::nullopt;
      return scope_->variables[known->second].sort;
    }
    const std::vector<Meaning>& meanings = vocabulary_.MeaningsOf(term.word.text);
    if (term.kind == Kind::kNumber && meanings.empty()) return kIntSort;
    if (term.kind == Kind::kNumber || meanings.empty()) return std::nullopt;
    const SortId first = meanings[0].result;
    if (std::ranges::all_of(meanings, [&](auto& m) { return m.result == first; })) return first;
    if (term.kind != Kind::kOperator || term.count == 0) return std::nullopt;
    // An overloaded operator, such as `+`, most likely stays in the sort of its operands.
    node = tree_.children(node)[0];
  }
}

bool SortChecker::IsVariable(NodeId node) const {
  const SyntaxTree::Node& term = tree_[node];
  return scope_ != nullptr && term.kind == Kind::kWord && term.count == 0 &&
         (term.word.text.starts_with('_') || StartsWithCapital(term.word.text));
}

bool SortChecker::IsSpread(NodeId node) const {
  return tree_[node].kind == Kind::kOperator && tree_[node].word.text == kSpreadShape;
}

bool SortChecker::IsCopies(NodeId node) const {
  return tree_[node].word.text == kCopiesShape && vocabulary_.MeaningsOf(kCopiesShape).empty();
}

absl::Status SortChecker::Inject(const Task& task, SortId from) {
  const std::optional<std::vector<SymbolId>> path = vocabulary_.Injections(from, task.sort);
  if (!path) {
    const Word word = tree_[task.node].word;
    const bool wants_dots = task.member_of == from && IsVariable(task.node);
    return ErrorAt(word.position,
                   fmt::format("{} is {}, but {} is expected here{}",
                               word.text == "{" ? "this" : fmt::format("`{}`", word.text),
                               Describe(from), Describe(task.sort),
                               wants_dots ? fmt::format("; write `...{}`", word.text) : ""));
  }
  for (const SymbolId injection : *path) {
    Emit(Op::kConstructor, signature_.symbol(injection).sort, injection, 1, task.node);
  }
  return absl::OkStatus();
}

void SortChecker::Emit(Op op, SortId sort, int64_t value, size_t arity, NodeId node) {
  sorted_.push_back({op, sort, value, arity, tree_[node].word});
}

std::string SortChecker::Describe(SortId sort) const {
  const std::string& name = signature_.sort(sort).name;
  if (sort == kNamesSort) return "a set of names";
  return (std::string_view("AEIOU").find(name[0]) == std::string_view::npos ? "a " : "an ") + name;
}

}  // namespace cham
