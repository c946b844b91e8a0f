#ifndef CHAM_TESTS_VERIFIER_SOURCE_TEXT_H_
#define CHAM_TESTS_VERIFIER_SOURCE_TEXT_H_

#include <fstream>
#include <sstream>
#include <stdexcept>
#include <string>

namespace cham {

// `path` starts at the root of the project.
inline std::string SourceText(const std::string& path) {
  std::ifstream file(CHAM_SOURCE_DIR "/" + path);
  if (!file) throw std::runtime_error("cannot read " + path);
  std::ostringstream text;
  text << file.rdbuf();
  return text.str();
}

}  // namespace cham

#endif  // CHAM_TESTS_VERIFIER_SOURCE_TEXT_H_
