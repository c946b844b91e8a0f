// The bounds at which the verifier gives up work that might have changed an answer. A report that
// says `unknown` names those that were reached. A cap can lose an answer, but never falsify one.
//
// Some caps grow, as the line above them says, and a report gives the value that was in force.
// Numbers that only steer a search, or choose what it looks for, stay beside their code.

#ifndef CHAM_VERIFIER_CAPS_H_
#define CHAM_VERIFIER_CAPS_H_

#include "runtime/base/budget.h"

namespace cham::caps {

// clang-format off
inline constexpr Cap

// Critical peaks.
kUnifiers{"unifiers",                    3'000, "unifiers of two left sides"},
kPairings{"pairings",                  100'000, "pairings of molecules in one unification"},
kTags{"tags",                                5, "tags in one peak"},
kConstructors{"constructors",               12, "constructors by which a variable is split"},
kSplitDepth{"split-depth",                   2, "variables of a peak that are split at once"},
kSplitPeaks{"split-peaks",                 200, "peaks that all splits by constructor give"},

// Joins.
kJoinStates{"join-states",                 300, "symbolic states on each side of a peak"},
kShallowStates{"shallow-states",            30, "states on each side, once ten cases are open"},
// For each state of a join:
kLateStates{"late-states",                   4, "states after a reaction, for Viry's coherence"},
kJoinQueries{"join-queries",               600, "queries to Z3 for one case"},
kCaseSplits{"case-splits",                   6, "nested splits of a case on a condition"},
kStateSize{"state-size",                   600, "symbols in a state that is rewritten further"},
kJoinTags{"join-tags",                      60, "tags that the steps of a join have named"},
kPermutedTags{"permuted-tags",               6, "tags that are permuted to compare two states"},
kMatches{"matches",                      2'000, "matches of one symbolic pattern"},
kMatchBranches{"match-branches",        50'000, "choices in the search for a pattern's matches"},

// Arithmetic.
kDegree{"degree",                            6, "the degree of a polynomial that Z3 is told of"},
kQueryResources{"query-resources",   1'000'000, "Z3's resources for a query; halved if it fails"},

// Termination.
kWeightResources{"weight-resources", 4'000'000, "Z3's resources for one guess at weights"},
kRefinements{"refinements",                 40, "guesses at weights with ranks"},
kRanks{"ranks",                             12, "ranks of one constructor"},
kLoopSamples{"loop-samples",               600, "samples of each size that are searched for loops"},
kLoopEffort{"loop-effort",             500'000, "molecules handled for loop samples of a size"},
kLoopStates{"loop-states",                  60, "states searched for a loop from one sample"},

// Counterexamples.
kSampledCases{"sampled-cases",          20'000, "cases that are kept for sampling"},
kSamples{"samples",                        300, "samples of each size for a case"},
kOpenEffort{"open-effort",             120'000, "molecules handled for a size, in open cases"},
kClosedEffort{"closed-effort",          15'000, "molecules handled for a size, in closed cases"},
kSampleEffort{"sample-effort",         200'000, "molecules handled for one sample"},
kPeakEffort{"peak-effort",              20'000, "molecules handled for the peaks of one sample"},
kDescendants{"descendants",              2'000, "descendants in a sample of the least size"},
kLargeDescendants{"large-descendants",     100, "descendants in a larger sample"},
kMolecules{"molecules",                    150, "molecules in a configuration"},
kGroundMatches{"ground-matches",       100'000, "ways in which a rule might match a sample"},
kErrorTicks{"error-ticks",          20'000'000, "work lost to rules that meet errors"},

// First-order rewriting. A step is about the work on one node of a term.
kOrderRounds{"order-rounds",                 6, "rounds of the search for a termination order"},
kConfluenceRounds{"confluence-rounds",       3, "rounds of the criteria for confluence"},
kViewRounds{"view-rounds",                   2, "rounds for the first-order view of a cham"},
// Times 4 each round:
kOrderSteps{"order-steps",              40'000, "steps in the search for one order"},
// For each step of one search:
kRoundSteps{"round-steps",                 200, "steps in one round of searches for orders"},
kComparedSize{"compared-size",           1'000, "symbols in a rule that a path order compares"},
kVariables{"variables",                     16, "variables in a rule that polynomials compare"},
kLoopSteps{"loop-steps",            20'000'000, "steps in the search for a loop"},
kLoopReducts{"loop-reducts",                60, "reducts of one start that are tried as loops"},
kNarrowings{"narrowings",                  300, "narrowings of one length that are kept"},
// For each round:
kPairSteps{"pair-steps",             1'500'000, "steps to list or to close the critical pairs"},
kUnifiedSize{"unified-size",             5'000, "symbols in the value of a unifier's variable"},
kBasis{"basis",                            200, "minimal solutions of one AC equation"},
kJoinReducts{"join-reducts",               150, "reducts of each end of a critical pair"},
kGrowth{"growth",                          120, "symbols that a reduct may gain"},
kMultisteps{"multisteps",                  400, "multisteps from one term"},
kNormalSize{"normal-size",               3'000, "symbols on the way to a normal form"},
kNormalDepth{"normal-depth",             2'000, "depth of recursion towards a normal form"},
kValleys{"valleys",                         24, "joins of one pair that labels are tried on"},
kLabelSteps{"label-steps",             150'000, "steps in the search for rule labels"},
kRuleReducts{"rule-reducts",                80, "reducts that may show a rule to be redundant"},
kNewRuleSize{"new-rule-size",              200, "symbols in a redundant rule that is added"},
// Times 4 each round:
kForkSteps{"fork-steps",             2'000'000, "steps in the search for ends that never join"},
kStartSteps{"start-steps",             500'000, "steps to list one kind of start for a fork"},
// Times 2 each round:
kForkStartSteps{"fork-start-steps",    200'000, "steps from one start of a fork"},
// Times 4 each round:
kForkReducts{"fork-reducts",                30, "reducts of a fork's start or end"},
// Times 2 each round:
kAutomatonSteps{"automaton-steps",      25'000, "steps to complete one tree automaton"},
kAutomatonDepth{"automaton-depth",       2'000, "depth of a term that two automata share"},

// Agreement with an SOS.
kPremiseDepth{"premise-depth",             300, "nested premises, or uses of axioms on one term"},

// Labels, and the games on them.
kOpenHeight{"open-height",               1'000, "the height of a term: two for each membrane"},
kGameDepth{"game-depth",                 2'000, "rounds of a play or a proof"},
// For each round of --max-depth:
kProofDepth{"proof-depth",                  16, "moves that a bisimulation follows"},
kSilentStates{"silent-states",           1'000, "states that silent reactions reach in an answer"},
kChoices{"choices",                         32, "values tried for a variable of a context"},
kAssignments{"assignments",              5'000, "assignments tried on a context's conditions"},

// Completion.
kHeatingSteps{"heating-steps",             300, "steps that heat one end of an open peak"},

// Certificates. The checker also keeps to `tags` and `degree`.
kValleyStates{"valley-states",             300, "states on each side of a certificate's join"},
kValleyBytes{"valley-bytes",             6'000, "bytes in a state of a certificate's join"},
kValleySplits{"valley-splits",               6, "nested splits of a certificate's case"},
kCheckResources{"check-resources",   2'000'000, "Z3's resources for a query of the checker"},
kCheckUnifiers{"check-unifiers",        20'000, "unifiers of two left sides in the checker"},
kCheckSize{"check-size",               100'000, "symbols or bytes in a term of the checker"},
kCheckSymbols{"check-symbols",           3'000, "symbols in a configuration that is replayed"},
kCheckDescendants{"check-descendants",  20'000, "descendants that the checker lists"};
// clang-format on

}  // namespace cham::caps

#endif  // CHAM_VERIFIER_CAPS_H_
