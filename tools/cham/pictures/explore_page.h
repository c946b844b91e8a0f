// The page that shows a transition system: the states nearest to the start, and a shortest way to a
// deadlock however far that is.

#ifndef CHAM_TOOLS_CHAM_PICTURES_EXPLORE_PAGE_H_
#define CHAM_TOOLS_CHAM_PICTURES_EXPLORE_PAGE_H_

#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include "runtime/explore/exploration.h"
#include "runtime/explore/options.h"
#include "runtime/rules/program.h"

namespace cham {

// For ExploreOptions. It is more than are drawn, since the way to a deadlock leads further.
inline constexpr size_t kConfigurationsForPage = 20'000;

struct SpacePicture {
  std::string title;
  std::vector<std::string> notes;
  std::string_view silent_label;
  // Whether `lts` is a quotient. The deadlock and the configurations are then the original's.
  bool is_reduced = false;
  const Program* program = nullptr;       // Of the configurations, if there are any.
  std::optional<std::string> deadlocked;  // The configuration of the nearest deadlock.
};

// Requires the transitions. An incomplete search must have kept configurations, which takes one
// thread, so that its finished states are the first.
void WriteExplorePage(const Exploration& found, const SpacePicture& picture, std::ostream& out);

}  // namespace cham

#endif  // CHAM_TOOLS_CHAM_PICTURES_EXPLORE_PAGE_H_
