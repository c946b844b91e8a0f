// Output files that are written whole or not at all.

#ifndef CHAM_TOOLS_CHAM_OUTPUT_FILE_H_
#define CHAM_TOOLS_CHAM_OUTPUT_FILE_H_

#include <functional>
#include <ostream>
#include <string>

#include "absl/status/status.h"

namespace cham {

// For finding out before the work, and not after it.
absl::Status CheckWritable(const std::string& path, const std::string& input_path);

// Writes beside the file and then renames. A device or a pipe is written directly.
absl::Status WriteWhole(const std::string& path, const std::function<void(std::ostream&)>& write);

}  // namespace cham

#endif  // CHAM_TOOLS_CHAM_OUTPUT_FILE_H_
