// The prover's arguments, each with the constructs for which docs/verifier.md proves it.
//
// Add a construct to a list only together with its case in that proof. The checker of certificates
// keeps lists of its own.

#ifndef CHAM_VERIFIER_COVERAGE_LEMMAS_H_
#define CHAM_VERIFIER_COVERAGE_LEMMAS_H_

#include "verifier/coverage/constructs.h"

namespace cham::lemmas {

using enum Construct;

inline constexpr Constructs kStructure = {kRest, kMembrane, kFrozenArgument};
inline constexpr Constructs kData = {kGuard,    kLabel,    kAcOperator, kArithmetic,
                                     kDivision, kFunction, kUnfolding};
inline constexpr Constructs kNames = {kOpenBinder, kClosedBinder, kFreshness, kNewName,
                                      kSubstitution};
inline constexpr Constructs kSideConditions = {kWholeSolution, kAtTop, kInhibitor};
inline constexpr Constructs kCollections = {kComprehension, kFold, kProduct};
inline constexpr Constructs kTags = {kTag, kTreeTest};
inline constexpr Constructs kTreeActions = {kSplit, kRemoval, kDecision};

// Rules that make only the molecules that they name or match, and leave the tree alone.
inline constexpr Constructs kExplicitRules = kStructure | kData | kNames | kSideConditions | kTags;
inline constexpr Constructs kRulesWithoutActions =
    kExplicitRules | kCollections | Constructs{kUnfoldedMolecule};
inline constexpr Constructs kRulesOnTrees =
    kRulesWithoutActions | kTreeActions | Constructs{kTestAfterSplit, kCollapse};

// Rules outside this list get no critical peaks, not even to look for a counterexample in.
inline constexpr Lemma kTranslation = {"symbolic rewriting",
                                       kRulesOnTrees | Constructs{kSharedBinder, kUnfoldedTag}};

// Every proof from peaks needs the first two. Without the second, nothing is assumed of a step and
// none is taken.
inline constexpr Lemma kIndependence = {"the independence lemma", kRulesOnTrees};
inline constexpr Lemma kSymbolicSteps = {"joining, with the rivalry lemma,", kRulesOnTrees};
inline constexpr Lemma kAbsorption = {
    "the absorption lemma",
    kStructure | Constructs{kGuard, kTag, kOpenBinder, kClosedBinder, kFreshness}};
inline constexpr Lemma kOrthogonality = {"orthogonality", kStructure | kData | kNames};
inline constexpr Lemma kDecreasingDiagrams = {"the method of decreasing diagrams",
                                              kRulesWithoutActions | kTreeActions};
inline constexpr Lemma kReversibility = {"undoing steps", kRulesWithoutActions};
inline constexpr Lemma kViewForConfluence = {"the first-order view", kStructure};

// Termination.
inline constexpr Lemma kWeights = {
    "the method of weights",
    kRulesWithoutActions | kTreeActions | Constructs{kCollapse, kSharedBinder, kUnfoldedTag}};
inline constexpr Lemma kBoundedRanks = {
    "a rank up to a bound", kExplicitRules | kCollections | kTreeActions | Constructs{kCollapse}};
inline constexpr Lemma kMultisetOrder = {"the multiset order", kExplicitRules};
inline constexpr Lemma kSinking = {
    "the sinking lemma", kExplicitRules | kTreeActions | Constructs{kTestAfterSplit, kCollapse}};
inline constexpr Lemma kViewForTermination = {
    "the first-order view", kExplicitRules | kTreeActions | Constructs{kTestAfterSplit}};

}  // namespace cham::lemmas

#endif  // CHAM_VERIFIER_COVERAGE_LEMMAS_H_
