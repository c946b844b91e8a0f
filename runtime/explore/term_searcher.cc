#include "runtime/explore/term_searcher.h"

#include <algorithm>
#include <cassert>
#include <optional>
#include <string>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "runtime/explore/state_table.h"
#include "runtime/machine/machine.h"
#include "runtime/machine/member_search.h"
#include "runtime/term/serialization.h"

namespace cham {
namespace {

// An estimate, since the machine ticks for each molecule.
constexpr int64_t kTicksPerTransition = 16;

// A reaction's result is looked up before it is heated, at the price of reading it back. That is
// done while heating has cost so many ticks, and so many more for each molecule that would be read.
constexpr int64_t kLeastHeating = 100'000;
constexpr int64_t kHeatingPerMolecule = 4;

// The first search ends early where a state has more steps than a small space has states. It does
// so too once the states that it had to rename have had so many molecules, beyond so many each.
constexpr uint64_t kMostRenamedInSmallSpace = 3'000;
constexpr size_t kFreelyRenamed = 24;

// Sharding does not pay where states have large terms that steps leave alone, since each round
// serialises those again. Nor does it in a long and narrow space.
constexpr int64_t kFreeMessageBytes = int64_t{4} << 20;
constexpr int64_t kMessageBytesPerTick = 32;
constexpr uint64_t kFreeLevels = 10'000;
constexpr uint64_t kLeastMeanWidth = 4;
// Nor where states list many moves as a product: each shard would list those of every successor.
constexpr size_t kMostSharedProduct = 32;

// One that a net may follow.
bool IsFirstSearch(const SearcherConfig& config) {
  return config.ties == Ties::kFirstFound && config.options.tuning.tries_net;
}

// The search gives up at a state with more.
uint64_t MostSteps(const SearcherConfig& config) {
  if (IsFirstSearch(config)) return config.options.tuning.small_space;
  return config.shard.count > 1 && config.plans.factors ? kMostSharedProduct : UINT64_MAX;
}

// A rule that takes all the molecules of a state gives a result that depends on these variables
// alone. Nothing if it may depend on more, or if its label must be computed.
std::optional<std::vector<VariableId>> DeterminantsOf(const Plans& plans, const Rule& rule) {
  const Signature& signature = *plans.cham.signature;
  const auto is_flat = [&](const Expr& molecule) {
    return molecule.op == Op::kConstructor && !plans.symbols[molecule.symbol()].nests;
  };
  if (signature.has_tags() || signature.has_open_binders() || !rule.fresh_names.empty() ||
      !rule.comprehensions.empty() || !std::ranges::all_of(rule.left.args, is_flat) ||
      (rule.label && rule.label->op != Op::kVariable)) {
    return std::nullopt;
  }
  return VariablesOf(rule.right);
}

// A message is a list of transitions: an origin, a label, and a target with its size. Labels are
// numbered within the message, and the text of each follows its first use.
class TermSearcher final : public Searcher {
 public:
  explicit TermSearcher(const SearcherConfig& config)
      : Searcher(config),
        copy_(shard_.index == 0 ? std::nullopt : std::optional(config.program)),
        program_(copy_ ? *copy_ : config.program),
        machine_(config.plans, program_, watchdog_),
        states_(program_.terms),
        pinned_terms_(program_.terms.id_limit()),
        is_first_search_(IsFirstSearch(config)),
        most_steps_(MostSteps(config)),
        least_garbage_(config.options.tuning.least_garbage),
        collect_at_(program_.terms.weight() + least_garbage_) {
    for (size_t i = 0; i < shard_.count; ++i) dictionaries_.push_back({TermWriter(program_.terms)});
    for (const Rule& rule : program_.cham.rules) {
      determinants_.push_back(DeterminantsOf(config.plans, rule));
    }
  }

  void Start(TermId first) override {
    assert(shard_.index == 0);
    machine_.Load(first);
    Route({}, kNoLabel, {first, machine_.molecules()});
  }

