// Reads the Aldebaran format of CADP and mCRL2.

#ifndef CHAM_RUNTIME_SYNTAX_LTS_AUT_READER_H_
#define CHAM_RUNTIME_SYNTAX_LTS_AUT_READER_H_

#include <string>

#include "absl/status/statusor.h"
#include "runtime/base/watchdog.h"
#include "runtime/lts/lts.h"
#include "runtime/syntax/text/input_file.h"

namespace cham {

// The part that the initial state reaches, with `i` spelt `tau`. The text is never held whole, so
// it may be of any size. Errors show `path`. If the watchdog stops, the system has no states.
absl::StatusOr<Lts> ReadAut(const std::string& path, InputFile& file, Watchdog& watchdog);

}  // namespace cham

#endif  // CHAM_RUNTIME_SYNTAX_LTS_AUT_READER_H_
