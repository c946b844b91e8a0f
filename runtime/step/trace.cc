#include "runtime/step/trace.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <string_view>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/ascii.h"
#include "runtime/base/status.h"
#include "runtime/base/suggestion.h"
#include "runtime/step/phrase.h"
#include "runtime/syntax/cham/cham_parser.h"
#include "runtime/syntax/cham/ground_builder.h"
#include "runtime/syntax/printer.h"
#include "runtime/term/canonical.h"

namespace cham {
namespace {

constexpr std::string_view kTraceVersion = "1";

// The spelling of a label may gain or lose spaces between releases.
std::string WithoutSpaces(std::string_view text) {
  std::string squeezed(text);
  std::erase_if(squeezed, absl::ascii_isspace);
  return squeezed;
}

class TraceReader {
 public:
  TraceReader(const Source& source, Input& input, Walk& walk)
      : input_(input),
        program_(input.program),
        walk_(walk),
        unread_{source.text, source.base},
        declarations_{.notation = *input.notation} {}

  absl::Status Replay() {
    CHAM_RETURN_IF_ERROR(ReadHeader());
    CHAM_ASSIGN_OR_RETURN(const Phrase start, ReadLineOf("start"));
    if (!PrintsAs(walk_.start(), start)) {
      CHAM_ASSIGN_OR_RETURN(const TermId written, Parse(start));
      if (!EqualUpToRenaming(program_.terms, written, walk_.start())) {
        return ErrorAt(start.position,
                       "the input does not start like this; give the file, and any --process, "
                       "--init or --cham, that the trace was made with");
      }
    }
    walk_.Rewind(0);
    for (Phrase line = NextLine(); !line.text.empty() && walk_.stop() == Stop::kNone;
         line = NextLine()) {
      CHAM_RETURN_IF_ERROR(ReplayStep(line));
    }
    return absl::OkStatus();
  }

 private:
  struct WrittenStep {
    RuleKind kind = RuleKind::kReact;
    Phrase rule;
    Phrase label;  // Empty if the trace does not say.
    Phrase result;
  };

  // Empty at the end.
  Phrase NextLine() {
    while (!unread_.text.empty()) {
      const Phrase line = unread_.TakeLine();
      if (!line.text.empty() && !line.text.starts_with('#')) return line;
    }
    return unread_;
  }

  absl::Status ReadHeader() {
    Phrase line = NextLine();
    const Position position = line.position;
    if (line.TakeWord().text != "cham" || line.TakeWord().text != "trace" || line.text.empty()) {
      return ErrorAt(position, fmt::format("a trace begins with `cham trace {}`; `save` in `cham "
                                           "step` writes one",
                                           kTraceVersion));
    }
    if (line.text == kTraceVersion) return absl::OkStatus();
    return ErrorAt(line.position,
                   fmt::format("this release of Cham reads traces of version {}", kTraceVersion));
  }

  // What follows the keyword.
  absl::StatusOr<Phrase> ReadLineOf(std::string_view keyword) {
    Phrase line = NextLine();
    const Phrase word = line.TakeWord();
    if (word.text == keyword) return line;
    return ErrorAt(word.position, fmt::format("expected `{}` and a configuration", keyword));
  }

  bool PrintsAs(TermId configuration, Phrase written) const {
    return PrintConfiguration(program_, configuration) == written.text;
  }

  absl::StatusOr<TermId> Parse(Phrase configuration) {
    const Source source{.text = std::string(configuration.text), .base = configuration.position};
    declarations_.tree = {};
    CHAM_RETURN_IF_ERROR(
        ParseInit(source, input_.dialect ? Words::kOfProcessFile : Words::kOfCham, declarations_));
    CHAM_RETURN_IF_ERROR(BuildInit(declarations_, program_));
    return std::exchange(program_.initial, walk_.start()).value();
  }

