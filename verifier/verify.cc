#include "verifier/verify.h"

#include <fmt/core.h>

#include <algorithm>

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_map.h"
#include "runtime/rules/term_rules.h"
#include "verifier/peak_analysis.h"
#include "verifier/rewriting/findings.h"
#include "verifier/termination/loops.h"
#include "verifier/termination/termination.h"

namespace cham {
namespace {

constexpr char kUndone[] = "every structural step can be undone";

const char* MeaningOfCounterexample(Property property) {
  if (property == kConfluence) return "no structural steps bring these two ends together";
  return property == kCoherence
             ? "after the structural step, no reaction gives what the first reaction heats to"
             : "after the structural step, no reaction gives anything that joins with the first";
}

// Whether a left side can overlap itself only by being the same redex.
bool HasRigidShape(const Rule& rule) {
  const auto chooses = [](const Expr& part) {
    return part.op == Op::kSolution && part.args.size() > 1;
  };
  return rule.left.args.size() == 1 && !rule.whole && rule.comprehensions.empty() &&
         FindPart(rule.left, chooses) == nullptr;
}

// To the verifier all reactions without a label are alike, while a transition shows their names.
Cham WithNamesAsLabels(Cham cham) {
  absl::flat_hash_map<std::string, int64_t> numbers;
  for (Rule& rule : cham.rules) {
    if (rule.structural() || rule.label) continue;
    // Far from any number that a rule shows.
    const int64_t unused = INT64_MIN / 2 + std::ssize(numbers);
    rule.label = Expr{.value = numbers.try_emplace(rule.name, unused).first->second};
  }
  return cham;
}

// Why the rules cannot even be read as symbolic terms.
std::optional<std::string> TranslationGap(const Cham& cham) {
  for (const Rule& rule : cham.rules) {
    if (std::optional<std::string> gap = lemmas::kTranslation.Gap(cham, rule)) return gap;
  }
  return std::nullopt;
}

Finding Effective(const Report& report) {
  for (const Property part : {kConfluence, kCoherence}) {
    const Finding& finding = report[part];
    if (finding.verdict == Verdict::kRefuted) {
      return {Verdict::kRefuted, fmt::format("{} is refuted", kPropertyNames[part]),
              finding.counterexample};
    }
  }
  const bool confluent = report[kConfluence].verdict == Verdict::kProved;
  if (confluent && report[kCoherence].verdict == Verdict::kProved)
    return {Verdict::kProved, "confluence and coherence are proved"};
  Finding unknown{
      .reason = fmt::format("{} is unknown", kPropertyNames[confluent ? kCoherence : kConfluence])};
  const CapLog log(unknown.caps);
  for (const Property part : {kConfluence, kCoherence})
    std::ranges::for_each(report[part].caps, &Cap::Note);
  return unknown;
}

// By property, the caps that the work on it has reached.
using CapsByProperty = std::array<Caps, kPropertyNames.size()>;

void Conclude(const CapsByProperty& reached, Report& report) {
  for (size_t i = 0; i < report.size(); ++i) {
    if (report[i].verdict == Verdict::kUnknown) report[i].caps = reached[i];
  }
  report[kEffective] = Effective(report);
}

class Verifier {
 public:
  Verifier(Program& program, const VerifyOptions& options)
      : options_(options),
        watchdog_(options.limits),
        theory_(program.cham, watchdog_),
        joiner_(theory_),
        sampler_(theory_, program),
        graph_(program, watchdog_),
        tools_{theory_, joiner_, sampler_, graph_, options.describes_cases} {}

  Verification Verify() && {
    watchdog_.Watch([&] { Judge(); });
    Conclude(reached_, report());
    result_.stop = watchdog_.stop();
    return std::move(result_);
  }

  bool ClosesStronglyWithoutSolver() && {
    theory_.solver.Disable();
    bool closes = false;
    watchdog_.Watch([&] {
      closes =
          confluence_.emplace(tools_, kStructural, Closure::kStrong).AllClose(Closure::kStrong) &&
          coherence_.emplace(tools_, kReaction, Closure::kStrong).AllClose(Closure::kStrong);
    });
    return closes;
  }

 private:
  // Proofs come first, and the open-ended searches last, so that a time limit costs the least.
  void Judge() {
    const CapLog log(reached_[kTermination]);  // The work on each other property has its own.
    TerminationAttempt termination = ProveTermination(theory_);
    report()[kTermination] = std::move(termination.finding);
    if (Wanted(kConfluence) || Wanted(kCoherence) || Wanted(kViryCoherence)) ProveConfluence();
    if (Wanted(kCoherence) || Wanted(kViryCoherence)) ProveCoherence();

    if (options_.searches_for_counterexamples) Refute(termination.remaining);
  }

