#include "runtime/explore/explore.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "runtime/base/status.h"
#include "runtime/explore/state_table.h"
#include "runtime/machine/machine.h"
#include "runtime/syntax/printer.h"

namespace cham {
namespace {

class Explorer {
 public:
  Explorer(Program& program, const ExploreOptions& options)
      : program_(program),
        options_(options),
        plans_(program.cham),
        watchdog_(options.limits),
        machine_(plans_, program, watchdog_),
        states_(program.terms) {}

  absl::StatusOr<Exploration> Search() && {
    machine_.Load(program_.initial.value());
    if (machine_.Heat()) {
      most_molecules_ = machine_.molecules() + std::min(options_.max_growth, SIZE_MAX / 2);
      Reach({});
    }
    for (StateId state = 0; state < states_.size() && !machine_.halted(); ++state) Expand(state);
    CHAM_RETURN_IF_ERROR(machine_.error());
    result_.stop = watchdog_.stop();
    result_.lts.states = states_.size();
    return std::move(result_);
  }

 private:
  struct Arrival {
    StateId from = 0;
    LabelId label = 0;
  };

  void Expand(StateId state) {
    machine_.ListMoves(states_.configuration(state), kReaction, moves_);
    if (machine_.halted()) return;
    if (moves_.empty()) NoteDeadlock(state);
    found_.clear();
    for (const Move& move : moves_) {
      if (!machine_.Apply(move)) break;
      const LabelId label = LabelOf(machine_.firing());
      const std::optional<StateId> target = machine_.Heat() ? Reach({state, label}) : std::nullopt;
      if (!target) break;
      found_.push_back({state, label, *target});
    }
    std::ranges::sort(found_);
    found_.erase(std::ranges::unique(found_).begin(), found_.end());
    result_.transitions += found_.size();
    if (options_.keeps_transitions) {
      result_.lts.transitions.insert(result_.lts.transitions.end(), found_.begin(), found_.end());
    }
  }

  // The state that the machine is in, unless a limit forbids it.
  std::optional<StateId> Reach(Arrival arrival) {
    const size_t molecules = machine_.molecules();
    if (molecules > largest_) ++records_;
    largest_ = std::max(largest_, molecules);
    if (molecules > most_molecules_ && records_ >= options_.growth_records) {
      watchdog_.Halt(Stop::kMaxGrowth);
      return std::nullopt;
    }
    const std::optional<StateId> state = states_.Number(machine_.Snapshot(), options_.max_states);
    if (!state) watchdog_.Halt(Stop::kMaxStates);
    if (state == arrivals_.size()) arrivals_.push_back(arrival);
    return state;
  }

  // Labels that read the same are the same.
  LabelId LabelOf(const Firing& firing) {
    const auto [known, is_new] = labels_.try_emplace({firing.rule, firing.label});
    if (is_new) {
      std::string text = PrintLabel(program_, program_.cham.rules[firing.rule], firing.label);
      const auto [named, added] = label_ids_.try_emplace(text, label_ids_.size());
      if (added) result_.lts.labels.push_back(std::move(text));
      known->second = named->second;
    }
    return known->second;
  }

  void NoteDeadlock(StateId state) {
    if (result_.deadlocks++ > 0) return;
    Deadlock& deadlock = result_.nearest_deadlock.emplace();
    deadlock.configuration = states_.configuration(state);
    for (; state != 0; state = arrivals_[state].from) {
      deadlock.trace.push_back(result_.lts.labels[arrivals_[state].label]);
    }
    std::ranges::reverse(deadlock.trace);
  }

  Program& program_;
  const ExploreOptions& options_;
  const Plans plans_;
  Watchdog watchdog_;
  Machine machine_;
  StateTable states_;
  size_t most_molecules_ = 0;
  size_t largest_ = 0;
  size_t records_ = 0;
  std::vector<Arrival> arrivals_;  // By state: the transition that found it.
  std::vector<Move> moves_;
  std::vector<Transition> found_;
  absl::flat_hash_map<std::pair<size_t, Value>, LabelId> labels_;
  absl::flat_hash_map<std::string, LabelId> label_ids_;
  Exploration result_;
};

}  // namespace

absl::StatusOr<Exploration> Explore(Program& program, const ExploreOptions& options) {
  return Explorer(program, options).Search();
}

}  // namespace cham
