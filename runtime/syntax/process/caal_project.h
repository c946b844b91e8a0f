// The projects that CAAL saves: JSON, with the program in its `ccs` field.

#ifndef CHAM_RUNTIME_SYNTAX_PROCESS_CAAL_PROJECT_H_
#define CHAM_RUNTIME_SYNTAX_PROCESS_CAAL_PROJECT_H_

#include <string>

#include "absl/status/statusor.h"
#include "runtime/syntax/text/source.h"

namespace cham {

absl::StatusOr<std::string> ProgramOfCaalProject(const std::string& path, const std::string& text,
                                                 SourceSet& sources);

}  // namespace cham

#endif  // CHAM_RUNTIME_SYNTAX_PROCESS_CAAL_PROJECT_H_
