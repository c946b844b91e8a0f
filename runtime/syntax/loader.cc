#include "runtime/syntax/loader.h"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <system_error>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "runtime/base/status.h"
#include "runtime/base/suggestion.h"
#include "runtime/syntax/cham/cham_parser.h"
#include "runtime/syntax/cham/ground_builder.h"
#include "runtime/syntax/cham/rule_builder.h"
#include "runtime/syntax/file_kind.h"
#include "runtime/syntax/lts/aut_reader.h"
#include "runtime/syntax/process/caal_project.h"
#include "runtime/syntax/process/process_builder.h"
#include "runtime/syntax/process/process_parser.h"
#include "runtime/syntax/shipped.h"
#include "runtime/syntax/text/decode.h"
#include "runtime/syntax/trs/ari_reader.h"
#include "runtime/syntax/trs/cops_reader.h"

namespace cham {
namespace {

namespace fs = std::filesystem;

constexpr size_t kMaxImports = 50;

const ShippedCham* FindShipped(std::string_view name) {
  const auto found = std::ranges::find(ShippedChams(), name, &ShippedCham::name);
  return found == ShippedChams().end() ? nullptr : &*found;
}

bool IsShippedAndSound(std::string_view text) {
  return std::ranges::any_of(ShippedChams(), [&](const ShippedCham& shipped) {
    return shipped.text == text && !shipped.name.starts_with("printed/");
  });
}

std::vector<std::string> ShippedNames() {
  std::vector<std::string> names;
  for (const ShippedCham& shipped : ShippedChams()) names.emplace_back(shipped.name);
  return names;
}

std::string NoSuchCham(std::string_view name) {
  const std::vector<std::string> known = ShippedNames();
  std::string hint = name.ends_with(".cham") ? "; a path goes in quotes" : Suggestion(name, known);
  if (hint.empty()) hint = fmt::format("; there are {}", fmt::join(known, ", "));
  return fmt::format("no shipped cham is called `{}`{}", name, hint);
}

// No process starts with a brace, or has a turnstile.
bool IsConfiguration(const Source& source) {
  return Scanner(source, '*').Sees("{") || source.text.find("⊢") != std::string::npos ||
         source.text.find("|-") != std::string::npos;
}

bool Exists(const std::string& path) {
  std::error_code error;
  return fs::exists(path, error) && !fs::is_directory(path, error);
}

std::string ShownPath(const std::string& path) { return path == "-" ? "<stdin>" : path; }

absl::Status WithShippedHint(const absl::Status& unreadable, const std::string& path) {
  return absl::InvalidArgumentError(std::string(unreadable.message()) +
                                    (Exists(path) ? "" : Suggestion(path, ShippedNames())));
}

class Loader {
 public:
  explicit Loader(const LoadOptions& options) : options_(options) {}

  absl::StatusOr<Input> Load(const std::string& path, const std::string& text) && {
    absl::StatusOr<Program> program = Read(path, text);
    if (!program.ok()) return sources_.Explain(program.status());
    return Input{*std::move(program),
                 std::move(sources_),
                 dialect_,
                 std::move(notes_),
                 rival_,
                 dialect_ ? !options_.cham : IsShippedAndSound(text),
                 std::make_shared<const Notation>(std::move(declarations_.notation))};
  }

 private:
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

