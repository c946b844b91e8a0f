#include <gmock/gmock.h>

#include <filesystem>
#include <string>
#include <vector>

#include "tests/runtime/syntax/reading.h"
#include "tests/support/scratch_folder.h"

namespace cham {
namespace {

class ImportTest : public testing::Test {
 protected:
  ImportTest() {
    folder_.Write("lib/base.cham",
                  "mol a, b, n(Int)\nfun f(Int): Int\neq f(X) = X + 1\n"
                  "react step: a -> n(f(1))\nreact step: b -> n(0)\ninit a, b");
  }

  const ScratchFolder& folder() const { return folder_; }
  std::string Ending(const std::string& text) const {
    return LastConfiguration(MustLoad(text, folder_.PathOf("main.cham")));
  }

 private:
  ScratchFolder folder_;
};

TEST_F(ImportTest, BringsInEverything) {
  EXPECT_EQ(Ending("import \"lib/base.cham\""), "{n(0), n(2)}");
}

TEST_F(ImportTest, AShippedChamStaysEffectiveUnderDefinitionsOnly) {
  EXPECT_TRUE(MustLoad("import pi def P = tau.P init P").known_effective);
  for (const char* text : {"import pi drop flatten", "import pi mol m", "import pi import pi",
                           "import pi def P = 0 heat h: P | Q -> P", "import printed/linda"}) {
    EXPECT_FALSE(MustLoad(text).known_effective) << text;
  }
  EXPECT_FALSE(MustLoad("import \"lib/base.cham\"", folder().PathOf("main.cham")).known_effective);
}

TEST_F(ImportTest, ARuleReplacesAllOfItsName) {
  EXPECT_EQ(Ending("import \"lib/base.cham\"\nreact step: a -> n(7)"), "{b, n(7)}");
  EXPECT_EQ(Ending("import \"lib/base.cham\"\nreact step: a -> n(7)\nreact step: b -> {}"),
            "{n(7)}");
}

TEST_F(ImportTest, AFunctionReplacesItsEquations) {
  EXPECT_EQ(Ending("import \"lib/base.cham\"\nfun f(Int): Int\neq f(X) = 9\ninit a"), "{n(9)}");
}

TEST_F(ImportTest, DropRemovesRules) {
  EXPECT_EQ(Ending("import \"lib/base.cham\"\ndrop step"), "{a, b}");
  EXPECT_EQ(Ending("import tccs\ndrop 0c, visible\ninit 0"), "P(t1) ⊢ {0^t1}");
}

TEST_F(ImportTest, AFileThatIsReachedTwiceIsReadOnce) {
  folder().Write("lib/more.cham", "import \"base.cham\"\nreact step: a -> {}");
  EXPECT_EQ(Ending("import \"lib/more.cham\"\nimport \"lib/../lib/base.cham\""), "{b}");
}

TEST_F(ImportTest, TheSourcesLoadAgainWithoutTheDisk) {
  std::filesystem::create_symlink("lib/base.cham", folder().PathOf("link.cham"));
  const std::string text = R"(import "lib/base.cham" import "./lib/base.cham" import "link.cham")";
  const Input input = MustLoad(text, folder().PathOf("main.cham"));
  const std::vector<Source> files(input.sources.all().begin(), input.sources.all().end());
  std::filesystem::remove_all(folder().PathOf("lib"));
  EXPECT_EQ(LastConfiguration(MustLoad(text, files[0].path, {.imports = &files})), "{n(0), n(2)}");
}

TEST_F(ImportTest, AnErrorIsShownInItsOwnFile) {
  folder().Write("one.cham", "import \"two.cham\"");
  folder().Write("two.cham", "\nimport \"one.cham\"");
  EXPECT_THAT(std::string(LoadFile(folder().PathOf("one.cham")).status().message()),
              testing::HasSubstr("two.cham:2:8: the imports go round in a circle"));
}

TEST_F(ImportTest, RefusesWhatIsNotThere) {
  ExpectRefusals(folder().PathOf("main.cham"), "",
                 {
                     {"import ‸tcss", "did you mean `tccs`?"},
                     {"import ‸base.cham", "a path goes in quotes"},
                     {"import ‸\"base.cham\"", "No such file"},
                     {"import tccs\ndrop ‸flaten", "did you mean `flatten`?"},
                     {"mol a\nreact own: a -> a\ndrop ‸own", "no imported rule"},
                 });
}

}  // namespace
}  // namespace cham
