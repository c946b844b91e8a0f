#include "runtime/syntax/cham/sort_checker.h"

#include <fmt/format.h>

#include <algorithm>
#include <ranges>
#include <utility>

#include "absl/strings/numbers.h"
#include "runtime/base/status.h"
#include "runtime/syntax/cham/notation.h"
#include "runtime/syntax/cham/primitives.h"
#include "runtime/syntax/cham/sort_errors.h"
#include "runtime/syntax/cham/term_parser.h"

namespace cham {

using Kind = SyntaxTree::Kind;

namespace {

// It stops counting once it is beyond the limit.
size_t SizeWithCopies(const std::vector<SortedNode>& nodes) {
  std::vector<size_t> sizes;
  for (const SortedNode& node : std::views::reverse(nodes)) {
    size_t size = 0;
    for (size_t i = 0; i < node.arity; ++i, sizes.pop_back()) size += sizes.back();
    size = node.op == Op::kEach && node.value > 0 ? size * node.value : size + 1;
    if (size > kMaxCopiedSymbols) return size;
    sizes.push_back(size);
  }
  return sizes.back();
}

}  // namespace

absl::Status SortChecker::Infer(NodeId pattern, SortId sort) {
  inferring_ = true;
  absl::Status status = Check(pattern, sort).status();
  inferring_ = false;
  return status;
}

absl::StatusOr<std::vector<SortedNode>> SortChecker::Check(NodeId term, SortId sort) {
  sorted_.clear();
  last_copies_.reset();
  tasks_.assign(1, {.node = term,
                    .sort = sort == kAnySort ? resolver_.Guess(term).value_or(kIntSort) : sort});
  while (!tasks_.empty()) {
    const Task task = tasks_.back();
    tasks_.pop_back();
    CHAM_RETURN_IF_ERROR(Visit(task));
    if (last_copies_ && sorted_.size() > kMaxCopiedSymbols) return TooManyCopies();
  }
  if (last_copies_ && SizeWithCopies(sorted_) > kMaxCopiedSymbols) return TooManyCopies();
  return std::move(sorted_);
}

absl::Status SortChecker::Visit(Task task) {
  if (task.copies > 1) Emit(Op::kEach, task.sort, std::exchange(task.copies, 1), 1, task.node);
  if (task.omitted) return VisitOmittedBinder(task);
  if (resolver_.IsSpread(task.node)) return VisitSpread(task);
  if (task.member_of == kNamesSort) {
    Emit(Op::kConstructor, kMoleculeSort, kDeclarationSymbol, 1, task.node);
  }
  const SyntaxTree::Node& node = tree_[task.node];
  if (node.kind == Kind::kBraces) return VisitBraces(task);
  if (resolver_.IsVariable(task.node)) return VisitVariable(task, std::string(node.word.text));
  if (task.sort == kNamesSort) return VisitBraces(task);
  if (resolver_.IsBuiltIn(task.node, kSubstitutionShape)) return VisitSubstitution(task);
  const Meaning* meaning = resolver_.Choose(task.node, task.sort);
  if (meaning != nullptr && meaning->op == Op::kNegate) {
    // The sign is read with the digits, since the least integer's absolute value does not fit.
    const SyntaxTree::Node& operand = tree_[tree_.children(task.node)[0]];
    if (operand.kind == Kind::kNumber) return VisitNumber(task, operand.word, /*negated=*/true);
  }
  if (meaning != nullptr && !IsShadowedByName(task, *meaning))
    return VisitApplication(task, *meaning);
  if (node.kind == Kind::kNumber) return VisitNumber(task, node.word, /*negated=*/false);
  if (scope_ == nullptr && node.kind != Kind::kOperator) return VisitGroundWord(task);
  return NoMeaningError(vocabulary_, node, task.sort, /*in_rule=*/scope_ != nullptr);
}

bool SortChecker::IsShadowedByName(const Task& task, const Meaning& meaning) const {
  const SyntaxTree::Node& node = tree_[task.node];
  if (!prefers_names_ || node.kind != Kind::kWord || node.count > 0 ||
      meaning.op != Op::kConstructor)
    return false;
  const std::vector<Spelling>& spellings =
      signature_.symbol(static_cast<SymbolId>(meaning.value)).spellings;
  const auto is_written = [&](const Spelling& one) { return ShapeOf(one) == node.word.text; };
  return !spellings.empty() && std::ranges::none_of(spellings, is_written) &&
         vocabulary_.Injections(kNameSort, task.sort);
}

absl::Status SortChecker::VisitSpread(const Task& task) {
  const NodeId operand = tree_.children(task.node)[0];
  if (scope_ == nullptr || (!task.member_of && !task.folds)) {
    return ErrorAt(tree_[task.node].word.position,
                   "`...` stands only in a rule: in a solution, or after an operator that folds");
  }
  if (task.member_of && resolver_.IsVariable(operand) &&
      resolver_.Guess(operand).value_or(*task.member_of) == task.member_of) {
    CHAM_RETURN_IF_ERROR(VisitVariable({.node = operand, .sort = *task.member_of},
                                       std::string(tree_[operand].word.text)));
    // The rest joins these braces, and not braces of its own.
    sorted_.erase(sorted_.end() - 3);
    return absl::OkStatus();
  }
  Emit(Op::kEach, task.member_of.value_or(task.sort), 0, 1, task.node);
  if (resolver_.IsSpread(operand))
    return ErrorAt(tree_[operand].word.position, "one `...` is enough");
  tasks_.push_back({.node = operand, .sort = task.sort, .member_of = task.member_of});
  return absl::OkStatus();
}

absl::Status SortChecker::VisitBraces(const Task& task) {
  const SortId sort = task.sort == kNamesSort ? kNamesSort : kSolutionSort;
  CHAM_RETURN_IF_ERROR(Inject(task, sort));
  const size_t earlier = tasks_.size();
  const std::vector<NodeId> members = Members(task.node);
  for (const NodeId member : std::views::reverse(members)) {
    CHAM_RETURN_IF_ERROR(
        PushCopies({member, sort == kNamesSort ? kNameSort : kMoleculeSort, sort}));
  }
  Emit(Op::kSolution, sort, 0, tasks_.size() - earlier, task.node);
  return absl::OkStatus();
}

// A set of names needs no braces where a notation has brackets around it.
std::vector<NodeId> SortChecker::Members(NodeId node) const {
  if (tree_[node].kind == Kind::kBraces)
    return {tree_.children(node).begin(), tree_.children(node).end()};
  std::vector<NodeId> members;
  for (; tree_[node].word.text == kListShape; node = tree_.children(node)[1])
    members.push_back(tree_.children(node)[0]);
  members.push_back(node);
  return members;
}

absl::Status SortChecker::PushCopies(const Task& task) {
  if (!resolver_.IsBuiltIn(task.node, kCopiesShape)) {
    tasks_.push_back(task);
    return absl::OkStatus();
  }
  const SyntaxTree::Node& digits = tree_[tree_.children(task.node)[1]];
  if (digits.kind != Kind::kNumber)
    return ErrorAt(digits.word.position, "`×` takes a plain number");
  last_copies_ = digits.word.position;
  // A lower bound on the size, so that too many copies are refused before any is made.
  const SyntaxTree::Node& copied = tree_[tree_.children(task.node)[0]];
  const size_t symbols_each = 1 + (copied.kind == Kind::kWord ? copied.count : 0);
  uint32_t count = 0;
  if (!absl::SimpleAtoi(std::string(digits.word.text), &count) ||
      tasks_.size() + count * symbols_each >= kMaxCopiedSymbols) {
    return TooManyCopies();
  }
  Task copy = {tree_.children(task.node)[0], task.sort, task.member_of};
  // Each copy of a variable `_`, a tag or a molecule's binder is a new one.
  const bool are_alike = scope_ == nullptr && task.sort == kMoleculeSort &&
                         !signature_.has_tags() && !signature_.has_open_binders();
  if (are_alike && count > 1) copy.copies = std::exchange(count, 1);
  tasks_.insert(tasks_.end(), count, copy);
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

absl::Status SortChecker::VisitVariable(const Task& task, const std::string& name) {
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

// In a rule, the omitted binder becomes a variable that is named after the variables of its
// pattern, so that the two sides share it.
absl::Status SortChecker::VisitOmittedBinder(const Task& task) {
  if (scope_ == nullptr) {
    Emit(Op::kSolution, kNamesSort, 1, 0, task.node);
    return absl::OkStatus();
  }
  std::vector<std::string_view> variables;
  for (std::vector<NodeId> open = {task.node}; !open.empty() && variables.size() <= kMaxRuleSize;) {
    const NodeId node = open.back();
    open.pop_back();
    if (resolver_.IsVariable(node) && tree_[node].word.text != "_")
      variables.push_back(tree_[node].word.text);
    open.insert(open.end(), tree_.children(node).rbegin(), tree_.children(node).rend());
  }
  return VisitVariable(
      task, variables.empty() ? "_" : fmt::format("names({})", fmt::join(variables, ", ")));
}

absl::Status SortChecker::VisitSubstitution(const Task& task) {
  const std::span<const NodeId> operands = tree_.children(task.node);
  const Position position = tree_[task.node].word.position;
  if (scope_ == nullptr) return ErrorAt(position, "a substitution stands only in a rule");
  const SortId sort = resolver_.Guess(operands[0]).value_or(task.sort);
  const SortId common = resolver_.CommonSort(operands[1], operands[2]).value_or(kNameSort);
  for (const SortId involved : {sort, common}) {
    if (signature_.sort(involved).holds_solutions || !signature_.sort(involved).holds_names ||
        involved == kNamesSort || involved == kMoleculeSort) {
      return ErrorAt(
          position,
          fmt::format("a substitution takes terms with names and without solutions, not {}",
                      DescribeSort(signature_, involved)));
    }
  }
  const bool by_place = common != kNameSort && resolver_.IsVariable(operands[2]) &&
                        resolver_.Guess(operands[2]) == common;
  if (by_place && signature_.sort(common).holds_products)
    return ErrorAt(position, "names under an `ac` operator have no places to be substituted by");
  CHAM_RETURN_IF_ERROR(Inject(task, sort));
  Emit(Op::kSubstitute, sort, by_place ? kByPlace : kWhole, 3, task.node);
  tasks_.insert(tasks_.end(), {{operands[2], common}, {operands[1], common}, {operands[0], sort}});
  return absl::OkStatus();
}

absl::Status SortChecker::VisitRecursion(const Task& task, const Meaning& meaning) {
  const bool swapped = !meaning.holes.empty() && meaning.holes[0] != 0;
  const NodeId variable = tree_.children(task.node)[swapped ? 1 : 0];
  const SyntaxTree::Node& written = tree_[variable];
  if (scope_ != nullptr) {
    return ErrorAt(tree_[task.node].word.position,
                   "a rule cannot look into a recursion, or make one; it can `unfold` any Call");
  }
  if (written.kind != Kind::kWord || written.count > 0 || !StartsWithCapital(written.word.text))
    return ErrorAt(written.word.position,
                   "a recursion binds one word, which starts with a capital");
  Emit(Op::kConstructor, kCallSort, kRecursionSymbol, 2, task.node);
  Emit(Op::kVariable, kNameSort, 0, 0, variable);
  tasks_.push_back({tree_.children(task.node)[swapped ? 0 : 1], meaning.parameters[1]});
  return absl::OkStatus();
}

absl::Status SortChecker::VisitGroundWord(const Task& task) {
  const SyntaxTree::Node& node = tree_[task.node];
  const bool call = StartsWithCapital(node.word.text);
  const SortId sort = task.sort == kTagSort ? kTagSort : call ? kCallSort : kNameSort;
  if (!vocabulary_.Injections(sort, task.sort) || node.word.text == "_" ||
      (node.count > 0 && sort != kCallSort)) {
    return NoMeaningError(vocabulary_, node, task.sort, /*in_rule=*/false);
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
  if (meaning.op == Op::kConstructor && meaning.value == kRecursionSymbol)
    return VisitRecursion(task, meaning);
  CHAM_ASSIGN_OR_RETURN(const std::vector<SortId> sorts, ArgumentSorts(task.node, meaning));
  const std::span<const NodeId> operands = tree_.children(task.node);
  const bool unordered = meaning.op == Op::kConstructor &&
                         signature_.symbol(static_cast<SymbolId>(meaning.value)).unordered;
  const bool folds =
      (meaning.op == Op::kCombine || meaning.op == Op::kAdd || meaning.op == Op::kMultiply ||
       meaning.op == Op::kAnd || meaning.op == Op::kOr) &&
      resolver_.IsSpread(operands[1]);
  if (meaning.op == Op::kCombine) {
    Emit(Op::kSolution, kSolutionSort, 0, 1, task.node);
    Emit(Op::kRest, kSolutionSort, 0, 1, task.node);
  }
  if (folds) Emit(Op::kFold, meaning.result, 0, 1, task.node);
  Emit(meaning.op, meaning.result, meaning.value, sorts.size(), task.node);

  const size_t last = tasks_.size() + sorts.size() - 1;
  tasks_.resize(last + 1);
  for (size_t i = 0; i < operands.size(); ++i) {
    const size_t argument = meaning.holes.empty() ? i : meaning.holes[i];
    tasks_[last - argument] = {
        .node = operands[i], .sort = sorts[argument], .folds = (folds || unordered) && i == 1};
  }
  if (operands.size() < sorts.size()) {
    const size_t binder =
        signature_.symbol(static_cast<SymbolId>(meaning.value)).binder.value_or(0);
    tasks_[last - binder] = {
        .node = tasks_[last - binder - 1].node, .sort = kNamesSort, .omitted = true};
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<SortId>> SortChecker::ArgumentSorts(NodeId node,
                                                               const Meaning& meaning) const {
  if (meaning.parameters.empty() || meaning.parameters[0] != kAnySort) return meaning.parameters;
  const std::span<const NodeId> operands = tree_.children(node);
  if (meaning.op == Op::kFresh) {
    const std::optional<SortId> left = resolver_.Guess(operands[0]);
    const SortId within = resolver_.Guess(operands[1]).value_or(kNameSort);
    if (IsUnboxed(within))
      return ErrorAt(tree_[node].word.position, "`fresh` looks for names in a term");
    return std::vector<SortId>{left && IsMultiset(*left) ? kNamesSort : kNameSort, within};
  }
  const SortId common = resolver_.CommonSort(operands[0], operands[1]).value_or(kIntSort);
  if (common == kTagSort) {
    return ErrorAt(tree_[node].word.position, "tags cannot be compared: each molecule has its own");
  }
  return std::vector<SortId>{common, common};
}

absl::Status SortChecker::Inject(const Task& task, SortId from) {
  const std::optional<std::vector<SymbolId>> path = vocabulary_.Injections(from, task.sort);
  if (!path) {
    const Word word = tree_[task.node].word;
    const bool wants_dots = task.member_of == from && resolver_.IsVariable(task.node);
    return ErrorAt(word.position,
                   fmt::format("{} is {}, but {} is expected here{}",
                               word.text == "{" ? "this" : fmt::format("`{}`", word.text),
                               DescribeSort(signature_, from), DescribeSort(signature_, task.sort),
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

}  // namespace cham
