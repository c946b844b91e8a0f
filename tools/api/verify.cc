#include "verifier/verify.h"

#include <fmt/core.h>

#include <cassert>

#include "runtime/base/status.h"
#include "runtime/syntax/printer.h"
#include "tools/api/operations.h"
#include "tools/api/translation.h"

namespace cham::api {
namespace {

std::vector<PathStep> PublicPath(const Program& program, const Path& path) {
  std::vector<PathStep> steps;
  for (const ConcreteStep& step : path) {
    const Rule& rule = program.cham.rules[step.rule];
    steps.push_back({.kind = KindOf(rule),
                     .rule = rule.name,
                     .label = PrintLabel(program, rule, step.label),
                     .configuration = PrintConfiguration(program, step.result)});
  }
  return steps;
}

Finding PublicFinding(const Program& program, const cham::Finding& inner, Stop stop) {
  Finding finding{.reason = inner.reason};
  if (inner.verdict != cham::Verdict::kUnknown) {
    finding.verdict =
        inner.verdict == cham::Verdict::kProved ? Verdict::kProved : Verdict::kRefuted;
  } else if (stop != Stop::kDone) {
    finding.reason = fmt::format("the verifier was stopped: {}", NameOf(stop));
  }
  for (const Cap& cap : inner.caps) finding.caps.emplace_back(cap.name);
  if (const auto& example = inner.counterexample) {
    finding.counterexample = {.start = PrintConfiguration(program, example->start),
                              .left = PublicPath(program, example->left),
                              .right = PublicPath(program, example->right),
                              .definitions = example->definitions};
  }
  return finding;
}

}  // namespace

absl::StatusOr<Verification> VerifyProgram(Program program, const VerifyOptions& options) {
  assert(program.initial);
  CHAM_ASSIGN_OR_RETURN(const cham::Limits limits, RuntimeLimits(options.limits));
  const cham::Verification inner = cham::Verify(program, {.limits = limits});
  const Stop stop = PublicStop(inner.stop);
  const auto finding = [&](Property property) {
    return PublicFinding(program, inner.report[property], stop);
  };
  return Verification{.stop = stop,
                      .termination = finding(kTermination),
                      .confluence = finding(kConfluence),
                      .coherence = finding(kCoherence),
                      .viry_coherence = finding(kViryCoherence),
                      .effective = finding(kEffective)};
}

}  // namespace cham::api
