// CLI11 is slow to compile, so all the flags are declared in this one file.

#include "tools/cham/command_line/command_line.h"

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include <CLI/CLI.hpp>
#include <functional>

#include "runtime/base/memory.h"
#include "runtime/base/status.h"
#include "tools/cham/command_line/examples.h"
#include "tools/cham/command_line/flags.h"
#include "tools/cham/common/command.h"
#include "tools/cham/common/loading.h"
#include "tools/cham/common/ranks.h"
#include "tools/cham/common/transition_system.h"
#include "tools/cham/io/colour.h"
#include "tools/cham/io/interrupt.h"
#include "verifier/completion/completion.h"

namespace cham {
namespace {

constexpr uint64_t kMebibyte = uint64_t{1} << 20;
constexpr double kDefaultVerifySeconds = 60;

std::string HelpOfMaxHeating(uint64_t usual) {
  return fmt::format("Stop after this many structural steps in a row ({})", usual);
}

class CommandLine {
 public:
  CommandLine() {
    app_.require_subcommand(0, 1);
    common_.limits.interrupt = &Interrupted();
    common_.limits.max_memory_bytes = DefaultMemoryLimit();
    common_.load.on_aut_note = [](const std::string& note) { spdlog::info("note: {}", note); };
    AddOwnFlags();
    AddRun();
    AddStep();
    AddExplore();
    AddEquiv();
    AddHolds();
    AddLabels();
    AddVerify();
    AddComplete();
    AddCheck();
    AddAgree();
    AddBench();
    AddList();
  }

  Exit Main(int argc, char** argv) {
    try {
      app_.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
      if (error.get_exit_code() == 0) {
        app_.exit(error);
        return Exit::kDone;
      }
      PrintError("cham: " + ExplainUsage(app_, error));
      return Exit::kBadInput;
    }
    if (!verb_) {
      spdlog::error("{}", app_.help());
      return Exit::kBadInput;
    }
    common_.load.starts_nothing = !VerbHasFlag("--process");
    if (verbose_) spdlog::set_level(spdlog::level::debug);
    const absl::StatusOr<Exit> exit = verb_();
    spdlog::debug("peak memory: {} MiB", PeakResidentBytes() / kMebibyte);
    if (exit.ok()) return *exit;
    PrintError(std::string(exit.status().message()));
    return Exit::kBadInput;
  }

 private:
  using Action = std::function<absl::StatusOr<Exit>()>;

  bool VerbHasFlag(const std::string& name) const {
    const std::vector<CLI::App*> verbs = app_.get_subcommands();
    return !verbs.empty() && verbs[0]->get_option_no_throw(name) != nullptr;
  }

  void AddOwnFlags() {
    app_.footer([] { return ExamplesAsHelp("cham"); });
    app_.set_version_flag("--version", "cham " CHAM_VERSION, "Print the version");
    const auto print = [this](const std::string& text) {
      verb_ = [text] {
        fmt::print("{}", text);
        return Exit::kDone;
      };
    };
    app_.add_flag_callback(
        "--manual", [=, this] { print(ManualPage(Describe(app_), CHAM_VERSION)); },
        "Print the manual page, for `man -l -`");
    AddChoice(
        app_, "--completion", {kShellNames.begin(), kShellNames.end()},
        [=, this](size_t i) { print(CompletionScript(Describe(app_), static_cast<Shell>(i))); },
        "Print the script that makes Tab complete these commands");
  }

  CLI::App& AddVerb(const std::string& name, const std::string& help, const InputVerb& verb) {
    return AddFileAction(name, help, [this, verb] { return PerformOnInput(common_, verb); });
  }

  CLI::App& AddAction(const std::string& name, const std::string& help, const Action& action) {
    CLI::App& app = *app_.add_subcommand(name, help);
    app.callback([this, action] { verb_ = action; });
    app.footer([name] { return ExamplesAsHelp(name); });
    app.add_flag("--json", common_.json, "Print one JSON object");
    return app;
  }

  CLI::App& AddFileAction(const std::string& name, const std::string& help, const Action& action) {
    CLI::App& app = AddAction(name, help, action);
    app.add_option("FILE", common_.file, "A cham or a process file, or - for standard input")
        ->required()
        ->type_name("");
    AddText(app, "--cham", "NAME|PATH", common_.load.cham, "The cham for a process file");
    app.add_flag("--verbose", verbose_, "Say more");
    AddLimits(app);
    return app;
  }

