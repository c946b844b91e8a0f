// Encodings, the kinds of file, and how an error is shown.

#include <gmock/gmock.h>

#include <string>
#include <utility>

#include "runtime/syntax/file_kind.h"
#include "runtime/syntax/text/decode.h"
#include "tests/runtime/syntax/reading.h"

namespace cham {
namespace {

using namespace std::string_literals;
using testing::HasSubstr;

TEST(DecodeTest, ReadsEachEncoding) {
  for (const std::string& bytes : {
           "ab\xC3\xA9"s,
           "\xEF\xBB\xBF\x61\x62\xC3\xA9"s,
           "ab\xE9"s,
           "\xFF\xFE\x61\0b\0\xE9\0"s,
           "\xFE\xFF\0a\0b\0\xE9"s,
           "a\0b\0\xE9\0"s,
           "\0a\0b\0\xE9"s,
           "\xFF\xFE\0\0a\0\0\0b\0\0\0\xE9\0\0\0"s,
           "\0\0\0a\0\0\0b\0\0\0\xE9"s,
       }) {
    EXPECT_EQ(Decode(bytes).value(), "abé");
  }
}

TEST(DecodeTest, ReadsLinesInDifferentEncodings) {
  EXPECT_EQ(Decode("\xE9\n\xC3\xA9\n\x92").value(), "é\né\n’");
}

TEST(DecodeTest, TakesOnlyUnicodeForUtf8) {
  EXPECT_EQ(Decode("\xF4\x8F\xBF\xBF\xED\x9F\xBF").value(), "\U0010FFFF\uD7FF");
  EXPECT_EQ(Decode("\xF6\xB0\xB0\xB0").value(), "ö°°°");
  EXPECT_EQ(Decode("\xED\xB0\xB0\n\xC1\xB0\n\xE2\x82").value(), "í°°\nÁ°\nâ‚");
}

TEST(DecodeTest, RefusesWhatIsNotText) {
  EXPECT_THAT(Decode("\x7F\x45LF\x02\0\0"s).status().ToString(), HasSubstr("not a text file"));
  EXPECT_THAT(Decode("\xFF\xFE\n\0a"s).status().ToString(),
              HasSubstr("line 2 is not valid UTF-16LE"));
}

TEST(DecodeTest, TidiesLineEndsAndTypography) {
  EXPECT_EQ(Tidy("a\r\nb\rc\u2028"), "a\nb\nc\n");
  EXPECT_EQ(Tidy("’a\u00A0–> “_” …R\u200B"), "'a -> \"_\" ...R");
}

TEST(FileKindTest, TheExtensionDecides) {
  EXPECT_EQ(KindOfFile("a.TCCS", "mol a"), FileKind::kTccs);
  EXPECT_EQ(KindOfFile("a.cwb", "mol a"), FileKind::kCcs);
}

TEST(FileKindTest, OtherwiseTheContentDoes) {
  const std::pair<std::string, FileKind> cases[] = {
      {"# Water\nmol h", FileKind::kCham},
      {"init a\nmol a", FileKind::kCham},
      {"fun f(Int): Int", FileKind::kCham},
      {" {\"ccs\": \"\"}", FileKind::kCaalProject},
      {"des (0, 0, 1)", FileKind::kAut},
      {"; note\n(format TRS)", FileKind::kRewriteSystem},
      {"A = a.0 [] b.0;", FileKind::kTccs},
      {"A = a.0 ⊕ b.0;", FileKind::kTccs},
      {"A = <a 'b>.0;", FileKind::kSccs},
      {"* Not a [] b\nA = a.0;", FileKind::kCcs},
      {"A = a.0 + b.0;\nprop Quiet = [[]]F;", FileKind::kCcs},
  };
  for (const auto& [text, kind] : cases) EXPECT_EQ(KindOfFile("model.txt", text), kind) << text;
}

TEST(FileKindTest, AnAutFileIsToldInAnyEncoding) {
  EXPECT_TRUE(IsAut("piped", "\xFF\xFE\n\0d\0e\0s\0 \0(\0"s));
  EXPECT_TRUE(IsAut("piped", "\xEF\xBB\xBF des(0"));
  EXPECT_FALSE(IsAut("piped", "Modes (0"));
  EXPECT_FALSE(IsAut("a.ccs", "des (0"));
}

TEST(ErrorDisplayTest, CountsCharactersAndNotBytes) {
  EXPECT_EQ(LoadError("mol é\r\ninit é,\t?"),
            "test.cham:2:9: expected a term, but found `?`\n"
            "  init é, ?\n"
            "          ^");
}

TEST(ErrorDisplayTest, ShowsOnlyPartOfALongLine) {
  const std::string spaces(500, ' ');
  const std::string error = LoadError("mol a" + spaces + "?" + spaces);
  EXPECT_THAT(error, HasSubstr(":1:506: "));
  EXPECT_LT(error.size(), 400);
  const size_t line = error.find('\n');
  EXPECT_EQ(error.rfind('?') - line, error.rfind('^') - error.rfind('\n'));
}

TEST(ErrorDisplayTest, NamesWhatCannotBeSeen) {
  ExpectRefusals("test.cham", "", {{"mol a‸\u0304", "(U+0304)"}, {"mol ‸\x1B", "the byte 0x1b"}});
  EXPECT_EQ(LoadError("mol \x1B[2J").find('\x1B'), std::string::npos);
  EXPECT_EQ(LoadError("mol a(Int) \"<_\x1B\" init <1").find('\x1B'), std::string::npos);
}

}  // namespace
}  // namespace cham
