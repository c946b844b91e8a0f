#include "verifier/verify.h"

#include <fmt/core.h>

#include "verifier/concrete/diagrams.h"
#include "verifier/concrete/step_graph.h"
#include "verifier/peaks/ground_rules.h"
#include "verifier/termination/ground_termination.h"

namespace cham {
namespace {

constexpr size_t kMaxDescendants = 2'000;

const char* MeaningOfCounterexample(Property property) {
  if (property == kConfluence) return "no structural steps bring these two ends together";
  return property == kCoherence
             ? "after the structural step, no reaction gives what the first reaction heats to"
             : "after the structural step, no reaction gives anything that joins with the first";
}

class Verifier {
 public:
  Verifier(Program& program, const Limits& limits)
      : program_(program),
        watchdog_(limits),
        graph_(program, watchdog_, kMaxDescendants),
        structural_(FindGroundRules(program, /*structural=*/true)),
        reactions_(FindGroundRules(program, /*structural=*/false)) {}

  Verification Verify(Property last) && {
    if (structural_.all_ground && structural_.rules.empty()) {
      report_.fill({Verdict::kProved, "there are no structural rules"});
      return {report_};
    }
    report_[kTermination] = GroundTermination(structural_, graph_, watchdog_);
    for (const Property property : {kConfluence, kCoherence, kViryCoherence}) {
      if (property <= last) report_[property] = CheckPeaks(property);
    }
    report_[kEffective] = Effective();
    return {report_, watchdog_.stop()};
  }

 private:
  Finding CheckPeaks(Property property) {
    const GroundRules& others = property == kConfluence ? structural_ : reactions_;
    const std::optional<std::string>& obstacle =
        structural_.obstacle ? structural_.obstacle : others.obstacle;
    const std::vector<TermId> overlaps =
        Overlaps(program_.terms, structural_, others, obstacle.has_value());
    bool all_close = true;
    for (const TermId overlap : overlaps) {
      const DiagramCheck check = CheckDiagrams(graph_, property, overlap);
      if (check.counterexample)
        return {Verdict::kRefuted, MeaningOfCounterexample(property), check.counterexample};
      all_close &= check.closes;
    }
    if (obstacle)
      return {.reason = *obstacle + ", and only rules on fixed molecules can be proved"};
    if (!all_close)
      return {.reason = fmt::format("a critical pair did not close within {} configurations",
                                    kMaxDescendants)};
    const Property needed =
        property == kConfluence || !Proved(kTermination) ? kTermination : kConfluence;
    if (!Proved(needed)) {
      return {.reason = fmt::format("every critical pair closes, but that proves it only with {}",
                                    kPropertyNames[needed])};
    }
    return {
        Verdict::kProved,
        fmt::format(
            "the critical pairs in all {} overlaps close, which suffices with termination{}",
            overlaps.size(), property == kConfluence ? " (Newman's lemma)" : " and confluence")};
  }

  Finding Effective() const {
    for (const Property part : {kConfluence, kCoherence}) {
      if (report_[part].verdict != Verdict::kRefuted) continue;
      return {Verdict::kRefuted, fmt::format("{} is refuted", kPropertyNames[part]),
              report_[part].counterexample};
    }
    if (Proved(kConfluence) && Proved(kCoherence))
      return {Verdict::kProved, "confluence and coherence are proved"};
    return {.reason = fmt::format("{} is unknown",
                                  kPropertyNames[Proved(kConfluence) ? kCoherence : kConfluence])};
  }

  bool Proved(Property property) const { return report_[property].verdict == Verdict::kProved; }

  Program& program_;
  Watchdog watchdog_;
  StepGraph graph_;
  GroundRules structural_;
  GroundRules reactions_;
  Report report_;
};

}  // namespace

Verification Verify(Program& program, const VerifyOptions& options) {
  return Verifier(program, options.limits).Verify(options.only.value_or(kEffective));
}

}  // namespace cham