  void AddLimits(CLI::App& app) {
    AddNumber(
        app, "--max-memory", 1,
        [this](uint64_t n) {
          common_.limits.max_memory_bytes = std::min(n, UINT64_MAX / kMebibyte) * kMebibyte;
        },
        "Stop beyond this many MiB (a third of the machine's)");
    AddSeconds(app, "--timeout", common_.limits.seconds, "Stop after this long");
  }

  // The verbs that start from a configuration.
  CLI::App& AddRunningVerb(const std::string& name, const std::string& help,
                           const InputVerb& verb) {
    CLI::App& app = AddVerb(name, help, [this, verb](Input& input) -> absl::StatusOr<Exit> {
      CHAM_RETURN_IF_ERROR(RequireInit(input, common_.file));
      return verb(input);
    });
    AddStartFlags(app);
    return app;
  }

  // The verbs that work on a whole transition system.
  CLI::App& AddSystemVerb(const std::string& name, const std::string& help, const Action& action) {
    CLI::App& app = AddFileAction(name, help, action);
    app.get_option("FILE")->description(
        "A cham, a process file or an .aut file, or - for standard input");
    AddStartFlags(app);
    AddSearchFlags(app);
    AddAutDialect(app, "--aut-dialect", common_.load.aut_dialect,
                  "Whose .aut files these are (without it: a guess, with a note)");
    return app;
  }

  static void AddAutDialect(CLI::App& app, const std::string& name,
                            std::optional<AutDialect>& dialect, const std::string& help) {
    AddChoice(
        app, name, {kAutDialectNames.begin(), kAutDialectNames.end()},
        [&dialect](size_t i) { dialect = static_cast<AutDialect>(i); }, help);
  }

  void AddStartFlags(CLI::App& app) {
    AddText(app, "--process", "NAME", common_.load.process,
            "The process to start (Main, or else the last)");
    AddText(app, "--init", "TERMS", common_.load.init,
            "Start from these molecules, this configuration or this process");
    app.get_option("--init")->excludes("--process");
    AddHeatingLimits(app);
  }

  void AddHeatingLimits(CLI::App& app) {
    AddNumber(
        app, "--max-heating", 1, [this](uint64_t n) { common_.limits.max_heating = n; },
        HelpOfMaxHeating(Limits().max_heating));
    AddSeconds(app, "--heating-timeout", common_.limits.heating_seconds,
               fmt::format("Stop after structural steps for this long in a row ({})",
                           Limits().heating_seconds));
  }

  void AddRunFlags(CLI::App& app) {
    AddNumber(
        app, "--seed", 0, [this](uint64_t n) { run_.seed = n; },
        "Choose at random; a seed always gives the same run");
    AddNumber(
        app, "--max-steps", 0, [this](uint64_t n) { run_.max_steps = n; },
        "Stop after this many reactions");
  }

  void AddRun() {
    CLI::App& app = AddRunningVerb("run", "Heat, react and repeat, along one path",
                                   [this](Input& input) { return RunVerb(input, common_, run_); });
    AddRunFlags(app);
    CLI::Option* quiet =
        app.add_flag("--quiet", run_.quiet, "Print only the counts and the throughput");
    app.add_flag("--trace", run_.trace, "Show each rule, and the configuration after it")
        ->excludes(quiet);
    app.add_flag("--cool", run_.cool, "Read the last solution back as a process");
    AddText(app, "--html", "OUT", common_.html, "Write a page that plays the run");
    AddText(app, "--replay", "TRACE", run_.replay, "Repeat what `save` wrote in `cham step`");
    app.get_option("--replay")->excludes("--seed")->excludes("--max-steps")->excludes("--html");
  }

  void AddStep() {
    CLI::App& app = AddRunningVerb("step", "Pick the moves yourself, undo them, and save a trace",
                                   [this](Input& input) {
                                     LimitTimeByDefault();
                                     return StepVerb(input, common_, step_);
                                   });
    app.get_option("FILE")->description("A cham or a process file");
    app.get_option("--max-heating")->description(HelpOfMaxHeating(kDefaultStepperHeating));
    app.add_flag("--no-auto-heat", step_.leaves_heating, "Leave each step of heating to you");
    AddText(app, "--replay", "TRACE", step_.replay, "Begin at the end of a saved trace");
    AddNumber(
        app, "--seed", 0, [this](uint64_t n) { step_.seed = n; },
        "For the choices of `run` and `until`");
    AddNumber(
        app, "--max-steps", 1, [this](uint64_t n) { step_.max_steps = n; },
        fmt::format("Stop each `until` after this many reactions ({})", step_.max_steps));
  }

