#include "verifier/agreement/agreement.h"

#include <algorithm>
#include <cassert>
#include <set>
#include <utility>

#include "absl/algorithm/container.h"
#include "runtime/base/status.h"
#include "runtime/machine/machine.h"
#include "runtime/rules/barbs.h"
#include "runtime/rules/refusals.h"
#include "runtime/syntax/printer.h"
#include "runtime/term/canonical.h"
#include "verifier/agreement/near_misses.h"
#include "verifier/agreement/process_enumerator.h"
#include "verifier/agreement/semantics.h"
#include "verifier/concrete/shrinker.h"
#include "verifier/concrete/term_generator.h"
#include "verifier/verify.h"

namespace cham {
namespace {

constexpr double kMostUsualProcesses = 150'000;
constexpr int kLeastRandomDepth = 3;
constexpr int kRandomDepths = 3;
constexpr uint64_t kAttemptsPerRandomProcess = 20;
constexpr uint64_t kNearMissesPerRandomProcess = 3;
constexpr double kSecondsForConfluence = 20;

// Labels and barbs are compared as they are printed, which is all that an observer has of them.
using LabelledTerms = std::set<std::pair<std::string, TermId>>;

// What the normal form of a process does and shows.
struct Behaviour {
  LabelledTerms reactions;
  std::set<std::string> barbs;
};

bool StatesBarbs(const Cham& cham) {
  return absl::c_any_of(cham.inferences, [](auto& rule) { return IsBarb(rule.conclusion); });
}

SortId LabelSort(const Cham& cham) {
  const auto labelled =
      absl::c_find_if(cham.rules, [](auto& rule) { return rule.label.has_value(); });
  assert(labelled != cham.rules.end());
  return labelled->label.value_or(Expr()).sort;
}

class AgreementTest {
 public:
  AgreementTest(Program& program, const Limits& limits)
      : program_(program),
        terms_(program.terms),
        watchdog_(limits),
        tested_(StatesBarbs(program.cham) ? WithBarbsAsLoops(program.cham) : program.cham),
        plans_(tested_),
        machine_(plans_, program, watchdog_),
        semantics_(plans_, program, watchdog_),
        label_sort_(LabelSort(program.cham)) {}

  // Near misses come first, since they find most wrong rules soonest.
  absl::StatusOr<Agreement> Search(const AgreementOptions& options) {
    assert(!program_.cham.inferences.empty());
    if (StatesBarbs(tested_)) result_.barbs = 0;
    RandomGenerator rng(options.seed);
    NearMisses near_misses(plans_, program_, watchdog_, rng);
    for (uint64_t i = 0; i / kNearMissesPerRandomProcess < options.random && ShouldContinue(); ++i)
      CHAM_RETURN_IF_ERROR(TryOnce(near_misses.Next(), result_.near_misses));
    CHAM_RETURN_IF_ERROR(TryAll(options.size));
    CHAM_RETURN_IF_ERROR(TryRandom(options.random, rng));
    for (uint64_t i = 0; i < options.random && ShouldContinue(); ++i) {
      std::optional<TermId> process;
      watchdog_.Watch([&] { process = near_misses.NextDirected(); });
      CHAM_RETURN_IF_ERROR(TryOnce(process, result_.near_misses));
    }
    if (!result_.disagreement) result_.stop = watchdog_.stop();
    return result_;
  }

  void Explain(Disagreement& found) {
    Minimise(found);
    DecideCertainty(found);
  }

 private:
  bool ShouldContinue() const { return !result_.disagreement && !watchdog_.stopped(); }

  absl::Status TryAll(uint64_t largest) {
    ProcessEnumerator enumerator(program_, program_.cham.start->process.sort, watchdog_);
    for (uint64_t size = 1; size <= largest && ShouldContinue(); ++size) {
      if (largest <= AgreementOptions().size && enumerator.Forecast(size) > kMostUsualProcesses)
        break;
      for (const Value process : enumerator.OfSize(size)) {
        if (!ShouldContinue()) break;
        CHAM_ASSIGN_OR_RETURN(result_.disagreement, Compare(static_cast<TermId>(process)));
        ++result_.enumerated;
      }
      if (ShouldContinue()) result_.size = size;
      watchdog_.Tick();
    }
    return absl::OkStatus();
  }

