#include "tools/cham/io/reporting.h"

#include <fmt/core.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"

namespace cham {
namespace {

struct StopText {
  std::string_view name;
  std::string_view meaning;
};

// In the order of Stop.
constexpr StopText kStops[] = {
    {"inert", ""},
    {"max-steps", "the limit on reactions was reached"},
    {"max-heating", "heating has not ended within the limit on structural steps in a row"},
    {"heating-timeout", "heating has not ended within its time limit"},
    {"max-states", "the limit on states was reached"},
    {"max-growth", "the states keep growing, and reached the limit on added molecules"},
    {"max-memory", "the limit on memory was reached"},
    {"timeout", "the time limit was reached"},
    {"interrupted", "interrupted"},
};

}  // namespace

void PrintJson(const Json& object) {
  fmt::print("{}\n", object.dump(-1, ' ', false, Json::error_handler_t::replace));
}

std::string WithCommas(uint64_t number) {
  std::string digits = std::to_string(number);
  for (size_t at = digits.size(); at > 3; at -= 3) digits.insert(at - 3, ",");
  return digits;
}

std::string Count(uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", WithCommas(count), noun, count == 1 ? "" : "s");
}

std::string_view NameOf(Stop stop) { return kStops[static_cast<size_t>(stop)].name; }

std::string Explain(Stop stop) {
  const StopText& text = kStops[static_cast<size_t>(stop)];
  if (stop == Stop::kInterrupted) return std::string(text.meaning);
  return fmt::format("{} (--{})", text.meaning, text.name);
}

std::string LineOfCaps(std::string_view margin, const Caps& caps) {
  std::string list;
  for (const Cap& cap : caps)
    list += fmt::format("{}{}={}", list.empty() ? "" : ", ", cap.name, cap.value);
  return caps.empty() ? "" : fmt::format("{}caps reached: {}\n", margin, list);
}

void AddCaps(const Caps& caps, Json& object) {
  for (const Cap& cap : caps)
    object["caps"].push_back({{"name", cap.name}, {"value", cap.value}, {"meaning", cap.meaning}});
}

std::string ShellWord(const std::string& text) {
  const auto is_plain = [](char c) {
    return absl::ascii_isalnum(c) || std::string_view("_-./").find(c) != std::string_view::npos;
  };
  if (!text.empty() && std::ranges::all_of(text, is_plain)) return text;
  return "'" + absl::StrReplaceAll(text, {{"'", R"('\'')"}}) + "'";
}

std::string JoinLabels(const std::vector<std::string>& labels) {
  std::string row;
  for (const std::string& label : labels) {
    if (!row.empty()) row += ' ';
    row += label.find(' ') == std::string::npos ? label : "<" + label + ">";
  }
  return row;
}

}  // namespace cham
