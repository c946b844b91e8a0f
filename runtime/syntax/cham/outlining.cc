#include "runtime/syntax/cham/outlining.h"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "runtime/base/status.h"
#include "runtime/rules/rule_check.h"

namespace cham {
namespace {

// A part is moved out once it has so many symbols.
constexpr size_t kOutlinedSize = 128;

absl::StatusOr<Expr> Nest(const SortedNode*& next, size_t depth) {
  const SortedNode& node = *next++;
  if (depth > kMaxRuleDepth) {
    return ErrorAt(node.word.position,
                   fmt::format("a rule may nest at most {} deep", kMaxRuleDepth));
  }
  Expr expr{.op = node.op, .sort = node.sort, .value = node.value, .position = node.word.position};
  for (size_t i = 0; i < node.arity; ++i) {
    CHAM_ASSIGN_OR_RETURN(expr.args.emplace_back(), Nest(next, depth + 1));
  }
  return expr;
}

bool MayStandInFunction(const Signature& signature, const SortedNode& node) {
  if (node.sort == kTagSort || node.sort == kMoleculeSort || IsMultiset(node.sort) ||
      signature.sort(node.sort).holds_solutions) {
    return false;
  }
  if (node.op == Op::kConstructor)
    return !signature.symbol(static_cast<SymbolId>(node.value)).binder;
  return node.op <= Op::kFunction || (node.op >= Op::kNegate && node.op <= Op::kOr);
}

// Makes a function of `part`, and gives the call. A part that is mostly variables stays as it is.
absl::StatusOr<std::vector<SortedNode>> CallFor(const Signature& signature,
                                                std::vector<SortedNode> part,
                                                std::vector<Function>& functions) {
  std::vector<SortedNode> call = {part[0]};
  absl::flat_hash_map<int64_t, int64_t> parameters;
  for (const SortedNode& node : part) {
    if (node.op == Op::kVariable && parameters.try_emplace(node.value, parameters.size()).second)
      call.push_back(node);
  }
  if (2 * call.size() > part.size()) return part;

  Function function{.name = fmt::format("term#{}", functions.size()), .result = part[0].sort};
  Equation& equation = function.equations.emplace_back();
  for (VariableId id = 0; id < parameters.size(); ++id) {
    const SortedNode& variable = call[id + 1];
    function.parameters.push_back(variable.sort);
    equation.variables.push_back({std::string(variable.word.text), variable.sort});
    equation.parameters.push_back(BareVariable(id, variable.sort, variable.word.position));
  }
  for (SortedNode& node : part) {
    if (node.op == Op::kVariable) node.value = parameters[node.value];
  }
  CHAM_ASSIGN_OR_RETURN(equation.result, Nested(part));
  CHAM_RETURN_IF_ERROR(CheckEquation(signature, equation));
  call[0].op = Op::kFunction;
  call[0].value = std::ssize(functions);
  call[0].arity = parameters.size();
  functions.push_back(std::move(function));
  return call;
}

}  // namespace

absl::StatusOr<Expr> Nested(const std::vector<SortedNode>& nodes) {
  const SortedNode* next = nodes.data();
  return Nest(next, 0);
}

absl::StatusOr<std::vector<SortedNode>> Outlined(const Signature& signature,
                                                 const std::vector<SortedNode>& nodes,
                                                 bool is_pattern,
                                                 std::vector<Function>& functions) {
  struct Part {
    size_t start = 0;  // In `reversed`.
    bool movable = true;
  };
  // Read backwards, each node comes after its arguments.
  std::vector<SortedNode> reversed;
  std::vector<Part> parts;
  for (size_t i = nodes.size(); i-- > 0;) {
    const SortedNode& node = nodes[i];
    const bool is_matched = is_pattern && (i == 0 || node.op == Op::kVariable);
    Part part{reversed.size(), !is_matched && MayStandInFunction(signature, node)};
    for (size_t argument = 0; argument < node.arity; ++argument, parts.pop_back()) {
      part = {parts.back().start, part.movable && parts.back().movable};
    }
    reversed.push_back(node);
    const size_t size = reversed.size() - part.start;
    // The parts of a guard's outermost `&&` are judged together, so they stay together.
    if (part.movable && size >= kOutlinedSize && node.op != Op::kAnd) {
      const auto first = reversed.rbegin();
      CHAM_ASSIGN_OR_RETURN(
          const std::vector<SortedNode> call,
          CallFor(signature, {first, first + static_cast<ptrdiff_t>(size)}, functions));
      reversed.resize(part.start);
      reversed.insert(reversed.end(), call.rbegin(), call.rend());
    }
    parts.push_back(part);
  }
  std::ranges::reverse(reversed);
  return reversed;
}

}  // namespace cham
