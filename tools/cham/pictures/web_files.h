// The files of web/, which the build puts into the binary.

#ifndef CHAM_TOOLS_CHAM_PICTURES_WEB_FILES_H_
#define CHAM_TOOLS_CHAM_PICTURES_WEB_FILES_H_

#include <string_view>

namespace cham {

// Empty if there is no such file.
std::string_view WebFile(std::string_view name);

}  // namespace cham

#endif  // CHAM_TOOLS_CHAM_PICTURES_WEB_FILES_H_
