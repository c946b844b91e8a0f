// The editors' grammars against the words that the reader knows.

#include <gmock/gmock.h>
#include <re2/re2.h>

#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>
#include <set>
#include <sstream>
#include <string>

#include "runtime/rules/cham.h"
#include "runtime/syntax/cham/primitives.h"
#include "runtime/term/signature.h"

namespace cham {
namespace {

std::string ProjectFile(const std::filesystem::path& path) {
  std::ostringstream text;
  text << std::ifstream(CHAM_SOURCE_DIR / path).rdbuf();
  return text.str();
}

void CollectMatches(const std::string& text, const RE2& pattern, std::set<std::string>& found) {
  re2::StringPiece rest(text);
  for (std::string word; RE2::FindAndConsume(&rest, pattern, &word);) found.insert(word);
}

// The parser has no table of its keywords, so those come from its source.
std::set<std::string> WordsOfTheLanguage() {
  std::set<std::string> words;
  for (const auto& file :
       std::filesystem::directory_iterator(CHAM_SOURCE_DIR "/runtime/syntax/cham")) {
    const std::string source = ProjectFile(file.path());
    CollectMatches(source, R"re((?:Accept|Expect)\("([a-z]+)"\))re", words);
    CollectMatches(source, R"re(\{"([a-z]+)", TreeAction::)re", words);
  }
  EXPECT_THAT(words, testing::IsSupersetOf({"mol", "top", "frozen", "fork"}));
  for (const RuleKind kind : {RuleKind::kHeat, RuleKind::kClean, RuleKind::kReact, RuleKind::kCool})
    words.emplace(Keyword(kind));
  for (const Primitive& primitive : Primitives())
    CollectMatches(std::string(primitive.key), "([a-z]+)", words);
  const Signature built_in;
  for (SortId sort = 0; sort < kMoleculeSort; ++sort) words.insert(built_in.sort(sort).name);
  return words;
}

std::set<std::string> WordsOfPatterns(std::string patterns) {
  RE2::GlobalReplace(&patterns, R"(\\(ze|p\{\w+\}|.))", " ");
  std::set<std::string> words;
  CollectMatches(patterns, "([A-Za-z]+)", words);
  return words;
}

TEST(EditorsTest, VimKnowsEachKeyword) {
  std::set<std::string> rules;
  CollectMatches(ProjectFile("editors/vim/syntax/cham.vim"),
                 R"(\nsyntax (?:keyword|match) \w+ (.*))", rules);
  std::string patterns;
  for (const std::string& rule : rules) patterns += rule + "\n";
  EXPECT_THAT(WordsOfPatterns(patterns), testing::IsSupersetOf(WordsOfTheLanguage()));
}

TEST(EditorsTest, VsCodeKnowsEachKeyword) {
  const auto read = [](const std::string& name) {
    return nlohmann::json::parse(ProjectFile("editors/vscode/" + name));
  };
  const nlohmann::json offered = read("package.json").at("contributes");
  EXPECT_EQ(read(offered["languages"][0]["configuration"]).at("comments").at("lineComment"), "#");
  const nlohmann::json grammar = read(offered["grammars"][0]["path"]);
  EXPECT_EQ(grammar.at("scopeName"), offered["grammars"][0]["scopeName"]);
  std::string patterns;
  for (const nlohmann::json& rule : grammar.at("patterns"))
    patterns += rule.at("match").get<std::string>() + "\n";
  EXPECT_THAT(WordsOfPatterns(patterns), testing::IsSupersetOf(WordsOfTheLanguage()));
}

}  // namespace
}  // namespace cham
