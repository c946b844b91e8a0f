#include "runtime/machine/factored_solutions.h"

#include <algorithm>
#include <cassert>

#include "absl/container/inlined_vector.h"
#include "runtime/machine/filter_requirements.h"
#include "runtime/machine/member_search.h"
#include "runtime/term/solution_product.h"
#include "runtime/term/traversal.h"

namespace cham {
namespace {

// A product with no more members than this costs less to list than to search.
constexpr size_t kFewMembers = 4;
// Where the arguments of an `image` begin.
constexpr size_t kFirstArgument = 2;

}  // namespace

bool IsListed(const TermTable& terms, Value solution) {
  return std::ranges::all_of(terms.arguments(solution), [&](Value member) {
    return terms.head(member) >= kFirstDeclaredSymbol;
  });
}

bool HasOmissions(const TermTable& terms, TermId configuration) {
  bool found = false;
  VisitSubterms(terms, configuration, [&](TermId part) {
    found |= terms.head(part) == kOmittedSymbol;
    return terms.has_solutions(part);
  });
  return found;
}

// That of all the molecules for which `member` stands.
SymbolId FactoredSolutions::ConstructorOf(Value member) const {
  while (terms_.head(member) == kFactorsSymbol) member = terms_.child(terms_.child(member, 0), 0);
  if (terms_.head(member) != kImageSymbol) return terms_.head(member);
  return workspace_.plans.filters[terms_.child(member, 0)].symbol;
}

// Whether any choice of one member from each factor gives a molecule. Requires no empty factor.
bool FactoredSolutions::AlwaysMerge(std::span<const Value> factors) const {
  const Signature& signature = workspace_.signature;
  const SymbolId constructor = ConstructorOf(terms_.argument(factors[0], 0));
  const auto merges = [&](const Parameter& parameter) {
    return parameter.sort == kSolutionSort || signature.sort(parameter.sort).product;
  };
  const auto fits = [&](Value member) { return ConstructorOf(member) == constructor; };
  return constructor >= kFirstDeclaredSymbol &&
         std::ranges::all_of(signature.symbol(constructor).parameters, merges) &&
         std::ranges::all_of(factors, [&](Value factor) {
           return std::ranges::all_of(terms_.arguments(factor), fits);
         });
}

TermId FactoredSolutions::Product(std::span<const Value> factors) {
  assert(!factors.empty());
  if (factors.size() == 1) return static_cast<TermId>(factors[0]);
  CountWork(std::ssize(factors));
  const TermId empty = terms_.Make(kSolutionSymbol, {});
  if (std::ranges::find(factors, empty) != factors.end()) return empty;

  std::vector<Value> remaining;
  if (!AlwaysMerge(factors)) {
    for (const Value factor : factors) remaining.push_back(Expand(static_cast<TermId>(factor)));
    return evaluator_.ListedProduct(remaining);
  }
  std::vector<Value> certain;
  size_t members = 1;
  for (const Value factor : factors) {
    const size_t width = IsListed(terms_, factor) ? terms_.arity(factor) : kFewMembers + 1;
    width == 1 ? certain.push_back(terms_.argument(factor, 0)) : remaining.push_back(factor);
    members = std::min(members * width, kFewMembers + 1);
  }
  if (!certain.empty()) {
    const TermId merged = MergeMolecules(terms_, certain).value();
    remaining.push_back(terms_.Make(kSolutionSymbol, {merged}));
  }
  if (members <= kFewMembers) return evaluator_.ListedProduct(remaining);
  return terms_.Make(kSolutionSymbol, {terms_.Make(kFactorsSymbol, remaining)});
}

TermId FactoredSolutions::Image(size_t number, TermId source, std::span<const Value> arguments) {
  const Filter& filter = workspace_.plans.filters[number];
  if (filter.may_wait && !IsListed(terms_, source) &&
      AnalyseGuards(workspace_, evaluator_, filter, arguments)) {
    std::vector<Value> parts = {static_cast<Value>(number), source};
    for (size_t i = 0; i < arguments.size(); ++i) {
      parts.push_back(filter.unboxed[i] ? terms_.Make(kBoxSymbol, {arguments[i]}) : arguments[i]);
    }
    return terms_.Make(kSolutionSymbol, {terms_.Make(kImageSymbol, parts)});
  }
  source = Expand(source);
  std::vector<Value> results;
  for (size_t i = 0; !evaluator_.faulted() && i < terms_.arity(source); ++i) {
    CountWork();
    const TermId result = Apply(filter, arguments, terms_.child(source, i));
    if (result != kNoTerm) results.push_back(result);
  }
  return terms_.Make(kSolutionSymbol, results);
}

std::vector<Value> FactoredSolutions::ArgumentsOf(TermId image) const {
  std::vector<Value> arguments;
  for (const Value part : terms_.arguments(image).subspan(kFirstArgument)) {
    arguments.push_back(terms_.head(part) == kBoxSymbol ? terms_.argument(part, 0) : part);
  }
  return arguments;
}

TermId FactoredSolutions::Apply(const Filter& filter, std::span<const Value> arguments,
                                TermId member) {
  absl::InlinedVector<Value, 16> registers(filter.registers);
  for (size_t i = 0; i < arguments.size(); ++i) registers[filter.parameters[i]] = arguments[i];
  const Value row = member;
  if (!evaluator_.Probes(filter.probes, &row, registers.data()) ||
      !evaluator_.Allow(filter.guards, registers.data()) || evaluator_.faulted()) {
    return kNoTerm;
  }
  const Value result = evaluator_.Evaluate(filter.result, registers.data());
  return evaluator_.faulted() ? kNoTerm : static_cast<TermId>(result);
}

std::optional<TermId> FactoredSolutions::Expand(TermId solution, int64_t most_work) {
  if (IsListed(terms_, solution)) return solution;
  MemberSearch search(workspace_, evaluator_, solution, {.most_work = most_work});
  std::vector<Value> members;
  while (const std::optional<TermId> member = search.Next()) members.push_back(*member);
  if (!search.is_complete()) return std::nullopt;
  return terms_.Make(kSolutionSymbol, members);
}

bool FactoredSolutions::IsEmpty(TermId solution) {
  const auto is_molecule = [&](Value member) {
    return terms_.head(member) >= kFirstDeclaredSymbol;
  };
  return !evaluator_.faulted() && std::ranges::none_of(terms_.arguments(solution), is_molecule) &&
         !MemberSearch(workspace_, evaluator_, solution, {}).Next();
}

TermId FactoredSolutions::Expand(TermId solution) {
  if (evaluator_.faulted()) return kNoTerm;
  const std::optional<TermId> listed = Expand(solution, kMostListingWork);
  return listed ? *listed : static_cast<TermId>(evaluator_.Fail(kTooManyMembers));
}

}  // namespace cham