  absl::StatusOr<WrittenStep> ReadStep(Phrase line) {
    constexpr RuleKind kKinds[] = {RuleKind::kReact, RuleKind::kHeat, RuleKind::kClean,
                                   RuleKind::kCool};
    const Phrase keyword = line.TakeWord();
    const RuleKind* kind = std::ranges::find(kKinds, keyword.text, Keyword);
    if (kind == std::end(kKinds))
      return ErrorAt(keyword.position, "expected `react`, `heat`, `clean` or `cool`");
    WrittenStep step{.kind = *kind, .rule = line.TakeWord()};
    if (step.rule.text.empty()) return ErrorAt(step.rule.position, "expected the name of a rule");
    if (const auto names = walk_.mover().RuleNames(*kind);
        !absl::c_linear_search(names, step.rule.text)) {
      return ErrorAt(step.rule.position,
                     fmt::format("the cham has no `{}` rule of this name{}", keyword.text,
                                 Suggestion(step.rule.text, names)));
    }
    if (!line.text.empty()) {
      if (const Phrase word = line.TakeWord(); word.text != "label" || line.text.empty())
        return ErrorAt(word.position, "expected `label` and a label, or the end of the line");
      step.label = line;
    }
    CHAM_ASSIGN_OR_RETURN(step.result, ReadLineOf("to"));
    return step;
  }

  absl::Status ReplayStep(Phrase line) {
    CHAM_ASSIGN_OR_RETURN(const WrittenStep step, ReadStep(line));
    const std::string label = WithoutSpaces(step.label.text);
    bool applies = false;
    bool has_label = false;
    std::optional<Stride> found;
    // Of strides that differ only by a renaming, the one that prints as written is the one meant.
    // So the result is parsed only if none does, or if there are too many to print.
    std::optional<absl::StatusOr<TermId>> parsed;
    const auto target = [&] {
      if (!parsed) parsed = Parse(step.result);
      return parsed->ok() ? std::optional(**parsed) : std::nullopt;
    };
    const auto consider = [&](Stride& stride) {
      applies = true;
      if (!label.empty() && WithoutSpaces(stride.label) != label) return false;
      has_label = true;
      if (PrintsAs(stride.result, step.result) ||
          (parsed && parsed->ok() && EqualUpToRenaming(program_.terms, stride.result, **parsed))) {
        found = std::move(stride);
      }
      return found.has_value();
    };
    const auto search = [&] {
      return walk_.mover().Search(walk_.configuration(), step.kind, step.rule.text, target,
                                  consider);
    };
    CHAM_RETURN_IF_ERROR(search());
    if (!found && !parsed && target()) CHAM_RETURN_IF_ERROR(search());
    if (found) {
      walk_.Take(*std::move(found));
      return absl::OkStatus();
    }
    if (walk_.stop() != Stop::kNone) return absl::OkStatus();
    CHAM_RETURN_IF_ERROR(parsed->status());
    const std::string_view rule = step.rule.text;
    if (!applies) return ErrorAt(step.rule.position, fmt::format("`{}` does not apply here", rule));
    if (!has_label) {
      return ErrorAt(step.label.position,
                     fmt::format("`{}` applies here, but not with this label", rule));
    }
    return ErrorAt(step.result.position,
                   fmt::format("`{}` applies here, but does not lead to this configuration", rule));
  }

  Input& input_;
  Program& program_;
  Walk& walk_;
  Phrase unread_;
  Declarations declarations_;
};

}  // namespace

absl::StatusOr<std::string> WriteTrace(const Program& program, const Walk& walk) {
  std::string text = fmt::format("cham trace {}\nstart {}\n", kTraceVersion,
                                 PrintConfiguration(program, walk.start()));
  for (const Stride& stride : walk.strides()) {
    if (text.size() > kMaxFileBytes) break;
    const Rule& rule = *stride.rule;
    text += fmt::format("{} {}{}\n   to {}\n", Keyword(rule.kind), rule.name,
                        rule.label ? " label " + stride.label : "",
                        PrintConfiguration(program, stride.result));
  }
  if (text.size() <= kMaxFileBytes) return text;
  return absl::InvalidArgumentError(fmt::format(
      "the trace would have more than {} MiB, which is more than Cham reads", kMaxFileBytes >> 20));
}

absl::Status ReplayTrace(const std::string& path, const std::string& text, Input& input,
                         Walk& walk) {
  return TraceReader(input.sources.Add(path, text), input, walk).Replay();
}

}  // namespace cham
