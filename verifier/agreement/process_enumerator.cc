#include "verifier/agreement/process_enumerator.h"

#include <algorithm>

#include "runtime/term/names.h"

namespace cham {
namespace {

constexpr size_t kLargestArgument = 2;

}  // namespace

const std::vector<Value>& ProcessEnumerator::Exactly(SortId sort, size_t size, size_t scope) {
  const auto [entry, is_new] = known_.try_emplace({sort, size, scope});
  std::vector<Value>& found = entry->second;
  if (!is_new) return found;
  if (size == 0) return found = Atoms(sort, scope);
  const Signature& signature = terms_.signature();
  for (SymbolId id = kFirstDeclaredSymbol; id < signature.symbols().size(); ++id) {
    std::vector<Value> arguments;
    if (signature.symbol(id).sort == sort) Fill(id, size - 1, scope, arguments, found);
  }
  std::ranges::sort(found);
  found.erase(std::ranges::unique(found).begin(), found.end());
  return found;
}

std::vector<Value> ProcessEnumerator::Atoms(SortId sort, size_t scope) {
  if (sort == kIntSort || sort == kBoolSort) return {0, 1};
  if (sort != kNameSort) return {};
  std::vector<Value> names = {terms_.FreeName("a"), terms_.FreeName("b")};
  for (size_t level = 0; level < scope; ++level) names.push_back(BoundName(level));
  return names;
}

// Chooses the remaining arguments, which have `size` between them.
void ProcessEnumerator::Fill(SymbolId id, size_t size, size_t scope, std::vector<Value>& arguments,
                             std::vector<Value>& found) {
  const Symbol& symbol = terms_.signature().symbol(id);
  watchdog_.Tick();
  if (watchdog_.stopped()) return;
  if (arguments.size() == symbol.parameters.size()) {
    if (size == 0)
      found.push_back(symbol.binder ? Close(terms_, id, arguments) : terms_.Make(id, arguments));
    return;
  }
  const Parameter& parameter = symbol.parameters[arguments.size()];
  const auto go_on = [&](Value argument, size_t size_left, size_t inner_scope) {
    arguments.push_back(argument);
    Fill(id, size_left, inner_scope, arguments, found);
    arguments.pop_back();
  };
  if (parameter.binds) {
    const Value name = BoundName(scope);
    return go_on(parameter.sort == kNameSort ? name : NameSet(terms_, {&name, 1}), size, scope + 1);
  }
  const bool free_of_charge = symbol.sort == process_sort_ && parameter.sort != process_sort_;
  for (size_t part = 0; part <= (free_of_charge ? kLargestArgument : size); ++part) {
    for (const Value argument : Exactly(parameter.sort, part, scope))
      go_on(argument, free_of_charge ? size : size - part, scope);
  }
}

TermId ProcessEnumerator::BoundName(size_t level) {
  return terms_.PrivateName(static_cast<Value>(level), terms_.Spell("x"));
}

}  // namespace cham
