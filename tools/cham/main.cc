// The command line. CLI11 is slow to compile, so all the flags are declared in this one file.

#include <fmt/format.h>
#include <spdlog/sinks/stdout_sinks.h>
#include <spdlog/spdlog.h>

#include <CLI/CLI.hpp>
#include <atomic>
#include <charconv>
#include <chrono>
#include <cmath>
#include <csignal>
#include <cstdio>
#include <functional>
#include <new>
#include <system_error>

#include "runtime/base/memory.h"
#include "runtime/base/status.h"
#include "runtime/base/suggestion.h"
#include "tools/cham/command.h"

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

// CLI11 would read "-1" as a huge number, and "010" as eight.
CLI::Option* AddNumber(CLI::App& app, const std::string& name, uint64_t least,
                       const std::function<void(uint64_t)>& store, const std::string& help) {
  const auto parse = [=](const std::string& text) {
    uint64_t number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc() || end != text.data() + text.size() || number < least) {
      throw CLI::ValidationError(
          name, fmt::format("expected a whole number from {} up, but found `{}`", least, text));
    }
    store(number);
  };
  return app.add_option_function<std::string>(name, parse, help)->type_name("N");
}

void AddSeconds(CLI::App& app, const std::string& name, double& seconds, const std::string& help) {
  const auto parse = [name, &seconds](const std::string& text) {
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), seconds);
    if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(seconds) ||
        seconds <= 0) {
      throw CLI::ValidationError(
          name, fmt::format("expected a number of seconds above 0, but found `{}`", text));
    }
  };
  app.add_option_function<std::string>(name, parse, help)->type_name("SECONDS");
}

void AddText(CLI::App& app, const std::string& name, const std::string& type,
             std::optional<std::string>& text, const std::string& help) {
  app.add_option_function<std::string>(
         name, [&text](const std::string& value) { text = value; }, help)
      ->type_name(type);
}

class CommandLine {
 public:
  CommandLine() {
    app_.require_subcommand(0, 1);
    common_.limits.interrupt = &interrupted;
    // Arrays double as they grow, so the peak can lie well above the limit.
    common_.limits.max_memory_bytes = UsableBytes() / 3;
    AddRun();
    AddExplore();
    AddVerify();
    AddBench();
  }

  Exit Main(int argc, char** argv) {
    try {
      app_.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
      if (error.get_exit_code() == 0) {
        app_.exit(error);
        return Exit::kDone;
      }
      spdlog::error("cham: {}", ExplainUsage(error));
      return Exit::kBadInput;
    }
    if (!verb_) {
      spdlog::error("{}", app_.help());
      return Exit::kBadInput;
    }
    const absl::StatusOr<Exit> exit = Perform();
    if (exit.ok()) return *exit;
    spdlog::error("{}", std::string(exit.status().message()));
    return Exit::kBadInput;
  }

 private:
  using Verb = std::function<absl::StatusOr<Exit>(Input&)>;

  std::string ExplainUsage(const CLI::ParseError& error) const {
    const std::vector<std::string> before_verb = app_.remaining();
    if (app_.get_subcommands().empty() ||
        (!before_verb.empty() && !app_.get_subcommands()[0]->remaining_size())) {
      const std::string word = before_verb.empty() ? "" : before_verb[0];
      const std::string hint = Suggestion(word, verb_names_);
      return fmt::format("`{}` is not a verb{}\nTry `cham --help`.", word,
                         hint.empty()
                             ? fmt::format("; begin with one of {}", fmt::join(verb_names_, ", "))
                             : hint);
    }
    const CLI::App& verb = *app_.get_subcommands()[0];
    std::string why = error.what();
    if (const std::vector<std::string> extras = verb.remaining(); !extras.empty()) {
      std::vector<std::string> flags;
      for (const CLI::Option* option : verb.get_options()) flags.push_back(option->get_name());
      why = extras[0].starts_with('-') ? fmt::format("`{}` has no flag `{}`{}", verb.get_name(),
                                                     extras[0], Suggestion(extras[0], flags))
                                       : fmt::format("`{}` takes one file, and `{}` is a second",
                                                     verb.get_name(), extras[0]);
    }
    return fmt::format("{}\nTry `cham {} --help`.", why, verb.get_name());
  }

