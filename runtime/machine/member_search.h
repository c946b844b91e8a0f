// Lists the molecules of a factored solution one by one, without trying every combination.
//
// The solution is an and/or tree: a member is one choice in each solution that the choices above it
// lead to. Where a filter requires a factor of a product to cancel, a counter has the least and the
// greatest exponent that the factor can still reach, and a choice that leaves 0 outside those
// bounds is not made. So this is backtracking search with bounds propagation. It also records the
// dead ends that it has met (nogoods), and merges ways that have come to the same partial product.

#ifndef CHAM_RUNTIME_MACHINE_MEMBER_SEARCH_H_
#define CHAM_RUNTIME_MACHINE_MEMBER_SEARCH_H_

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/container/inlined_vector.h"
#include "runtime/machine/factored_solutions.h"

namespace cham {

inline constexpr std::string_view kTooManyMembers =
    "a product of solutions has too many members to list";

class MemberSearch {
 public:
  struct Options {
    // It may leave out members that fail these guards, under these values of the parameters.
    const Filter* selection = nullptr;
    std::span<const Value> arguments;
    RandomGenerator* rng = nullptr;  // For a random order.
    int64_t most_work = INT64_MAX;
  };

  MemberSearch(Workspace& workspace, Evaluator& evaluator, TermId solution, const Options& options);

  // Nothing at the end, after a fault, or after the most work.
  std::optional<TermId> Next();
  bool is_complete() const { return is_complete_; }

 private:
  using NodeId = uint32_t;
  static constexpr NodeId kNoNode = ~NodeId{0};

  // What a subtree can add to one counter.
  struct Range {
    uint32_t counter = 0;
    int32_t least = 0;
    int32_t most = 0;
  };

  struct Node {
    TermId term = kNoTerm;
    SymbolId head = kSolutionSymbol;
    NodeId parent = kNoNode;
    // In a product, the factors that are chosen just before and after this one.
    NodeId previous = kNoNode;
    NodeId next = kNoNode;
    bool in_product = false;
    absl::InlinedVector<NodeId, 2> children;
    absl::InlinedVector<Range, 2> ranges;  // For the counters of filters above it.
    TermId value = kNoTerm;                // The member that it gives, under the present choices.
    TermId merged = kNoTerm;               // A cache: the same for the factors up to this one.
  };

  // A solution, or an image with its one child.
  struct ChoicePoint {
    NodeId node = kNoNode;
    size_t first = 0;  // Its untried children are those in `untried_` from here on.
    NodeId chosen = kNoNode;
    bool is_dead_end = true;  // So far the counters alone have ruled out every way on.
  };

  // A constructor, one of its columns, and a name or kNoTerm.
  using Cancelled = std::tuple<SymbolId, uint32_t, TermId>;

  void Build(TermId solution);
  NodeId AddNode(TermId term, NodeId parent);
  void OpenScope(NodeId image, const Filter& filter, std::span<const Value> arguments);
  void CloseScope(NodeId image);
  template <typename Visit>
  void ForEachPower(Value product, SortId sort, const Visit& visit) const;
  void AimAt(const Filter& selection, uint32_t column, TermId product);
  void SetMoleculeRanges(Node& molecule);
  std::optional<NodeId> CancellerOf(SymbolId constructor, uint32_t column, TermId factor) const;
  void SetInnerRanges(NodeId id);
  void OrderFactors(Node& product);

  void Shift(std::span<const Range> ranges, int sign);
  void AddChoicePoint(NodeId id);
  bool IsRepeated(NodeId id);
  NodeId Backtrack();
  NodeId Ascend(NodeId id);
  TermId MergedUpTo(NodeId factor);
  void NoteWayOn(NodeId within = kNoNode);

  Workspace& workspace_;
  TermTable& terms_;
  Evaluator& evaluator_;
  FactoredSolutions solutions_;
  RandomGenerator* rng_;
  int64_t most_work_;
  std::vector<Node> nodes_;  // In preorder.

  // While the tree is built: the images around the present node that require each cancellation.
  absl::flat_hash_map<Cancelled, std::vector<NodeId>> scopes_;
  std::vector<std::pair<NodeId, Cancelled>> opened_;
  absl::flat_hash_map<std::tuple<NodeId, uint32_t, TermId>, uint32_t> counters_;
  std::vector<NodeId> owners_;  // By counter.
  absl::flat_hash_set<NodeId> impossible_;
  std::vector<std::pair<uint32_t, TermId>> targets_;  // The selection's products, by column.

  std::vector<int32_t> least_;
  std::vector<int32_t> most_;
  int64_t violated_ = 0;  // The counters whose bounds leave out 0.
  std::vector<ChoicePoint> points_;
  std::vector<NodeId> untried_;
  absl::flat_hash_map<NodeId, absl::flat_hash_set<std::vector<int32_t>>> nogoods_;
  absl::flat_hash_set<absl::InlinedVector<uint32_t, 4>> met_;
  std::vector<Value> members_;
  int64_t work_ = 0;
  bool has_begun_ = false;
  bool has_way_on_ = false;
  bool is_complete_ = false;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_MACHINE_MEMBER_SEARCH_H_
