#include "runtime/syntax/file_kind.h"

#include <re2/re2.h>

#include <filesystem>
#include <utility>

#include "absl/strings/ascii.h"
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
    {R"(\A\s*des\s*\()", FileKind::kAut},
    {R"(\A(\s|;.*)*\((format|meta-info|VAR|RULES|COMMENT)\b)", FileKind::kRewriteSystem},
    {R"(\A\s*(#|(cham|import|sort|mol|fun|heat|clean|react|init)\s))", FileKind::kCham},
    {R"(\[ *\]|\(\+\)|□|⊕)", FileKind::kTccs},
    {R"(<[^<>;]*>\s*\.)", FileKind::kSccs},
};

}  // namespace

FileKind KindOfFile(const std::string& path, std::string_view text) {
  const std::string extension =
      absl::AsciiStrToLower(std::filesystem::path(path).extension().string());
  for (const auto& [known, kind] : kExtensions) {
    if (extension == known) return kind;
  }
  std::string tidy = Tidy(text);
  // The comments of process files and the Workbench's formulas may hold any sign.
  RE2::GlobalReplace(&tidy, R"(\*.*|\b(prop\s|(checkprop|cp)\s*\()[^;]*)", " ");
  for (const auto& [sign, kind] : kSigns) {
    if (RE2::PartialMatch(tidy, sign)) return kind;
  }
  return FileKind::kCcs;
}

}  // namespace cham
