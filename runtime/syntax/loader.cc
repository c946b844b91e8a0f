#include "runtime/syntax/loader.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "runtime/base/status.h"
#include "runtime/base/suggestion.h"
#include "runtime/syntax/cham/cham_parser.h"
#include "runtime/syntax/cham/ground_builder.h"
#include "runtime/syntax/cham/rule_builder.h"
#include "runtime/syntax/file_kind.h"
#include "runtime/syntax/importer.h"
#include "runtime/syntax/lts/aut_reader.h"
#include "runtime/syntax/process/caal_project.h"
#include "runtime/syntax/process/other_notations.h"
#include "runtime/syntax/process/process_builder.h"
#include "runtime/syntax/process/process_parser.h"
#include "runtime/syntax/shipped.h"
#include "runtime/syntax/trs/ari_reader.h"
#include "runtime/syntax/trs/cops_reader.h"

namespace cham {
namespace {

bool IsShippedAndEffective(std::string_view text) {
  return std::ranges::any_of(ShippedChams(), [&](const ShippedCham& shipped) {
    return shipped.text == text && !shipped.name.starts_with("printed/");
  });
}

// No process starts with a brace, or has a turnstile.
bool IsConfiguration(const Source& source) {
  return Scanner(source, '*').Sees("{") || source.text.find("⊢") != std::string::npos ||
         source.text.find("|-") != std::string::npos;
}

std::string ShownPath(const std::string& path) { return path == "-" ? "<stdin>" : path; }

class Loader {
 public:
  explicit Loader(const LoadOptions& options) : options_(options) {}

  absl::StatusOr<Input> Load(const std::string& path, const std::string& text) && {
    absl::StatusOr<Program> program = Read(path, text);
    if (!program.ok()) return Explained(program.status(), path, text);
    const Source* rules = declarations_.source_of_rules;
    const bool known_effective =
        dialect_ ? !options_.cham : rules != nullptr && IsShippedAndEffective(rules->text);
    return Input{*std::move(program),
                 std::move(sources_),
                 dialect_,
                 std::move(notes_),
                 rival_,
                 known_effective,
                 std::make_shared<const Notation>(std::move(declarations_.notation)),
                 std::move(started_),
                 process_sources_};
  }

 private:
  // What was noted on the way may be the cause, as when a `clear` has forgotten a process.
  absl::Status Explained(const absl::Status& error, const std::string& path,
                         const std::string& text) const {
    const std::optional<Position> position = PositionOf(error);
    if (!position) return error;
    std::string message(sources_.Explain(error).message());
    for (const std::string& note : notes_) message += "\nnote: " + note;
    if (*position <= sources_.first().text.size()) {
      if (const std::string remark = RemarkOnLanguage(path, text); !remark.empty())
        message += "\n" + remark;
    }
    return {error.code(), message};
  }

  void AddNotes(const std::vector<ReaderNote>& notes) {
    constexpr size_t kMostNotes = 8;
    for (size_t i = 0; i < std::min(notes.size(), kMostNotes); ++i)
      notes_.push_back(fmt::format("{}: {}", sources_.Place(notes[i].position), notes[i].text));
    if (notes.size() > kMostNotes)
      notes_.push_back(fmt::format("there are {} more such notes", notes.size() - kMostNotes));
  }

  absl::StatusOr<Program> Read(const std::string& path, const std::string& text) {
    switch (KindOfFile(path, text)) {
      case FileKind::kCham:
        if (options_.cham || options_.process) {
          return absl::InvalidArgumentError(
              path + ": --cham and --process are for process files; use --init");
        }
        sources_.Add(path, text);
        return ReadCham(sources_.first(), AddInits());
      case FileKind::kCaalProject: {
        CHAM_ASSIGN_OR_RETURN(const std::string program,
                              ProgramOfCaalProject(path, text, sources_));
        return ReadProcesses(sources_.Add(path, program), Dialect::kCcs, "ccs");
      }
      case FileKind::kCcs:
        return ReadProcesses(sources_.Add(path, text), Dialect::kCcs, "ccs");
      case FileKind::kTccs:
        return ReadProcesses(sources_.Add(path, text), Dialect::kTccs, "tccs");
      case FileKind::kSccs:
        return ReadProcesses(sources_.Add(path, text), Dialect::kSccs, "sccs");
      case FileKind::kAut:
        return absl::InvalidArgumentError(
            path + ": a transition system has no rules; `explore`, `equiv` and `holds` take one");
      case FileKind::kRewriteSystem:
        break;
    }
    return ReadTermRules(sources_.Add(path, text));
  }

  absl::StatusOr<Program> ReadTermRules(const Source& source) {
    if (!options_.takes_term_rules) {
      return absl::InvalidArgumentError(
          source.path + ": a term rewrite system has no solution to run; only `verify` takes one");
    }
    if (options_.cham)
      return absl::InvalidArgumentError(source.path + ": --cham is for process files");
    CHAM_ASSIGN_OR_RETURN(const WrittenSystem system,
                          IsAri(source.path, source.text) ? ReadAri(source) : ReadCops(source));
    AddNotes(system.notes);
    CHAM_ASSIGN_OR_RETURN(Cham cham, BuildRuleSet(system));
    return Program(std::move(cham));
  }

  // The texts that replace the file's own start: none, one, or the two rivals.
  std::vector<const Source*> AddInits() {
    if (const auto& rivals = options_.rivals) {
      return {&sources_.Add("P", (*rivals)[0]), &sources_.Add("Q", (*rivals)[1])};
    }
    if (options_.init) return {&sources_.Add("--init", *options_.init)};
    return {};
  }

