// The equivalences and the logic as their definitions state them, and small systems to try.

#ifndef CHAM_TESTS_RUNTIME_LTS_DEFINITIONS_H_
#define CHAM_TESTS_RUNTIME_LTS_DEFINITIONS_H_

#include <cstdint>
#include <random>
#include <string>

#include "runtime/lts/equivalence.h"
#include "runtime/lts/logic/formula.h"
#include "runtime/lts/lts.h"

namespace cham {

// One bit for each state, so a system has at most 32.
using StateSet = uint32_t;

// Over tau, a and b, with all its states reachable.
Lts RandomLts(std::mt19937& random, size_t most_states);
// The same behaviour or nearly so, after a few edits.
Lts Mutated(Lts lts, std::mt19937& random);
std::string AutText(const Lts& lts);

// The states that are equivalent to each state.
std::vector<StateSet> EquivalentByDefinition(const Lts& lts, Equivalence by);
// Of the first states.
bool EquivalentByDefinition(const Lts& left, const Lts& right, Equivalence by);

// Iterates each fixed point afresh, wherever it is met.
StateSet MeaningByDefinition(const Lts& lts, const Formulas& formulas, FormulaId formula);

}  // namespace cham

#endif  // CHAM_TESTS_RUNTIME_LTS_DEFINITIONS_H_
