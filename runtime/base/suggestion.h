// Finds the name that a misspelt one was meant to be.

#ifndef CHAM_RUNTIME_BASE_SUGGESTION_H_
#define CHAM_RUNTIME_BASE_SUGGESTION_H_

#include <string>
#include <string_view>
#include <vector>

namespace cham {

// "; did you mean `x`?" for the nearest of `known`, or nothing if none is near.
std::string Suggestion(std::string_view name, const std::vector<std::string>& known);

}  // namespace cham

#endif  // CHAM_RUNTIME_BASE_SUGGESTION_H_
