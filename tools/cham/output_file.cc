#include "tools/cham/output_file.h"

#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <fstream>
#include <system_error>

namespace cham {
namespace {

namespace fs = std::filesystem;

absl::Status CannotWrite(const std::string& path, const std::string& why) {
  return absl::InvalidArgumentError(fmt::format("{}: cannot be written: {}", path, why));
}

std::string LastError() { return std::generic_category().message(errno); }

bool IsStream(const std::string& path) {
  std::error_code error;
  return fs::is_other(path, error) || path == "/dev/stdout";
}

// A link stays, and the file behind it is replaced.
fs::path Target(const std::string& path) {
  std::error_code error;
  const fs::path resolved = fs::weakly_canonical(fs::absolute(path, error), error);
  return error ? fs::path(path) : resolved;
}

}  // namespace

absl::Status CheckWritable(const std::string& path, const std::string& input_path) {
  std::error_code error;
  if (IsStream(path)) return absl::OkStatus();
  if (path.empty()) return absl::InvalidArgumentError("cham: the name of the output file is empty");
  if (fs::is_directory(path, error)) return CannotWrite(path, "it is a folder");
  if (fs::equivalent(path, input_path, error)) return CannotWrite(path, "it is the input");
  const bool allowed = access(Target(path).parent_path().c_str(), W_OK) == 0 &&
                       (!fs::exists(path, error) || access(path.c_str(), W_OK) == 0);
  return allowed ? absl::OkStatus() : CannotWrite(path, LastError());
}

absl::Status WriteWhole(const std::string& path, const std::function<void(std::ostream&)>& write) {
  const bool direct = IsStream(path);
  const fs::path target = Target(path);
  const std::string draft = direct ? path : fmt::format("{}.{}.part", target.string(), getpid());
  std::ofstream out(draft, direct ? std::ios::app : std::ios::trunc);
  if (out) write(out);
  if (out) out.close();
  std::error_code error(out ? 0 : errno, std::generic_category());
  if (!direct) {
    std::error_code ignored;
    if (fs::exists(target, ignored))
      fs::permissions(draft, fs::status(target, ignored).permissions(), ignored);
    if (!error) fs::rename(draft, target, error);
    if (error) fs::remove(draft, ignored);
  }
  return error ? CannotWrite(path, error.message()) : absl::OkStatus();
}

}  // namespace cham
