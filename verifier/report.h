// What the verifier says of a cham. docs/verifier.md defines the properties.

#ifndef CHAM_VERIFIER_REPORT_H_
#define CHAM_VERIFIER_REPORT_H_

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "runtime/base/budget.h"
#include "runtime/rules/expr.h"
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
  // Those that it calls, as `Name = body`. A verdict speaks of all guarded definitions.
  std::vector<std::string> definitions;
};

// A constant, plus a multiple of each argument, plus multiples of ranks.
struct ConstructorWeight {
  SymbolId symbol = 0;
  int64_t constant = 0;
  std::vector<int64_t> multiples;
  // A number, or a truth value as 0 or 1, and never below 0. Variable i is argument i.
  std::vector<std::pair<int64_t, Expr>> ranks;
};

// Why some rules apply only finitely often among those that earlier stages have left.
struct TerminationStage {
  enum Method : uint8_t { kOther, kUnusable, kWeights, kMultiset, kSinking };

  Method method = kOther;
  std::vector<size_t> removed;
  std::vector<ConstructorWeight> weights;
  int64_t node = 0;  // The weights in the exclusion tree.
  int64_t leaf = 0;
};

struct Finding {
  Verdict verdict = Verdict::kUnknown;
  // The argument for a proof, the meaning of a counterexample, or why there is neither.
  std::string reason;
  std::optional<Counterexample> counterexample;
  std::vector<std::string> details;      // The numbers behind an argument.
  std::vector<TerminationStage> stages;  // The same for a certificate, in a proof of termination.
  Caps caps;                             // Those that were reached, if the verdict is unknown.
};

// How far the diagram of a peak has been closed, from worst to best.
enum class Closure : uint8_t {
  kOpen,
  kLate,  // Only with structural steps after the second reaction.
  kJoined,
  kStrong,   // With so few steps that the proof needs no termination.
  kVacuous,  // The two steps never apply together.
};

constexpr std::string_view NameOf(Closure closure) {
  constexpr std::string_view kNames[] = {"open", "late", "joined", "strong", "vacuous"};
  return kNames[static_cast<size_t>(closure)];
}

// One case of a peak, in words.
struct CaseReport {
  std::string start;
  std::string conditions;
  std::array<std::string, 2> ends;
  Closure closure = Closure::kOpen;
  std::array<std::vector<size_t>, 2> closing_rules;
  std::string bottom;
};

struct PeakReport {
  std::array<size_t, 2> rules{};  // The first is structural.
  std::string_view placement;
  Closure closure = Closure::kOpen;
  std::vector<CaseReport> cases;  // Only on request.
};

using Report = std::array<Finding, kPropertyNames.size()>;

}  // namespace cham

#endif  // CHAM_VERIFIER_REPORT_H_
