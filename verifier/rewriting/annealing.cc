#include "verifier/rewriting/annealing.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "runtime/base/hash.h"

namespace cham::trs {
namespace {

class Annealer {
 public:
  using Judge = absl::FunctionRef<Decrease(const Setting&, size_t)>;

  Annealer(const Setting& bounds, const std::vector<Constraint>& constraints, Judge judge,
           uint64_t seed)
      : bounds_(bounds),
        constraints_(constraints),
        judge_(judge),
        seed_(seed),
        users_(bounds.size()) {
    for (size_t i = 0; i < constraints.size(); ++i) {
      for (const size_t unit : constraints[i].units) users_[unit].push_back(i);
    }
  }

  std::optional<Setting> Run(Meter& effort) && {
    for (uint64_t moves = 0; effort.Spend(4 + static_cast<int64_t>(constraints_.size() / 4));
         ++moves) {
      if (moves % (kMovesForAConstraint * constraints_.size()) == 0) Restart();
      if (failures_ == 0 && progress_ > 0) return std::move(setting_);
      Move();
    }
    return std::nullopt;
  }

 private:
  // Parameters drift upwards, where no single change helps any more.
  static constexpr uint64_t kMovesForAConstraint = 150;
  // The odds against allowing a move to raise the cost by one more.
  static constexpr size_t kOddsOfAscent = 12;

  size_t Below(size_t bound) { return Mix(seed_, ++draws_) % bound; }
  int Cost() const { return failures_ + (progress_ == 0 ? 1 : 0); }

  void Record(size_t constraint, Decrease now) {
    const Decrease before = std::exchange(states_[constraint], now);
    failures_ +=
        static_cast<int>(now == Decrease::kNone) - static_cast<int>(before == Decrease::kNone);
    if (!constraints_[constraint].counts) return;
    progress_ +=
        static_cast<int>(now == Decrease::kStrict) - static_cast<int>(before == Decrease::kStrict);
  }

  void Restart() {
    setting_.clear();
    for (const ParameterVector& bound : bounds_) setting_.emplace_back(bound.size(), 0);
    states_.assign(constraints_.size(), Decrease::kWeak);
    failures_ = progress_ = 0;
    for (size_t i = 0; i < constraints_.size(); ++i) Record(i, judge_(setting_, i));
  }

  // A constraint that fails, or else one that is to become strict.
  size_t Focus() {
    size_t chosen = 0;
    for (size_t i = 0, seen = 0; i < constraints_.size(); ++i) {
      const bool wanted = failures_ > 0 ? states_[i] == Decrease::kNone : constraints_[i].counts;
      if (wanted && Below(++seen) == 0) chosen = i;
    }
    return chosen;
  }

  void Move() {
    const size_t focus = Focus();
    const size_t unit = constraints_[focus].units[Below(constraints_[focus].units.size())];
    ParameterVector& parameters = setting_[unit];
    if (parameters.empty()) return;
    const ParameterVector before = parameters;
    do {
      const size_t parameter = Below(parameters.size());
      parameters[parameter] = static_cast<uint8_t>(Below(bounds_[unit][parameter]));
    } while (Below(3) == 0);
    if (parameters == before) return;

    int allowed = Cost();
    while (Below(kOddsOfAscent) == 0) ++allowed;
    undo_.clear();
    // The failures come first. After them the count can only rise, so a bad move ends early.
    order_ = users_[unit];
    std::ranges::partition(order_, [&](size_t i) { return states_[i] == Decrease::kNone; });
    for (const size_t constraint : order_) {
      if (states_[constraint] != Decrease::kNone && failures_ > allowed) break;
      undo_.emplace_back(constraint, states_[constraint]);
      Record(constraint, judge_(setting_, constraint));
    }
    if (Cost() <= allowed) return;
    parameters = before;
    for (const auto& [constraint, state] : undo_) Record(constraint, state);
  }

  const Setting& bounds_;
  const std::vector<Constraint>& constraints_;
  Judge judge_;
  uint64_t seed_;
  uint64_t draws_ = 0;
  std::vector<std::vector<size_t>> users_;
  Setting setting_;
  std::vector<Decrease> states_;
  int failures_ = 0;
  int progress_ = 0;
  std::vector<size_t> order_;
  std::vector<std::pair<size_t, Decrease>> undo_;
};

}  // namespace

std::optional<Setting> Anneal(const Setting& bounds, const std::vector<Constraint>& constraints,
                              absl::FunctionRef<Decrease(const Setting&, size_t)> judge,
                              Meter& effort, uint64_t seed) {
  assert(!constraints.empty());
  return Annealer(bounds, constraints, judge, seed).Run(effort);
}

}  // namespace cham::trs
