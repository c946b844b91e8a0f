// The fuzz targets on their seeds, so that neither rots between campaigns.

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <string>

#include "tests/support/fuzz_targets.h"
#include "tests/support/scratch_folder.h"

namespace cham {
namespace {

TEST(FuzzTargetTest, EachAcceptsItsSeedsAndBearsThemCutShort) {
  const ScratchFolder seeds;
  const std::string script =
      "'" CHAM_SOURCE_DIR "/tools/fuzz-seeds' '" CHAM_COMMAND "' '" + seeds.path() + "'";
  ASSERT_EQ(std::system(script.c_str()), 0);
  for (const FuzzTarget& target : FuzzTargets()) {
    const std::string name(target.name);
    EXPECT_FALSE(std::filesystem::is_empty(seeds.PathOf(name))) << name;
    EXPECT_FALSE(target.accepts("?")) << name;
    for (const auto& file : std::filesystem::directory_iterator(seeds.PathOf(name))) {
      SCOPED_TRACE(file.path());
      const std::string seed = seeds.Read(name / file.path().filename());
      EXPECT_TRUE(target.accepts(seed));
      EXPECT_NO_THROW(target.accepts(seed.substr(0, seed.size() / 2)));
    }
  }
}

}  // namespace
}  // namespace cham
