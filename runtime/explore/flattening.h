// The flat form of a configuration, in which a net finds its places.
//
// Each molecule becomes a *located* one, which has the name of its solution as a further argument.
// The scope around it all is left out, since the laws of scopes say what it is (scope_laws.h). If
// membranes are opened, each is replaced by a private name, its *location*, and its molecules join
// the others. A reaction that moves a membrane then changes one molecule, whatever that holds.
//
// A part of a flat configuration can be nested again with a *hole* in each membrane, which stands
// for all that is not in the part. Rules cannot look into a hole (RestsAreOpaque), so what they do
// to the part they do in every state that has it.

#ifndef CHAM_RUNTIME_EXPLORE_FLATTENING_H_
#define CHAM_RUNTIME_EXPLORE_FLATTENING_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "runtime/rules/cham.h"
#include "runtime/term/term_table.h"

namespace cham {

enum class Membranes : uint8_t { kWhole, kOpened };

// The private names of a net are numbered from 0, and this is that number.
using NameId = uint32_t;

// No program can spell a name so. Flatten gives the second to the locations that it makes.
inline constexpr std::string_view kLocationSpelling = "@";
inline constexpr std::string_view kNewLocationSpelling = "@new";

// Whether the cham can be searched as a net in this way.
bool CanFlatten(const Cham& cham, Membranes membranes);

// Whether a structural rule, other than the laws of scopes, can take several places. The net heats
// each redex alone, so it might then find another normal form than the whole state has.
bool HeatingSpansPlaces(const Cham& cham, Membranes membranes);

// Those that `term` mentions, in the order of their numbers.
std::vector<TermId> PrivateNamesOf(const TermTable& terms, TermId term);

class Flattening {
 public:
  struct Nested {
    TermId configuration = kNoTerm;
    TermId home = kNoTerm;      // The location of its outermost solution.
    std::vector<TermId> holes;  // Their locations.
  };
  struct Flat {
    TermId configuration = kNoTerm;
    // The holes that did not stay in one membrane of their own. If there are any, what the
    // configuration becomes depends on what they stand for.
    std::vector<TermId> lost;
  };

  // Requires CanFlatten.
  Flattening(const Cham& cham, Membranes membranes);

  // The cham's, with the located molecules and the hole after them. All tables below must have it.
  const std::shared_ptr<const Signature>& signature() const { return signature_; }
  std::optional<SymbolId> scope() const { return scope_; }
  // It has the molecule's arguments, then its home, then a number for the catalogue's use.
  SymbolId Located(SymbolId molecule) const { return twins_[molecule]; }
  bool Opens(SymbolId molecule, size_t argument) const;

  static TermId Top(TermTable& terms) { return terms.FreeName(kLocationSpelling); }
  static TermId HomeOf(const TermTable& terms, TermId located) {
    return terms.child(located, terms.arity(located) - 2);
  }

  // None if it binds names otherwise than by the laws of scopes, or has too many copies to open.
  std::optional<Flat> Flatten(TermTable& terms, const Nested& nested) const;
  // Nests a part, with no hole in the `closed` locations. None unless it lies in one solution.
  std::optional<Nested> NestPart(TermTable& terms, TermId flat,
                                 std::span<const NameId> closed) const;
  // Nests a whole state, inside its scope.
  TermId NestState(TermTable& terms, TermId flat) const;
  // Requires a located molecule without opened membranes.
  TermId Unlocated(TermTable& terms, TermId located) const;

 private:
  class Walk;

  template <typename HasHole>
  std::optional<Nested> Nest(TermTable& terms, TermId flat, const HasHole& has_hole) const;

  std::shared_ptr<const Signature> signature_;
  Membranes membranes_;
  std::optional<SymbolId> scope_;
  std::vector<SymbolId> twins_;  // From each kind of molecule to the located one, and back.
  SymbolId hole_ = 0;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_EXPLORE_FLATTENING_H_