  void BeginLevel(const SearchStatistics& all) override {
    Searcher::BeginLevel(all);
    is_narrow_ = ++levels_ > kFreeLevels + all.states / kLeastMeanWidth;
  }

  void Expand() override {
    ExpandForOneRound(kTicksPerTransition, [&] { return ExpandNext(); });
  }

  void Read(ByteReader message) override {
    message_bytes_ += static_cast<int64_t>(message.left());
    TermReader reader(program_.terms);
    std::vector<LabelId> labels = {kNoLabel};
    while (!message.done() && !watchdog_.stopped()) {
      const Origin origin = {message.Id(), message.Number()};
      const size_t label = message.Number();
      if (label == labels.size()) labels.push_back(frontier_.labels().Number(message.Text()));
      const TermId target = reader.Read(message);
      Admit(origin, labels[label], target, message.Number());
      watchdog_.Tick();
    }
  }

  SearchStatistics EndRound() override {
    for (const size_t shard : written_) dictionaries_[shard].Forget();
    written_.clear();
    if (shard_.count > 1 && program_.terms.weight() > collect_at_) CollectGarbage();
    SearchStatistics statistics = frontier_.EndRound();
    const bool sends_too_much =
        message_bytes_ > kFreeMessageBytes + kMessageBytesPerTick * watchdog_.work();
    const bool suits = !is_narrow_ && !sends_too_much && !frontier_.labels().has_bound_names();
    statistics.given_up = (shard_.count > 1 && !suits) || ends_early() ? 1 : 0;
    statistics.failed = error().ok() ? 0 : 1;
    return statistics;
  }

  absl::Status error() const override {
    return lacks_members_ ? absl::ResourceExhaustedError(std::string(kTooManyMembers))
                          : machine_.error();
  }

  std::string WriteConfiguration(StateId local) override {
    ByteWriter bytes;
    TermWriter(program_.terms).Write(states_.configuration(local), bytes);
    return bytes.str();
  }

 private:
  using Key = absl::InlinedVector<Value, 4>;

  struct NormalForm {
    TermId configuration = kNoTerm;
    size_t molecules = 0;
    int64_t work = 0;  // That of heating.
  };

  // What this round's message to a shard has defined.
  struct Dictionary {
    TermWriter terms;
    absl::flat_hash_map<LabelId, size_t> labels;

    void Forget() {
      terms.Forget();
      labels.clear();
    }
  };

  bool ends_early() const {
    return steps_.size() > most_steps_ ||
           (is_first_search_ && renamed_molecules_ > kMostRenamedInSmallSpace);
  }

  bool ExpandNext() {
    const TermId configuration = states_.configuration(frontier_.next_waiting());
    const Origin origin = frontier_.TakeWaiting();
    machine_.ListSteps(configuration, kReaction, steps_);
    watchdog_.Tick();
    if (machine_.halted()) return false;
    if (steps_.empty()) frontier_.AddDeadlock(origin, program_.terms.shape(configuration));
    const size_t molecules = machine_.molecules();
    for (const EnabledStep& step : steps_) {
      if (machine_.halted() || ends_early()) return false;
      const Key key = KeyOf(step, molecules);
      if (const auto known = by_match_.find(key); known != by_match_.end()) {
        const std::optional<Expr>& label = program_.cham.rules[step.rule].label;
        const StepRecord taken = {step.rule, label ? step.match.registers[label->variable()] : 0};
        Route(origin, frontier_.labels().Number(program_, taken), known->second);
        continue;
      }
      if (!machine_.Apply(step)) return false;
      const LabelId label = frontier_.labels().Number(program_, machine_.last_step());
      const std::optional<NormalForm> target = Heat();
      if (!target) return false;
      if (!key.empty()) by_match_[key] = *target;
      Route(origin, label, *target);
    }
    return true;
  }

  // Empty unless the step takes all the state's molecules, and heating is worth remembering.
  Key KeyOf(const EnabledStep& step, size_t molecules) const {
    const std::optional<std::vector<VariableId>>& variables = determinants_[step.rule];
    if (!variables || heating_surplus_ <= kLeastHeating ||
        program_.cham.rules[step.rule].left.args.size() != molecules) {
      return {};
    }
    Key key = {static_cast<Value>(step.rule)};
    for (const VariableId variable : *variables) key.push_back(step.match.registers[variable]);
    return key;
  }

