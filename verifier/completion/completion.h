// Knuth-Bendix completion for chams: orients the ends of each critical peak that does not join into
// a new rule, until all peaks close. The source is Donald E. Knuth and Peter B. Bendix, "Simple
// Word Problems in Universal Algebras", in Computational Problems in Abstract Algebra, Pergamon
// Press, 1970. Here no order is fixed beforehand: termination is proved again for each new
// structural rule.
//
// It works on text. Each candidate is written out and loaded after the user's file, so what is
// verified in the end is just what the user will paste. Loading costs little beside the peaks.

#ifndef CHAM_VERIFIER_COMPLETION_COMPLETION_H_
#define CHAM_VERIFIER_COMPLETION_COMPLETION_H_

#include <cstdint>
#include <set>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "runtime/syntax/loader.h"
#include "verifier/verify.h"

namespace cham {

struct CompletionOptions {
  Limits limits;
  size_t max_rules = 40;
};

// Whether a new rule may equate or do more than the cham's own, and why.
enum class RuleMark : uint8_t {
  kNone,       // It has been derived from them.
  kMoreNames,  // See Candidate::widened.
  kOwnName,    // It has no label, and cannot have the name of the reaction that it stands for.
  kNotDerived,
};

struct Proposal {
  RuleKind kind = RuleKind::kHeat;
  std::string name;
  std::string body;               // All that follows the colon.
  std::set<std::string> origins;  // The cham's own rules from whose peaks it comes.
  RuleMark mark = RuleMark::kNotDerived;

  bool marked() const { return mark != RuleMark::kNone; }
  std::string Text() const;
};

enum class CompletionEnd : uint8_t {
  kEffective,
  kNoTermination,  // Without it, peaks that close prove nothing.
  kNoCandidate,    // No open peak gives a rule that loads, and keeps termination.
  kMaxRules,
  kStopped,  // By one of the other limits.
};

struct Completion {
  CompletionEnd end = CompletionEnd::kEffective;
  std::vector<Proposal> proposals;
  Input completed;  // The cham with the proposals, to which the verification's terms belong.
  Verification verification;
  Caps caps;  // Those that the search for one more rule reached, if it found none.
};

// `source` is a `.cham` file. Fails only if that does not load.
absl::StatusOr<Completion> Complete(const Source& source, const CompletionOptions& options);

}  // namespace cham

#endif  // CHAM_VERIFIER_COMPLETION_COMPLETION_H_
