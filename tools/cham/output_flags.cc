#include "tools/cham/output_flags.h"

#include <fmt/core.h>

#include <filesystem>
#include <iostream>

#include "runtime/base/status.h"
#include "tools/cham/output_file.h"

namespace cham {

absl::Status CheckOutputs(const CommonFlags& common, std::initializer_list<OutputFlag> outputs,
                          std::string_view printing) {
  if (common.json) printing = "--json";
  for (const OutputFlag& output : outputs) {
    if (!output.path) continue;
    for (const OutputFlag* earlier = outputs.begin(); earlier != &output; ++earlier) {
      if (earlier->path != output.path) continue;
      return absl::InvalidArgumentError(
          fmt::format("cham: {} and {} cannot share one output", earlier->name, output.name));
    }
    if (output.path != "-") {
      CHAM_RETURN_IF_ERROR(CheckWritable(*output.path, common.file));
    } else if (!printing.empty()) {
      return absl::InvalidArgumentError(
          fmt::format("cham: {} and `{} -` cannot share standard output", printing, output.name));
    }
  }
  return absl::OkStatus();
}

absl::Status WriteOutput(const std::optional<std::string>& path,
                         const std::function<void(std::ostream&)>& write) {
  if (path && path != "-") return WriteWhole(*path, write);
  if (path) write(std::cout);
  return absl::OkStatus();
}

std::string TitleOfOutput(const CommonFlags& common) {
  if (common.file == "-") return "standard input";
  std::error_code ignored;
  const bool is_shipped = !std::filesystem::exists(common.file, ignored);
  const std::string name =
      is_shipped ? common.file : std::filesystem::path(common.file).filename().string();
  return common.load.process ? fmt::format("{} in {}", *common.load.process, name) : name;
}

}  // namespace cham
