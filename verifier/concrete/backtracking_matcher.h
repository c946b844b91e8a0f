// Finds every match of a pattern modulo AC, by backtracking in continuation-passing style. A
// subclass says how one node of its kind of pattern matches. It shares nothing with the machine.

#ifndef CHAM_VERIFIER_CONCRETE_BACKTRACKING_MATCHER_H_
#define CHAM_VERIFIER_CONCRETE_BACKTRACKING_MATCHER_H_

#include <algorithm>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "runtime/base/watchdog.h"

namespace cham {

// The members of a multiset, some of which have been taken.
template <typename Term>
struct MatchPool {
  explicit MatchPool(std::vector<Term> all) : members(std::move(all)), taken(members.size()) {}

  std::vector<Term> Leftovers() const { return Select(false); }
  std::vector<Term> Select(bool is_taken) const {
    std::vector<Term> selected;
    selected.reserve(members.size() + 1);
    for (size_t i = 0; i < members.size(); ++i) {
      if (taken[i] == is_taken) selected.push_back(members[i]);
    }
    return selected;
  }

  std::vector<Term> members;
  std::vector<bool> taken;
};

// Each function calls `then` once for each way to match, until the watchdog stops.
template <typename Pattern, typename Term>
class BacktrackingMatcher {
 public:
  using Then = absl::FunctionRef<void()>;
  using Patterns = std::span<const Pattern>;
  // The term that some members make together, if there is one.
  using Combine = absl::FunctionRef<std::optional<Term>(const std::vector<Term>&)>;

  explicit BacktrackingMatcher(Watchdog& watchdog) : watchdog_(watchdog) {}
  virtual ~BacktrackingMatcher() = default;

  virtual void Match(const Pattern& pattern, Term term, Then then) = 0;

  // Takes a member of the pool for each of the patterns.
  void Take(Patterns patterns, MatchPool<Term>& pool, Then then) {
    if (patterns.empty()) return then();
    std::optional<Term> last_tried;
    watchdog_.Tick(std::ssize(pool.members));
    for (size_t i = 0; i < pool.members.size() && !watchdog_.stopped(); ++i) {
      const Term member = pool.members[i];
      if (pool.taken[i] || std::exchange(last_tried, member) == member) continue;
      if (!MayTake(patterns[0], member)) continue;
      pool.taken[i] = true;
      Match(patterns[0], member, [&] { Take(patterns.subspan(1), pool, then); });
      pool.taken[i] = false;
    }
  }

 protected:
  virtual bool MayTake(const Pattern&, Term) const { return true; }

  void MatchEach(Patterns patterns, std::span<const Term> terms, Then then) {
    if (patterns.empty()) return then();
    Match(patterns[0], terms[0], [&] { MatchEach(patterns.subspan(1), terms.subspan(1), then); });
  }

  // Each of `patterns` takes one member, and the variables divide the others among them.
  void MatchMultiset(Patterns patterns, Patterns variables, std::vector<Term> members,
                     Combine combine, Then then) {
    if (variables.empty() && patterns.size() != members.size()) return;
    MatchPool<Term> pool(std::move(members));
    Take(patterns, pool, [&] { Divide(variables, pool.Leftovers(), combine, then); });
  }

 private:
  void Divide(Patterns variables, std::vector<Term> members, Combine combine, Then then) {
    if (variables.empty()) return then();
    MatchPool<Term> pool(std::move(members));
    const size_t all = pool.members.size();
    for (size_t count = variables.size() == 1 ? all : 0; count <= all; ++count) {
      std::fill_n(pool.taken.begin(), count, true);
      do {
        if (const std::optional<Term> part = combine(pool.Select(true))) {
          Match(variables[0], *part,
                [&] { Divide(variables.subspan(1), pool.Leftovers(), combine, then); });
        }
      } while (count < all && !watchdog_.stopped() &&
               std::prev_permutation(pool.taken.begin(), pool.taken.end()));
    }
  }

  Watchdog& watchdog_;
};

}  // namespace cham

#endif  // CHAM_VERIFIER_CONCRETE_BACKTRACKING_MATCHER_H_
