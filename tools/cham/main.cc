// The command line. CLI11 is slow to compile, so all the flags are declared in this one file.

#include <fmt/format.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include <CLI/CLI.hpp>
#include <atomic>
#include <csignal>
#include <cstdio>
#include <functional>
#include <new>
#include <system_error>

#include "runtime/base/memory.h"
#include "runtime/base/status.h"
#include "tools/cham/command.h"
#include "tools/cham/flags.h"
#include "tools/cham/ranks.h"
#include "tools/cham/subject.h"
#include "verifier/completion/completion.h"

namespace cham {
namespace {

constexpr uint64_t kMebibyte = uint64_t{1} << 20;
constexpr double kDefaultVerifySeconds = 60;

std::atomic<bool> interrupted = false;

// The first Ctrl-C asks for what there is. A second ends the process at once.
void CatchInterrupt() {
  struct sigaction action{};
  action.sa_handler = [](int) { interrupted = true; };
  action.sa_flags = static_cast<int>(SA_RESETHAND | SA_RESTART);
  sigaction(SIGINT, &action, nullptr);
}

class CommandLine {
 public:
  CommandLine() {
    app_.require_subcommand(0, 1);
    common_.limits.interrupt = &interrupted;
    common_.limits.max_memory_bytes = DefaultMemoryLimit();
    AddRun();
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
      spdlog::error("cham: {}", ExplainUsage(app_, error));
      return Exit::kBadInput;
    }
    if (!verb_) {
      spdlog::error("{}", app_.help());
      return Exit::kBadInput;
    }
    if (verbose_) spdlog::set_level(spdlog::level::debug);
    const absl::StatusOr<Exit> exit = verb_();
    spdlog::debug("peak memory: {} MiB", PeakResidentBytes() / kMebibyte);
    if (exit.ok()) return *exit;
    spdlog::error("{}", std::string(exit.status().message()));
    return Exit::kBadInput;
  }

 private:
  using Verb = std::function<absl::StatusOr<Exit>(Input&)>;
  using SystemVerb = std::function<absl::StatusOr<Exit>(std::span<Subject>, Watchdog&)>;
  using Action = std::function<absl::StatusOr<Exit>()>;

  absl::StatusOr<Exit> Perform(const Verb& verb) {
    CHAM_ASSIGN_OR_RETURN(Input input, LoadFile(common_.file, common_.load));
    LogInput(input);
    CatchInterrupt();
    absl::StatusOr<Exit> exit = verb(input);
    return exit.ok() ? exit : input.sources.Explain(exit.status());
  }

  absl::StatusOr<Exit> PerformOnSystems(const std::vector<std::string>& paths,
                                        const SystemVerb& verb) {
    Watchdog watchdog(common_.limits);
    CHAM_ASSIGN_OR_RETURN(std::vector<Subject> subjects,
                          LoadSubjects(paths, common_.load, watchdog));
    CatchInterrupt();
    return verb(subjects, watchdog);
  }

  CLI::App& AddVerb(const std::string& name, const std::string& help, const Verb& verb) {
    return AddFileAction(name, help, [this, verb] { return Perform(verb); });
  }

  CLI::App& AddAction(const std::string& name, const std::string& help, const Action& action) {
    CLI::App& app = *app_.add_subcommand(name, help);
    app.callback([this, action] { verb_ = action; });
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
  CLI::App& AddRunningVerb(const std::string& name, const std::string& help, const Verb& verb) {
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
    return app;
  }

  void AddStartFlags(CLI::App& app) {
    AddText(app, "--process", "NAME", common_.load.process,
            "The process to start (Main, or else the last)");
    AddText(app, "--init", "TERMS", common_.load.init,
            "Start from these molecules, this configuration or this process");
    app.get_option("--init")->excludes("--process");
    AddNumber(
        app, "--max-heating", 1, [this](uint64_t n) { common_.limits.max_heating = n; },
        fmt::format("Stop after this many structural steps in a row ({})", Limits().max_heating));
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
          return PerformOnSystems({common_.file},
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
      return PerformOnSystems(paths, [this](std::span<Subject> all, Watchdog& watchdog) {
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
      return PerformOnSystems({common_.file}, [this](std::span<Subject> all, Watchdog& watchdog) {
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
        "A cham, a process file, an .ari or .trs file, or - for standard input");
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
  ExploreFlags explore_;
  EquivFlags equiv_;
  std::string formula_;
  VerifyFlags verify_;
  size_t max_rules_ = CompletionOptions().max_rules;
  std::optional<std::string> checked_cham_;
  AgreeFlags agree_;
};

Exit Main(int argc, char** argv) {
  try {
    spdlog::set_default_logger(spdlog::stderr_logger_st("cham"));
    spdlog::set_pattern("%v");
    // A write beyond the limit on file sizes then fails like any other, and is cleaned up.
    std::signal(SIGXFSZ, SIG_IGN);
    const Exit exit = CommandLine().Main(argc, argv);
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0)
      throw std::system_error(errno, std::generic_category(), "cannot write the output");
    return exit;
  } catch (const std::bad_alloc&) {
    std::fputs("cham: out of memory; a lower --max-memory stops in time to report\n", stderr);
    return Exit::kUndecided;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "cham: %s\n", error.what());
    return Exit::kBadInput;
  }
}

}  // namespace
}  // namespace cham

int main(int argc, char** argv) { return static_cast<int>(cham::Main(argc, argv)); }
