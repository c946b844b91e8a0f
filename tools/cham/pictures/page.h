// One self-contained HTML page: a style, a script, and the data that the script draws.

#ifndef CHAM_TOOLS_CHAM_PICTURES_PAGE_H_
#define CHAM_TOOLS_CHAM_PICTURES_PAGE_H_

#include <nlohmann/json_fwd.hpp>
#include <ostream>
#include <string_view>

namespace cham {

// Takes the verb's style and script from web/. The script declares the shape of `data`.
void WritePage(std::string_view verb, std::string_view title, const nlohmann::ordered_json& data,
               std::ostream& out);

}  // namespace cham

#endif  // CHAM_TOOLS_CHAM_PICTURES_PAGE_H_
