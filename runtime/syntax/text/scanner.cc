#include "runtime/syntax/text/scanner.h"

#include <fmt/core.h>
#include <re2/re2.h>

#include <algorithm>

#include "absl/strings/ascii.h"

namespace cham {
namespace {

// Latin with its accents, Greek and Cyrillic. All of Unicode's letters would take RE2 longer to
// compile than most files take to read.
#define CHAM_LETTERS R"(A-Za-z\x{C0}-\x{D6}\x{D8}-\x{F6}\x{F8}-\x{24F}\x{386}-\x{481})"
#define CHAM_DIGITS R"(0-9\x{2080}-\x{2089})"

// In the order of TokenClass.
const LazyRE2 kTokenPatterns[] = {
    {"[_" CHAM_LETTERS "][_" CHAM_LETTERS CHAM_DIGITS "]*'*"},
    {"[" CHAM_LETTERS "][-?!_'#^" CHAM_LETTERS CHAM_DIGITS "]*"},
    {"[0-9]+"},
    {"[_" CHAM_LETTERS CHAM_DIGITS "][-_./'" CHAM_LETTERS CHAM_DIGITS "]*"},
    {R"("[^"\n]*")"},
};

std::string_view MatchAt(const RE2& pattern, std::string_view text) {
  re2::StringPiece rest(text.data(), text.size());
  RE2::Consume(&rest, pattern);
  return text.substr(0, text.size() - rest.size());
}

bool IsWordByte(char byte) { return absl::ascii_isalnum(byte) || byte == '_'; }

}  // namespace

std::string_view TokenAt(std::string_view text, TokenClass kind) {
  return MatchAt(*kTokenPatterns[static_cast<size_t>(kind)], text);
}

bool StartsWithCapital(std::string_view word) {
  static const LazyRE2 kCapital = {R"(\p{Lu})"};
  if (word.empty()) return false;
  if (absl::ascii_isascii(word[0])) return absl::ascii_isupper(word[0]);
  return !MatchAt(*kCapital, word).empty();
}

Scanner::Scanner(const Source& source, char comment)
    : source_(source), comment_(comment), rest_(source.text), last_end_(source.base) {
  Take(0);
}

Position Scanner::position() const {
  return source_.base + static_cast<Position>(source_.text.size() - rest_.size());
}

bool Scanner::Sees(std::string_view literal) const {
  return rest_.starts_with(literal) &&
         !(rest_.size() > literal.size() && IsWordByte(literal.back()) &&
           IsWordByte(rest_[literal.size()]));
}

bool Scanner::Accept(std::string_view literal) {
  if (!Sees(literal)) return false;
  Take(literal.size());
  return true;
}

absl::Status Scanner::Expect(std::string_view literal) {
  return Accept(literal) ? absl::OkStatus() : Unexpected(fmt::format("`{}`", literal));
}

Word Scanner::Take(size_t bytes) {
  const Word word{rest_.substr(0, bytes), position()};
  rest_.remove_prefix(bytes);
  if (bytes > 0) last_end_ = position();
  while (!rest_.empty() && (absl::ascii_isspace(rest_[0]) || rest_[0] == comment_)) {
    rest_.remove_prefix(rest_[0] == comment_ ? std::min(rest_.find('\n'), rest_.size()) : 1);
  }
  return word;
}

absl::Status Scanner::Unexpected(std::string_view expected) const {
  if (AtEnd()) return ErrorAt(last_end_, fmt::format("expected {}, but the text ends", expected));
  constexpr size_t kLongestShown = 40;
  static const LazyRE2 kCharacter = {"(?s)."};
  std::string_view found = Peek(TokenClass::kIdentifier);
  if (found.empty()) found = Peek(TokenClass::kNumber);
  if (found.empty() || found.size() > kLongestShown) found = MatchAt(*kCharacter, rest_);
  if (found.empty() || absl::ascii_iscntrl(found[0])) {
    return ErrorAt(position(), fmt::format("expected {}, but found the byte {:#04x}", expected,
                                           static_cast<unsigned char>(rest_[0])));
  }
  return ErrorAt(position(), fmt::format("expected {}, but found `{}`", expected, found));
}

}  // namespace cham
