#include "runtime/step/tags.h"

#include <algorithm>

#include "absl/container/flat_hash_map.h"

namespace cham {

TermId Retag(TermTable& terms, TermId term, const Retagging& numbers) {
  if (!terms.has_active_tags(term)) return term;
  // Tagged molecules may lie within one another to any depth, so the inner ones come first.
  absl::flat_hash_map<TermId, TermId> retagged;
  std::vector<TermId> open = {term};
  std::vector<Value> arguments;
  while (!open.empty()) {
    const TermId part = open.back();
    const size_t waiting = open.size();
    const Symbol& symbol = terms.symbol(part);
    arguments.assign(terms.arguments(part).begin(), terms.arguments(part).end());
    for (size_t i = 0; i < arguments.size(); ++i) {
      if (symbol.tag == i) {
        const auto tag = static_cast<size_t>(arguments[i]);
        arguments[i] = tag < numbers.size() ? numbers[tag] : kInactiveTag;
      } else if (symbol.is_term(i) && terms.has_active_tags(arguments[i])) {
        const auto found = retagged.find(terms.child(part, i));
        if (found == retagged.end()) {
          open.push_back(terms.child(part, i));
        } else {
          arguments[i] = found->second;
        }
      }
    }
    if (open.size() > waiting) continue;
    retagged[part] = terms.Make(terms.head(part), arguments, terms.hint(part));
    open.pop_back();
  }
  return retagged.at(term);
}

TermId SnapshotWithOldTags(Machine& machine, TermTable& terms, Retagging& numbers) {
  const TermId snapshot = machine.Snapshot();
  // Loading made tag n node n, and a leaf keeps its node.
  const std::vector<Value>& by_node = machine.tag_numbers();
  const auto is_leaf = [](Value tag) { return tag != kInactiveTag; };
  const auto leaves = static_cast<size_t>(std::ranges::count_if(by_node, is_leaf));
  numbers.assign(by_node.size(), kInactiveTag);
  Retagging from_snapshot(leaves + 1, kInactiveTag);
  size_t gap = 0;
  for (size_t node = 0; node < by_node.size(); ++node) {
    if (!is_leaf(by_node[node])) continue;
    if (node > leaves) {
      for (++gap; is_leaf(by_node[gap]);) ++gap;
    }
    numbers[node] = static_cast<Value>(node > leaves ? gap : node);
    from_snapshot[static_cast<size_t>(by_node[node])] = numbers[node];
  }
  return Retag(terms, snapshot, from_snapshot);
}

}  // namespace cham
