#include "runtime/explore/flattening.h"

#include <algorithm>
#include <cassert>
#include <ranges>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "runtime/plan/locality.h"
#include "runtime/plan/scope_laws.h"
#include "runtime/term/configuration.h"
#include "runtime/term/names.h"
#include "runtime/term/traversal.h"

namespace cham {
namespace {

// Each copy of an opened membrane has a location of its own. With more, terms are faster.
constexpr size_t kMostOpenedCopies = 48;

}  // namespace

bool CanFlatten(const Cham& cham, Membranes membranes) {
  if (!HeatingIsLocal(cham)) return false;
  const std::vector<Symbol>& symbols = cham.signature->symbols();
  const std::optional<SymbolId> scope = ScopeSymbolOf(cham);
  size_t located = 0;
  bool opens = false;
  for (SymbolId id = kFirstDeclaredSymbol; id < symbols.size(); ++id) {
    if (!symbols[id].is_molecule()) continue;
    if (symbols.size() + ++located >= kMaxSymbols) return false;
    if (symbols[id].parameters.size() + 2 > kMaxArity) return false;
    for (size_t i = 0; membranes == Membranes::kOpened && i < symbols[id].parameters.size(); ++i) {
      if (!IsPlainMembrane(symbols[id], i)) continue;
      if (scope && !Extrudes(cham, *scope, id, i)) return false;
      opens = true;
    }
  }
  return membranes == Membranes::kWhole || (opens && RestsAreOpaque(cham));
}

bool HeatingSpansPlaces(const Cham& cham, Membranes membranes) {
  const std::optional<SymbolId> scope = ScopeSymbolOf(cham);
  const auto laws = scope ? UsualLaws(cham, *scope) : absl::flat_hash_set<const Rule*>();
  return std::ranges::any_of(cham.rules, [&](const Rule& rule) {
    if (!rule.structural() || rule.left.args.empty() || laws.contains(&rule)) return false;
    const Expr& molecule = rule.left.args[0];
    if (rule.left.args.size() > 1 || molecule.symbol() == scope) return true;
    for (size_t i = 0; membranes == Membranes::kOpened && i < molecule.args.size(); ++i) {
      if (IsPlainMembrane(cham.signature->symbol(molecule.symbol()), i) &&
          WholeSolutionVariable(molecule.args[i]) == nullptr) {
        return true;
      }
    }
    return false;
  });
}

std::vector<TermId> PrivateNamesOf(const TermTable& terms, TermId term) {
  std::vector<TermId> names;
  VisitSubterms(terms, term, [&](TermId part) {
    if (terms.head(part) == kPrivateNameSymbol) names.push_back(part);
    return terms.has_private_names(part);
  });
  std::ranges::sort(names, {},
                    [&](TermId name) { return std::pair(terms.argument(name, 0), name); });
  names.erase(std::ranges::unique(names).begin(), names.end());
  return names;
}

Flattening::Flattening(const Cham& cham, Membranes membranes)
    : membranes_(membranes), scope_(ScopeSymbolOf(cham)), twins_(cham.signature->symbols().size()) {
  auto extended = std::make_shared<Signature>(*cham.signature);
  for (SymbolId id = kFirstDeclaredSymbol; id < cham.signature->symbols().size(); ++id) {
    const Symbol& symbol = cham.signature->symbol(id);
    if (!symbol.is_molecule()) continue;
    Symbol located = {.name = "@" + symbol.name, .sort = kMoleculeSort};
    for (size_t i = 0; i < symbol.parameters.size(); ++i) {
      const bool opens = membranes == Membranes::kOpened && IsPlainMembrane(symbol, i);
      located.parameters.push_back(opens ? Parameter{.sort = kNameSort} : symbol.parameters[i]);
    }
    located.parameters.insert(located.parameters.end(), {{.sort = kNameSort}, {.sort = kIntSort}});
    twins_[id] = extended->AddSymbol(std::move(located));
    twins_.push_back(id);
  }
  hole_ = extended->AddSymbol(
      {.name = "@", .sort = kMoleculeSort, .parameters = {{.sort = kNameSort}}});
  extended->Seal();
  signature_ = std::move(extended);
}

bool Flattening::Opens(SymbolId molecule, size_t argument) const {
  return membranes_ == Membranes::kOpened &&
         IsPlainMembrane(signature_->symbol(molecule), argument);
}

class Flattening::Walk {
 public:
  Walk(const Flattening& flattening, TermTable& terms, const Nested& nested)
      : flattening_(flattening),
        terms_(terms),
        nested_(nested),
        supply_(NameSupply::After(terms, nested.configuration)) {}

