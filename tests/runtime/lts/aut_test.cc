#include <gtest/gtest.h>

#include "runtime/syntax/loader.h"
#include "tests/runtime/lts/definitions.h"
#include "tests/support/scratch_folder.h"

namespace cham {
namespace {

// The system as it is written again, or the error without its path.
std::string Reread(const std::string& text, const std::string& name = "system.aut") {
  const ScratchFolder folder;
  folder.Write(name, text);
  Watchdog watchdog;
  const absl::StatusOr<Subject> subject = LoadSubject(folder.PathOf(name), {}, watchdog);
  if (subject.ok()) return AutText(std::get<Lts>(*subject));
  return std::string(subject.status().message()).substr(folder.PathOf(name).size());
}

TEST(AutTest, TakesBareLabelsRepeatsAndAnyLineEnd) {
  EXPECT_EQ(Reread("\xEF\xBB\xBF\r\ndes(0,4,2)\r\n(0,f(a, b) ,1)\r\n\r\n( 1 , i, 0)\r"
                   "(1,\"tau\",0)\n(1, \"say \"), (\", 1)",
                   "no_extension"),
            "des (0, 3, 2)\n(0, \"f(a, b)\", 1)\n(1, \"tau\", 0)\n(1, \"say ''), (\", 1)\n");
}

TEST(AutTest, TakesUtf16) {
  const std::string text = "des (0, 1, 1)\n(0, \"a\", 0)\n";
  std::string wide = "\xFF\xFE";
  for (const char c : text) wide += {c, '\0'};
  EXPECT_EQ(Reread(wide), text);
}

TEST(AutTest, KeepsWhatTheInitialStateReachesHoweverManyAreDeclared) {
  EXPECT_EQ(Reread("des (3999999999, 2, 4000000000)\n(0, a, 7)\n(3999999999, b, 7)\n"),
            "des (0, 1, 2)\n(0, \"b\", 1)\n");
}

TEST(AutTest, MayBeLargerThanOtherFiles) {
  const std::string line = "(0, \"" + std::string(100'000, 'a') + "\", 0)\n";
  const size_t lines = kMaxFileBytes / line.size() + 2;
  std::string text = "des (0, " + std::to_string(lines) + ", 1)\n";
  for (size_t i = 0; i < lines; ++i) text += line;
  EXPECT_TRUE(Reread(text) == "des (0, 1, 1)\n" + line);
}

TEST(AutTest, IsRefusedWithItsLine) {
  EXPECT_EQ(Reread("des (0, 1, 2)\n\n(0, a, 2)"),
            ":3:8: there is no state 2: the header declares 2 states, numbered from 0\n"
            "  (0, a, 2)\n         ^");
  const std::pair<const char*, const char*> cases[] = {
      {"", ":1:1: expected `des"},
      {"(0, a, 0)", ":1:1: expected `des"},
      {"des (0, 0, 0)", ":1:6: there is no state 0"},
      {"des (0, 2, 1)\n(0, a, 0)", ":1:9: the header promises 2 transitions, but the file has 1"},
      {"des (0, 0, 1)\n(0, a, 0)", ":2:1: the header promises 0 transitions, and this is one more"},
      {"des (0, 0, 99999999999999999999999)", ":1:12: the number of states may be at most"},
      {"des (0, 1, 1)\n(-1, a, 0)", ":2:2: expected a state"},
      {"des (0, 1, 1)\n(0, \"a, 0)", ":2:5: this quote is never closed"},
      {"des (0, 1, 1)\n(0, , 0)", ":2:5: expected a label"},
      {"des (0, 1, 1)\n(0, a, 0", ":2:9: expected `)`"},
      {"des (0, 1, 1)\n(0, a, 0) x", ":2:11: expected the end of the line"},
      {"des (0, 1, 1)\n(0, a, 0) (0, b, 0)", ":2:5: expected one transition on each line"},
      {"des (0, 1, 1)\n(0, \"a\", 0) (0, \"b\", 0)", ":2:5: expected one transition on each"}};
  for (const auto& [text, error] : cases) {
    EXPECT_TRUE(Reread(text).starts_with(error)) << Reread(text);
  }
}

}  // namespace
}  // namespace cham
