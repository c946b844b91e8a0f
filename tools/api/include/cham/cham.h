// Cham inside a program: load rules, add molecules, run, explore and verify.
//
//   absl::StatusOr<cham::api::Engine> engine = cham::api::Engine::FromShipped("tccs");
//   if (!engine.ok()) return engine.status();
//   if (absl::Status added = engine->Add("a.b.0 | 'a.0"); !added.ok()) return added;
//   absl::StatusOr<cham::api::Exploration> space = engine->Explore();
//
// Nothing here prints, exits, throws or touches a signal. A call that fails changes nothing. A
// limit is no failure: the result says which one was reached.
//
// This header is the whole of the stable interface, and docs/embedding.md is its manual. Later
// versions may add functions, enumerators at the end of an enum, and fields at the end of a struct.
// They may reword messages and reasons, prove more, and choose otherwise where rules leave a
// choice.

#ifndef CHAM_CHAM_H_
#define CHAM_CHAM_H_

#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace cham::api {

// For one call of Run, Explore or Verify.
struct Limits {
  // It includes the time in a callback. `std::chrono::hours::max()` is as good as none.
  std::chrono::duration<double> timeout = std::chrono::seconds(60);
  // How far the resident memory of the whole process may grow during the call. The default is a
  // third of what the machine, the cgroup or `ulimit` still allows. Under `ulimit -v` or `-d`, all
  // allocated memory counts.
  std::optional<uint64_t> max_memory_bytes;
  // Structural steps between one reaction and the next.
  uint64_t max_heating = 50'000'000;
  // The work stops soon after this is set, by any thread or by a signal handler.
  const std::atomic<bool>* cancel = nullptr;
};

// Why a call has returned.
enum class Stop : uint8_t {
  kDone,  // The solution is inert, the search is complete, or the verifier has tried all it knows.
  kCallback,
  kCancelled,
  kTimeout,
  kMaxMemory,
  kMaxHeating,
  kMaxReactions,
  kMaxStates,
  kMaxGrowth,
};

enum class StepKind : uint8_t { kHeat, kClean, kReact };

enum class Verdict : uint8_t { kUnknown, kProved, kRefuted };

// Such as "max-states", "heat" and "proved".
std::string_view NameOf(Stop stop);
std::string_view NameOf(StepKind kind);
std::string_view NameOf(Verdict verdict);

// The equal molecules of one kind in the outermost solution.
struct Molecule {
  // An Int is a number, and anything else is its text.
  using Argument = std::variant<int64_t, std::string>;

  std::string text;  // In the cham's notation.
  uint64_t count = 0;
  std::string constructor;
  std::vector<Argument> arguments;  // All but a tag, and the names that the molecule binds.
};

// The step that a run has just taken. It lasts until the callback returns. Only the library derives
// from this class.
class Step {
 public:
  virtual StepKind kind() const = 0;
  virtual const std::string& rule() const = 0;
  // The value of a reaction's `label`, or else the name of the rule.
  virtual const std::string& label() const = 0;
  // After the step. These copy the whole machine, and cost far more than a step does.
  virtual absl::StatusOr<std::string> Configuration() const = 0;
  virtual absl::StatusOr<std::vector<Molecule>> Molecules() const = 0;

 protected:
  ~Step() = default;
};

struct RunOptions {
  Limits limits;
  std::optional<uint64_t> max_reactions;
  // Chooses at random. Without one, the newest molecule goes first, which is fast and not fair.
  std::optional<uint64_t> seed;
  // Called after each step, on the caller's thread. The run ends with the step that gets `false`.
  // Until then it is the same run as without a callback.
  std::function<bool(const Step&)> on_step;
};

struct RunResult {
  Stop stop = Stop::kDone;
  uint64_t reactions = 0;
  uint64_t structural_steps = 0;
};

struct ExploreOptions {
  Limits limits;
  uint64_t max_states = 10'000'000;
  // How many more molecules than the first state any other may have. The default is 2,000, once the
  // states have kept growing for a while.
  std::optional<uint64_t> max_growth;
  size_t threads = 1;  // From 1 to 256.
  // Follows single heating, cooling and clean-up steps too, so that states need not be normal
  // forms.
  bool all_moves = false;
  bool keep_transitions = false;
};

// State 0 is the first. The numbers of the others may differ with the number of threads.
struct Transition {
  uint32_t source = 0;
  uint32_t label = 0;  // An index into Exploration::labels.
  uint32_t target = 0;
};

