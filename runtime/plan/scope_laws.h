// Recognises the usual laws of restriction among a cham's structural rules, however it spells them:
//
//   new {...X}.{...S, new {...Y}.{...T}} -> new {...X, ...Y}.{...S, ...T}
//   new {...X}.{...S}, new {...Y}.{...T} -> new {...X, ...Y}.{...S, ...T}
//   new X.{...S}, M -> new X.{...S, M}
//   new {N, ...X}.S -> new X.S  if fresh(N, S)
//   new {}.{...S} -> ...S
//
// By these laws, molecules that are each in a scope or in none heat to one scope around them all,
// which binds just the names that they mention, or to no scope if there are none. So a search may
// leave the scope out, and know what it would be.

#ifndef CHAM_RUNTIME_PLAN_SCOPE_LAWS_H_
#define CHAM_RUNTIME_PLAN_SCOPE_LAWS_H_

#include <cstddef>
#include <optional>

#include "absl/container/flat_hash_set.h"
#include "runtime/rules/cham.h"

namespace cham {

// The arguments of a scope.
inline constexpr size_t kScopeNames = 0;
inline constexpr size_t kScopeContents = 1;

// The molecule for which the cham has those laws, provided that no other rule can tell a solution
// inside one such scope from one that stands at the top.
std::optional<SymbolId> ScopeSymbolOf(const Cham& cham);

// Whether it is one of the three laws that take only a scope.
bool IsScopeLaw(const Signature& signature, const Rule& rule, SymbolId scope);

// The rules that are any of those laws, or extrude a scope from a membrane.
absl::flat_hash_set<const Rule*> UsualLaws(const Cham& cham, SymbolId scope);

// Whether the cham has `m({new X.{...S}, ...R}) -> new X.{m({...S, ...R})}` for this argument of m.
bool Extrudes(const Cham& cham, SymbolId scope, SymbolId molecule, size_t argument);

}  // namespace cham

#endif  // CHAM_RUNTIME_PLAN_SCOPE_LAWS_H_