  void AddSearchFlags(CLI::App& app) {
    AddNumber(
        app, "--max-states", 1, [this](uint64_t n) { explore_.max_states = n; },
        fmt::format("Stop beyond this many states (without it: {}, or {} s)",
                    ExploreOptions().max_states, kDefaultExploreSeconds));
    AddNumber(
        app, "--max-growth", 0, [this](uint64_t n) { explore_.max_growth = n; },
        fmt::format("Stop at a state with this many more molecules than the first ({})",
                    ExploreOptions().max_growth));
    AddNumber(
        app, "--threads", 1, [this](uint64_t n) { explore_.threads = n; },
        "Search on at most this many threads (one for each core)");
  }

  void AddBarbsFlag(CLI::App& app) {
    app.add_flag("--barbs", explore_.barbs, "Show each barb as a loop on the states that have it");
  }

  void AddExplore() {
    CLI::App& app = AddSystemVerb(
        "explore", "Build the transition system, and find the nearest deadlock", [this] {
          if (IsOneOfSeveralRanks()) return ExploreOnRanks(common_, explore_);
          return PerformOnSystems(common_, {common_.file},
                                  [this](std::span<Subject> all, Watchdog& watchdog) {
                                    return ExploreVerb(all[0], common_, explore_, watchdog);
                                  });
        });
    AddChoice(
        app, "--reduce", {kBisimilarityNames.begin(), kBisimilarityNames.end()},
        [this](size_t i) { explore_.reduce = static_cast<Bisimilarity>(i); },
        "Merge the states that are bisimilar");
    AddChoice(
        app, "--moves", {"reactions", "all"}, [this](size_t i) { explore_.all_moves = i == 1; },
        "Follow the reactions between normal forms, or all single steps");
    AddChoice(
        app, "--labels", {"reactions", "contexts"},
        [this](size_t i) { explore_.contexts = i == 1; },
        "Follow the term's own reactions, or those in its smallest contexts too");
    AddBarbsFlag(app);
    AddText(app, "--aut", "OUT", explore_.aut,
            "Write the system in the Aldebaran format (- for standard output)");
    AddAutDialect(app, "--aut-for", explore_.aut_dialect,
                  "Whom --aut writes for, if not as --aut-dialect says");
    app.get_option("--aut-for")->needs("--aut");
    app.parse_complete_callback([this, &app] {
      if (!explore_.aut_dialect) explore_.aut_dialect = common_.load.aut_dialect;
      const std::vector<CLI::Option*>& given = app.parse_order();
      explore_.aut_precedes_file = std::ranges::find(given, app.get_option("--aut")) <
                                   std::ranges::find(given, app.get_option("FILE"));
    });
    AddText(app, "--dot", "OUT", explore_.dot,
            "Write the system for Graphviz (- for standard output)");
    AddText(app, "--html", "OUT", common_.html, "Write a page with the state graph");
  }

  void AddEquiv() {
    CLI::App& app = AddSystemVerb("equiv", "Compare two processes of a file, or two files", [this] {
      std::vector<std::string> paths = {common_.file};
      if (equiv_.second) {
        common_.load.rivals = {equiv_.first, *equiv_.second};
      } else {
        paths.push_back(equiv_.first);
      }
      return PerformOnSystems(common_, paths, [this](std::span<Subject> all, Watchdog& watchdog) {
        return EquivVerb(all, common_, explore_, equiv_, watchdog);
      });
    });
    app.add_option("P", equiv_.first, "A process, as --init takes it; without Q, a second file")
        ->required()
        ->type_name("");
    AddText(app, "Q", "", equiv_.second, "The process to compare with P");
    app.get_option("Q")->excludes("--init")->excludes("--process");
    std::vector<std::string> names(kEquivalenceNames.begin(), kEquivalenceNames.end());
    names.insert(names.end(), kGameNames.begin(), kGameNames.end());
    names.emplace_back("structural");
    const auto store = [this](size_t i) {
      equiv_.by = SameNormalForm();
      if (i < kEquivalenceNames.size()) {
        equiv_.by = static_cast<Equivalence>(i);
      } else if (i -= kEquivalenceNames.size(); i < kGameNames.size()) {
        equiv_.by = static_cast<Game>(i);
      }
    };
    AddChoice(app, "--by", names, store, "The equivalence (strong)");
    AddNumber(
        app, "--max-depth", 1, [this](uint64_t n) { equiv_.max_depth = n; },
        fmt::format("In a game of contexts, look for plays of up to this many rounds ({})",
                    GameOptions().max_depth));
  }

