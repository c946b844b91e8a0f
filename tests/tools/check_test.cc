#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/tools/command.h"

namespace cham {
namespace {

using CheckCommand = CommandTest;
using ::testing::HasSubstr;

TEST_F(CheckCommand, StatusSaysWhetherAllOfItHolds) {
  ASSERT_EQ(Cham("verify printed/linda --certificate c.json").status, 1);
  const Reply refutation = Cham("check c.json printed/linda --json");
  EXPECT_EQ(refutation.status, 0);
  EXPECT_EQ(refutation.Json()["coherence"]["verdict"], "refuted");
  EXPECT_EQ(refutation.Json()["coherence"]["standing"], "certified");

  const Reply other = Cham("check c.json linda");
  EXPECT_EQ(other.status, 1);
  EXPECT_THAT(other.out, HasSubstr("refused at /rules/6: in the cham"));

  const Reply cut = Cham("check cut.json", "head -c 500 c.json > cut.json;");
  EXPECT_EQ(cut.status, 2);
  EXPECT_THAT(cut.err, HasSubstr("cut.json:"));
}

TEST_F(CheckCommand, AProcessFileGivesTheCertificateOfItsCham) {
  ASSERT_EQ(Cham("verify cell.ccs --certificate c.json").status, 0);
  EXPECT_EQ(Cham("check c.json ccs").status, 0);
}

TEST_F(CheckCommand, WhatIsUncertifiedIsSaidByBothVerbs) {
  folder().Write("undo.cham", "mol a, b, c  heat h: a -> b  heat h: b -> a  react r: a -> c");
  const Reply written = Cham("verify undo.cham --certificate c.json");
  EXPECT_EQ(written.status, 0);
  EXPECT_THAT(written.err, HasSubstr("coherence is uncertified"));
  const Reply checked = Cham("check c.json");
  EXPECT_EQ(checked.status, 3);
  EXPECT_THAT(checked.out, HasSubstr("proved   uncertified"));
}

TEST_F(CheckCommand, SaysWhenItsArgumentsAreTheWrongWayRound) {
  ASSERT_EQ(Cham("verify sum.cham --certificate c.json").status, 0);
  const Reply reply = Cham("check sum.cham c.json");
  EXPECT_EQ(reply.status, 2);
  EXPECT_THAT(reply.err, HasSubstr("the certificate comes first"));
}

TEST_F(CheckCommand, ACertificateNeverReplacesItsCham) {
  EXPECT_EQ(Cham("verify sum.cham --certificate sum.cham").status, 2);
}

}  // namespace
}  // namespace cham
