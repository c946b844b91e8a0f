#include "runtime/term/signature.h"

#include <algorithm>
#include <initializer_list>
#include <utility>

namespace cham {
namespace {

Symbol Builtin(std::string name, SortId sort, std::initializer_list<SortId> arguments) {
  Symbol symbol;
  symbol.name = std::move(name);
  symbol.sort = sort;
  for (const SortId argument : arguments) symbol.parameters.push_back({.sort = argument});
  return symbol;
}

Symbol Unordered(Symbol symbol) {
  symbol.unordered = true;
  return symbol;
}

}  // namespace

Signature::Signature() {
  for (const char* name : {"Int", "Bool", "Tag", "Name", "Names", "Call", "Solution"}) {
    AddSort(name);
  }
  sorts_.push_back({.name = "molecule"});
  sorts_.push_back({.name = "internal"});

  // In the order of BuiltinSymbol.
  symbols_ = {
      Unordered(Builtin("solution", kSolutionSort, {kMoleculeSort})),
      Builtin("declaration", kMoleculeSort, {kNameSort}),
      Builtin("free", kNameSort, {kIntSort}),
      Builtin("private", kNameSort, {kIntSort, kIntSort}),
      Builtin("bound", kNameSort, {kIntSort}),
      Builtin("call", kCallSort, {kInternalSort, kNameSort}),
      Builtin("", kCallSort, {kNameSort, kInternalSort}),  // A cham may give it a name.
      Builtin("definition", kInternalSort, {kIntSort}),
      Builtin("handle", kSolutionSort, {kIntSort}),
      Builtin("leaf", kInternalSort, {kTagSort}),
      Unordered(Builtin("P", kInternalSort, {kInternalSort})),
      Unordered(Builtin("C", kInternalSort, {kInternalSort})),
      Builtin("configuration", kInternalSort, {kInternalSort, kSolutionSort}),
      Unordered(Builtin("factors", kInternalSort, {kSolutionSort})),
      Builtin("image", kInternalSort, {kIntSort, kInternalSort}),
      Builtin("box", kInternalSort, {kIntSort}),
      Builtin("…", kInternalSort, {}),
  };
  symbols_[kRecursionSymbol].parameters[0].binds = true;
}

SortId Signature::AddSort(std::string name) {
  const auto id = static_cast<SortId>(sorts_.size());
  sort_ids_[name] = id;
  sorts_.push_back({.name = std::move(name)});
  return id;
}

SymbolId Signature::AddSymbol(Symbol symbol) {
  const auto id = static_cast<SymbolId>(symbols_.size());
  symbol_ids_[symbol.name].push_back(id);
  symbols_.push_back(std::move(symbol));
  return id;
}

void Signature::Seal() {
  DeriveContents();
  for (SymbolId id = 0; id < symbols_.size(); ++id) {
    Symbol& symbol = symbols_[id];
    if (symbol.unordered && id >= kFirstDeclaredSymbol && !sorts_[symbol.sort].product)
      sorts_[symbol.sort].product = id;
    if (symbol.inverse) symbols_[*symbol.inverse].inverts = id;
    for (size_t i = 0; i < symbol.parameters.size(); ++i) {
      const Parameter& parameter = symbol.parameters[i];
      if (parameter.binds) symbol.binder = i;
      if (parameter.sort == kTagSort) symbol.tag = i;
      if (IsUnboxed(parameter.sort) || (parameter.binds && !symbol.is_molecule())) {
        symbol.unboxed |= uint64_t{1} << i;
      } else if (parameter.binds || sorts_[parameter.sort].holds_solutions) {
        symbol.nests = true;
      }
    }
    if (symbol.is_molecule()) {
      has_tags_ |= symbol.tag.has_value();
      has_open_binders_ |= symbol.binder.has_value();
    }
  }
}

std::vector<bool> Signature::SortsHolding(std::vector<SortId> sorts) const {
  std::vector<std::vector<SortId>> containers(sorts_.size());
  for (SymbolId id = kFirstDeclaredSymbol; id < symbols_.size(); ++id) {
    for (const Parameter& parameter : symbols_[id].parameters) {
      containers[parameter.sort].push_back(symbols_[id].sort);
    }
  }
  containers[ArgumentSort(kRecursionSymbol, 1)].push_back(kCallSort);
  containers[kMoleculeSort].push_back(kSolutionSort);
  std::vector<bool> holds(sorts_.size());
  while (!sorts.empty()) {
    const SortId sort = sorts.back();
    sorts.pop_back();
    if (!holds[sort]) sorts.insert(sorts.end(), containers[sort].begin(), containers[sort].end());
    holds[sort] = true;
  }
  return holds;
}

void Signature::DeriveContents() {
  const auto spread = [&](bool Sort::* property, std::vector<SortId> sources) {
    const std::vector<bool> holds = SortsHolding(std::move(sources));
    for (SortId sort = 0; sort < sorts_.size(); ++sort) sorts_[sort].*property = holds[sort];
  };
  std::vector<SortId> products;
  std::vector<SortId> open_binders;
  for (SymbolId id = kFirstDeclaredSymbol; id < symbols_.size(); ++id) {
    if (symbols_[id].unordered) products.push_back(symbols_[id].sort);
    if (symbols_[id].is_molecule() &&
        std::ranges::any_of(symbols_[id].parameters, &Parameter::binds)) {
      open_binders.push_back(kMoleculeSort);
    }
  }
  spread(&Sort::holds_solutions, {kSolutionSort});
  spread(&Sort::holds_names, {kNameSort, kNamesSort, kCallSort});
  spread(&Sort::holds_products, std::move(products));
  spread(&Sort::holds_tags, {kTagSort});
  spread(&Sort::holds_open_binders, std::move(open_binders));
}

std::optional<SortId> Signature::FindSort(std::string_view name) const {
  const auto found = sort_ids_.find(std::string(name));
  return found == sort_ids_.end() ? std::nullopt : std::optional(found->second);
}

const std::vector<SymbolId>& Signature::FindSymbols(std::string_view name) const {
  static const auto* const kNone = new std::vector<SymbolId>;
  const auto found = symbol_ids_.find(std::string(name));
  return found == symbol_ids_.end() ? *kNone : found->second;
}

std::optional<SortId> Signature::DefinitionSort() const {
  for (SymbolId id = kFirstDeclaredSymbol; id < symbols_.size(); ++id) {
    for (const Parameter& parameter : symbols_[id].parameters) {
      if (parameter.sort == kCallSort) return symbols_[id].sort;
    }
  }
  return std::nullopt;
}

SortId Signature::ArgumentSort(SymbolId id, size_t index) const {
  const std::vector<Parameter>& parameters = symbols_[id].parameters;
  return parameters[std::min(index, parameters.size() - 1)].sort;
}

}  // namespace cham
