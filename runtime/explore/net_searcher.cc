// A state that the net does not yet account for is deferred to the first shard, which has the
// finder. It expands such states at the end of the level, in the order of their markings. Of the
// markings by which a level reaches a state, the least is the one that is expanded. So the net
// grows in the same way however many shards there are, and heating need not be confluent.

#include "runtime/explore/net_searcher.h"

#include <algorithm>
#include <cassert>
#include <cstring>
#include <optional>
#include <utility>
#include <vector>

#include "runtime/explore/marking_table.h"
#include "runtime/explore/name_patterns.h"
#include "runtime/explore/net_finder.h"
#include "runtime/explore/symmetry_reduction.h"
#include "runtime/term/serialization.h"

namespace cham {
namespace {

// A transition to a marking with so many places takes about a tick.
constexpr size_t kPlacesPerTick = 32;
// No count then overflows, and a state that is shown as a term fits the limit on memory.
constexpr uint64_t kMostMolecules = INT32_MAX;
constexpr uint64_t kBytesPerMolecule = 32;

// A message is a list of entries, each a header and then `bytes` bytes. For a transition, those are
// the marking of its target.
struct [[gnu::packed]] EntryHeader {
  uint64_t digest = 0;
  StateId source = kNoState;
  LabelId label = 0;
  uint32_t bytes = 0;
};
// In place of a label: the source's own marking follows, for the finder.
constexpr LabelId kDeferred = kNoLabel - 1;
// Likewise: the finder's new labels follow, and what it has added to the net.
constexpr LabelId kUpdate = kNoLabel - 2;

class NetSearcher final : public Searcher {
 public:
  NetSearcher(const SearcherConfig& config, Membranes membranes)
      : Searcher(config),
        flattening_(config.program.cham, membranes),
        terms_(flattening_.signature()),
        net_(terms_),
        patterns_(terms_, net_.places()),
        symmetry_(terms_, flattening_, net_.places(), patterns_, table_),
        most_molecules_(
            std::min(kMostMolecules, config.options.limits.max_memory_bytes / kBytesPerMolecule)) {
    if (shard_.index > 0) return;
    const bool has_rival =
        membranes == Membranes::kWhole && CanFlatten(config.program.cham, Membranes::kOpened);
    finder_.emplace(config.program, flattening_, config.plans.listing_work, has_rival, watchdog_);
  }

  void Start(TermId first) override {
    assert(finder_.has_value());
    const std::optional<Marking> marking = finder_->Start(first);
    if (!marking) return;
    Broadcast();
    Send(shard_.OwnerOfShape(ShapeOf(*marking)), {}, kNoLabel, *marking);
  }

  void BeginLevel(const SearchStatistics& all) override {
    Searcher::BeginLevel(all);
    checks_pay_ = ChecksPay(all);
  }

  void Expand() override {
    ExpandForOneRound(1, [&] {
      if (checks_pay_) ExpandNext();
      return checks_pay_;
    });
  }

  void ExpandDeferred(const SearchStatistics& all) override {
    if (!finder_) return;
    std::ranges::sort(deferred_, {}, &DeferredState::marking);
    const std::vector<DeferredState> deferred = std::exchange(deferred_, {});
    for (const DeferredState& state : deferred) {
      if (!finder_->Extend(state.marking, all) || watchdog_.stopped()) return;
    }
    Broadcast();
    for (const auto& [origin, marking] : deferred) {
      [[maybe_unused]] const bool expanded = ExpandMarking(origin, marking, {});
      assert(expanded);
      if (watchdog_.stopped()) return;
    }
  }

  void Read(ByteReader message) override {
    while (!message.done() && !watchdog_.stopped()) {
      const auto header = message.Raw<EntryHeader>();
      const Origin origin = {header.source, header.digest};
      const std::string_view bytes = message.Bytes(header.bytes);
      if (header.label == kUpdate) {
        ReadUpdate(ByteReader(bytes));
      } else if (header.label == kDeferred) {
        DecodeMarking(bytes, deferred_.emplace_back(DeferredState{origin}).marking);
      } else {
        pending_.push_back({origin, header.label, table_.MakeKey(bytes)});
        if (pending_.size() == MarkingTable::kLookUpsAtOnce) AdmitPending();
      }
    }
    AdmitPending();
  }

  SearchStatistics EndRound() override {
    SearchStatistics statistics = frontier_.EndRound();
    statistics.deferred = deferred_.size();
    statistics.states_by_net = states_by_net_;
    statistics.fruitless_checks = net_.fruitless_checks();
    statistics.given_up = !checks_pay_ || (finder_ && finder_->given_up()) ? 1 : 0;
    statistics.failed = error().ok() ? 0 : 1;
    return statistics;
  }

  absl::Status error() const override { return finder_ ? finder_->error() : absl::OkStatus(); }

  std::string WriteConfiguration(StateId local) override {
    table_.Read(symmetry_.RecordOf(local, 0), marking_);
    ByteWriter bytes;
    TermWriter(terms_).Write(flattening_.NestState(terms_, net_.places().Assemble(marking_)),
                             bytes);
    return bytes.str();
  }

 private:
  struct DeferredState {
    Origin origin;
    Marking marking;
  };
  struct Pending {
    Origin origin;
    LabelId label = 0;
    MarkingTable::Key key;
  };

