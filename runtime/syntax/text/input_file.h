// A file or standard input, read block by block, so that its start can say how to read the rest.

#ifndef CHAM_RUNTIME_SYNTAX_TEXT_INPUT_FILE_H_
#define CHAM_RUNTIME_SYNTAX_TEXT_INPUT_FILE_H_

#include <cstdio>
#include <memory>
#include <string>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace cham {

class InputFile {
 public:
  // "-" is standard input. Reads the first block.
  static absl::StatusOr<InputFile> Open(const std::string& path);

  // What has been read, less what the caller has removed. At most kMaxFileBytes may gather here.
  std::string& bytes() { return bytes_; }
  bool at_end() const { return std::feof(file_.get()) != 0; }

  absl::Status ReadBlock();
  // Reads to the end, and decodes bytes().
  absl::StatusOr<std::string> ReadText();

 private:
  struct Closer {
    void operator()(std::FILE* file) const;
  };

  absl::Status Refuse(const std::string& why) const;
  absl::Status Unreadable() const;

  std::string path_;
  std::unique_ptr<std::FILE, Closer> file_;
  std::string bytes_;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_SYNTAX_TEXT_INPUT_FILE_H_
