#include "runtime/term/solution_product.h"

#include <algorithm>
#include <cassert>
#include <optional>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "runtime/base/watchdog.h"

namespace cham {

std::optional<TermId> MergeMolecules(TermTable& terms, std::span<const Value> molecules) {
  assert(!molecules.empty());
  const SymbolId constructor = terms.head(molecules[0]);
  const auto differs = [&](Value molecule) { return terms.head(molecule) != constructor; };
  if (std::ranges::any_of(molecules, differs)) return std::nullopt;
  if (molecules.size() == 1) return molecules[0];
  absl::InlinedVector<Value, 4> merged;
  absl::InlinedVector<Value, 32> parts;
  for (const Parameter& parameter : terms.signature().symbol(constructor).parameters) {
    const bool joins = parameter.sort == kSolutionSort;
    parts.clear();
    for (const Value molecule : molecules) {
      const Value argument = terms.argument(molecule, merged.size());
      const std::span<const Value> more =
          joins ? terms.arguments(argument) : std::span(&argument, 1);
      parts.insert(parts.end(), more.begin(), more.end());
    }
    const std::optional<SymbolId> product = terms.signature().sort(parameter.sort).product;
    if (joins || product) {
      merged.push_back(terms.Make(product.value_or(kSolutionSymbol), parts));
    } else if (std::ranges::count(parts, parts[0]) == std::ssize(parts)) {
      merged.push_back(parts[0]);
    } else {
      return std::nullopt;
    }
  }
  return terms.Make(constructor, merged);
}

TermId Combine(TermTable& terms, TermId left, TermId right) {
  std::vector<Value> molecules;
  for (size_t i = 0; i < terms.arity(left); ++i) {
    for (size_t j = 0; j < terms.arity(right); ++j) {
      CountWork();
      const Value pair[] = {terms.argument(left, i), terms.argument(right, j)};
      if (const auto merged = MergeMolecules(terms, pair)) molecules.push_back(*merged);
    }
  }
  std::ranges::sort(molecules);
  molecules.erase(std::ranges::unique(molecules).begin(), molecules.end());
  return terms.Make(kSolutionSymbol, molecules);
}

}  // namespace cham
