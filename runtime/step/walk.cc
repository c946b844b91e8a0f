#include "runtime/step/walk.h"

#include <algorithm>
#include <ranges>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "runtime/base/status.h"
#include "runtime/machine/run.h"

namespace cham {
namespace {

bool Reacts(const Stride& stride) { return stride.rule->kind == RuleKind::kReact; }

}  // namespace

Walk::Walk(Program& program, const Limits& limits, uint64_t seed)
    : program_(program),
      watchdog_(limits),
      mover_(program, watchdog_, seed),
      dice_(seed),
      start_(program.initial.value()) {}

uint64_t Walk::reactions() const { return std::ranges::count_if(strides_, Reacts); }

absl::StatusOr<bool> Walk::IsInert() {
  for (const Strides kind : {Strides::kHeating, Strides::kReacting}) {
    CHAM_ASSIGN_OR_RETURN(const std::optional<Stride> stride, mover_.First(configuration(), kind));
    if (stride) return false;
  }
  return !watchdog_.stopped();
}

void Walk::Take(Stride stride) {
  strides_.push_back(std::move(stride));
  Poll();
}

absl::StatusOr<Walk::End> Walk::Repeat(std::optional<uint64_t> count, const Goal& goal, Next next) {
  watchdog_.BeginHeating();
  const absl::Cleanup end = [this] { watchdog_.EndHeating(); };
  for (uint64_t taken = 0; taken != count; ++taken) {
    CHAM_ASSIGN_OR_RETURN(std::optional<Stride> stride, next());
    if (stride && !count && taken == watchdog_.limits().max_heating)
      watchdog_.Halt(Stop::kMaxHeating);
    if (!stride || watchdog_.stopped()) return EndWithoutStride();
    Take(*std::move(stride));
    if (goal && goal(strides_.back())) return End::kReached;
  }
  return End::kCounted;
}

absl::StatusOr<Walk::End> Walk::Heat(std::optional<uint64_t> count, const Goal& goal) {
  return Repeat(count, goal, [this] { return mover_.First(configuration(), Strides::kHeating); });
}

absl::StatusOr<Walk::End> Walk::Cool(std::optional<uint64_t> count) {
  return Repeat(count, {}, [this]() -> absl::StatusOr<std::optional<Stride>> {
    if (program_.cham.start && ProcessOf(program_, configuration())) return std::nullopt;
    for (const Strides kind : {Strides::kCleaning, Strides::kGathering}) {
      CHAM_ASSIGN_OR_RETURN(std::optional<Stride> stride, mover_.First(configuration(), kind));
      if (stride) return stride;
    }
    return mover_.First(configuration(), Strides::kCooling);
  });
}

absl::StatusOr<std::optional<Stride>> Walk::Choose(const Goal& goal, bool& is_crowded) {
  if (is_crowded) return mover_.Draw(configuration(), Strides::kReacting);
  CHAM_ASSIGN_OR_RETURN(StrideList list, mover_.List(configuration(), Strides::kReacting));
  is_crowded = !list.is_complete;
  std::vector<Stride>& strides = list.strides;
  if (goal && std::ranges::any_of(strides, goal)) std::erase_if(strides, std::not_fn(goal));
  if (strides.empty()) return std::nullopt;
  return std::move(strides[dice_.Below(strides.size())]);
}

absl::StatusOr<Walk::End> Walk::Run(uint64_t reactions, const Goal& goal) {
  // Once there have been too many to list, listing is a waste.
  bool is_crowded = false;
  for (; reactions > 0; --reactions) {
    CHAM_ASSIGN_OR_RETURN(const End heated, Heat({}, goal));
    if (heated != End::kNoneApplies) return heated;
    CHAM_ASSIGN_OR_RETURN(std::optional<Stride> stride, Choose(goal, is_crowded));
    if (!stride || watchdog_.stopped()) return EndWithoutStride();
    Take(*std::move(stride));
    if (goal && goal(strides_.back())) return End::kReached;
  }
  return End::kCounted;
}

absl::StatusOr<Walk::End> Walk::Seek(uint64_t reactions, const Goal& goal) {
  CHAM_ASSIGN_OR_RETURN(const End heated, Heat({}, goal));
  if (heated != End::kNoneApplies) return heated;
  const auto fork = static_cast<ptrdiff_t>(strides_.size());
  std::vector<Stride> first_run;
  for (End end = End::kNoneApplies; end == End::kNoneApplies && reactions > 0;) {
    Rewind(fork);
    CHAM_ASSIGN_OR_RETURN(end, Run(reactions, goal));
    const auto taken = std::count_if(strides_.begin() + fork, strides_.end(), Reacts);
    if (end == End::kReached || end == End::kStopped || taken == 0) return end;
    if (first_run.empty() && end == End::kCounted) return end;
    if (first_run.empty()) first_run.assign(strides_.begin() + fork, strides_.end());
    reactions -= taken;
  }
  Rewind(fork);
  strides_.insert(strides_.end(), first_run.begin(), first_run.end());
  return End::kNoneApplies;
}

absl::StatusOr<TermId> Walk::Cooled(int64_t work) {
  RunOptions options{.limits = watchdog_.limits()};
  options.limits.max_heating = Limits().max_heating;
  options.limits.max_work = work;
  // Where heating cannot be undone, cooling goes back to just after the last reaction. That is the
  // start of a run without reactions.
  const auto backwards = std::views::reverse(strides_);
  const auto reaction = std::ranges::find_if(backwards, Reacts);
  program_.initial = reaction == backwards.end() ? start_ : reaction->result;
  const absl::Cleanup restore = [this] { program_.initial = start_; };
  return cham::Cool(program_, options, {.configuration = configuration()});
}

}  // namespace cham
