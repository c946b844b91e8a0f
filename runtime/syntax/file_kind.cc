#include "runtime/syntax/file_kind.h"

#include <re2/re2.h>

#include <filesystem>
#include <optional>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "runtime/syntax/text/decode.h"

namespace cham {
namespace {

constexpr std::pair<std::string_view, FileKind> kExtensions[] = {
    {".cham", FileKind::kCham},         {".ccs", FileKind::kCcs},
    {".cwb", FileKind::kCcs},           {".tccs", FileKind::kTccs},
    {".sccs", FileKind::kSccs},         {".caal", FileKind::kCaalProject},
    {".aut", FileKind::kAut},           {".ari", FileKind::kRewriteSystem},
    {".trs", FileKind::kRewriteSystem},
};

// The first that matches decides.
constexpr std::pair<const char*, FileKind> kSigns[] = {
    {R"(\A\s*\{)", FileKind::kCaalProject},
    {R"(\A(\s|;.*)*\(\s*(format|meta-info|VAR|SIG|RULES|COMMENT|THEORY|STRATEGY)\b)",
     FileKind::kRewriteSystem},
    {R"(\A\s*\((FUN|CONDITIONTYPE|PROBLEM)\s)", FileKind::kRewriteSystem},
    {R"(\A\s*(#|(cham|import|sort|mol|fun|heat|clean|react|init)\s))", FileKind::kCham},
    {R"(\[ *\]|\(\+\)|□|⊕)", FileKind::kTccs},
    {R"(<[^<>;]*>\s*\.)", FileKind::kSccs},
};

std::optional<FileKind> KindByExtension(const std::string& path) {
  const std::string extension =
      absl::AsciiStrToLower(std::filesystem::path(path).extension().string());
  for (const auto& [known, kind] : kExtensions) {
    if (extension == known) return kind;
  }
  return std::nullopt;
}

}  // namespace

FileKind KindOfFile(const std::string& path, std::string_view text) {
  if (const std::optional<FileKind> kind = KindByExtension(path)) return *kind;
  if (IsAut(path, text)) return FileKind::kAut;
  std::string tidy = Tidy(text);
  // The comments of process files and the Workbench's formulas may hold any sign.
  RE2::GlobalReplace(&tidy, R"(\*.*|\b(prop\s|(checkprop|cp)\s*\()[^;]*)", " ");
  for (const auto& [sign, kind] : kSigns) {
    if (RE2::PartialMatch(tidy, sign)) return kind;
  }
  return FileKind::kCcs;
}

// In each encoding, marks and spaces are bytes other than visible ASCII.
bool IsAut(const std::string& path, std::string_view first_bytes) {
  static const LazyRE2 kHeader = {R"(\A[^!-~]*d\x00*e\x00*s[^!-~]*\()", RE2::Latin1};
  if (const std::optional<FileKind> kind = KindByExtension(path)) return kind == FileKind::kAut;
  return RE2::PartialMatch({first_bytes.data(), first_bytes.size()}, *kHeader);
}

// Its keywords are in lower case, and those of COPS in capitals.
bool IsAri(const std::string& path, std::string_view text) {
  std::string initial;
  if (!RE2::PartialMatch({text.data(), text.size()}, R"(\A(?:\s|;.*\n)*\(\s*([a-zA-Z]))", &initial))
    return !absl::EndsWithIgnoreCase(path, ".trs");
  return absl::ascii_islower(initial[0]);
}

}  // namespace cham
