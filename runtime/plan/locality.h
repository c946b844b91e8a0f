// Tests that rules are local: what a few molecules do cannot depend on the others around them.

#ifndef CHAM_RUNTIME_PLAN_LOCALITY_H_
#define CHAM_RUNTIME_PLAN_LOCALITY_H_

#include <cstddef>

#include "runtime/rules/cham.h"

namespace cham {

// Whether further molecules of its solution cannot change what a match gives, and can disable it
// only as inhibitors. Which ones do must depend only on the molecules that it takes, in order.
bool IsLocal(const Signature& signature, const Rule& rule);

// Whether further molecules can neither disable a structural step nor change what it gives, and
// each reaction takes a molecule.
bool HeatingIsLocal(const Cham& cham);

// Whether this argument of a molecule is a membrane in which rules apply, under no binder.
bool IsPlainMembrane(const Symbol& molecule, size_t argument);

// Whether rules do the same whatever the rests of membranes hold: they only move, copy and drop
// them. The laws of scopes are let through, since they test a rest only for a name that they bind.
bool RestsAreOpaque(const Cham& cham);

}  // namespace cham

#endif  // CHAM_RUNTIME_PLAN_LOCALITY_H_
