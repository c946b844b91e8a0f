// The sorts and constructors of one cham.

#ifndef CHAM_RUNTIME_TERM_SIGNATURE_H_
#define CHAM_RUNTIME_TERM_SIGNATURE_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"

namespace cham {

using SortId = uint32_t;
using SymbolId = uint32_t;
using TermId = uint32_t;

// An unboxed integer, truth value or tag, or else a TermId. The sort tells which.
using Value = int64_t;

// The tag of every molecule whose leaf has left the exclusion tree.
inline constexpr Value kInactiveTag = 0;

inline constexpr size_t kMaxArity = 64;
inline constexpr size_t kMaxSymbols = 65'000;

enum BuiltinSort : SortId {
  kIntSort,
  kBoolSort,
  kTagSort,
  kNameSort,
  kNamesSort,
  kCallSort,
  kSolutionSort,
  kMoleculeSort,
  kInternalSort,
  kFirstDeclaredSort,
};

enum BuiltinSymbol : SymbolId {
  kSolutionSymbol,       // A multiset of molecules, or of declarations.
  kDeclarationSymbol,    // (name): one member of the set of names that a molecule binds.
  kFreeNameSymbol,       // (spelling)
  kPrivateNameSymbol,    // (number, spelling): a bound name, while its binder is open.
  kBoundNameSymbol,      // (de Bruijn index): a bound name under its closed binder.
  kCallSymbol,           // (definition, names...), or (name) for the recursion that binds it.
  kRecursionSymbol,      // (binder, body): a call with its own definition, as in `rec X.P`.
  kDefinitionSymbol,     // (index)
  kHandleSymbol,         // (membrane): stands for a solution while the machine holds it.
  kLeafSymbol,           // (tag)
  kParallelNodeSymbol,   // (subtrees...)
  kChoiceNodeSymbol,     // (subtrees...)
  kConfigurationSymbol,  // (tree, solution)
  // Only factored solutions have these; see runtime/machine/factored_solutions.h.
  kFactorsSymbol,  // (solutions...)
  kImageSymbol,    // (filter, solution, arguments...)
  kBoxSymbol,      // (value): an unboxed one among those arguments.
  kOmittedSymbol,  // Stands for members that are too many to list.
  kFirstDeclaredSymbol,
};

constexpr bool IsUnboxed(SortId sort) { return sort <= kTagSort; }
constexpr bool IsMultiset(SortId sort) { return sort == kSolutionSort || sort == kNamesSort; }

struct Sort {
  std::string name;
  // What a term of this sort may have inside it.
  bool holds_solutions = false;
  bool holds_names = false;
  bool holds_products = false;
  bool holds_tags = false;
  bool holds_open_binders = false;  // Then equal terms may differ in their private names.
  std::optional<SymbolId> product;  // Its first `ac` operator.
};

struct Parameter {
  SortId sort = kIntSort;
  bool frozen = false;
  // The names given here are bound in the later arguments.
  bool binds = false;
};

// Tells which names of its next argument a binder binds. See binding_pattern.h.
struct Marker {
  SortId sort = kNameSort;
  bool repeats = false;  // Whether a name may stand at several marked places.
};

// One way to write a constructor: `text[0] hole[0] text[1] ... text[n]`.
struct Spelling {
  std::vector<std::string> text;
  std::vector<size_t> holes;  // Argument positions. A binder with a Marker has none.

  bool opens_with_hole() const { return !holes.empty() && text.front().empty(); }
  bool ends_with_hole() const { return !holes.empty() && text.back().empty(); }
  bool invisible() const { return holes.size() == 1 && opens_with_hole() && ends_with_hole(); }
};

enum class Associativity : uint8_t { kNone, kLeft, kRight };

struct Fixity {
  static constexpr int kTightest = 100;

  int precedence = kTightest;
  Associativity associativity = Associativity::kNone;

  bool operator==(const Fixity&) const = default;
};

struct Symbol {
  std::string name;
  SortId sort = kInternalSort;
  std::vector<Parameter> parameters;
  std::vector<Spelling> spellings;  // The first is printed.
  Fixity fixity;
  std::optional<Marker> marker;

  // An associative and commutative operator has any number of arguments, in no order.
  bool unordered = false;
  std::optional<SymbolId> unit;
  std::optional<SymbolId> inverse;

  // The rest is derived by Signature::Seal.
  std::optional<SymbolId> inverts;  // The operator whose inverse this is.
  std::optional<size_t> binder;
  std::optional<size_t> tag;
  uint64_t unboxed = 0;  // A bit for each argument that is not a term.
  bool nests = false;    // Some argument holds a solution or a set of names.

  bool is_term(size_t argument) const { return argument >= 64 || (unboxed >> argument & 1) == 0; }
  bool freezes(size_t argument) const {
    return argument < parameters.size() && parameters[argument].frozen;
  }
  bool is_injection() const { return std::ranges::any_of(spellings, &Spelling::invisible); }
  bool is_molecule() const { return sort == kMoleculeSort; }

  // A molecule keeps the names that it binds open, since rules work beneath it. Any other binder
  // is closed: it stores only how many names it binds, and equal terms are equal modulo α.
  bool has_closed_binder() const { return binder.has_value() && !is_molecule(); }
};

class Signature {
 public:
  Signature();

  // A declared sort hides a built-in one of the same name.
  SortId AddSort(std::string name);
  SymbolId AddSymbol(Symbol symbol);
  Symbol& mutable_symbol(SymbolId id) { return symbols_[id]; }
  // Derives the properties of sorts and symbols. Call it once, after the last addition.
  void Seal();

  const Sort& sort(SortId id) const { return sorts_[id]; }
  const Symbol& symbol(SymbolId id) const { return symbols_[id]; }
  const std::vector<Sort>& sorts() const { return sorts_; }
  const std::vector<Symbol>& symbols() const { return symbols_; }
  std::optional<SortId> FindSort(std::string_view name) const;
  // The declared constructors of this name: at most one in each sort.
  const std::vector<SymbolId>& FindSymbols(std::string_view name) const;

  // The sort of argument `index`, also for symbols with any number of arguments.
  SortId ArgumentSort(SymbolId id, size_t index) const;

  // For each sort, whether its terms may have one of `sorts` inside.
  std::vector<bool> SortsHolding(std::vector<SortId> sorts) const;
  // The sort of the bodies of definitions: that of the first constructor which takes a Call.
  std::optional<SortId> DefinitionSort() const;

  bool has_tags() const { return has_tags_; }
  bool has_open_binders() const { return has_open_binders_; }

 private:
  void DeriveContents();

  std::vector<Sort> sorts_;
  std::vector<Symbol> symbols_;
  absl::flat_hash_map<std::string, SortId> sort_ids_;
  absl::flat_hash_map<std::string, std::vector<SymbolId>> symbol_ids_;
  bool has_tags_ = false;
  bool has_open_binders_ = false;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_TERM_SIGNATURE_H_
