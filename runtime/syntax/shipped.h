// The files of chams/, built into the library so that it works from any folder.

#ifndef CHAM_RUNTIME_SYNTAX_SHIPPED_H_
#define CHAM_RUNTIME_SYNTAX_SHIPPED_H_

#include <span>
#include <string_view>

namespace cham {

struct ShippedCham {
  std::string_view name;  // Its path below chams/, without the extension.
  std::string_view text;
};

std::span<const ShippedCham> ShippedChams();

}  // namespace cham

#endif  // CHAM_RUNTIME_SYNTAX_SHIPPED_H_
