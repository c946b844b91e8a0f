#include "tools/cham/pictures/page.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <set>
#include <string>

#include "absl/strings/str_replace.h"
#include "tools/cham/pictures/web_files.h"

namespace cham {

namespace {

// Puts each script that `name` imports in the place of that import, unless it is there already.
std::string Bundle(std::string_view name, std::set<std::string_view>& included) {
  constexpr std::string_view kImport = "\nimport ";
  constexpr std::string_view kFrom = " from \"./";
  constexpr std::string_view kEnd = "\";";
  if (!included.insert(name).second) return "";
  std::string script;
  std::string_view rest = WebFile(name);
  for (size_t at = rest.find(kImport); at != rest.npos; at = rest.find(kImport)) {
    const size_t begin = rest.find(kFrom, at) + kFrom.size();
    const size_t end = rest.find(kEnd, begin);
    script += fmt::format("{}\n{}", rest.substr(0, at),
                          Bundle(rest.substr(begin, end - begin), included));
    rest.remove_prefix(end + kEnd.size());
  }
  return script.append(rest);
}

}  // namespace

void WritePage(std::string_view verb, std::string_view title, const nlohmann::ordered_json& data,
               std::ostream& out) {
  const std::string script = fmt::format("{}.js", verb);
  std::set<std::string_view> included;
  const std::string json =
      data.dump(-1, ' ', false, nlohmann::ordered_json::error_handler_t::replace);
  // Users' text is only in the title and the data. Without a `<`, it cannot end either element.
  out << absl::StrReplaceAll(
      std::string(WebFile("page.html")),
      {{"$VERB", std::string(verb)},
       {"$TITLE", absl::StrReplaceAll(std::string(title), {{"&", "&amp;"}, {"<", "&lt;"}})},
       {"$STYLE", fmt::format("{}\n{}", WebFile("page.css"), WebFile(fmt::format("{}.css", verb)))},
       {"$DATA", absl::StrReplaceAll(json, {{"<", "\\u003c"}})},
       {"$SCRIPT", Bundle(script, included)}});
}

}  // namespace cham
