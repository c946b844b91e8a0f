#include "runtime/base/located_error.h"

#include "absl/strings/cord.h"
#include "absl/strings/numbers.h"

namespace cham {
namespace {

constexpr char kPositionKey[] = "cham/position";

}  // namespace

absl::Status ErrorAt(Position position, const std::string& message) {
  absl::Status status = absl::InvalidArgumentError(message);
  status.SetPayload(kPositionKey, absl::Cord(std::to_string(position)));
  return status;
}

std::optional<Position> PositionOf(const absl::Status& status) {
  const auto payload = status.GetPayload(kPositionKey);
  Position position = 0;
  if (!payload || !absl::SimpleAtoi(std::string(*payload), &position)) return std::nullopt;
  return position;
}

}  // namespace cham
