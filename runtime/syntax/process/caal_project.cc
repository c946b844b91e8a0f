#include "runtime/syntax/process/caal_project.h"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "runtime/syntax/text/decode.h"

namespace cham {

absl::StatusOr<std::string> ProgramOfCaalProject(const std::string& path, const std::string& text,
                                                 SourceSet& sources) {
  const auto refuse = [&](size_t offset, const std::string& why) {
    const Source& source = sources.Add(path, text);
    const size_t tidied = std::min(Tidy(text.substr(0, offset)).size(), source.text.size());
    return ErrorAt(source.base + static_cast<Position>(tidied), why);
  };
  nlohmann::json project;
  try {
    project = nlohmann::json::parse(text);
  } catch (const nlohmann::json::parse_error& error) {
    return refuse(error.byte - 1, "a CAAL project is JSON, and this is not valid there");
  } catch (const nlohmann::json::exception&) {
    return refuse(0, "a CAAL project is JSON, and this has a number beyond its range");
  }
  const auto program = project.find("ccs");
  if (program == project.end() || !program->is_string()) {
    return refuse(0, "a CAAL project needs its program as text, in the field `ccs`");
  }
  return program->get<std::string>();
}

}  // namespace cham
