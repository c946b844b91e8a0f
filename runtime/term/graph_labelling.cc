#include "runtime/term/graph_labelling.h"

#include <algorithm>
#include <numeric>

// nauty's headers are C, and spell this keyword as C does.
#define _Thread_local thread_local  // NOLINT(bugprone-reserved-identifier)
#include <nausparse.h>

namespace cham {
namespace {

// Owns the arrays that a nauty sparsegraph points to.
struct Adjacency {
  Adjacency(size_t vertices, size_t arcs) : starts(vertices), degrees(vertices), targets(arcs) {}

  sparsegraph View() {
    sparsegraph graph{};
    graph.nv = static_cast<int>(starts.size());
    graph.nde = targets.size();
    graph.v = starts.data();
    graph.d = degrees.data();
    graph.e = targets.data();
    graph.vlen = starts.size();
    graph.dlen = degrees.size();
    graph.elen = targets.size();
    return graph;
  }

  std::vector<size_t> starts;
  std::vector<int> degrees;
  std::vector<int> targets;
};

}  // namespace

std::vector<int> CanonicalOrder(const std::vector<std::vector<int64_t>>& colours,
                                const std::vector<std::pair<int, int>>& edges) {
  const size_t size = colours.size();
  Adjacency input(size, edges.size() * 2);
  std::vector<size_t> degrees(size);
  for (const auto& [from, to] : edges) {
    ++degrees[from];
    ++degrees[to];
  }
  std::exclusive_scan(degrees.begin(), degrees.end(), input.starts.begin(), size_t{0});
  for (const auto& [from, to] : edges) {
    input.targets[input.starts[from] + input.degrees[from]++] = to;
    input.targets[input.starts[to] + input.degrees[to]++] = from;
  }

  // The partition: `order` lists the vertices cell by cell, and a zero ends each cell.
  std::vector<int> order(size);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, [&](int a, int b) { return colours[a] < colours[b]; });
  std::vector<int> cell_goes_on(size);
  for (size_t i = 0; i + 1 < size; ++i) {
    cell_goes_on[i] = colours[order[i]] == colours[order[i + 1]] ? 1 : 0;
  }

  DEFAULTOPTIONS_SPARSEGRAPH(options);
  options.getcanon = TRUE;
  options.defaultptn = FALSE;
  statsblk statistics;
  std::vector<int> orbits(size);
  Adjacency output(size, edges.size() * 2);
  sparsegraph graph = input.View();
  sparsegraph labelled = output.View();
  sparsenauty(&graph, order.data(), cell_goes_on.data(), orbits.data(), &options, &statistics,
              &labelled);
  return order;
}

}  // namespace cham
