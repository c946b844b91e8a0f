// Errors that know their place in the input, without knowing the input.

#ifndef CHAM_RUNTIME_BASE_LOCATED_ERROR_H_
#define CHAM_RUNTIME_BASE_LOCATED_ERROR_H_

#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/status.h"

namespace cham {

// A byte of one of the files being read. SourceSet turns it into a path, a line and a column.
using Position = uint32_t;

absl::Status ErrorAt(Position position, const std::string& message);
std::optional<Position> PositionOf(const absl::Status& status);

}  // namespace cham

#endif  // CHAM_RUNTIME_BASE_LOCATED_ERROR_H_
