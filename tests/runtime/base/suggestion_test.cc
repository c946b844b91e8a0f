#include "runtime/base/suggestion.h"

#include <gtest/gtest.h>

namespace cham {
namespace {

TEST(Suggestion, NamesTheNearest) {
  EXPECT_EQ(Suggestion("nmu", {"sum", "num", "upto"}), "; did you mean `num`?");
  EXPECT_EQ(Suggestion("main", {"Main", "Man"}), "; did you mean `Main`?");
}

TEST(Suggestion, StaysSilentWhereNothingIsNear) {
  EXPECT_EQ(Suggestion("fork", {"thinking", "eating"}), "");
  EXPECT_EQ(Suggestion("a", {"b"}), "");
}

}  // namespace
}  // namespace cham