  absl::StatusOr<Exit> Perform() {
    if (verbose_) spdlog::set_level(spdlog::level::debug);
    CHAM_ASSIGN_OR_RETURN(Input input, LoadFile(common_.file, common_.load));
    for (const std::string& note : input.notes) spdlog::info("note: {}", note);
    spdlog::debug("cham `{}`: {} rules, {} definitions, {} terms", input.program.cham.name,
                  input.program.cham.rules.size(), input.program.definitions.size(),
                  input.program.terms.size());
    CatchInterrupt();
    absl::StatusOr<Exit> exit = verb_(input);
    spdlog::debug("peak memory: {} MiB", PeakResidentBytes() / kMebibyte);
    return exit.ok() ? exit : input.sources.Explain(exit.status());
  }

  CLI::App& AddVerb(const std::string& name, const std::string& help, const Verb& verb) {
    verb_names_.push_back(name);
    CLI::App& app = *app_.add_subcommand(name, help);
    app.callback([this, verb] { verb_ = verb; });
    app.add_option("FILE", common_.file, "A cham or a process file, or - for standard input")
        ->required()
        ->type_name("");
    AddText(app, "--cham", "NAME|PATH", common_.load.cham, "The cham for a process file");
    app.add_flag("--json", common_.json, "Print one JSON object");
    app.add_flag("--verbose", verbose_, "Say more");
    AddNumber(
        app, "--max-memory", 1,
        [this](uint64_t n) {
          common_.limits.max_memory_bytes = std::min(n, UINT64_MAX / kMebibyte) * kMebibyte;
        },
        "Stop beyond this many MiB (a third of the machine's)");
    AddSeconds(app, "--timeout", common_.limits.seconds, "Stop after this long");
    return app;
  }

  // The verbs that start from a configuration.
  CLI::App& AddRunningVerb(const std::string& name, const std::string& help, const Verb& verb) {
    CLI::App& app = AddVerb(name, help, [this, verb](Input& input) -> absl::StatusOr<Exit> {
      if (input.program.initial) return verb(input);
      return absl::InvalidArgumentError(common_.file +
                                        ": the cham has no `init`; give one with --init");
    });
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
    return app;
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
  }

  void AddExplore() {
    CLI::App& app =
        AddRunningVerb("explore", "Build the transition system, and find the nearest deadlock",
                       [this](Input& input) { return ExploreVerb(input, common_, explore_); });
    AddText(app, "--aut", "OUT", explore_.aut,
            "Write the system in the Aldebaran format (- for standard output)");
    AddNumber(
        app, "--max-states", 1, [this](uint64_t n) { explore_.max_states = n; },
        fmt::format("Stop beyond this many states (without it: {}, or {} s)",
                    ExploreOptions().max_states, kDefaultExploreSeconds));
    AddNumber(
        app, "--max-growth", 0, [this](uint64_t n) { explore_.max_growth = n; },
        fmt::format("Stop at a state with this many more molecules than the first ({})",
                    explore_.max_growth));
    AddNumber(
        app, "--threads", 1, [](uint64_t) {},
        "Use at most this many threads (the search uses one)");
  }

  void AddVerify() {
    CLI::App& app = AddVerb("verify", "Prove or refute termination, confluence and coherence",
                            [this](Input& input) {
                              if (common_.limits.seconds == Limits().seconds)
                                common_.limits.seconds = kDefaultVerifySeconds;
                              verify_.verbose = verbose_;
                              return VerifyVerb(input, common_, verify_);
                            });
    const std::vector<std::string> names(kPropertyNames.begin(), kPropertyNames.end());
    const auto store = [this](const std::string& name) {
      verify_.only =
          static_cast<Property>(std::ranges::find(kPropertyNames, name) - kPropertyNames.begin());
    };
    app.add_option_function<std::string>("--only", store, "Judge just this property")
        ->check(CLI::IsMember(names));
  }

  void AddBench() {
    AddRunFlags(AddRunningVerb("bench", "Run, and report rewrites per second and peak memory",
                               [this](Input& input) { return BenchVerb(input, common_, run_); }));
  }

  CLI::App app_{"Cham runs, explores and verifies chemical abstract machines.", "cham"};
  std::vector<std::string> verb_names_;
  Verb verb_;
  bool verbose_ = false;
  CommonFlags common_;
  RunFlags run_;
  ExploreFlags explore_;
  VerifyFlags verify_;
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