  // Heats what the machine holds, unless it has heated that very term before.
  std::optional<NormalForm> Heat() {
    heating_surplus_ -= kHeatingPerMolecule * static_cast<int64_t>(machine_.molecules());
    const TermId result = heating_surplus_ > kLeastHeating ? machine_.Snapshot() : kNoTerm;
    NormalForm heated;
    if (const auto known = normal_forms_.find(result); known != normal_forms_.end()) {
      heated = known->second;
    } else {
      const int64_t before = watchdog_.work();
      if (!machine_.Heat()) return std::nullopt;
      heated = {machine_.Snapshot(), machine_.molecules(), watchdog_.work() - before};
      lacks_members_ = machine_.LacksMembers(heated.configuration);
      if (lacks_members_) return std::nullopt;
      if (result != kNoTerm && !machine_.LacksMembers(result)) normal_forms_[result] = heated;
    }
    heating_surplus_ += heated.work;
    return heated;
  }

  void Route(const Origin& origin, LabelId label, const NormalForm& heated) {
    const TermId target = heated.configuration;
    const size_t owner = shard_.OwnerOfShape(program_.terms.shape(target));
    if (owner == shard_.index) return Admit(origin, label, target, heated.molecules);
    ByteWriter& message = outbox_.To(owner);
    if (message.empty()) written_.push_back(owner);
    Dictionary& dictionary = dictionaries_[owner];
    message.Number(origin.state);
    message.Number(origin.digest);
    if (label == kNoLabel) {
      message.Number(0);
    } else {
      const auto [entry, is_new] =
          dictionary.labels.try_emplace(label, dictionary.labels.size() + 1);
      message.Number(entry->second);
      if (is_new) message.Text(frontier_.labels().texts()[label]);
    }
    dictionary.terms.Write(target, message);
    message.Number(heated.molecules);
  }

  void Admit(const Origin& origin, LabelId label, TermId target, size_t molecules) {
    const StateId state = states_.Number(target).value();
    if (states_.configuration(state) != target && molecules > kFreelyRenamed) {
      renamed_molecules_ += molecules - kFreelyRenamed;
    }
    if (state < frontier_.states() || frontier_.AddState(molecules)) {
      frontier_.AddTransition(origin, label, state);
    }
  }

  // Frees the successors that other shards own. Otherwise each would come to hold most of the
  // space.
  void CollectGarbage() {
    frontier_.labels().ForgetTerms();
    normal_forms_.clear();
    by_match_.clear();
    machine_.FreeTerms(states_.KnownTerms(), pinned_terms_);
    collect_at_ = 2 * program_.terms.weight() + least_garbage_;
  }

  std::optional<Program> copy_;
  Program& program_;
  Machine machine_;
  StateTable states_;
  const size_t pinned_terms_;
  const bool is_first_search_;
  const uint64_t most_steps_;
  const size_t least_garbage_;
  size_t collect_at_;
  int64_t message_bytes_ = 0;  // Those read.
  uint64_t renamed_molecules_ = 0;
  uint64_t levels_ = 0;
  bool is_narrow_ = false;
  bool lacks_members_ = false;  // A state had a product that was too large to list.
  absl::flat_hash_map<TermId, NormalForm> normal_forms_;  // By the result of a reaction.
  std::vector<std::optional<std::vector<VariableId>>> determinants_;  // By rule.
  absl::flat_hash_map<Key, NormalForm> by_match_;
  int64_t heating_surplus_ = 0;
  std::vector<EnabledStep> steps_;
  std::vector<Dictionary> dictionaries_;  // By shard.
  std::vector<size_t> written_;
};

}  // namespace

std::unique_ptr<Searcher> MakeTermSearcher(const SearcherConfig& config) {
  return std::make_unique<TermSearcher>(config);
}

}  // namespace cham