  std::optional<Flat> Run() && {
    open_ = {{SolutionOf(terms_, nested_.configuration), nested_.home}};
    while (!open_.empty()) {
      const auto [solution, home] = open_.back();
      open_.pop_back();
      if (!AddSolution(solution, home)) return std::nullopt;
    }
    Flat flat = {MakeConfiguration(terms_, TreeOf(terms_, nested_.configuration),
                                   terms_.Make(kSolutionSymbol, molecules_))};
    for (const TermId hole : nested_.holes) {
      if (!kept_.contains(hole) || strays_.contains(hole)) flat.lost.push_back(hole);
    }
    return flat;
  }

 private:
  bool AddSolution(TermId solution, TermId home) {
    CountWork(static_cast<int64_t>(terms_.arity(solution)));
    TermId copied = kNoTerm;
    for (size_t i = 0; i < terms_.arity(solution); ++i) {
      const TermId molecule = terms_.child(solution, i);
      const size_t waiting = open_.size();
      if (molecule == copied) {
        molecules_.push_back(molecules_.back());
      } else if (terms_.head(molecule) == flattening_.hole_) {
        const TermId location = terms_.child(molecule, 0);
        if (location != home || !kept_.insert(location).second) strays_.insert(location);
      } else if (terms_.head(molecule) == flattening_.scope_) {
        open_.emplace_back(terms_.child(molecule, kScopeContents), home);
      } else {
        if (!AddMolecule(molecule, home)) return false;
        if (open_.size() == waiting) {
          copied = molecule;
        } else if (i >= kMostOpenedCopies &&
                   terms_.child(solution, i - kMostOpenedCopies) == molecule) {
          return false;
        }
      }
    }
    return true;
  }

  bool AddMolecule(TermId molecule, TermId home) {
    const SymbolId symbol = terms_.head(molecule);
    std::vector<Value> arguments(terms_.arguments(molecule).begin(),
                                 terms_.arguments(molecule).end());
    for (size_t i = 0; i < arguments.size(); ++i) {
      if (!flattening_.Opens(symbol, i)) continue;
      const TermId solution = terms_.child(molecule, i);
      arguments[i] = open_.emplace_back(solution, LocationOf(solution)).second;
    }
    arguments.insert(arguments.end(), {home, 0});
    molecules_.push_back(terms_.Make(flattening_.Located(symbol), arguments));
    bool binds = false;
    VisitSubterms(terms_, static_cast<TermId>(molecules_.back()), [&](TermId part) {
      binds |= terms_.head(part) == kDeclarationSymbol;
      if (terms_.head(part) == flattening_.hole_) strays_.insert(terms_.child(part, 0));
      return terms_.has_solutions(part) && terms_.has_private_names(part);
    });
    return !binds;
  }

  // A membrane keeps the location of its hole.
  TermId LocationOf(TermId solution) {
    for (const Value member : terms_.arguments(solution)) {
      if (terms_.head(member) == flattening_.hole_) return terms_.child(member, 0);
    }
    return supply_.Fresh(terms_, terms_.Spell(kNewLocationSpelling));
  }

