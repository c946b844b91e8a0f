// How the defender may answer, in both searches.

#ifndef CHAM_VERIFIER_GAMES_ANSWERS_H_
#define CHAM_VERIFIER_GAMES_ANSWERS_H_

#include <array>
#include <optional>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "verifier/labels/open_terms.h"

namespace cham {

using StatePair = std::array<TermId, 2>;

struct Answers {
  TermIds states;
  bool complete = true;
};

// The targets of a state's reactions that are observed as the label, unless they are not known.
using ReactionsByLabel = absl::FunctionRef<std::optional<TermIds>(TermId, std::string_view)>;

// What `from` reaches by one reaction with the label. In a weak game silent reactions may come
// before and after, and they alone answer a silent one. The nearest come first.
Answers AnswersTo(std::string_view label, TermId from, bool weak, ReactionsByLabel reactions);

}  // namespace cham

#endif  // CHAM_VERIFIER_GAMES_ANSWERS_H_