  absl::StatusOr<Program> ReadTermRules(const Source& source) const {
    if (!options_.takes_term_rules) {
      return absl::InvalidArgumentError(
          source.path + ": a term rewrite system has no solution to run; only `verify` takes one");
    }
    if (options_.cham)
      return absl::InvalidArgumentError(source.path + ": --cham is for process files");
    CHAM_ASSIGN_OR_RETURN(const WrittenSystem system,
                          IsAri(source.path, source.text) ? ReadAri(source) : ReadCops(source));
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
    CHAM_RETURN_IF_ERROR(Parse(source));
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

  absl::Status Parse(const Source& source) {
    const std::string key = KeyOf(source.path);
    finished_[key] = false;
    CHAM_RETURN_IF_ERROR(ParseCham(
        source, [this](Word name, const Source& importer) { return Import(name, importer); },
        declarations_));
    finished_[key] = true;
    return absl::OkStatus();
  }

  absl::Status Import(Word name, const Source& importer) {
    const bool quoted = name.text.starts_with('"');
    const ShippedCham* shipped = quoted ? nullptr : FindShipped(name.text);
    if (!quoted && shipped == nullptr && options_.imports == nullptr)
      return ErrorAt(name.position, NoSuchCham(name.text));
    const std::string path =
        quoted ? (fs::path(importer.path).parent_path() / name.text.substr(1, name.text.size() - 2))
                     .string()
               : PathOf({name.text});
    if (const auto seen = finished_.find(KeyOf(path)); seen != finished_.end()) {
      return seen->second ? absl::OkStatus()
                          : ErrorAt(name.position, "the imports go round in a circle");
    }
    if (finished_.size() > kMaxImports) {
      return ErrorAt(name.position, fmt::format("a cham may import at most {} files", kMaxImports));
    }
    if (options_.imports != nullptr) {
      const auto given = std::ranges::find(*options_.imports, path, &Source::path);
      if (given == options_.imports->end()) return ErrorAt(name.position, "this file is missing");
      return Parse(sources_.Add(path, given->text));
    }
    if (!quoted) return Parse(sources_.Add(path, shipped->text));
    const absl::StatusOr<std::string> text = ReadText(path == "-" ? "./-" : path);
    if (!text.ok()) return ErrorAt(name.position, std::string(text.status().message()));
    return Parse(sources_.Add(path, *text));
  }

  static std::string PathOf(const ShippedCham& shipped) {
    return fmt::format("<{}>", shipped.name);
  }

  static std::string KeyOf(const std::string& path) {
    std::error_code error;
    const fs::path canonical = fs::canonical(path, error);
    return error ? path : canonical.string();
  }

  absl::StatusOr<const Source*> SourceOfCham(const std::string& name) {
    if (const ShippedCham* shipped = FindShipped(name))
      return &sources_.Add(PathOf(*shipped), shipped->text);
    if (!Exists(name) && !fs::path(name).has_extension())
      return absl::InvalidArgumentError(NoSuchCham(name));
    CHAM_ASSIGN_OR_RETURN(const std::string text, ReadText(name));
    return &sources_.Add(name, text);
  }

  absl::StatusOr<Program> ReadProcesses(const Source& source, Dialect dialect,
                                        const char* usual_cham) {
    dialect_ = dialect;
    ProcessFile file{.dialect = dialect};
    CHAM_RETURN_IF_ERROR(ParseProcessFile(source, file));
    if (const size_t count = file.skipped_commands.size(); count > 0) {
      notes_.push_back(fmt::format("{}: skipped {} Workbench command{}, from `{}` on",
                                   sources_.Place(file.skipped_commands[0].position), count,
                                   count == 1 ? "" : "s", file.skipped_commands[0].text));
    }
    const std::vector<const Source*> inits = AddInits();
    std::vector<size_t> mains(std::max<size_t>(inits.size(), 1));
    for (size_t i = 0; i < mains.size(); ++i) {
      const bool gives_process = i < inits.size() && !IsConfiguration(*inits[i]);
      if (gives_process) CHAM_RETURN_IF_ERROR(ParseProcess(*inits[i], file));
      CHAM_ASSIGN_OR_RETURN(mains[i],
                            gives_process ? file.agents.size() - 1 : ChooseMain(source, file));
    }
    CHAM_ASSIGN_OR_RETURN(const Source* cham, SourceOfCham(options_.cham.value_or(usual_cham)));
    CHAM_ASSIGN_OR_RETURN(Program program, ReadCham(*cham, {}));
    CHAM_ASSIGN_OR_RETURN(std::vector<TermId> starts, BuildProcesses(file, mains, program));
    for (size_t i = 0; i < inits.size(); ++i) {
      if (!IsConfiguration(*inits[i])) continue;
      CHAM_ASSIGN_OR_RETURN(starts[i], ReadInit(*inits[i], Words::kOfProcessFile, program));
    }
    program.initial = starts[0];
    if (starts.size() == 2) rival_ = starts[1];
    return program;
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
  absl::flat_hash_map<std::string, bool> finished_;  // The chams met so far.
  std::optional<Dialect> dialect_;
  std::vector<std::string> notes_;
  std::optional<TermId> rival_;
};

}  // namespace

absl::StatusOr<Input> LoadFile(const std::string& path, const LoadOptions& options) {
  if (const ShippedCham* shipped = FindShipped(path); shipped != nullptr && !Exists(path)) {
    return LoadText(path + ".cham", std::string(shipped->text), options);
  }
  const absl::StatusOr<std::string> text = ReadText(path);
  if (text.ok()) return LoadText(ShownPath(path), *text, options);
  return WithShippedHint(text.status(), path);
}

absl::StatusOr<Subject> LoadSubject(const std::string& path, const LoadOptions& options,
                                    Watchdog& watchdog) {
  if (FindShipped(path) != nullptr && !Exists(path)) return LoadFile(path, options);
  absl::StatusOr<InputFile> file = InputFile::Open(path);
  if (!file.ok()) return WithShippedHint(file.status(), path);
  if (KindOfFile(path, Decode(file->bytes()).value_or("")) == FileKind::kAut) {
    return ReadAut(ShownPath(path), *file, watchdog);
  }
  CHAM_ASSIGN_OR_RETURN(const std::string text, file->ReadText());
  return LoadText(ShownPath(path), text, options);
}

absl::StatusOr<Input> LoadText(const std::string& path, const std::string& text,
                               const LoadOptions& options) {
  return Loader(options).Load(path, text);
}

}  // namespace cham
