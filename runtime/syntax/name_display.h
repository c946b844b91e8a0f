// Gives each bound name its source spelling, with a number where that is taken.

#ifndef CHAM_RUNTIME_SYNTAX_NAME_DISPLAY_H_
#define CHAM_RUNTIME_SYNTAX_NAME_DISPLAY_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "runtime/rules/program.h"

namespace cham {

class NameDisplay {
 public:
  // Tells names apart throughout `root`.
  NameDisplay(const Program& program, TermId root);

  const std::string& Of(TermId name) const;

  // Picks names for a closed binder. They come into scope with Bind.
  std::vector<std::string> Choose(TermId binder);
  void Bind(const std::vector<std::string>& names);
  void Unbind(size_t count);
  void Release(const std::vector<std::string>& names);

 private:
  using Names = absl::flat_hash_set<std::string>;

  std::string Claim(Value spelling);
  // In a process file, a restriction of one of these would capture it.
  const Names& InDefinitions();
  void AddFreeNames(TermId term, Names& names) const;

  const Program& program_;
  const TermTable& terms_;
  TermId root_;  // Until its free names are in `taken_`. Most terms bind none, and skip that walk.
  Names taken_;
  std::optional<Names> in_definitions_;
  absl::flat_hash_map<std::string, int> suffixes_;
  absl::flat_hash_map<TermId, std::string> private_;
  std::vector<std::string> bound_;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_SYNTAX_NAME_DISPLAY_H_
