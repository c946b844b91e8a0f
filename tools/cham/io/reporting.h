// Wording and JSON that several verbs share.

#ifndef CHAM_TOOLS_CHAM_IO_REPORTING_H_
#define CHAM_TOOLS_CHAM_IO_REPORTING_H_

#include <cstdint>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/base/budget.h"
#include "runtime/base/watchdog.h"

namespace cham {

using Json = nlohmann::ordered_json;

void PrintJson(const Json& object);

// "1 state", "2,048 states"
std::string Count(uint64_t count, std::string_view noun);
std::string WithCommas(uint64_t number);

// The word for a limit in JSON. Its flag is this with two dashes.
std::string_view NameOf(Stop stop);
// Which limit was reached, and the flag that moves it.
std::string Explain(Stop stop);

// A line such as "caps reached: tags=5, samples=300" after `margin`, or nothing if there are none.
std::string LineOfCaps(std::string_view margin, const Caps& caps);
// Adds the key `caps`, unless there are none.
void AddCaps(const Caps& caps, Json& object);

// With quotes, if a shell would need them.
std::string ShellWord(const std::string& text);

// Labels in a row, with brackets around those that have spaces.
std::string JoinLabels(const std::vector<std::string>& labels);

}  // namespace cham

#endif  // CHAM_TOOLS_CHAM_IO_REPORTING_H_
