#include "verifier/peak_analysis.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "absl/algorithm/container.h"
#include "verifier/caps.h"
#include "verifier/concrete/counterexample_search.h"
#include "verifier/concrete/shrinker.h"
#include "verifier/symbolic/symbolic_printer.h"

namespace cham {
namespace {

constexpr int kQuickSamples = 6;
// In the units of StepGraph::effort.
constexpr uint64_t kQuickEffort = 60'000;
constexpr int kOpenCasesBeforeShallowSearch = 10;

// What a peak must have, or it may hold a counterexample to the property.
Closure Needed(Property property) {
  return property == kViryCoherence ? Closure::kLate : Closure::kJoined;
}

std::string DescribeTags(const TagGraph& tags) {
  std::vector<std::string> rivals;
  for (Value a = 1; a <= static_cast<Value>(tags.size()); ++a) {
    for (Value b = a + 1; b <= static_cast<Value>(tags.size()); ++b) {
      if (tags.Rivals(a, b)) rivals.push_back(fmt::format("t{} [] t{}", a, b));
    }
  }
  return rivals.empty() ? "" : fmt::format("{} ⊢ ", fmt::join(rivals, ", "));
}

}  // namespace

PeakAnalysis::PeakAnalysis(const Tools& tools, Phase phase, Closure wanted)
    : tools_(tools), phase_(phase), wanted_(wanted) {
  const std::vector<Rule>& rules = tools.theory.cham.rules;
  // Without a structural rule there are no two steps to commute.
  for (size_t rule = 0; rule < rules.size() && !gap_ && !tools.theory.structural.empty(); ++rule) {
    if (rules[rule].structural() || phase == kReaction)
      gap_ = tools.theory.Gap(lemmas::kIndependence, {rule});
  }
  for (size_t first = 0; first < rules.size(); ++first) {
    for (size_t second = phase == kStructural ? first : 0;
         rules[first].structural() && second < rules.size(); ++second) {
      if (rules[second].structural() != (phase == kStructural)) continue;
      for (const Peak& peak : CriticalPeaks(tools.theory, first, second)) {
        if (!Refuted() && !tools.theory.watchdog.stopped()) Analyse(peak);
      }
      if (Refuted() || tools.theory.watchdog.stopped()) return;
    }
  }
  complete_ = !gap_;
}

void PeakAnalysis::Analyse(const Peak& peak) {
  const std::optional<std::vector<PeakCase>> cases = CasesOf(tools_.theory, peak);
  PeakReport report{.rules = {peak.redexes[0].rule, peak.redexes[1].rule},
                    .placement = NameOf(peak.placement),
                    .closure = cases && peak.exact ? Closure::kVacuous : Closure::kOpen};
  const auto record = [&](const ClosedCase& closed) {
    if (tools_.describes_cases) report.cases.push_back(Describe(closed));
    if (closed.closure >= Closure::kJoined) diagrams_.insert({report.rules, closed.valley.rules});
  };
  const int open_before = open_cases_;
  for (const PeakCase& general : cases.value_or(std::vector<PeakCase>())) {
    tools_.joiner.set_shallow(open_cases_ >= kOpenCasesBeforeShallowSearch);
    for (ClosedCase& closed : peak.exact ? tools_.joiner.Close(general, peak.top, wanted_)
                                         : std::vector<ClosedCase>{{general}}) {
      report.closure = std::min(report.closure, closed.closure);
      record(closed);
      open_cases_ += closed.closure == Closure::kOpen ? 1 : 0;
      for (const Property property : {kConfluence, kCoherence, kViryCoherence}) {
        if ((property == kConfluence) != (phase_ == kStructural) ||
            closed.closure >= Needed(property))
          continue;
        for (int n = 0; n < kQuickSamples && effort_ < kQuickEffort; ++n)
          Try(closed.peak, property, n / 2 == 0 ? 0 : 1);
      }
      if (closed.closure < Closure::kJoined ||
          !caps::kSampledCases.ReachedBy(cases_to_sample_.size())) {
        cases_to_sample_.push_back({std::move(closed.peak), closed.closure});
      }
    }
  }
  std::vector<ClosedCase> parts;
  if (report.closure < Closure::kJoined && peak.exact && !Refuted()) {
    if (const std::optional<Closure> closure = CloseByConstructors(peak, 0, parts)) {
      report.closure = *closure;
      open_cases_ = open_before;
      report.cases.clear();
      absl::c_for_each(parts, record);
    }
  }
  worst_ = std::min(worst_, report.closure);
  only_duplicates_ &= report.closure == Closure::kVacuous || (peak.only_duplicates && peak.exact);
  peaks_.push_back(std::move(report));
}

std::optional<Closure> PeakAnalysis::CloseByConstructors(const Peak& peak, int depth,
                                                         std::vector<ClosedCase>& closed) {
  for (const Term variable : tools_.theory.terms.Collect(peak.start, Form::kVariable)) {
    if (caps::kSplitDepth.ReachedBy(depth)) return std::nullopt;
    const std::vector<Peak> parts = SplitByConstructor(tools_.theory, peak, variable);
    std::vector<ClosedCase> cases;
    if (const auto closure = parts.empty() ? std::nullopt : CloseAll(parts, depth, cases)) {
      absl::c_move(cases, std::back_inserter(closed));
      return closure;
    }
  }
  return std::nullopt;
}

std::optional<Closure> PeakAnalysis::CloseAll(const std::vector<Peak>& parts, int depth,
                                              std::vector<ClosedCase>& closed) {
  Closure worst = Closure::kVacuous;
  for (const Peak& part : parts) {
    const std::optional<std::vector<PeakCase>> general = CasesOf(tools_.theory, part);
    if (!general || caps::kSplitPeaks.ExceededBy(++parts_tried_)) return std::nullopt;
    std::vector<ClosedCase> cases;
    for (const PeakCase& one : *general)
      absl::c_move(tools_.joiner.Close(one, part.top, wanted_), std::back_inserter(cases));
    std::optional<Closure> closure = Closure::kVacuous;
    for (const ClosedCase& one : cases) closure = std::min(*closure, one.closure);
    if (closure >= Closure::kJoined) {
      absl::c_move(cases, std::back_inserter(closed));
    } else {
      closure = CloseByConstructors(part, depth + 1, closed);
    }
    if (!closure) return std::nullopt;
    worst = std::min(worst, *closure);
  }
  return worst;
}

const PeakReport* PeakAnalysis::FirstBelow(Closure closure) const {
  const auto found =
      absl::c_find_if(peaks_, [&](const PeakReport& peak) { return peak.closure < closure; });
  return found == peaks_.end() ? nullptr : &*found;
}

const std::optional<Counterexample>& PeakAnalysis::Refute(Property property) {
  RandomGenerator rng(1);
  for (const bool open : {true, false}) {
    std::vector<const PeakCase*> cases;
    for (const CaseToSample& candidate : cases_to_sample_) {
      if ((candidate.closure < Needed(property)) == open) cases.push_back(&candidate.peak);
    }
    for (size_t i = cases.size(); i > 1; --i) std::swap(cases[i - 1], cases[rng.Below(i)]);
    const Cap& most_effort = open ? caps::kOpenEffort : caps::kClosedEffort;
    size_t next = 0;
    for (int size = 0; size <= Sampler::kLargestSize && !cases.empty(); ++size) {
      const uint64_t before = effort_;
      for (size_t n = 0;
           !caps::kSamples.ReachedBy(n / cases.size()) && !most_effort.ReachedBy(effort_ - before);
           ++n) {
        if (found_[property] || tools_.theory.watchdog.stopped()) return found_[property];
        Try(*cases[next++ % cases.size()], property, size);
      }
    }
  }
  return found_[property];
}

void PeakAnalysis::Try(const PeakCase& peak, Property property, int size) {
  if (found_[property] || tools_.theory.watchdog.stopped()) return;
  const uint64_t sampled = tools_.sampler.effort();
  const std::optional<TermId> sample = tools_.sampler.Sample(peak, size);
  effort_ += tools_.sampler.effort() - sampled;
  if (!sample || !tried_[property].insert(*sample).second) return;
  const FailureSearch search = [&](TermId start) {
    return FailingDiagram(tools_.graph, property, start,
                          size == 0 ? caps::kDescendants : caps::kLargeDescendants);
  };
  const uint64_t before = tools_.graph.effort();
  const std::optional<Counterexample> failure = search(*sample);
  effort_ += tools_.graph.effort() - before;
  if (failure) {
    found_[property] = Shrink(tools_.graph.program(), *failure, search);
    // Coherence implies Viry's.
    if (property == kViryCoherence && !found_[kCoherence]) found_[kCoherence] = found_[property];
  }
}

CaseReport PeakAnalysis::Describe(const ClosedCase& closed) const {
  SymbolicPrinter printer(tools_.theory.cham, tools_.theory.terms);
  const auto print = [&](const SymbolicState& state) {
    return DescribeTags(state.tags) + printer.Print(state.solution);
  };
  CaseReport report{.start = print(closed.peak.start),
                    .closure = closed.closure,
                    .closing_rules = closed.valley.rules};
  for (const Term truth : closed.peak.facts.truths()) {
    report.conditions += (report.conditions.empty() ? "" : " && ") + printer.Print(truth);
  }
  for (size_t side = 0; closed.peak.steps && side < 2; ++side)
    report.ends[side] = print(closed.peak.steps->at(side).result);
  if (closed.closure != Closure::kOpen) report.bottom = print(closed.valley.bottom);
  return report;
}

}  // namespace cham