  absl::StatusOr<TermId> ReadInit(const Source& source, Words words, Program& program) {
    CHAM_RETURN_IF_ERROR(ParseInit(source, words, declarations_));
    CHAM_RETURN_IF_ERROR(BuildInit(declarations_, program));
    return program.initial.value();
  }

  absl::StatusOr<Program> ReadCham(const Source& source, const std::vector<const Source*>& inits) {
    CHAM_RETURN_IF_ERROR(ParseWithImports(source, options_.imports, sources_, declarations_));
    if (!inits.empty())
      CHAM_RETURN_IF_ERROR(ParseInit(*inits.back(), Words::kOfCham, declarations_));
    CHAM_ASSIGN_OR_RETURN(Cham cham, BuildCham(declarations_));
    Program program(std::move(cham));
    CHAM_RETURN_IF_ERROR(BuildDefinitions(declarations_, program));
    CHAM_RETURN_IF_ERROR(BuildInit(declarations_, program));
    if (inits.size() == 2) {
      rival_ = program.initial;
      CHAM_ASSIGN_OR_RETURN(program.initial, ReadInit(*inits[0], Words::kOfCham, program));
    }
    return program;
  }

  absl::StatusOr<Program> ReadProcesses(const Source& source, Dialect dialect,
                                        const char* usual_cham) {
    dialect_ = dialect;
    ProcessFile file{.dialect = dialect};
    const absl::Status parsed = ParseProcessFile(source, sources_, file);
    AddNotes(std::exchange(file.notes, {}));
    CHAM_RETURN_IF_ERROR(parsed);
    if (const size_t count = file.skipped_commands.size(); count > 0) {
      notes_.push_back(fmt::format("{}: skipped {} Workbench command{}, from `{}` on",
                                   sources_.Place(file.skipped_commands[0].position), count,
                                   count == 1 ? "" : "s", file.skipped_commands[0].text));
    }
    process_sources_ = sources_.all().size();
    const std::vector<const Source*> inits = AddInits();
    std::vector<size_t> mains(std::max<size_t>(inits.size(), 1));
    for (size_t i = 0; i < mains.size(); ++i) {
      const bool gives_process = i < inits.size() && !IsConfiguration(*inits[i]);
      if (gives_process) CHAM_RETURN_IF_ERROR(ParseProcess(*inits[i], file));
      CHAM_ASSIGN_OR_RETURN(mains[i],
                            gives_process ? file.agents.size() - 1 : ChooseMain(source, file));
    }
    NoteMistakenComplement(file);
    AddNotes(file.notes);
    CHAM_ASSIGN_OR_RETURN(const Source* cham,
                          AddChamCalled(options_.cham.value_or(usual_cham), sources_));
    CHAM_ASSIGN_OR_RETURN(Program program, ReadCham(*cham, {}));
    CHAM_ASSIGN_OR_RETURN(std::vector<TermId> starts, BuildProcesses(file, mains, program));
    for (size_t i = 0; i < inits.size(); ++i) {
      if (!IsConfiguration(*inits[i])) continue;
      CHAM_ASSIGN_OR_RETURN(starts[i], ReadInit(*inits[i], Words::kOfProcessFile, program));
    }
    if (inits.empty()) RecordStart(source, file.agents[mains[0]].name.text);
    program.initial = starts[0];
    if (starts.size() == 2) rival_ = starts[1];
    return program;
  }

  void RecordStart(const Source& source, std::string_view name) {
    started_ = name;
    if (options_.process || options_.starts_nothing || name == "Main") return;
    notes_.push_back(fmt::format(
        "{} has no `Main`, so its last process, `{}`, is started; --process chooses another",
        source.path, name));
  }

  absl::StatusOr<size_t> ChooseMain(const Source& source, const ProcessFile& file) const {
    const std::string wanted = options_.process.value_or("Main");
    std::vector<std::string> known;
    for (const ProcessFile::Agent& agent : file.agents) {
      if (agent.name.text == wanted) return known.size();
      known.emplace_back(agent.name.text);
    }
    if (!options_.process) return file.agents.size() - 1;
    return absl::InvalidArgumentError(fmt::format("{}: no process is called `{}`{}", source.path,
                                                  wanted, Suggestion(wanted, known)));
  }

  const LoadOptions& options_;
  SourceSet sources_;
  Declarations declarations_;
  std::optional<Dialect> dialect_;
  std::vector<std::string> notes_;
  std::optional<TermId> rival_;
  std::string started_;
  size_t process_sources_ = 0;
};

}  // namespace

absl::StatusOr<Input> LoadFile(const std::string& path, const LoadOptions& options) {
  if (const ShippedCham* shipped = ShippedInPlaceOf(path))
    return LoadText(path + ".cham", std::string(shipped->text), options);
  const absl::StatusOr<std::string> text = ReadText(path);
  if (!text.ok()) return WithShippedHint(text.status(), path);
  return LoadText(ShownPath(path), *text, options);
}

absl::StatusOr<Subject> LoadSubject(const std::string& path, const LoadOptions& options,
                                    Watchdog& watchdog) {
  if (ShippedInPlaceOf(path) != nullptr) return LoadFile(path, options);
  absl::StatusOr<InputFile> file = InputFile::Open(path);
  if (!file.ok()) return WithShippedHint(file.status(), path);
  if (IsAut(path, file->bytes()))
    return ReadAut(ShownPath(path), *file, watchdog, options.aut_dialect, options.on_aut_note);
  CHAM_ASSIGN_OR_RETURN(const std::string text, file->ReadText());
  return LoadText(ShownPath(path), text, options);
}

absl::StatusOr<Input> LoadText(const std::string& path, const std::string& text,
                               const LoadOptions& options) {
  return Loader(options).Load(path, text);
}

}  // namespace cham
