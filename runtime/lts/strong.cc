// Paige and Tarjan's refinement, with all the splitters of a round at once.
//
// A state's signature is the set of (label, block) that it can step to. The states of a block had
// the same signature a round ago, so it is enough to compare how their signatures have changed. A
// tally of the transitions behind each element of a signature tells when that element is lost.

#include <algorithm>
#include <utility>

#include "runtime/lts/bisimulation.h"
#include "runtime/lts/graph.h"
#include "runtime/lts/set_table.h"

namespace cham {
namespace {

class StrongRefiner {
 public:
  StrongRefiner(const Lts& lts, Watchdog& watchdog)
      : watchdog_(watchdog), partition_(lts.states), arrivals_(lts.transitions.size()) {
    first_arrival_.resize(lts.states + 1);
    for (const Transition& step : lts.transitions) ++first_arrival_[step.target];
    for (size_t state = 0; state < lts.states; ++state) {
      first_arrival_[state + 1] += first_arrival_[state];
    }
    for (const auto [source, label, target] : lts.transitions) {
      if (tallies_.empty() || tallies_.back().source != source || tallies_.back().label != label) {
        NewTally(source, label, 0);
      }
      ++tallies_.back().count;
      arrivals_[--first_arrival_[target]] = tallies_.size() - 1;
    }
  }

  Partition Refine() && {
    while (!changes_.empty() && !watchdog_.stopped()) {
      const BlockId first_new = partition_.size();
      partition_.Refine(RankByChanges());
      for (BlockId block = first_new; block < partition_.size(); ++block) Recount(block);
    }
    return std::move(partition_);
  }

 private:
  using TallyId = uint32_t;
  static constexpr TallyId kNoTally = ~TallyId{0};

  // Counts the transitions with one source and label into one block.
  struct Tally {
    StateId source = 0;
    LabelId label = 0;
    uint32_t count = 0;
    TallyId heir = kNoTally;  // For the new block that is being recounted.
  };

  // A signature has gained a new block, or lost an old one.
  struct Change {
    StateId state = 0;
    LabelId label = 0;
    BlockId block = 0;
  };

  TallyId NewTally(StateId source, LabelId label, BlockId block) {
    changes_.push_back({source, label, block});
    if (unused_.empty()) {
      unused_.push_back(tallies_.size());
      tallies_.emplace_back();
    }
    const TallyId tally = unused_.back();
    unused_.pop_back();
    tallies_[tally] = {source, label};
    return tally;
  }

  void Recount(BlockId block) {
    for (const StateId state : partition_.members(block)) {
      for (uint32_t i = first_arrival_[state]; i < first_arrival_[state + 1]; ++i) {
        const TallyId old = arrivals_[i];
        if (tallies_[old].heir == kNoTally) {
          const TallyId heir = NewTally(tallies_[old].source, tallies_[old].label, block);
          tallies_[old].heir = heir;
          lowered_.push_back(old);
        }
        arrivals_[i] = tallies_[old].heir;
        --tallies_[old].count;
        ++tallies_[arrivals_[i]].count;
      }
    }
    for (const TallyId old : lowered_) {
      Tally& tally = tallies_[old];
      tally.heir = kNoTally;
      if (tally.count > 0) continue;
      changes_.push_back({tally.source, tally.label, partition_.parent(block)});
      unused_.push_back(old);
    }
    watchdog_.Tick(std::ssize(lowered_));
    lowered_.clear();
  }

  std::vector<Partition::Ranked> RankByChanges() {
    // A state that is alone in its block has none to be parted from.
    std::erase_if(changes_, [this](const Change& change) {
      return partition_.members(partition_.block(change.state)).size() == 1;
    });
    std::ranges::sort(changes_, {}, &Change::state);
    SetTable<uint64_t> seen;
    std::vector<Partition::Ranked> ranked;
    std::vector<uint64_t> set;
    for (auto change = changes_.begin(); change != changes_.end() && !watchdog_.stopped();) {
      const StateId state = change->state;
      for (set.clear(); change != changes_.end() && change->state == state; ++change) {
        set.push_back(uint64_t{change->label} << 32 | change->block);
      }
      std::ranges::sort(set);
      ranked.push_back({state, seen.Number(set) + 1});
      watchdog_.Tick();
    }
    changes_.clear();
    return ranked;
  }

  Watchdog& watchdog_;
  Partition partition_;
  std::vector<TallyId> arrivals_;        // The tally of each transition, grouped by target.
  std::vector<uint32_t> first_arrival_;  // By state.
  std::vector<Tally> tallies_;
  std::vector<TallyId> unused_;
  std::vector<TallyId> lowered_;
  std::vector<Change> changes_;
};

}  // namespace

Partition StrongPartition(const Lts& lts, Watchdog& watchdog) {
  return StrongRefiner(lts, watchdog).Refine();
}

}  // namespace cham
