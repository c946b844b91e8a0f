#include "runtime/rules/program.h"

#include "runtime/term/canonical.h"
#include "runtime/term/configuration.h"

namespace cham {
namespace {

// `leaves` gains a leaf for each tag.
Value Build(TermTable& terms, const Expr& expr, TermId process, std::vector<Value>& leaves) {
  if (expr.op == Op::kLiteral) return expr.value;
  if (expr.op == Op::kVariable) {
    if (expr.sort != kTagSort) return process;
    const auto tag = static_cast<Value>(leaves.size() + 1);
    leaves.push_back(terms.Make(kLeafSymbol, {tag}));
    return tag;
  }
  std::vector<Value> arguments;
  arguments.reserve(expr.args.size());
  for (const Expr& arg : expr.args) arguments.push_back(Build(terms, arg, process, leaves));
  return terms.Make(expr.op == Op::kSolution ? kSolutionSymbol : expr.symbol(), arguments);
}

// The terms that stand in `term` where `process` stands in `pattern`.
void FindCandidates(const TermTable& terms, const Expr& pattern, const Expr& process, Value term,
                    std::vector<TermId>& found) {
  if (pattern == process) {
    found.push_back(static_cast<TermId>(term));
  } else if (pattern.op == Op::kSolution && terms.arity(term) == pattern.args.size()) {
    for (const Expr& molecule : pattern.args) {
      for (const Value member : terms.arguments(term)) {
        FindCandidates(terms, molecule, process, member, found);
      }
    }
  } else if (pattern.op == Op::kConstructor && terms.head(term) == pattern.symbol()) {
    for (size_t i = 0; i < pattern.args.size(); ++i) {
      FindCandidates(terms, pattern.args[i], process, terms.argument(term, i), found);
    }
  }
}

}  // namespace

TermId StartConfiguration(Program& program, TermId process) {
  std::vector<Value> leaves;
  const Value solution =
      Build(program.terms, program.cham.start.value().molecules, process, leaves);
  return MakeConfiguration(program.terms, program.terms.Make(kParallelNodeSymbol, leaves),
                           static_cast<TermId>(solution));
}

std::optional<TermId> ProcessOf(Program& program, TermId configuration) {
  const Start& start = program.cham.start.value();
  TermTable& terms = program.terms;
  if (start.empty && configuration == terms.Make(kSolutionSymbol, {})) {
    std::vector<Value> no_leaves;
    return Build(terms, *start.empty, kNoTerm, no_leaves);
  }
  std::vector<TermId> candidates;
  FindCandidates(terms, start.molecules, start.process, SolutionOf(terms, configuration),
                 candidates);
  for (const TermId process : candidates) {
    if (EqualUpToRenaming(terms, StartConfiguration(program, process), configuration)) {
      return process;
    }
  }
  return std::nullopt;
}

}  // namespace cham