  absl::Status TryRandom(uint64_t random, RandomGenerator& rng) {
    TermGenerator generator(program_, rng, [] { return kInactiveTag; });
    for (uint64_t attempt = 0; result_.random < random &&
                               attempt / kAttemptsPerRandomProcess < random && ShouldContinue();
         ++attempt) {
      CHAM_RETURN_IF_ERROR(TryOnce(RandomProcess(generator, attempt), result_.random));
    }
    return absl::OkStatus();
  }

  absl::Status TryOnce(std::optional<TermId> process, uint64_t& count) {
    watchdog_.Tick();
    if (!process || IsRefused(program_.cham, terms_, *process) || !drawn_.insert(*process).second)
      return absl::OkStatus();
    CHAM_ASSIGN_OR_RETURN(result_.disagreement, Compare(*process));
    ++count;
    return absl::OkStatus();
  }

  std::optional<TermId> RandomProcess(TermGenerator& generator, uint64_t attempt) const {
    generator.Begin(kLeastRandomDepth + static_cast<int>(attempt % kRandomDepths));
    const Value process = generator.Any(program_.cham.start->process.sort, {});
    return generator.failed() ? std::nullopt : std::optional<TermId>(process);
  }

  std::optional<TermId> NormalForm() {
    return machine_.Heat() ? std::optional(Canonical(terms_, machine_.Snapshot())) : std::nullopt;
  }

  std::optional<TermId> NormalFormOf(TermId process) {
    machine_.Load(StartConfiguration(program_, process));
    return NormalForm();
  }

  Behaviour BehaviourOf(TermId process) {
    Behaviour behaviour;
    const std::optional<TermId> start = NormalFormOf(process);
    if (!start) return behaviour;
    machine_.ListSteps(*start, kReaction, enabled_);
    for (const EnabledStep& step : enabled_) {
      if (machine_.halted() || !machine_.Apply(step)) break;
      const Rule& rule = tested_.rules[step.rule];
      std::string label =
          rule.label ? Printed(rule.label->sort, machine_.last_step().label) : rule.name;
      if (IsBarb(program_.cham, rule)) {
        behaviour.barbs.insert(std::move(label));
      } else {
        behaviour.reactions.emplace(std::move(label), NormalForm().value_or(kNoTerm));
      }
    }
    return behaviour;
  }

  // Nothing, if a limit is reached.
  absl::StatusOr<std::optional<Disagreement>> Compare(TermId process) {
    absl::StatusOr<std::optional<Disagreement>> found = std::nullopt;
    if (!watchdog_.stopped()) watchdog_.Watch([&] { found = FindDifference(process); });
    return found;
  }

  absl::StatusOr<std::optional<Disagreement>> FindDifference(TermId process) {
    CHAM_ASSIGN_OR_RETURN(const SosMoves moves, semantics_.Moves(process));
    const Behaviour behaviour = BehaviourOf(process);
    CHAM_RETURN_IF_ERROR(machine_.error());
    std::optional<Disagreement> found;
    const auto differ = [&](Disagreement difference) {
      difference.process = process;
      if (!found || (difference.certain && !found->certain)) found = std::move(difference);
    };
    CHAM_RETURN_IF_ERROR(CompareMoves(moves, behaviour.reactions, differ));
    CompareBarbs(moves, behaviour.barbs, differ);
    return watchdog_.stopped() ? std::nullopt : found;
  }

