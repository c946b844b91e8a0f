#include "runtime/explore/places.h"

#include <algorithm>
#include <numeric>
#include <utility>

#include "runtime/base/hash.h"
#include "runtime/term/canonical.h"
#include "runtime/term/configuration.h"
#include "runtime/term/traversal.h"

namespace cham {
namespace {

// A copy, since making terms moves the table's own.
std::vector<Value> ArgumentsOf(const TermTable& terms, TermId term) {
  if (term == kNoTerm) return {};
  return {terms.arguments(term).begin(), terms.arguments(term).end()};
}

template <typename Visit>
void ForEachActiveTag(const TermTable& terms, Value term, const Visit& visit) {
  VisitSubterms(terms, static_cast<TermId>(term), [&](TermId part) {
    const std::optional<size_t>& tag = terms.symbol(part).tag;
    if (tag && terms.argument(part, *tag) != kInactiveTag) visit(terms.argument(part, *tag));
    return terms.has_active_tags(part);
  });
}

size_t CountMolecules(const TermTable& terms, TermId solution) {
  size_t molecules = 0;
  for (std::vector<TermId> open = {solution}; !open.empty();) {
    const TermId term = open.back();
    open.pop_back();
    if (terms.head(term) == kSolutionSymbol) molecules += terms.arity(term);
    for (size_t i = 0; i < terms.arity(term); ++i) {
      if (terms.symbol(term).is_term(i) && terms.has_solutions(terms.argument(term, i))) {
        open.push_back(terms.child(term, i));
      }
    }
  }
  return molecules;
}

// Joins the subtrees in which one molecule has tags, by union-find.
std::vector<TermId> TaggedParts(TermTable& terms, const std::vector<Value>& subtrees,
                                const std::vector<Value>& molecules) {
  absl::flat_hash_map<Value, size_t> subtree_of;
  for (size_t i = 0; i < subtrees.size(); ++i) {
    ForEachActiveTag(terms, subtrees[i], [&](Value tag) { subtree_of[tag] = i; });
  }
  std::vector<size_t> leaders(subtrees.size());
  std::iota(leaders.begin(), leaders.end(), 0);
  const auto find = [&](size_t i) {
    while (leaders[i] != i) i = leaders[i] = leaders[leaders[i]];
    return i;
  };
  std::vector<size_t> of_molecule;
  for (const Value molecule : molecules) {
    std::optional<size_t> first;
    ForEachActiveTag(terms, molecule, [&](Value tag) {
      const size_t leader = find(subtree_of.at(tag));
      first = leaders[leader] = first.value_or(leader);
    });
    of_molecule.push_back(first.value());
  }

  std::vector<std::pair<std::vector<Value>, std::vector<Value>>> groups(subtrees.size());
  for (size_t i = 0; i < subtrees.size(); ++i) groups[find(i)].first.push_back(subtrees[i]);
  for (size_t i = 0; i < molecules.size(); ++i) {
    groups[find(of_molecule[i])].second.push_back(molecules[i]);
  }
  std::vector<TermId> parts;
  for (const auto& [own_subtrees, own_molecules] : groups) {
    if (own_subtrees.empty()) continue;
    const TermId tree = terms.Make(kParallelNodeSymbol, own_subtrees);
    const TermId solution = terms.Make(kSolutionSymbol, own_molecules);
    parts.push_back(Canonical(terms, MakeConfiguration(terms, tree, solution)));
  }
  return parts;
}

}  // namespace

TermId ShiftTags(TermTable& terms, TermId term, std::optional<Value> shift) {
  if (!terms.has_active_tags(term) || shift == 0) return term;
  absl::flat_hash_map<Value, TermId> shifted;
  for (std::vector<TermId> open = {term}; !open.empty();) {
    const TermId next = open.back();
    const size_t waiting = open.size();
    const Symbol& symbol = terms.symbol(next);
    std::vector<Value> arguments = ArgumentsOf(terms, next);
    CountWork(std::ssize(arguments));
    for (size_t i = 0; i < arguments.size(); ++i) {
      Value& argument = arguments[i];
      if (symbol.tag == i && argument != kInactiveTag) {
        argument = shift ? argument + *shift : kInactiveTag;
      } else if (symbol.is_term(i) && terms.has_active_tags(argument)) {
        const auto done = shifted.find(argument);
        argument = done != shifted.end() ? done->second : open.emplace_back(argument);
      }
    }
    if (open.size() > waiting) continue;
    shifted[next] = terms.Make(terms.head(next), arguments, terms.hint(next));
    open.pop_back();
  }
  return shifted[term];
}

Marking Places::Cut(TermId flat) {
  std::vector<Tokens> tokens;
  std::vector<Value> tagged;
  Value last = kNoTerm;
  for (const Value molecule : ArgumentsOf(terms_, SolutionOf(terms_, flat))) {
    if (terms_.has_active_tags(molecule)) {
      tagged.push_back(molecule);
    } else if (std::exchange(last, molecule) == molecule) {
      ++tokens.back().count;
    } else {
      tokens.push_back({Intern(terms_.Make(kSolutionSymbol, {molecule}))});
    }
  }
  for (const TermId part : TaggedParts(terms_, ArgumentsOf(terms_, TreeOf(terms_, flat)), tagged)) {
    tokens.push_back({Intern(part)});
  }
  return MakeMarking(std::move(tokens));
}

TermId Places::Assemble(MarkingView marking) {
  std::vector<Value> subtrees;
  std::vector<Value> molecules;
  const auto append = [&](TermId from, std::vector<Value>& to) {
    if (from != kNoTerm)
      to.insert(to.end(), terms_.arguments(from).begin(), terms_.arguments(from).end());
  };
  Value tags = 0;
  for (const auto [id, count] : marking) {
    for (uint32_t copy = 0; copy < count; ++copy, tags += places_[id].tags) {
      const TermId part = ShiftTags(terms_, places_[id].part, tags);
      append(TreeOf(terms_, part), subtrees);
      append(SolutionOf(terms_, part), molecules);
    }
  }
  const TermId solution = terms_.Make(kSolutionSymbol, molecules);
  return MakeConfiguration(terms_, terms_.Make(kParallelNodeSymbol, subtrees), solution);
}

uint64_t Places::ShapeOf(MarkingView marking) const {
  uint64_t shape = 0;
  for (const auto [place, count] : marking) {
    shape += places_[place].shape * static_cast<int32_t>(count);
  }
  return shape;
}

uint64_t Places::MoleculesOf(MarkingView marking, uint64_t ordinary) {
  uint64_t molecules = 0;
  for (const auto [place, count] : marking) molecules += places_[place].molecules * count;
  if (names_.size() == locations_ || molecules + names_.size() - locations_ < ordinary)
    return molecules;
  const uint64_t counting = ++countings_;
  uint64_t declarations = 0;
  for (const Tokens tokens : marking) {
    for (const NameId id : places_[tokens.place].names) {
      Name& name = names_[id];
      declarations += static_cast<uint64_t>(std::exchange(name.counted_in, counting) != counting) &
                      static_cast<uint64_t>(!name.is_location);
    }
  }
  return molecules + declarations + (declarations > 0 ? 1 : 0);
}

PlaceId Places::Intern(TermId part) {
  if (const auto known = ids_.find(part); known != ids_.end()) return known->second;
  Place place = {.part = part,
                 .shape = Mix(0, terms_.shape(part)),
                 .molecules = CountMolecules(terms_, SolutionOf(terms_, part))};
  ForEachActiveTag(terms_, part, [&](Value tag) { place.tags = std::max(place.tags, tag); });
  for (const TermId name : PrivateNamesOf(terms_, part)) {
    const NameId id = place.names.emplace_back(terms_.argument(name, 0));
    if (id >= names_.size()) names_.resize(id + 1);
    const bool is_location = terms_.spelling(terms_.argument(name, 1)) == kLocationSpelling;
    if (is_location && !std::exchange(names_[id].is_location, true)) ++locations_;
  }
  for (const Value molecule : terms_.arguments(SolutionOf(terms_, part))) {
    const TermId home = Flattening::HomeOf(terms_, molecule);
    if (terms_.has_private_names(home)) place.homes.push_back(terms_.argument(home, 0));
  }
  has_symmetries_ |= !place.names.empty() && !shapes_.insert(terms_.shape(part)).second;
  places_.push_back(std::move(place));
  return ids_[part] = places_.size() - 1;
}

}  // namespace cham
