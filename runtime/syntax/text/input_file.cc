#include "runtime/syntax/text/input_file.h"

#include <fmt/core.h>

#include <cerrno>
#include <system_error>

#include "runtime/base/status.h"
#include "runtime/syntax/text/decode.h"
#include "runtime/syntax/text/source.h"

namespace cham {

void InputFile::Closer::operator()(std::FILE* file) const {
  if (file != stdin) std::fclose(file);
}

absl::StatusOr<InputFile> InputFile::Open(const std::string& path) {
  InputFile input;
  input.path_ = path;
  input.file_.reset(path == "-" ? stdin : std::fopen(path.c_str(), "rb"));
  if (input.file_ == nullptr) return input.Unreadable();
  CHAM_RETURN_IF_ERROR(input.ReadBlock());
  return input;
}

absl::Status InputFile::ReadBlock() {
  char block[1 << 16];
  bytes_.append(block, std::fread(block, 1, sizeof block, file_.get()));
  if (std::ferror(file_.get()) != 0) return Unreadable();
  if (bytes_.size() <= kMaxFileBytes) return absl::OkStatus();
  return Refuse(fmt::format("is larger than the limit of {} MiB", kMaxFileBytes >> 20));
}

absl::StatusOr<std::string> InputFile::ReadText() {
  while (!at_end()) CHAM_RETURN_IF_ERROR(ReadBlock());
  absl::StatusOr<std::string> text = Decode(bytes_);
  if (!text.ok()) return Refuse(std::string(text.status().message()));
  return text;
}

absl::Status InputFile::Refuse(const std::string& why) const {
  return absl::InvalidArgumentError(fmt::format("{}: {}", path_, why));
}

absl::Status InputFile::Unreadable() const {
  return Refuse("cannot be read: " + std::generic_category().message(errno));
}

}  // namespace cham
