// Keeps each state as a term, and has the machine find each successor. That suits every cham.

#ifndef CHAM_RUNTIME_EXPLORE_TERM_SEARCHER_H_
#define CHAM_RUNTIME_EXPLORE_TERM_SEARCHER_H_

#include <memory>

#include "runtime/explore/searcher.h"

namespace cham {

// It gives up where there are several shards, and sharding does not suit the space. The first
// search of a space also gives up if it is costly, and a net may be tried.
std::unique_ptr<Searcher> MakeTermSearcher(const SearcherConfig& config);

}  // namespace cham

#endif  // CHAM_RUNTIME_EXPLORE_TERM_SEARCHER_H_
