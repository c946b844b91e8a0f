// Operations on the exclusion tree. They should cost their paths, whatever the tree's width.

#include <benchmark/benchmark.h>

#include <vector>

#include "runtime/tree/exclusion_tree.h"

namespace cham {
namespace {

using Tag = ExclusionTree::Node;

std::vector<Tag> AddLeaves(ExclusionTree& tree, int64_t count) {
  std::vector<Tag> leaves(static_cast<size_t>(count));
  for (Tag& leaf : leaves) leaf = tree.AddNode(NodeKind::kLeaf, tree.root());
  return leaves;
}

// Returns the lowest leaf of `depth` choices, each with a fork in one alternative.
Tag Deepen(ExclusionTree& tree, Tag leaf, int64_t depth) {
  for (int64_t i = 0; i < depth; ++i) {
    leaf = tree.Split(NodeKind::kParallel, tree.Split(NodeKind::kChoice, leaf).first).first;
  }
  return leaf;
}

// Two of the root's children each become a choice, and then synchronise.
void TreeBranchAndResolve(benchmark::State& state) {
  ExclusionTree tree;
  std::vector<Tag> leaves = AddLeaves(tree, state.range(0));
  for (size_t i = 0; state.KeepRunning(); i = (i + 2) % leaves.size()) {
    leaves[i] = tree.Split(NodeKind::kChoice, leaves[i]).first;
    leaves[i + 1] = tree.Split(NodeKind::kChoice, leaves[i + 1]).first;
    tree.Resolve(leaves[i], leaves[i + 1]);
    tree.Settle();
  }
}
BENCHMARK(TreeBranchAndResolve)->ArgName("width")->Arg(100)->Arg(100'000);

void TreeBranchAndCommit(benchmark::State& state) {
  ExclusionTree tree;
  std::vector<Tag> leaves = AddLeaves(tree, state.range(0));
  for (size_t i = 0; state.KeepRunning(); i = (i + 1) % leaves.size()) {
    leaves[i] = tree.Split(NodeKind::kChoice, leaves[i]).first;
    tree.Commit(leaves[i]);
    tree.Settle();
  }
}
BENCHMARK(TreeBranchAndCommit)->ArgName("width")->Arg(100)->Arg(100'000);

void TreeParallel(benchmark::State& state) {
  ExclusionTree tree;
  std::vector<Tag> leaves = AddLeaves(tree, 2);
  for (Tag& leaf : leaves) leaf = Deepen(tree, leaf, state.range(0));
  while (state.KeepRunning()) benchmark::DoNotOptimize(tree.Parallel(leaves[0], leaves[1]));
}
BENCHMARK(TreeParallel)->ArgName("depth")->Arg(1)->Arg(100);

}  // namespace
}  // namespace cham