  absl::Status CompareMoves(const SosMoves& moves, const LabelledTerms& reactions,
                            const auto& differ) {
    LabelledTerms expected;
    for (const auto& [sort, value, target] : moves) {
      if (sort != label_sort_ || target == kNoTerm) continue;
      const std::string label = Printed(sort, value);
      ++result_.moves;
      const std::optional<TermId> end = NormalFormOf(target);
      CHAM_RETURN_IF_ERROR(machine_.error());
      expected.emplace(label, end.value_or(kNoTerm));
      if (end && !reactions.contains({label, *end}))
        differ({.forward = true, .label = label, .target = target});
    }
    for (const auto& [label, end] : reactions) {
      if (expected.contains({label, end})) continue;
      const auto same_label = expected.lower_bound({label, kNoTerm});
      differ({.label = label,
              .target = end,
              .certain = same_label == expected.end() || same_label->first != label});
    }
    return absl::OkStatus();
  }

  void CompareBarbs(const SosMoves& moves, const std::set<std::string>& shown, const auto& differ) {
    if (!result_.barbs) return;
    std::set<std::string> expected;
    for (const auto& [sort, label, target] : moves) {
      if (target == kNoTerm) expected.insert(Printed(sort, label));
    }
    *result_.barbs += expected.size();
    for (const std::string& barb : expected) {
      if (!shown.contains(barb)) differ({.forward = true, .barb = true, .label = barb});
    }
    for (const std::string& barb : shown) {
      if (!expected.contains(barb)) differ({.barb = true, .label = barb, .certain = true});
    }
  }

  // Labels are few, and printing is slow.
  const std::string& Printed(SortId sort, Value label) {
    const auto [entry, is_new] = printed_.try_emplace({sort, label});
    if (is_new) entry->second = PrintLabel(program_, {.label = Expr{.sort = sort}}, label);
    return entry->second;
  }

  void Minimise(Disagreement& smallest) {
    const FailureSearch search = [&](TermId configuration) -> std::optional<Counterexample> {
      const std::optional<TermId> process = ProcessOf(program_, configuration);
      const absl::StatusOr<std::optional<Disagreement>> found =
          process ? Compare(*process) : std::nullopt;
      if (!found.ok() || !found->has_value() || (smallest.certain && !(*found)->certain))
        return std::nullopt;
      smallest = **found;
      return Counterexample{configuration};
    };
    std::vector<std::string> definitions =
        Shrink(program_, {StartConfiguration(program_, smallest.process)}, search).definitions;
    smallest.definitions = std::move(definitions);
  }

  // Only in a confluent cham does a process have one normal form, and do different normal forms
  // stand for different classes.
  void DecideCertainty(Disagreement& found) {
    if (found.certain) return;
    VerifyOptions options{
        .limits = watchdog_.limits(), .only = kConfluence, .searches_for_counterexamples = false};
    options.limits.seconds = std::min(kSecondsForConfluence, watchdog_.SecondsLeft());
    const Finding confluence = Verify(program_, options).report[kConfluence];
    found.certain = confluence.verdict == Verdict::kProved;
    found.caps = confluence.caps;
  }

  Program& program_;
  TermTable& terms_;
  Watchdog watchdog_;
  Cham tested_;  // With its barbs as reactions, if the SOS has any to compare them with.
  Plans plans_;
  Machine machine_;
  Semantics semantics_;
  SortId label_sort_;  // The moves of any other sort are auxiliary.
  std::vector<EnabledStep> enabled_;
  absl::flat_hash_set<TermId> drawn_;
  absl::flat_hash_map<std::pair<SortId, Value>, std::string> printed_;
  Agreement result_;
};

}  // namespace

absl::StatusOr<Agreement> Agree(Program& program, const AgreementOptions& options,
                                const Limits& limits) {
  AgreementTest test(program, limits);
  CHAM_ASSIGN_OR_RETURN(Agreement result, test.Search(options));
  if (result.disagreement) test.Explain(*result.disagreement);
  return result;
}

absl::StatusOr<Agreement> SearchForDisagreement(Program& program, const AgreementOptions& options,
                                                const Limits& limits) {
  return AgreementTest(program, limits).Search(options);
}

}  // namespace cham