  void Send(size_t shard, const Origin& origin, LabelId label, MarkingView marking,
            MarkingView change = {}) {
    ByteWriter& message = outbox_.To(shard);
    char* const start =
        message.Room(sizeof(EntryHeader) + kMaxTokensBytes * (marking.size() + change.size()));
    char* const body = start + sizeof(EntryHeader);
    char* const end = EncodeMarking(marking, change, body);
    const EntryHeader header = {origin.digest, origin.state, label,
                                static_cast<uint32_t>(end - body)};
    std::memcpy(start, &header, sizeof(header));
    message.EndAt(end);
  }

  // Chooses the owner of a marking.
  uint64_t ShapeOf(MarkingView marking) {
    if (shard_.count == 1) return 0;
    return net_.places().ShapeOf(marking) + (routes_by_names_ ? patterns_.SetMarking(marking) : 0);
  }

  void ExpandNext() {
    record_ = symmetry_.RecordOf(frontier_.next_waiting(), record_);
    table_.Read(record_, marking_);
    const auto components = symmetry_.Components(frontier_.next_waiting(), marking_);
    const Origin origin = frontier_.TakeWaiting();
    if (ExpandMarking(origin, marking_, components)) return;
    watchdog_.Tick();
    Send(0, origin, kDeferred, marking_);
  }

  // False if the net does not account for the marking.
  bool ExpandMarking(const Origin& origin, MarkingView marking,
                     std::span<const PlaceInComponent> components) {
    if (!net_.ListTransitions(marking, transitions_, components)) return false;
    ++states_by_net_;
    if (transitions_.empty()) {
      uint64_t hash = 0;
      for (const auto [place, count] : marking) hash = Mix(hash, uint64_t{place} << 32 | count);
      frontier_.AddDeadlock(origin, hash);
    }
    const uint64_t shape = ShapeOf(marking);
    for (const NetTransitionId id : transitions_) {
      const NetTransition& transition = net_.transition(id);
      const uint64_t change = transition.shape_change +
                              (routes_by_names_ ? patterns_.Difference(transition.change) : 0);
      Send(shard_.OwnerOfShape(shape + change), origin, transition.label, marking,
           transition.change);
    }
    watchdog_.Tick(
        static_cast<int64_t>((transitions_.size() + 1) * (marking.size() / kPlacesPerTick + 1)));
    return true;
  }

  // Brings every copy of the net up to date: this one now, the others before any transition.
  void Broadcast() {
    const std::vector<std::string>& labels = finder_->labels().texts();
    const size_t sent = frontier_.labels().texts().size();
    ByteWriter update;
    update.Number(labels.size() - sent);
    for (size_t i = sent; i < labels.size(); ++i) update.Text(labels[i]);
    finder_->net().WriteUpdate(update);
    const EntryHeader header = {.label = kUpdate,
                                .bytes = static_cast<uint32_t>(update.bytes().size())};
    for (size_t shard = 1; shard < shard_.count; ++shard) {
      outbox_.To(shard).Bytes({reinterpret_cast<const char*>(&header), sizeof(header)});
      outbox_.To(shard).Bytes(update.bytes());
    }
    ReadUpdate(ByteReader(update.bytes()));
  }

  void ReadUpdate(ByteReader update) {
    for (size_t left = update.Number(); left > 0; --left) frontier_.labels().Number(update.Text());
    const bool is_first = net_.places().size() == 0;
    net_.ReadUpdate(update);
    if (!net_.places().has_symmetries()) return;
    patterns_.Update();
    routes_by_names_ |= is_first && shard_.count > 1;
  }

  void AdmitPending() {
    for (const Pending& transition : pending_) table_.FetchRecord(transition.key);
    for (const auto& [origin, label, key] : pending_) {
      std::optional<StateId> target = table_.Find(key);
      if (!target && !watchdog_.stopped()) target = AddMarking(key);
      if (target) frontier_.AddTransition(origin, label, *target);
    }
    watchdog_.Tick(static_cast<int64_t>(pending_.size()));
    pending_.clear();
  }

  // None if a limit forbids the state.
  std::optional<StateId> AddMarking(const MarkingTable::Key& key) {
    DecodeMarking(key.bytes, marking_);
    const StateId state = symmetry_.StateOf(marking_, frontier_.states());
    if (state == frontier_.states()) {
      const uint64_t molecules = net_.places().MoleculesOf(marking_, frontier_.ordinary_size());
      if (molecules > most_molecules_) watchdog_.Halt(Stop::kMaxMemory);
      if (molecules > most_molecules_ || !frontier_.AddState(molecules)) return std::nullopt;
    } else if (!frontier_.is_new(state) ||
               table_.BytesOf(symmetry_.RecordOf(state, 0)) < key.bytes) {
      return state;
    }
    symmetry_.Represent(state, table_.end());
    table_.Add(key, state);
    return state;
  }

  const Flattening flattening_;
  TermTable terms_;
  Net net_;
  NamePatterns patterns_;
  MarkingTable table_;
  SymmetryReduction symmetry_;
  const uint64_t most_molecules_;
  // Where the first state has like parts, too many states have one shape to share them out by it.
  bool routes_by_names_ = false;
  uint64_t states_by_net_ = 0;
  bool checks_pay_ = true;

  std::optional<NetFinder> finder_;
  std::vector<DeferredState> deferred_;

  MarkingTable::Record record_ = 0;  // Of the last state to be expanded.
  Marking marking_;
  std::vector<NetTransitionId> transitions_;
  FlatArray<Pending> pending_;
};

}  // namespace

std::unique_ptr<Searcher> MakeNetSearcher(const SearcherConfig& config, Membranes membranes) {
  assert(CanFlatten(config.program.cham, membranes));
  return std::make_unique<NetSearcher>(config, membranes);
}

}  // namespace cham
