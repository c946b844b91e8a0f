// What the verbs share, and what each one takes.

#ifndef CHAM_TOOLS_CHAM_COMMON_COMMAND_H_
#define CHAM_TOOLS_CHAM_COMMON_COMMAND_H_

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <variant>

#include "absl/status/statusor.h"
#include "runtime/base/watchdog.h"
#include "runtime/explore/explore.h"
#include "runtime/lts/equivalence.h"
#include "runtime/lts/reduce.h"
#include "runtime/syntax/loader.h"
#include "verifier/agreement/agreement.h"
#include "verifier/games/game.h"
#include "verifier/report.h"

namespace cham {

enum class Exit : uint8_t { kDone = 0, kRefuted = 1, kBadInput = 2, kUndecided = 3 };

constexpr Exit ExitFor(Verdict verdict) {
  if (verdict == Verdict::kUnknown) return Exit::kUndecided;
  return verdict == Verdict::kProved ? Exit::kDone : Exit::kRefuted;
}

struct CommonFlags {
  std::string file;
  LoadOptions load;
  Limits limits;
  bool json = false;
  std::optional<std::string> html;
};

struct RunFlags {
  std::optional<uint64_t> seed;
  std::optional<uint64_t> max_steps;
  bool quiet = false;
  bool trace = false;
  bool cool = false;
  std::optional<std::string> replay;
};

// The stepper keeps every configuration, so it allows fewer structural steps in a row.
inline constexpr uint64_t kDefaultStepperHeating = 2'000;

struct StepFlags {
  uint64_t seed = 0;
  uint64_t max_steps = 1'000;  // For each `until`.
  bool leaves_heating = false;
  std::optional<std::string> replay;
};

// Unless --max-states or --timeout says how far to go. Where each state costs more than the last,
// the other limits could be hours away.
inline constexpr double kDefaultExploreSeconds = 300;
// Where contexts can add to a term for ever, the system has no end.
inline constexpr uint64_t kDefaultContextStates = 100'000;
// For `labels`, and for a game, which goes on for ever if neither side wins.
inline constexpr double kDefaultContextSeconds = 10;

struct ExploreFlags {
  std::optional<uint64_t> max_states;
  std::optional<uint64_t> max_growth;
  std::optional<std::string> aut;
  bool all_moves = false;
  bool barbs = false;
  bool contexts = false;
  std::optional<std::string> dot;
  std::optional<Bisimilarity> reduce;
  size_t keeps_configurations = 0;
  std::optional<uint64_t> threads;
  // Under mpirun.
  Communicator* world = nullptr;
  std::function<void()> after_search;
  std::optional<AutDialect> aut_dialect;  // For writing.
  bool aut_precedes_file = false;         // On the command line.
};

struct SameNormalForm {};

struct EquivFlags {
  std::string first;  // A process if there is a second, and else another file.
  std::optional<std::string> second;
  std::variant<Equivalence, Game, SameNormalForm> by = Equivalence::kStrong;
  std::optional<size_t> max_depth;
};

struct VerifyFlags {
  std::optional<Property> only;
  bool competition = false;
  bool verbose = false;
  std::optional<std::string> certificate;
  std::optional<std::string> latex;
};

struct AgreeFlags {
  AgreementOptions options;
};

// An error means bad input or usage.
absl::StatusOr<Exit> RunVerb(Input& input, const CommonFlags& common, const RunFlags& flags);
absl::StatusOr<Exit> StepVerb(Input& input, const CommonFlags& common, const StepFlags& flags);
absl::StatusOr<Exit> BenchVerb(Input& input, const CommonFlags& common, const RunFlags& flags);
absl::StatusOr<Exit> ExploreVerb(Subject& subject, const CommonFlags& common,
                                 const ExploreFlags& flags, Watchdog& watchdog);
// Compares two files, or two processes of one file.
absl::StatusOr<Exit> EquivVerb(std::span<Subject> subjects, const CommonFlags& common,
                               const ExploreFlags& search, const EquivFlags& flags,
                               Watchdog& watchdog);
absl::StatusOr<Exit> CompareStructure(Input& input, const CommonFlags& common);
absl::StatusOr<Exit> CompareInContexts(Input& input, const CommonFlags& common,
                                       const GameOptions& options);
absl::StatusOr<Exit> LabelsVerb(Input& input, const CommonFlags& common);
absl::StatusOr<Exit> HoldsVerb(Subject& subject, const CommonFlags& common,
                               const ExploreFlags& search, const std::string& formula,
                               Watchdog& watchdog);
absl::StatusOr<Exit> AgreeVerb(Input& input, const CommonFlags& common, const AgreeFlags& flags);
absl::StatusOr<Exit> CompleteVerb(Input& input, const CommonFlags& common, size_t max_rules);
absl::StatusOr<Exit> VerifyVerb(Input& input, const CommonFlags& common, const VerifyFlags& flags);
// Of the certificate `common.file`.
absl::StatusOr<Exit> CheckVerb(const CommonFlags& common, const std::optional<std::string>& cham);
Exit ListVerb(const CommonFlags& common);

}  // namespace cham

#endif  // CHAM_TOOLS_CHAM_COMMON_COMMAND_H_
