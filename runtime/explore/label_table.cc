#include "runtime/explore/label_table.h"

#include "runtime/base/bytes.h"
#include "runtime/syntax/printer.h"

namespace cham {

LabelId LabelTable::Number(std::string_view text) {
  const auto [entry, is_new] = by_text_.try_emplace(std::string(text), texts_.size());
  if (is_new) {
    texts_.emplace_back(text);
    hashes_.push_back(HashOfText(text));
  }
  return entry->second;
}

LabelId LabelTable::Number(const Program& program, const Firing& firing) {
  const auto [entry, is_new] = by_firing_.try_emplace({firing.rule, firing.label});
  if (is_new) {
    entry->second = Number(PrintLabel(program, program.cham.rules[firing.rule], firing.label));
  }
  return entry->second;
}

}  // namespace cham
