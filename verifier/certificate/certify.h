// Writes the certificate for the verifier's verdicts. See docs/certificates.md.

#ifndef CHAM_VERIFIER_CERTIFICATE_CERTIFY_H_
#define CHAM_VERIFIER_CERTIFICATE_CERTIFY_H_

#include <array>
#include <string>

#include "runtime/syntax/loader.h"
#include "verifier/report.h"

namespace cham {

struct Certificate {
  std::string text;
  // By property: why its verdict has no evidence, or nothing.
  std::array<std::string, kPropertyNames.size()> uncertified;
  std::array<Caps, kPropertyNames.size()> caps;  // Those that were reached on the way.
};

// All the evidence in it has passed the checker.
Certificate Certify(const Input& input, const Report& report, const Limits& limits);

}  // namespace cham

#endif  // CHAM_VERIFIER_CERTIFICATE_CERTIFY_H_
