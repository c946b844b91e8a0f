// cham equiv --by structural

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "runtime/machine/machine.h"
#include "runtime/syntax/printer.h"
#include "runtime/term/canonical.h"
#include "tools/cham/colour.h"
#include "tools/cham/command.h"
#include "tools/cham/reporting.h"
#include "tools/cham/subject.h"
#include "verifier/verify.h"

namespace cham {
namespace {

Exit ReportNormalForms(Verdict verdict, const std::array<std::string, 2>& forms, bool json) {
  // In the order of Verdict.
  constexpr std::string_view kReasons[] = {
      "the normal forms differ, but the cham has not been shown confluent and terminating; "
      "`cham verify` says more",
      "the two have the same normal form",
      "the normal forms differ, and the cham is confluent and terminating"};
  const std::string_view reason = kReasons[static_cast<size_t>(verdict)];
  if (json) {
    PrintJson({{"verdict", NameOf(verdict)}, {"reason", reason}, {"normal_forms", forms}});
  } else {
    fmt::print("{}: {}\n{}\n", Painted(verdict), reason, forms[0]);
    if (verdict != Verdict::kProved) fmt::print("{}\n", forms[1]);
  }
  return ExitFor(verdict);
}

}  // namespace

absl::StatusOr<Exit> CompareStructure(Input& input, const CommonFlags& common) {
  Program& program = input.program;
  Watchdog watchdog(common.limits);
  std::array<TermId, 2> forms = {program.initial.value(), input.rival.value()};
  const Plans plans(program.cham);
  for (TermId& form : forms) {
    Machine machine(plans, program, watchdog);
    machine.Load(form);
    const bool ends = machine.Heat();
    if (!machine.error().ok()) return input.sources.Explain(machine.error());
    if (!ends) return ReportUnknown(watchdog.stop(), common);
    form = machine.Snapshot();
  }
  const std::array<std::string, 2> texts = {PrintConfiguration(program, forms[0]),
                                            PrintConfiguration(program, forms[1])};
  // The steps to a common form prove it, whatever the cham is like.
  if (EqualUpToRenaming(program.terms, forms[0], forms[1])) {
    return ReportNormalForms(Verdict::kProved, texts, common.json);
  }
  const Report report = ProveQuickly(program, watchdog);
  watchdog.Poll();
  if (report[kTermination].verdict == Verdict::kProved &&
      report[kConfluence].verdict == Verdict::kProved) {
    return ReportNormalForms(Verdict::kRefuted, texts, common.json);
  }
  if (watchdog.stopped()) return ReportUnknown(watchdog.stop(), common);
  return ReportNormalForms(Verdict::kUnknown, texts, common.json);
}

}  // namespace cham
