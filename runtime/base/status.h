// Early returns for absl::Status, which Abseil does not export.

#ifndef CHAM_RUNTIME_BASE_STATUS_H_
#define CHAM_RUNTIME_BASE_STATUS_H_

#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

#define CHAM_RETURN_IF_ERROR(expression)                                                \
  do {                                                                                  \
    if (absl::Status cham_status = (expression); !cham_status.ok()) return cham_status; \
  } while (false)

#define CHAM_JOIN_TOKENS(a, b) a##b
#define CHAM_RESULT_AT(line) CHAM_JOIN_TOKENS(cham_result_, line)

// NOLINTBEGIN(bugprone-macro-parentheses): `target` may be a declaration.
#define CHAM_ASSIGN_OR_RETURN(target, expression)                               \
  auto CHAM_RESULT_AT(__LINE__) = (expression);                                 \
  if (!CHAM_RESULT_AT(__LINE__).ok()) return CHAM_RESULT_AT(__LINE__).status(); \
  target = *std::move(CHAM_RESULT_AT(__LINE__))
// NOLINTEND(bugprone-macro-parentheses)

#endif  // CHAM_RUNTIME_BASE_STATUS_H_
