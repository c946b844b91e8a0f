// What the verifier says of a cham. docs/verifier.md defines the properties.

#ifndef CHAM_VERIFIER_REPORT_H_
#define CHAM_VERIFIER_REPORT_H_

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/term/term_table.h"

namespace cham {

enum Property : uint8_t { kTermination, kConfluence, kCoherence, kViryCoherence, kEffective };
inline constexpr std::array<std::string_view, 5> kPropertyNames = {
    "termination", "confluence", "coherence", "viry_coherence", "effective"};

enum class Verdict : uint8_t { kUnknown, kProved, kRefuted };

constexpr std::string_view NameOf(Verdict verdict) {
  constexpr std::string_view kNames[] = {"unknown", "proved", "refuted"};
  return kNames[static_cast<size_t>(verdict)];
}

// One step that the machine has taken.
struct ConcreteStep {
  size_t rule = 0;
  Value label = 0;
  TermId result = kNoTerm;

  auto operator<=>(const ConcreteStep&) const = default;
};

using Path = std::vector<ConcreteStep>;

// Against termination `left` is a loop, and `right` is empty. Against confluence both are
// structural. Against coherence `left` is structural, and `right` is a reaction.
struct Counterexample {
  TermId start = kNoTerm;
  Path left;
  Path right;
};

struct Finding {
  Verdict verdict = Verdict::kUnknown;
  // The argument for a proof, the meaning of a counterexample, or why there is neither.
  std::string reason;
  std::optional<Counterexample> counterexample;
};

using Report = std::array<Finding, kPropertyNames.size()>;

}  // namespace cham

#endif  // CHAM_VERIFIER_REPORT_H_