  void Refute(const std::vector<size_t>& remaining) {
    if (Wanted(kTermination) && !Proved(kTermination)) {
      if (std::optional<Finding> loop = FindLoop(theory_, joiner_, sampler_, graph_, remaining)) {
        report()[kTermination] = *std::move(loop);
      }
    }
    for (const Property property : {kConfluence, kViryCoherence, kCoherence}) {
      if (!Wanted(property) || Proved(property)) continue;
      const CapLog log(reached_[property]);
      PeakAnalysis& analysis = property == kConfluence ? *confluence_ : *coherence_;
      if (const std::optional<Counterexample>& found = analysis.Refute(property)) {
        report()[property] = {Verdict::kRefuted, MeaningOfCounterexample(property), found};
      } else if (std::optional<Finding> fork = property == kConfluence
                                                   ? RefuteConfluenceOfView(graph_, watchdog_)
                                                   : std::nullopt) {
        report()[property] = *std::move(fork);
      } else {
        report()[property].reason +=
            fmt::format("; {} small instances gave no counterexample", analysis.samples(property));
      }
    }
  }

  Report& report() { return result_.report; }
  bool Proved(Property property) const {
    return result_.report[property].verdict == Verdict::kProved;
  }

  bool Wanted(Property property) const {
    if (options_.only == kEffective) return property == kConfluence || property == kCoherence;
    return !options_.only || options_.only == property;
  }

  void ProveConfluence() {
    const CapLog log(reached_[kConfluence]);
    // Where steps never end the analysis of peaks may take all the time, so this is tried first.
    std::optional<Finding> by_view;
    if (!Proved(kTermination)) by_view = ProveConfluenceOfView(theory_.cham, watchdog_);
    const PeakAnalysis& analysis = confluence_.emplace(
        tools_, kStructural, Proved(kTermination) ? Closure::kJoined : Closure::kStrong);
    absl::c_copy(analysis.peaks(), std::back_inserter(result_.peaks));
    const bool rigid = absl::c_all_of(
        theory_.cham.rules, [](auto& rule) { return !rule.structural() || HasRigidShape(rule); });
    if (Proved(kTermination) && analysis.AllClose(Closure::kJoined)) {
      Prove(kConfluence, analysis, "join, and the rules terminate (Newman's lemma)");
    } else if (analysis.AllClose(Closure::kStrong)) {
      Prove(kConfluence, analysis, "join within one step on either side (strong confluence)");
    } else if (analysis.OnlyDuplicates() && rigid &&
               theory_.Covers(lemmas::kOrthogonality, theory_.structural)) {
      Prove(kConfluence, analysis, "only drop or copy the other step (orthogonality)");
    } else if (IsReversible()) {
      report()[kConfluence] = {Verdict::kProved, kUndone};
    } else if (analysis.AllClose(Closure::kJoined) &&
               CanAllDecrease(theory_, analysis.diagrams())) {
      Prove(kConfluence, analysis,
            "join by rules that come lower in an order (decreasing diagrams)");
    } else if (by_view) {
      report()[kConfluence] = *std::move(by_view);
    } else {
      report()[kConfluence].reason = WhyUnknown(analysis, Closure::kJoined, kTermination);
    }
  }

  // Both diagrams then close by going back to their start.
  bool IsReversible() {
    if (Proved(kTermination) || !theory_.Covers(lemmas::kReversibility, theory_.structural))
      return false;
    return absl::c_all_of(theory_.structural, [&](size_t rule) {
      const Redex redex = GeneralRedex(theory_, rule);
      const auto cases = CasesOf(theory_, StartOf(theory_, redex), {&redex, 1}, {});
      return cases && absl::c_all_of(*cases, [&](const PeakCase& applied) {
               return joiner_.Returns(applied, theory_.traits[rule].top);
             });
    });
  }

