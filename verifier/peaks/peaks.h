// The critical peaks of two rules: every two steps from one configuration either commute for a
// reason that the rules' traits show, or are an instance of one of these in some context.
//
// The inner step rewrites the same solution as the outer step or one inside it, or else they lie
// apart. So each position in the outer left side is unified with the inner left side: once with a
// shared molecule, once without, and once with the inner redex at any depth below it.

#ifndef CHAM_VERIFIER_PEAKS_PEAKS_H_
#define CHAM_VERIFIER_PEAKS_PEAKS_H_

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

#include "verifier/peaks/theory.h"

namespace cham {

// A rule applied in a symbolic configuration.
struct Redex {
  size_t rule = 0;
  Terms values;
  Term frame{};  // The configuration, with HoleOf for the solution that is rewritten.
};

Term HoleOf(SymbolicTerms& terms);

enum class Placement : uint8_t {
  kOverlap,  // The steps share a molecule.
  kBeside,   // They are in one solution.
  kInside,   // The inner redex is in a variable of the outer rule.
  kApart,    // Only the exclusion tree connects them.
};

constexpr std::string_view NameOf(Placement placement) {
  constexpr std::string_view kNames[] = {"overlap", "beside", "inside", "apart"};
  return kNames[static_cast<size_t>(placement)];
}

struct Peak {
  Term start{};
  std::array<Redex, 2> redexes;  // In the order in which the rules were given.
  Terms conditions;              // Beside those of the two rules.
  Placement placement = Placement::kOverlap;
  bool top = false;  // Whether `start` is the outermost solution.
  // Whether the outer step just drops or copies the inner redex, as in an orthogonal system.
  bool only_duplicates = false;
  // False if the peak is not represented in full. It can then be refuted, but not closed.
  bool exact = true;
};

// A step against itself is left out, and so is the mirror image of a peak.
std::vector<Peak> CriticalPeaks(Theory& theory, size_t first, size_t second);

// A peak for each constructor that `variable` may have. None unless its sort is plain data.
std::vector<Peak> SplitByConstructor(Theory& theory, const Peak& peak, Term variable);

// A rule applied to its own left side.
Redex GeneralRedex(Theory& theory, size_t rule);
Term StartOf(Theory& theory, const Redex& redex);

}  // namespace cham

#endif  // CHAM_VERIFIER_PEAKS_PEAKS_H_
