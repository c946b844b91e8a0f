#include "tests/verifier/audit.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "runtime/syntax/printer.h"
#include "runtime/term/canonical.h"
#include "tests/support/load.h"
#include "tests/verifier/ground_judge.h"
#include "verifier/concrete/sampler.h"
#include "verifier/verify.h"

namespace cham {
namespace {

// Left sides thrown together, beside and inside one another, with no regard to critical peaks.
class Jumbler {
 public:
  explicit Jumbler(Program& program)
      : theory_(program.cham, watchdog_), sampler_(theory_, program) {}

  std::optional<TermId> Next() {
    if (theory_.rules.empty()) return std::nullopt;
    const Term start = LeftSides(1 + dice_.Below(3));
    if (BindsANameTwice(theory_.terms, start)) return std::nullopt;
    return sampler_.Sample({{start}, Facts(theory_.terms, theory_.solver, start)},
                           static_cast<int>(dice_.Below(3)));
  }

 private:
  Term LeftSides(size_t count) {
    SymbolicTerms& terms = theory_.terms;
    const SymbolicRule& rule = theory_.rules[dice_.Below(theory_.rules.size())];
    Terms values;
    std::vector<size_t> rests;
    for (const Term parameter : rule.parameters) {
      const SortId sort = terms[parameter].sort;
      if (sort == kSolutionSort && terms.Contains(rule.left, parameter)) {
        rests.push_back(values.size());
      }
      values.push_back(terms.Leaf(Form::kVariable, sort, ++variables_));
    }
    if (count > 1 && !rests.empty()) {
      Term& rest = values[rests[dice_.Below(rests.size())]];
      rest = LeftSides(count - 1);
    }
    return Instantiate(terms, rule.left, values);
  }

  Watchdog watchdog_;
  Theory theory_;
  Sampler sampler_;
  Dice dice_{7};
  int64_t variables_ = 0;
};

std::vector<TermId> SmallConfigurations(Program& program, GroundJudge& judge, int samples) {
  constexpr size_t kMostMolecules = 9;
  std::vector<TermId> found;
  const auto add = [&](TermId configuration) {
    if (NaiveSize(program.terms, configuration) <= kMostMolecules &&
        std::ranges::count(found, configuration) == 0) {
      found.push_back(configuration);
    }
  };
  if (program.initial) add(Canonical(program.terms, *program.initial));
  for (size_t i = 0; i < found.size() && found.size() < static_cast<size_t>(samples) / 2; ++i) {
    for (const StepKind kind : {StepKind::kStructural, StepKind::kReaction}) {
      for (const NaiveStep& step : judge.Steps(found[i], kind)) add(step.result);
    }
  }
  Jumbler jumbler(program);
  for (int i = 0; i < samples; ++i) {
    if (const std::optional<TermId> sample = jumbler.Next()) add(*sample);
  }
  return found;
}

}  // namespace

Audit AuditCham(const std::string& text, const AuditOptions& options) {
  Input input = MustLoad(text);
  Program& program = input.program;
  const Report report =
      Verify(program, {.limits = {.max_work = options.max_work}, .only = options.only}).report;
  GroundJudge searcher(program, {});
  const std::vector<TermId> starts = SmallConfigurations(program, searcher, options.samples);

  Audit audit;
  for (const Property property :
       {kTermination, kConfluence, kCoherence, kViryCoherence, kEffective}) {
    const Finding& finding = report[property];
    audit.verdicts[property] = finding.verdict;
    if (finding.verdict == Verdict::kRefuted) {
      const Counterexample& example = finding.counterexample.value();
      audit.failures[property] = PrintConfiguration(program, example.start);
      GroundJudge judge(program, property == kTermination ? GroundJudge::Bounds()
                                                          : GroundJudge::Bounds{4'000, 200});
      EXPECT_TRUE(judge.Confirms(property, example))
          << kPropertyNames[property] << " does not fail at " << audit.failures[property] << "\n"
          << text;
      continue;
    }
    const auto failing = std::ranges::find_if(
        starts, [&](TermId start) { return searcher.FailsAt(property, start); });
    if (failing == starts.end()) continue;
    audit.failures[property] = PrintConfiguration(program, *failing);
    EXPECT_NE(finding.verdict, Verdict::kProved)
        << kPropertyNames[property] << " fails at " << audit.failures[property] << "\n"
        << text;
  }
  return audit;
}

}  // namespace cham
