// Finds the plans that a row may trigger, without trying them all: a discrimination tree over the
// constructors and numbers in their triggers.

#ifndef CHAM_RUNTIME_MACHINE_TRIGGER_INDEX_H_
#define CHAM_RUNTIME_MACHINE_TRIGGER_INDEX_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "runtime/plan/plans.h"
#include "runtime/term/term_table.h"

namespace cham {

class TriggerIndex {
 public:
  // Node n is the root for symbol n.
  explicit TriggerIndex(size_t symbols) : nodes_(symbols) {}

  void Add(SymbolId symbol, const Plan& plan);
  // Appends at least those whose trigger matches a row with these arguments.
  void Find(const TermTable& terms, SymbolId symbol, const Value* row,
            std::vector<const Plan*>& plans) const;

 private:
  static constexpr size_t kDeepest = 16;

  // Reads an argument of the row, or of the term that the test at an earlier depth has read.
  struct Test {
    size_t from = 0;  // That depth plus one, or zero for the row.
    uint32_t argument = 0;
    bool reads_head = false;

    bool operator==(const Test&) const = default;
  };
  struct Branch {
    Test test;
    absl::flat_hash_map<Value, size_t> nodes;
  };
  struct Node {
    std::vector<const Plan*> plans;
    std::vector<Branch> branches;
  };

  void Descend(const TermTable& terms, size_t node, size_t depth, const Value* row, Value* read,
               std::vector<const Plan*>& plans) const;

  std::vector<Node> nodes_;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_MACHINE_TRIGGER_INDEX_H_