  void ProveCoherence() {
    const CapLog log(reached_[kCoherence]);
    const bool convergent = Proved(kTermination) && Proved(kConfluence);
    const PeakAnalysis& analysis =
        coherence_.emplace(tools_, kReaction, convergent ? Closure::kJoined : Closure::kStrong);
    absl::c_copy(analysis.peaks(), std::back_inserter(result_.peaks));
    const Property lacking = Proved(kTermination) ? kConfluence : kTermination;
    if (convergent && analysis.AllClose(Closure::kJoined)) {
      Prove(kCoherence, analysis, "close, and the structural rules terminate and are confluent");
    } else if (analysis.AllClose(Closure::kStrong)) {
      Prove(kCoherence, analysis, "close with the reaction at once (strong commutation)");
    } else if (IsReversible()) {
      report()[kCoherence] = {Verdict::kProved, kUndone};
    } else {
      report()[kCoherence].reason = WhyUnknown(analysis, Closure::kJoined, lacking);
    }
    reached_[kViryCoherence] = reached_[kCoherence];
    if (Proved(kCoherence)) {
      report()[kViryCoherence] = {Verdict::kProved, "coherence implies it"};
    } else if (convergent && analysis.AllClose(Closure::kLate)) {
      Prove(kViryCoherence, analysis,
            "close, and the structural rules terminate and are confluent");
    } else {
      report()[kViryCoherence].reason = WhyUnknown(analysis, Closure::kLate, lacking);
    }
  }

  void Prove(Property property, const PeakAnalysis& analysis, std::string_view because) {
    std::string reason =
        analysis.peaks().empty()
            ? "there are no critical peaks, so all steps commute"
            : fmt::format("the critical peaks ({}) {}", analysis.peaks().size(), because);
    bool on_trees = false;
    for (const PeakReport& peak : analysis.peaks()) {
      on_trees |=
          theory_.traits[peak.rules[0]].uses_tree() || theory_.traits[peak.rules[1]].uses_tree();
    }
    if (on_trees) reason += "; for all trees, by the rivalry lemma";
    report()[property] = {Verdict::kProved, std::move(reason)};
  }

  std::string WhyUnknown(const PeakAnalysis& analysis, Closure needed, Property lacking) const {
    if (analysis.gap()) return *analysis.gap();
    if (const PeakReport* open = analysis.FirstBelow(needed)) {
      return fmt::format("a peak of `{}` and `{}` did not close",
                         theory_.cham.rules[open->rules[0]].name,
                         theory_.cham.rules[open->rules[1]].name);
    }
    return fmt::format("the peaks close, but that is no proof without {}", kPropertyNames[lacking]);
  }

  const VerifyOptions& options_;
  Watchdog watchdog_;
  Theory theory_;
  Joiner joiner_;
  Sampler sampler_;
  StepGraph graph_;
  PeakAnalysis::Tools tools_;
  std::optional<PeakAnalysis> confluence_;
  std::optional<PeakAnalysis> coherence_;
  CapsByProperty reached_;
  Verification result_;
};

// Every rule is structural, and the first-order view is exact.
Verification VerifyTermRules(Program& program, const VerifyOptions& options) {
  Watchdog watchdog(options.limits);
  Verification result;
  Report& report = result.report;
  CapsByProperty reached;
  const auto judge = [&](Property property) {
    const CapLog log(reached[property]);
    report[property] = JudgeTermRules(program, property, watchdog);
  };
  const Property only = options.only.value_or(kEffective);
  if (only == kConfluence || only == kEffective) judge(kConfluence);
  if (!options.only || only == kTermination) judge(kTermination);
  report[kCoherence] = report[kViryCoherence] = {Verdict::kProved, "there are no reactions"};
  Conclude(reached, report);
  result.stop = watchdog.stop();
  return result;
}

}  // namespace

Verification Verify(Program& program, const VerifyOptions& options) {
  if (RewritesTerms(program.cham)) return VerifyTermRules(program, options);
  const std::optional<std::string> gap = TranslationGap(program.cham);
  if (!gap) return Verifier(program, options).Verify();
  Verification none;
  none.report.fill({.reason = *gap});
  return none;
}

Verification ProveForTransitions(const Cham& cham, const Watchdog& watchdog, double most_seconds) {
  Limits limits = watchdog.limits();
  limits.seconds = std::min(most_seconds, watchdog.SecondsLeft());
  Program judged(WithNamesAsLabels(cham));
  return Verify(judged, {.limits = limits, .searches_for_counterexamples = false});
}

bool IsPlainlyEffective(const Cham& cham) {
  constexpr double kSeconds = 0.01;
  if (RewritesTerms(cham) || TranslationGap(cham)) return false;
  const VerifyOptions options = {.limits = {.seconds = kSeconds}};
  Program judged(WithNamesAsLabels(cham));
  return Verifier(judged, options).ClosesStronglyWithoutSolver();
}

}  // namespace cham
