// A term's text can be megabytes long, and a picture has room for its beginning.

#ifndef CHAM_TOOLS_CHAM_PICTURES_SHORTEN_H_
#define CHAM_TOOLS_CHAM_PICTURES_SHORTEN_H_

#include <cstddef>
#include <string>
#include <string_view>

namespace cham {

inline constexpr size_t kLongestShownLabel = 200;
inline constexpr size_t kLongestShownTerm = 4'000;

// Cuts between two characters, and marks the cut.
inline std::string Shorten(std::string_view text, size_t most_bytes) {
  if (text.size() <= most_bytes) return std::string(text);
  while (most_bytes > 0 && (text[most_bytes] & 0xC0) == 0x80) --most_bytes;
  return std::string(text.substr(0, most_bytes)) + "…";
}

}  // namespace cham

#endif  // CHAM_TOOLS_CHAM_PICTURES_SHORTEN_H_
