#include "runtime/machine/trigger_index.h"

#include <algorithm>
#include <array>

namespace cham {

void TriggerIndex::Add(SymbolId symbol, const Plan& plan) {
  size_t node = symbol;
  std::vector<Register> sources = {Probe::kRow};
  for (const Probe& probe : plan.nodes[0].probes) {
    const Test test = {
        static_cast<size_t>(std::ranges::find(sources, probe.from) - sources.begin()),
        probe.argument, probe.kind == Probe::Kind::kDescend};
    const bool checks_shape = test.reads_head || probe.kind == Probe::Kind::kLiteral;
    if (!checks_shape || test.from == sources.size() || sources.size() > kDeepest) break;
    sources.push_back(test.reads_head ? probe.target : Probe::kRow);
    std::vector<Branch>& branches = nodes_[node].branches;
    auto branch = std::ranges::find(branches, test, &Branch::test);
    if (branch == branches.end()) branch = branches.insert(branch, {test});
    node = branch->nodes.try_emplace(probe.value, nodes_.size()).first->second;
    if (node == nodes_.size()) nodes_.emplace_back();
  }
  nodes_[node].plans.push_back(&plan);
}

void TriggerIndex::Find(const TermTable& terms, SymbolId symbol, const Value* row,
                        std::vector<const Plan*>& plans) const {
  std::array<Value, kDeepest> read = {};
  Descend(terms, symbol, 0, row, read.data(), plans);
}

void TriggerIndex::Descend(const TermTable& terms, size_t node, size_t depth, const Value* row,
                           Value* read, std::vector<const Plan*>& plans) const {
  plans.insert(plans.end(), nodes_[node].plans.begin(), nodes_[node].plans.end());
  for (const auto& [test, nodes] : nodes_[node].branches) {
    read[depth] =
        test.from == 0 ? row[test.argument] : terms.argument(read[test.from - 1], test.argument);
    const auto next = nodes.find(test.reads_head ? terms.head(read[depth]) : read[depth]);
    if (next != nodes.end()) Descend(terms, next->second, depth + 1, row, read, plans);
  }
}

}  // namespace cham
