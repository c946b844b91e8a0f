// Tells what a file is, by its extension or else by its content.

#ifndef CHAM_RUNTIME_SYNTAX_FILE_KIND_H_
#define CHAM_RUNTIME_SYNTAX_FILE_KIND_H_

#include <cstdint>
#include <string>
#include <string_view>

namespace cham {

enum class FileKind : uint8_t { kCham, kCcs, kTccs, kSccs, kCaalProject, kAut, kRewriteSystem };

FileKind KindOfFile(const std::string& path, std::string_view text);
// Whether that is kAut, without decoding the file.
bool IsAut(const std::string& path, std::string_view first_bytes);
// Of a rewrite system: whether it is in the ARI format, and not that of COPS.
bool IsAri(const std::string& path, std::string_view text);

}  // namespace cham

#endif  // CHAM_RUNTIME_SYNTAX_FILE_KIND_H_
