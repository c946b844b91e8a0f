// Any text as TeX that pdflatex sets with its standard fonts, and that holds none of the text's own
// commands. A character that those fonts lack is shown by its code point.

#ifndef CHAM_TOOLS_CHAM_PICTURES_TEX_H_
#define CHAM_TOOLS_CHAM_PICTURES_TEX_H_

#include <cstdint>
#include <string>
#include <string_view>

namespace cham {

// Whether `^` is notation that raises what follows it, or only part of a name.
enum class Caret : uint8_t { kRaises, kLiteral };

// For math mode. It may break after any comma or space, and within a very long term.
std::string TermAsTex(std::string_view term, Caret caret);
// For text mode.
std::string ProseAsTex(std::string_view prose);

}  // namespace cham

#endif  // CHAM_TOOLS_CHAM_PICTURES_TEX_H_
