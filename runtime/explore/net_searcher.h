// Keeps each state as a marking, and finds its successors in a Petri net. See net_finder.h.

#ifndef CHAM_RUNTIME_EXPLORE_NET_SEARCHER_H_
#define CHAM_RUNTIME_EXPLORE_NET_SEARCHER_H_

#include <memory>

#include "runtime/explore/flattening.h"
#include "runtime/explore/searcher.h"

namespace cham {

// Requires CanFlatten. It gives up where a net turns out not to suit the system; the work that
// is lost then is about that of searching as many states as terms.
std::unique_ptr<Searcher> MakeNetSearcher(const SearcherConfig& config, Membranes membranes);

}  // namespace cham

#endif  // CHAM_RUNTIME_EXPLORE_NET_SEARCHER_H_
