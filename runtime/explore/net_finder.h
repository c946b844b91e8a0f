// Finds the net of a cham, as far as the markings that it is shown need it.
//
// The catalogue says which places may react together. What they give is found when a state first
// has them all, by running the machine on them alone. That is sound because the reaction and the
// heating are local (locality.h): the same steps can be taken in the state. They end in a normal
// form unless a structural rule takes several places, and such a redex makes the finder give up.
// A cham with such a rule is searched as a net only if its heating is confluent.
//
// The names and locations that a reaction makes come from pools, so that there are few places.

#ifndef CHAM_RUNTIME_EXPLORE_NET_FINDER_H_
#define CHAM_RUNTIME_EXPLORE_NET_FINDER_H_

#include <cstdint>
#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "runtime/explore/catalogue.h"
#include "runtime/explore/label_table.h"
#include "runtime/explore/net.h"
#include "runtime/explore/statistics.h"
#include "runtime/machine/machine.h"

namespace cham {

// Whether testing redexes that were not enabled has cost less than a search without a net would.
bool ChecksPay(const SearchStatistics& all);

class NetFinder {
 public:
  // It works on a copy of the program. If `has_rival`, another net may suit the cham better, and
  // this one is given up sooner.
  NetFinder(const Program& program, const Flattening& flattening, int64_t listing_work,
            bool has_rival, Watchdog& watchdog);

  Net& net() { return net_; }
  const LabelTable& labels() const { return labels_; }

  // Both fail if the machine has halted, or if the net does not pay or does not hold.
  // `first` is a normal form in the terms of the original program.
  std::optional<Marking> Start(TermId first);
  // Extends the net until it has all that the marking can do.
  bool Extend(const Marking& marking, const SearchStatistics& all);

  // Whether it failed because a net does not suit the cham, so that another search may succeed.
  bool given_up() const { return given_up_; }
  absl::Status error() const { return given_up_ ? absl::OkStatus() : machine_.error(); }

 private:
  // In place of a rule: any that applies inside the membranes of a place.
  static constexpr size_t kInside = SIZE_MAX;

  // What a redex stands for.
  struct Source {
    size_t rule = kInside;
    std::vector<PlaceId> order;  // See Catalogue::Find.
  };
  // What a transition gives, with the new names as the machine made them.
  struct Result {
    LabelId label = 0;
    TermId flat = kNoTerm;
  };

  bool GiveUp() { return !(given_up_ = true); }
  bool Cover(Tokens tokens, int64_t spare_work);
  RedexId RedexOf(const Catalogue::Find& find);
  bool IsStructural(RedexId id) const;
  bool Fill(Net::Gap gap, MarkingView marking, int64_t spare_work);
  bool Try(RedexId id, MarkingView marking, int64_t spare_work);
  bool ListSteps(const Source& source, TermId configuration);
  void AddTransition(Net::Gap gap, Result result, MarkingView marking);
  uint64_t PoolOf(RedexId id);
  TermId NewName(TermId made);

  const TermTable& original_terms_;
  const Flattening& flattening_;
  const bool has_rival_;
  Watchdog& watchdog_;
  Program program_;
  TermTable& terms_;
  const Plans plans_;
  Machine machine_;
  Catalogue catalogue_;
  LabelTable labels_;
  Net net_;

  absl::flat_hash_map<std::tuple<size_t, Marking, std::vector<PlaceId>, std::vector<NameId>>,
                      RedexId>
      redexes_;
  absl::flat_hash_set<std::pair<RedexId, Marking>> blockers_;
  std::vector<Source> sources_;  // By redex.
  std::vector<Result> results_;  // By transition.
  // By PoolOf, and by the spelling.
  absl::flat_hash_map<std::pair<uint64_t, Value>, std::vector<TermId>> pools_;
  std::vector<TermId> names_;
  size_t first_names_ = 0;  // Those of the first state.
  int64_t work_ = 0;
  bool given_up_ = false;

  std::vector<EnabledStep> steps_;
  std::vector<NetTransitionId> transitions_;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_EXPLORE_NET_FINDER_H_
