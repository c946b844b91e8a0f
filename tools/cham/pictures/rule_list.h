// A cham's rules as their author wrote them.

#ifndef CHAM_TOOLS_CHAM_PICTURES_RULE_LIST_H_
#define CHAM_TOOLS_CHAM_PICTURES_RULE_LIST_H_

#include <nlohmann/json_fwd.hpp>
#include <string>
#include <vector>

#include "runtime/rules/cham.h"

namespace cham {

struct ListedRule {
  RuleKind kind = RuleKind::kReact;
  std::string name;
  std::string text;
};

// A rule is listed once, however many forms the cham has of it.
class RuleList {
 public:
  explicit RuleList(const Cham& cham);

  const std::vector<ListedRule>& all() const { return listed_; }
  // These take an index into the cham's rules.
  size_t IndexOf(size_t rule) const { return index_of_[rule]; }
  const ListedRule& operator[](size_t rule) const { return listed_[IndexOf(rule)]; }

  nlohmann::ordered_json AsJson() const;

 private:
  std::vector<ListedRule> listed_;
  std::vector<size_t> index_of_;
};

}  // namespace cham

#endif  // CHAM_TOOLS_CHAM_PICTURES_RULE_LIST_H_
