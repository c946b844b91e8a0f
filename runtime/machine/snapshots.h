// Reads membranes back as terms.

#ifndef CHAM_RUNTIME_MACHINE_SNAPSHOTS_H_
#define CHAM_RUNTIME_MACHINE_SNAPSHOTS_H_

#include <cstdint>
#include <vector>

#include "runtime/machine/evaluator.h"
#include "runtime/machine/workspace.h"

namespace cham {

class Snapshots {
 public:
  Snapshots(Workspace& workspace, Evaluator& evaluator)
      : workspace_(workspace), evaluator_(evaluator) {}

  // In these three, tags are still the tree's nodes.
  // The rows of `membrane` that no match has taken.
  TermId Rest(MembraneId membrane);
  // `term` with a solution for each handle.
  TermId Nested(TermId term);
  TermId Molecule(RowId row);

  // The tags are numbered by what they tag, so that equal configurations nearly always give equal
  // terms. Only Canonical promises it.
  TermId Configuration();
  // The numbers that it last gave, by node. Any but a leaf has kInactiveTag.
  const std::vector<Value>& tag_numbers() const { return tag_numbers_; }

  // Whether any snapshot so far has had kOmittedSymbol in it.
  bool has_omitted() const { return has_omitted_; }

  // Requires a row that holds no membranes.
  TermId Untagged(RowId row);

 private:
  enum class Tags : uint8_t { kNodes, kNumbered };

  void ReadMembranes(Tags tags);
  TermId Molecule(RowId row, Tags tags);
  TermId Listed(TermId factored, int64_t most_work);
  TermId FillHandles(TermId term);
  TermId NumberTree();

  Workspace& workspace_;
  Evaluator& evaluator_;
  bool has_omitted_ = false;
  std::vector<MembraneId> membranes_;
  std::vector<TermId> solutions_;  // By membrane.
  std::vector<Value> members_;
  std::vector<ExclusionTree::Node> nodes_;
  std::vector<uint64_t> node_keys_;
  std::vector<Value> node_terms_;
  std::vector<Value> tag_numbers_;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_MACHINE_SNAPSHOTS_H_
