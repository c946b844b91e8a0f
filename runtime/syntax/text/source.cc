#include "runtime/syntax/text/source.h"

#include <fmt/core.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <system_error>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "runtime/syntax/text/decode.h"

namespace cham {
namespace {

// Of a long line, this many bytes are shown on each side of the caret.
constexpr size_t kContext = 70;

bool StartsCharacter(char byte) { return (byte & 0xC0) != 0x80; }

size_t LineStart(std::string_view text, size_t offset) {
  return text.substr(0, offset).rfind('\n') + 1;
}

// The text must not steer the terminal that shows it.
std::string Printable(std::string_view text) {
  std::string shown(text);
  std::ranges::replace_if(shown, [](unsigned char c) { return c < ' ' || c == 0x7F; }, ' ');
  return shown;
}

std::string Excerpt(std::string_view text, size_t offset) {
  const size_t line_start = LineStart(text, offset);
  const size_t line_end = std::min(text.find('\n', offset), text.size());
  size_t start = offset - std::min(offset - line_start, kContext);
  size_t end = std::min(line_end, offset + kContext);
  while (start > line_start && !StartsCharacter(text[start])) --start;
  while (end < line_end && !StartsCharacter(text[end])) ++end;
  const std::string before =
      (start > line_start ? "..." : "") + Printable(text.substr(start, offset - start));
  const auto indent = static_cast<size_t>(std::ranges::count_if(before, StartsCharacter));
  return fmt::format("  {}{}{}\n  {}^", before, Printable(text.substr(offset, end - offset)),
                     end < line_end ? "..." : "", std::string(indent, ' '));
}

}  // namespace

const Source& SourceSet::Add(std::string path, std::string_view text) {
  // The end of each text is a position too.
  const size_t base = sources_.empty() ? 0 : sources_.back().base + sources_.back().text.size() + 1;
  return sources_.emplace_back(Source{std::move(path), Tidy(text), static_cast<Position>(base)});
}

const Source& SourceSet::SourceOf(Position position) const {
  return *(std::ranges::upper_bound(sources_, position, {}, &Source::base) - 1);
}

std::string SourceSet::Place(Position position) const {
  const Source& source = SourceOf(position);
  const std::string_view before = std::string_view(source.text).substr(0, position - source.base);
  const std::string_view line = before.substr(LineStart(before, before.size()));
  return fmt::format("{}:{}:{}", source.path, std::ranges::count(before, '\n') + 1,
                     std::ranges::count_if(line, StartsCharacter) + 1);
}

absl::Status SourceSet::Explain(const absl::Status& error) const {
  const std::optional<Position> position = PositionOf(error);
  if (!position) return error;
  const Source& source = SourceOf(*position);
  return {error.code(), fmt::format("{}: {}\n{}", Place(*position), std::string(error.message()),
                                    Excerpt(source.text, *position - source.base))};
}

absl::StatusOr<std::string> ReadText(const std::string& path) {
  const auto refuse = [&](const std::string& why) {
    return absl::InvalidArgumentError(fmt::format("{}: {}", path, why));
  };
  const auto unreadable = [&] {
    return refuse("cannot be read: " + std::generic_category().message(errno));
  };
  FILE* file = path == "-" ? stdin : std::fopen(path.c_str(), "rb");
  if (file == nullptr) return unreadable();
  const absl::Cleanup close = [file] {
    if (file != stdin) std::fclose(file);
  };
  std::string bytes;
  char block[1 << 16];
  while (std::feof(file) == 0) {
    bytes.append(block, std::fread(block, 1, sizeof block, file));
    if (std::ferror(file) != 0) return unreadable();
    if (bytes.size() > kMaxFileBytes) {
      return refuse(fmt::format("is larger than the limit of {} MiB", kMaxFileBytes >> 20));
    }
  }
  absl::StatusOr<std::string> text = Decode(bytes);
  if (!text.ok()) return refuse(std::string(text.status().message()));
  return text;
}

}  // namespace cham
