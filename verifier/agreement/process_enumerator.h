// Every process of a given size.
//
// The size counts the constructors of the process sort. Their other arguments, such as actions,
// range over the terms of at most two constructors, on the names `a`, `b` and those in scope, and
// on the integers 0 and 1. A binder binds one name. There are no calls.

#ifndef CHAM_VERIFIER_AGREEMENT_PROCESS_ENUMERATOR_H_
#define CHAM_VERIFIER_AGREEMENT_PROCESS_ENUMERATOR_H_

#include <functional>
#include <map>
#include <tuple>
#include <vector>

#include "runtime/base/watchdog.h"
#include "runtime/term/term_table.h"

namespace cham {

class ProcessEnumerator {
 public:
  ProcessEnumerator(TermTable& terms, SortId process_sort, Watchdog& watchdog)
      : terms_(terms), process_sort_(process_sort), watchdog_(watchdog) {}

  // Incomplete once the watchdog has stopped.
  const std::vector<Value>& OfSize(size_t size) { return Exactly(process_sort_, size, 0); }

 private:
  // The first `scope` private names may occur.
  const std::vector<Value>& Exactly(SortId sort, size_t size, size_t scope);
  std::vector<Value> Atoms(SortId sort, size_t scope);
  void Fill(SymbolId id, size_t size, size_t scope, std::vector<Value>& arguments,
            std::vector<Value>& found);
  TermId BoundName(size_t level);

  TermTable& terms_;
  SortId process_sort_;
  Watchdog& watchdog_;
  std::map<std::tuple<SortId, size_t, size_t>, std::vector<Value>> known_;
};

}  // namespace cham

#endif  // CHAM_VERIFIER_AGREEMENT_PROCESS_ENUMERATOR_H_
