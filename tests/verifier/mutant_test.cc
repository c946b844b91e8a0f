// Mutants of the shipped chams: each that ground search refutes, the verifier refutes too.

#include <gtest/gtest.h>
#include <re2/re2.h>

#include <algorithm>
#include <string>
#include <vector>

#include "runtime/syntax/loader.h"
#include "tests/support/seeds.h"
#include "tests/verifier/audit.h"
#include "tests/verifier/source_text.h"

namespace cham {
namespace {

struct Mutation {
  const char* pattern;
  const char* replacement;
};

constexpr Mutation kMutations[] = {
    {R"(\n(?:heat|clean) .*)", ""},
    {R"( if !?\w+\([\w, ]*\)  with)", " with"},
    {R"( if !?\w+\([\w, ]*\)\n)", "\n"},
    {R"( && !?\w+\([\w, ]*\))", ""},
    {R"(!active)", "active"},
    {R"(fork)", "branch"},
    {R"(branch)", "fork"},
    {R"(frozen )", ""},
    {R"(  with (?:commit|remove|resolve)\([\w, ]*\))", ""},
    {R"(, commit\(A\))", ""},
    {R"(  at top)", ""},
    {R"(-> P, Q)", "-> P"},
    {R"(\nheat )", "\nreact "},
    {R"(\nreact (?:IC|τ):(.*)  label tau)", "\nheat silent:\\1"},
};

// One for each place where a mutation applies, unless the result does not load.
std::vector<std::string> MutantsOf(const std::string& text) {
  std::vector<std::string> mutants;
  for (const auto& [pattern, replacement] : kMutations) {
    const RE2 place(pattern);
    re2::StringPiece found;
    for (size_t from = 0; place.Match(text, from, text.size(), RE2::UNANCHORED, &found, 1);) {
      const auto at = static_cast<size_t>(found.data() - text.data());
      std::string tail = text.substr(at);
      RE2::Replace(&tail, place, replacement);
      std::string mutant = text.substr(0, at) + tail;
      if (LoadText("mutant.cham", mutant).ok()) mutants.push_back(std::move(mutant));
      from = at + found.size();
    }
  }
  return mutants;
}

struct Original {
  const char* name;
  uint64_t usual_mutants;  // A larger seed factor tries them all.
};

void PrintTo(const Original& original, std::ostream* out) { *out << original.name; }

class MutantTest : public testing::TestWithParam<Original> {};

TEST_P(MutantTest, IsRefutedWhereGroundSearchRefutesIt) {
  const std::vector<std::string> mutants =
      MutantsOf(SourceText("chams/" + std::string(GetParam().name) + ".cham"));
  const size_t count = std::min<size_t>(mutants.size(), Seeds(GetParam().usual_mutants));
  size_t refuted = 0;
  for (size_t i = 0; i < count; ++i) {
    const std::string& mutant = mutants[(2 * i + 1) * mutants.size() / (2 * count)];
    const Audit audit = AuditCham(mutant, {.samples = static_cast<int>(Seeds(10))});
    for (size_t property = 0; property < kPropertyNames.size(); ++property) {
      EXPECT_TRUE(audit.failures[property].empty() || audit.verdicts[property] == Verdict::kRefuted)
          << kPropertyNames[property] << " fails at " << audit.failures[property] << "\n"
          << mutant;
    }
    refuted += audit.verdicts[kEffective] == Verdict::kRefuted ? 1 : 0;
  }
  EXPECT_GT(refuted, 0);
}

INSTANTIATE_TEST_SUITE_P(, MutantTest,
                         testing::Values(Original{"ccs-minus", 6}, Original{"sccs", 13},
                                         Original{"tccs", 4}, Original{"ccs", 2}));

}  // namespace
}  // namespace cham
