// Parses the declarations of a `.cham` file.

#ifndef CHAM_RUNTIME_SYNTAX_CHAM_CHAM_PARSER_H_
#define CHAM_RUNTIME_SYNTAX_CHAM_CHAM_PARSER_H_

#include <functional>

#include "absl/status/status.h"
#include "runtime/syntax/cham/declarations.h"
#include "runtime/syntax/cham/term_parser.h"
#include "runtime/syntax/text/source.h"

namespace cham {

// Parses the cham that `name` names in `importer` into the same declarations.
using Import = std::function<absl::Status(Word name, const Source& importer)>;

// A declaration replaces those of the same name that came from other files.
absl::Status ParseCham(const Source& source, const Import& import, Declarations& declarations);

// Replaces the `init` declaration by the whole of `source`.
absl::Status ParseInit(const Source& source, Words words, Declarations& declarations);

}  // namespace cham

#endif  // CHAM_RUNTIME_SYNTAX_CHAM_CHAM_PARSER_H_