  const Flattening& flattening_;
  TermTable& terms_;
  const Nested& nested_;
  NameSupply supply_;
  std::vector<std::pair<TermId, TermId>> open_;  // Solutions, with their locations.
  std::vector<Value> molecules_;
  absl::flat_hash_set<TermId> kept_;
  absl::flat_hash_set<TermId> strays_;
};

std::optional<Flattening::Flat> Flattening::Flatten(TermTable& terms, const Nested& nested) const {
  return Walk(*this, terms, nested).Run();
}

template <typename HasHole>
std::optional<Flattening::Nested> Flattening::Nest(TermTable& terms, TermId flat,
                                                   const HasHole& has_hole) const {
  const TermId all = SolutionOf(terms, flat);
  absl::flat_hash_map<TermId, std::vector<Value>> members;
  absl::flat_hash_set<TermId> owned;
  const auto for_each_location = [&](Value located, const auto& visit) {
    if (membranes_ == Membranes::kWhole) return;
    for (size_t i = 0; i + 2 < terms.arity(located); ++i) {
      if (Opens(twins_[terms.head(located)], i)) visit(i, terms.child(located, i));
    }
  };
  for (const Value located : terms.arguments(all)) {
    members[HomeOf(terms, located)].push_back(located);
    for_each_location(located, [&](size_t, TermId location) { owned.insert(location); });
  }
  std::vector<TermId> homes;  // Each before those inside it.
  for (const auto& [home, own] : members) {
    if (!owned.contains(home)) homes.push_back(home);
  }
  if (members.empty()) homes.push_back(Top(terms));
  if (homes.size() != 1) return std::nullopt;
  for (size_t i = 0; i < homes.size(); ++i) {
    for (const Value located : members[homes[i]]) {
      for_each_location(located, [&](size_t, TermId location) { homes.push_back(location); });
    }
  }

  Nested nested = {.home = homes[0]};
  absl::flat_hash_map<TermId, TermId> solutions;
  for (const TermId home : std::views::reverse(homes)) {
    std::vector<Value>& own = members[home];
    CountWork(std::ssize(own));
    for (Value last = kNoTerm, made = kNoTerm; Value & molecule : own) {
      if (std::exchange(last, molecule) != molecule) {
        const std::span<const Value> located = terms.arguments(molecule);
        std::vector<Value> arguments(located.begin(), located.end() - 2);
        for_each_location(molecule,
                          [&](size_t i, TermId inner) { arguments[i] = solutions[inner]; });
        made = terms.Make(twins_[terms.head(molecule)], arguments);
      }
      molecule = made;
    }
    if (home != nested.home && has_hole(home)) {
      own.push_back(terms.Make(hole_, {nested.holes.emplace_back(home)}));
    }
    solutions[home] = terms.Make(kSolutionSymbol, own);
  }
  nested.configuration = MakeConfiguration(terms, TreeOf(terms, flat), solutions[nested.home]);
  return nested;
}

std::optional<Flattening::Nested> Flattening::NestPart(TermTable& terms, TermId flat,
                                                       std::span<const NameId> closed) const {
  return Nest(terms, flat, [&](TermId location) {
    return std::ranges::count(closed, terms.argument(location, 0)) == 0;
  });
}

TermId Flattening::NestState(TermTable& terms, TermId flat) const {
  const TermId bare = Nest(terms, flat, [](TermId) { return false; }).value().configuration;
  const std::vector<TermId> names = PrivateNamesOf(terms, bare);
  if (names.empty() || !scope_) return bare;
  const TermId bound = NameSet(terms, std::vector<Value>(names.begin(), names.end()));
  const TermId scope = terms.Make(*scope_, {bound, SolutionOf(terms, bare)});
  return MakeConfiguration(terms, TreeOf(terms, bare), terms.Make(kSolutionSymbol, {scope}));
}

TermId Flattening::Unlocated(TermTable& terms, TermId located) const {
  const std::span<const Value> arguments = terms.arguments(located);
  return terms.Make(twins_[terms.head(located)],
                    std::vector<Value>(arguments.begin(), arguments.end() - 2));
}

}  // namespace cham