  void AddHolds() {
    CLI::App& app = AddSystemVerb("holds", "Check a formula of Hennessy-Milner logic", [this] {
      return PerformOnSystems(common_, {common_.file},
                              [this](std::span<Subject> all, Watchdog& watchdog) {
                                return HoldsVerb(all[0], common_, explore_, formula_, watchdog);
                              });
    });
    AddBarbsFlag(app);
    app.add_option("FORMULA", formula_,
                   "Such as 'X max= <->tt and [-]X', or @PATH to read it from a file")
        ->required()
        ->type_name("");
  }

  void AddLabels() {
    AddRunningVerb("labels", "Derive a term's transitions, with contexts as their labels",
                   [this](Input& input) { return LabelsVerb(input, common_); });
  }

  void LimitTimeByDefault() {
    if (common_.limits.seconds == Limits().seconds) common_.limits.seconds = kDefaultVerifySeconds;
  }

  void AddVerify() {
    CLI::App& app = AddVerb("verify", "Prove or refute termination, confluence and coherence",
                            [this](Input& input) {
                              LimitTimeByDefault();
                              verify_.verbose = verbose_;
                              return VerifyVerb(input, common_, verify_);
                            });
    AddChoice(
        app, "--only", {kPropertyNames.begin(), kPropertyNames.end()},
        [this](size_t i) { verify_.only = static_cast<Property>(i); }, "Judge just this property");
    app.add_flag("--competition", verify_.competition, "Print YES, NO or MAYBE on the first line")
        ->excludes("--json");
    app.get_option("FILE")->description(
        "A cham, a process file, an .ari, .trs or .srs file, or - for standard input");
    app.parse_complete_callback([this] { common_.load.takes_term_rules = true; });
    AddText(app, "--certificate", "OUT", verify_.certificate,
            "Write the evidence, for `cham check`");
    AddText(app, "--html", "OUT", common_.html, "Write a page with the verdicts and the peaks");
    AddText(app, "--latex", "OUT", verify_.latex, "Write the rules and diagrams for a paper");
  }

  void AddCheck() {
    CLI::App& app = AddAction("check", "Check a certificate, without the prover", [this] {
      LimitTimeByDefault();
      CatchInterrupt();
      return CheckVerb(common_, checked_cham_);
    });
    app.add_option("CERT", common_.file, "What `verify --certificate` wrote")
        ->required()
        ->type_name("");
    AddText(app, "CHAM", "", checked_cham_, "The cham that it must be about");
    AddLimits(app);
  }

  void AddComplete() {
    CLI::App& app = AddVerb("complete", "Propose the rules that a cham lacks to be effective",
                            [this](Input& input) {
                              LimitTimeByDefault();
                              return CompleteVerb(input, common_, max_rules_);
                            });
    AddNumber(
        app, "--max-rules", 1, [this](uint64_t n) { max_rules_ = n; },
        fmt::format("Stop after this many new rules ({})", max_rules_));
  }

  void AddAgree() {
    CLI::App& app = AddVerb("agree", "Test a cham against its SOS rules",
                            [this](Input& input) { return AgreeVerb(input, common_, agree_); });
    AgreementOptions& options = agree_.options;
    AddNumber(
        app, "--size", 1, [&options](uint64_t n) { options.size = n; },
        fmt::format("Try every process with up to this many operators ({})", options.size));
    AddNumber(
        app, "--random", 0, [&options](uint64_t n) { options.random = n; },
        fmt::format("Then try this many larger ones ({})", options.random));
    AddNumber(
        app, "--seed", 0, [&options](uint64_t n) { options.seed = n; }, "For the larger ones");
    AddHeatingLimits(app);
  }

  void AddBench() {
    AddRunFlags(AddRunningVerb("bench", "Run, and report rewrites per second and peak memory",
                               [this](Input& input) { return BenchVerb(input, common_, run_); }));
  }

  void AddList() {
    AddAction("list", "Show the shipped chams", [this] { return ListVerb(common_); });
  }

  CLI::App app_{"Cham runs, explores and verifies chemical abstract machines.", "cham"};
  Action verb_;
  bool verbose_ = false;
  CommonFlags common_;
  RunFlags run_;
  StepFlags step_;
  ExploreFlags explore_;
  EquivFlags equiv_;
  std::string formula_;
  VerifyFlags verify_;
  size_t max_rules_ = CompletionOptions().max_rules;
  std::optional<std::string> checked_cham_;
  AgreeFlags agree_;
};

}  // namespace

Exit PerformCommandLine(int argc, char** argv) { return CommandLine().Main(argc, argv); }

}  // namespace cham