struct Deadlock {
  std::vector<std::string> trace;  // The labels along a shortest path to it.
  std::string configuration;
};

// Unless `stop` is kDone, the counts are those so far, and say nothing of the rest.
struct Exploration {
  Stop stop = Stop::kDone;
  // Whether the search is complete, and is known to show all that the cham can do. Normal forms may
  // hide behaviour unless the rules are proved confluent and coherent, or `all_moves` is set.
  bool exhaustive = false;
  uint64_t state_count = 0;
  uint64_t transition_count = 0;
  uint64_t deadlock_count = 0;  // States without a transition.
  std::optional<Deadlock> nearest_deadlock;
  // With `keep_transitions`, if the search is complete.
  std::vector<std::string> labels;
  std::vector<Transition> transitions;
};

struct VerifyOptions {
  Limits limits;
};

struct PathStep {
  StepKind kind = StepKind::kReact;
  std::string rule;
  std::string label;
  std::string configuration;  // After the step.
};

// Against termination `left` is a loop, and `right` is empty. Against confluence both are
// structural. Against coherence `left` is structural, and `right` is a reaction.
struct Counterexample {
  std::string start;
  std::vector<PathStep> left;
  std::vector<PathStep> right;
  std::vector<std::string> definitions;  // Those that it calls, as `Name = body`.
};

struct Finding {
  Verdict verdict = Verdict::kUnknown;
  // The argument for a proof, the meaning of a counterexample, or why there is neither.
  std::string reason;
  std::optional<Counterexample> counterexample;
  std::vector<std::string> caps;  // The names of those that were reached, if it is unknown.
};

// docs/verifier.md defines the properties. A verdict holds whatever `stop` is.
struct Verification {
  Stop stop = Stop::kDone;
  Finding termination;
  Finding confluence;
  Finding coherence;
  Finding viry_coherence;
  Finding effective;
};

// For a process file.
struct LoadOptions {
  std::optional<std::string> cham;  // A shipped name or a path. The default is the dialect's own.
  std::optional<std::string> process;  // The default is `Main`, or else the last.
};

// The rules of a cham, and a configuration for them to work on. That is at first the file's `init`
// or process, and empty if it has none.
//
// Each engine, a clone too, may have a thread of its own. Any number of threads may call the const
// methods of one engine at once, while none calls the others.
class Engine {
 public:
  // A cham or a process file, as the extension of its path or name says, or else its content.
  // Errors give `name:line:column`, the cause, and the line with a caret.
  static absl::StatusOr<Engine> FromFile(const std::string& path, const LoadOptions& options = {});
  // As if a file at the path `name` held the text. So a quoted `import` reads a file beside that.
  static absl::StatusOr<Engine> FromText(std::string_view text, const std::string& name = "<text>",
                                         const LoadOptions& options = {});
  // By a name that `cham list` shows.
  static absl::StatusOr<Engine> FromShipped(std::string_view name);

  // Every call on an engine that has been moved from fails.
  Engine(Engine&& other) noexcept;
  Engine& operator=(Engine&& other) noexcept;
  ~Engine();

  // The same rules and configuration, to go their own way.
  absl::StatusOr<Engine> Clone() const;

  // Adds what an `init` could hold: molecules, a process or a printed configuration. Its tags and
  // bound names are kept apart from those that are there. It costs the size of the text.
  absl::Status Add(std::string_view molecules);
  // Empties the solution.
  absl::Status Clear();

  // As text that Add reads back.
  absl::StatusOr<std::string> Configuration() const;
  // In a fixed order.
  absl::StatusOr<std::vector<Molecule>> Molecules() const;

  // Heats, reacts and repeats. The engine keeps the last configuration, and a further run goes on
  // from there. Until then, its callback finds the engine as it was, and cannot change it. It
  // must not destroy the engine or assign to it.
  absl::StatusOr<RunResult> Run(const RunOptions& options = {});
  // Searches all that the configuration can become, breadth first.
  absl::StatusOr<Exploration> Explore(const ExploreOptions& options = {}) const;
  // Judges the rules, for all configurations.
  absl::StatusOr<Verification> Verify(const VerifyOptions& options = {}) const;

 private:
  class Impl;

  explicit Engine(std::unique_ptr<Impl> impl);

  std::unique_ptr<Impl> impl_;
};

}  // namespace cham::api

#endif  // CHAM_CHAM_H_
