// Checks a certificate, with none of the prover's reasoning. See docs/certificates.md.

#ifndef CHAM_VERIFIER_CHECKER_CHECKER_H_
#define CHAM_VERIFIER_CHECKER_CHECKER_H_

#include <array>
#include <string>

#include "runtime/syntax/loader.h"
#include "verifier/report.h"

namespace cham::checker {

inline constexpr char kFormat[] = "cham certificate";
inline constexpr int kVersion = 1;

enum class Standing : uint8_t {
  kNoClaim,
  kCertified,
  kUncertified,  // The verdict has no evidence, or lies outside the checker's lemmas.
  kUnfinished,   // A limit was reached, or Z3 left a question open.
  kRefused,      // The evidence is wrong.
};

constexpr std::string_view NameOf(Standing standing) {
  constexpr std::string_view kNames[] = {"no claim", "certified", "uncertified", "unfinished",
                                         "refused"};
  return kNames[static_cast<size_t>(standing)];
}

struct Outcome {
  Verdict verdict = Verdict::kUnknown;
  Standing standing = Standing::kNoClaim;
  std::string place;  // Of a refusal, as a JSON pointer.
  std::string reason;
  Caps caps;  // Those that were reached, if it is uncertified or unfinished.
};

struct Checked {
  Outcome rules;  // Unless these are certified, nothing else has been looked at.
  std::string hash;
  std::array<Outcome, kPropertyNames.size()> properties;
  Stop stop = Stop::kNone;
};

// Against `cham` if it is given, and else against the files in the certificate. Fails if the text
// is no certificate of this version.
absl::StatusOr<Checked> Check(const std::string& path, const std::string& text, const Input* cham,
                              const Limits& limits);

}  // namespace cham::checker

#endif  // CHAM_VERIFIER_CHECKER_CHECKER_H_
