// A verb that gives no verdict names the caps that it reached.

#include <gmock/gmock.h>
#include <re2/re2.h>

#include <set>
#include <string>
#include <vector>

#include "tests/tools/command.h"
#include "tests/verifier/source_text.h"

namespace cham {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::Not;

class CapsInReports : public CommandTest {
 protected:
  CapsInReports() {
    folder().Write("tags.cham", "mol a(Tag), b  heat h: a(T), a(U), a(V), a(W), a(X), a(Y) -> b");
  }

  static std::vector<std::string> NamesIn(const nlohmann::json& object) {
    std::vector<std::string> names;
    for (const nlohmann::json& cap : object.at("caps")) names.push_back(cap.at("name"));
    return names;
  }
};

TEST_F(CapsInReports, EachUnknownPropertyHasItsOwn) {
  folder().Write("two.cham", R"(
      mol c(Int), a(Tag), b
      heat power: c(N) -> c(N * N * N * N * N * N * N - N) if N * N * N * N * N * N * N < N + N
      heat six: a(T), a(U), a(V), a(W), a(X), a(Y) -> b)");
  const nlohmann::json report = Cham("verify two.cham --json").Json();
  EXPECT_THAT(NamesIn(report["termination"]), Contains("degree"));
  EXPECT_THAT(NamesIn(report["termination"]), Not(Contains("unifiers")));
  EXPECT_THAT(NamesIn(report["confluence"]), Contains("unifiers"));
  EXPECT_THAT(NamesIn(report["confluence"]), Not(Contains("loop-samples")));
  EXPECT_EQ(report["effective"]["caps"], report["confluence"]["caps"]);
}

TEST_F(CapsInReports, HaveAValueAndAMeaning) {
  const nlohmann::json tags = {{"name", "tags"}, {"value", 5}, {"meaning", "tags in one peak"}};
  const nlohmann::json report = Cham("verify tags.cham --json").Json();
  EXPECT_THAT(report["confluence"]["caps"], Contains(tags));
  EXPECT_EQ(report["termination"]["verdict"], "proved");
  EXPECT_FALSE(report["termination"].contains("caps"));
  EXPECT_THAT(Cham("verify tags.cham --verbose").out,
              HasSubstr("\n    caps reached: unifiers=3000, tags=5\n      unifiers: "));
}

TEST_F(CapsInReports, AreNamedAlsoWhereAnotherPropertyMetThemFirst) {
  folder().Write("high.cham", R"(
      mol n(Int), a, b
      heat p: n(X) -> a if X * X * X * X * X * X * X * X < 0
      heat q: n(X) -> b)");
  EXPECT_THAT(NamesIn(Cham("verify high.cham --json").Json()["confluence"]), Contains("degree"));
}

TEST_F(CapsInReports, OfCompletionStayInComments) {
  EXPECT_THAT(NamesIn(Cham("complete tags.cham --json").Json()), Contains("tags"));
  EXPECT_THAT(Cham("complete tags.cham").out, HasSubstr("\n#   caps reached: unifiers=3000"));
}

TEST_F(CapsInReports, OfAGameGrowWithItsDepth) {
  folder().Write("up.cham", "mol n(Int)  react up: n(I) -> n(I + 1)");
  const std::string game = "equiv up.cham 'n(0)' 'n(1)' --by contextual --max-depth 2";
  EXPECT_THAT(Cham(game).out, HasSubstr("\ncaps reached: proof-depth=32\n"));
  EXPECT_THAT(NamesIn(Cham(game + " --json").Json()), Contains("proof-depth"));
}

TEST_F(CapsInReports, OfTheCheckerExplainAnUncertifiedClaim) {
  folder().Write("wide.cham", R"(
      mol a(Tag), b(Tag), c(Tag), d(Tag), e(Tag), f(Tag)
      heat h: a(T), b(U), c(V), d(W), e(X), f(Y) -> {})");
  nlohmann::json certificate = Cham("verify wide.cham --certificate -").Json();
  certificate["confluence"] = {
      {"verdict", "proved"}, {"method", "strong"}, {"peaks", nlohmann::json::array()}};
  folder().Write("claim.json", certificate.dump());
  EXPECT_THAT(NamesIn(Cham("check claim.json --json").Json()["confluence"]), Contains("tags"));
  EXPECT_THAT(Cham("check claim.json").out, HasSubstr("too many tags\n    caps reached: tags=5\n"));
}

TEST_F(CapsInReports, OfTheProofOfConfluenceExplainAnUncertainDisagreement) {
  folder().Write("sos.cham", R"(
      sort P = p | q
      mol run(P), fork, up(Int), down(Int)
      start run(X)
      heat l: fork -> up(0)    heat u: up(N) -> up(N + 1)
      heat r: fork -> down(0)  heat d: down(N) -> down(N + 1)
      react stay: run(p) -> run(p) label 1
      sos move: p =1=> q)");
  const nlohmann::json report = Cham("agree sos.cham --json").Json();
  EXPECT_EQ(report["verdict"], "unknown");
  EXPECT_THAT(NamesIn(report), Contains("join-states"));
  EXPECT_THAT(Cham("agree sos.cham").out, HasSubstr("\ncaps reached: join-states=300"));
}

// A log tells caps apart by their names.
TEST(TableOfCaps, HasNoNameTwice) {
  const std::string table = SourceText("verifier/caps.h");
  re2::StringPiece rest(table);
  std::set<std::string> names;
  for (std::string name; RE2::FindAndConsume(&rest, R"re(\nk\w+\{"([^"]*)")re", &name);)
    EXPECT_TRUE(names.insert(name).second) << name;
  EXPECT_THAT(names, Contains("join-states"));
}

}  // namespace
}  // namespace cham
