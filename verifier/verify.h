// Judges a cham by its rules alone.

#ifndef CHAM_VERIFIER_VERIFY_H_
#define CHAM_VERIFIER_VERIFY_H_

#include <optional>

#include "runtime/base/watchdog.h"
#include "runtime/rules/program.h"
#include "verifier/report.h"

namespace cham {

struct VerifyOptions {
  Limits limits;
  // The other properties are then looked at only as far as this one needs.
  std::optional<Property> only;
};

struct Verification {
  Report report;
  Stop stop = Stop::kNone;
};

Verification Verify(Program& program, const VerifyOptions& options);

}  // namespace cham

#endif  // CHAM_VERIFIER_VERIFY_H_
