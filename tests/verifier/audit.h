// Holds the verifier's verdicts on one cham against ground search.

#ifndef CHAM_TESTS_VERIFIER_AUDIT_H_
#define CHAM_TESTS_VERIFIER_AUDIT_H_

#include <array>
#include <optional>
#include <string>

#include "runtime/base/watchdog.h"
#include "verifier/report.h"

namespace cham {

struct Audit {
  std::array<Verdict, kPropertyNames.size()> verdicts{};
  // A configuration at which ground search found that the property fails. Empty if there is none.
  std::array<std::string, kPropertyNames.size()> failures;
};

struct AuditOptions {
  int samples = 40;  // Beside `init` and what it reaches.
  int64_t max_work = Limits().max_work;
  std::optional<Property> only;
};

// Fails the test if ground search contradicts a proof, or does not confirm a counterexample.
Audit AuditCham(const std::string& text, const AuditOptions& options = {});

}  // namespace cham

#endif  // CHAM_TESTS_VERIFIER_AUDIT_H_
