// A state that the net does not yet account for is referred to the first share, which has the
// finder. That takes them at the end of the level, in the order of their markings. So the net grows
// in the same way however many shares there are.

#include "runtime/explore/net_searcher.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "runtime/explore/lookalikes.h"
#include "runtime/explore/marking_table.h"
#include "runtime/explore/net_finder.h"
#include "runtime/term/transfer.h"

namespace cham {
namespace {

// So many look-ups wait for memory together.
constexpr size_t kLookUpsAtOnce = 32;

class NetSearcher final : public Searcher {
 public:
  explicit NetSearcher(const Commission& commission)
      : Searcher(commission),
        terms_(commission.program.cham.signature),
        net_(terms_, commission.plans.widest_rule),
        lookalikes_(terms_, net_.places(), table_),
        yields_by_owner_(share_.count) {
    if (share_.index == 0) finder_.emplace(commission.program, commission.plans, watchdog_);
  }

  void Start(TermId first) override {
    if (std::optional<Marking> marking = finder_->Cut(first)) {
      Announce({{Origin(), {{kNoLabel, *std::move(marking)}}}});
    }
  }

  void BeginLevel(const SearchTally& all) override {
    Searcher::BeginLevel(all);
    checks_pay_ = ChecksPay(all);
  }

  void Expand() override {
    ForEachOfRound([&] {
      if (checks_pay_) ExpandNext();
      return checks_pay_;
    });
    AdmitPending();
  }

  void ExpandDeferred(const SearchTally& all) override {
    if (!finder_) return;
    std::ranges::sort(referrals_, {}, &Referral::marking);
    std::vector<Answer> answers;
    for (const auto& [origin, marking] : std::exchange(referrals_, {})) {
      auto successors = finder_->SuccessorsOf(marking, all);
      watchdog_.Tick(static_cast<int64_t>(marking.size()));
      if (!successors || watchdog_.stopped()) return;
      if (successors->empty()) ledger_.AddDeadlock(origin, net_.places().ShapeOf(marking));
      answers.push_back({origin, *std::move(successors)});
    }
    Announce(answers);
  }

  void Read(ByteReader letter) override {
    while (!letter.done() && !watchdog_.stopped()) {
      const auto kind = static_cast<Kind>(letter.Number());
      if (kind == kNews) {
        for (size_t left = letter.Number(); left > 0; --left)
          ledger_.labels().Number(letter.Text());
        net_.ReadNews(letter);
        continue;
      }
      const Origin origin = Origin::Read(letter);
      MarkingTable::Decode(letter.Text(), marking_);
      if (kind == kReferral) {
        referrals_.push_back({origin, marking_});
      } else if (kind == kTarget) {
        Queue({origin, letter.Id(), table_.MakeKey(marking_, {}, {})});
      } else {
        letter.Numbers(yields_);
        Follow(origin, yields_);
      }
    }
    AdmitPending();
  }

  SearchTally EndRound() override {
    SearchTally tally = ledger_.EndRound();
    tally.deferred = referrals_.size();
    tally.states_by_net = states_by_net_ + (finder_ ? finder_->states_by_net() : 0);
    tally.fruitless_checks = net_.fruitless_checks();
    tally.given_up = !checks_pay_ || (finder_ && finder_->given_up()) ? 1 : 0;
    tally.failed = error().ok() ? 0 : 1;
    return tally;
  }

  absl::Status error() const override { return finder_ ? finder_->error() : absl::OkStatus(); }

  std::string WriteConfiguration(StateId local) override {
    table_.Read(table_.FirstOf(local, 0), marking_);
    std::string bytes;
    TermWriter(terms_).Write(net_.places().Assemble(marking_), bytes);
    return bytes;
  }

 private:
  // The entries of a letter. All but the news go on with an origin and a marking.
  enum Kind : uint8_t {
    kNews,      // The finder's new labels, and what it has added to the net.
    kYields,    // The origin's marking, and those of its yields that lead into this share.
    kReferral,  // The origin's marking.
    kTarget,    // A successor's marking, and the label.
  };
  struct Referral {
    Origin origin;
    Marking marking;
  };
  struct Answer {
    Origin origin;
    std::vector<NetFinder::Successor> successors;
  };
  struct Pending {
    Origin origin;
    LabelId label = 0;
    MarkingTable::Key key;
  };

  std::string& BeginEntry(size_t share, Kind kind, const Origin& origin, std::string_view marking) {
    std::string& letter = outbox_.To(share);
    PutNumber(kind, letter);
    origin.Write(letter);
    PutText(marking, letter);
    return letter;
  }

  void ExpandNext() {
    record_ = table_.FirstOf(ledger_.next_waiting(), record_);
    const Origin origin = ledger_.TakeWaiting();
    table_.Read(record_, marking_);
    watchdog_.Tick();
    if (!net_.FindRedexes(marking_, redexes_) || !net_.ListYields(marking_, redexes_, yields_)) {
      BeginEntry(0, kReferral, origin, table_.BytesOf(record_));
      return;
    }
    ++states_by_net_;
    if (yields_.empty()) ledger_.AddDeadlock(origin, net_.places().ShapeOf(marking_));
    share_.count == 1 ? Follow(origin, yields_) : Deal(origin);
  }

  // Sending the marking once, with the numbers of its yields, is far shorter than sending each
  // successor.
  void Deal(const Origin& origin) {
    const uint64_t shape = net_.places().ShapeOf(marking_);
    for (const YieldId yield : yields_) {
      const size_t owner = share_.OwnerOfShape(shape + net_.yield(yield).shape_change);
      if (yields_by_owner_[owner].empty()) owners_.push_back(owner);
      yields_by_owner_[owner].push_back(yield);
    }
    for (const size_t owner : owners_) {
      std::vector<YieldId>& yields = yields_by_owner_[owner];
      if (owner == share_.index) {
        Follow(origin, yields);
      } else {
        PutNumbers(yields, BeginEntry(owner, kYields, origin, table_.BytesOf(record_)));
      }
      yields.clear();
    }
    owners_.clear();
  }

  void Announce(const std::vector<Answer>& answers) {
    const std::vector<std::string>& labels = finder_->labels().texts();
    std::string news;
    PutNumber(kNews, news);
    PutNumber(labels.size() - ledger_.labels().texts().size(), news);
    for (size_t i = ledger_.labels().texts().size(); i < labels.size(); ++i)
      PutText(labels[i], news);
    finder_->net().WriteNews(news);
    for (size_t share = 0; share < share_.count; ++share) outbox_.To(share) += news;

    for (const auto& [origin, successors] : answers) {
      for (const auto& [label, marking] : successors) {
        const size_t owner = share_.OwnerOfShape(finder_->net().places().ShapeOf(marking));
        const std::string_view bytes = table_.BytesOf(table_.MakeKey(marking, {}, {}));
        PutNumber(label, BeginEntry(owner, kTarget, origin, bytes));
        table_.ForgetKeys();
      }
    }
  }

  // From `marking_`.
  void Follow(const Origin& origin, const std::vector<YieldId>& yields) {
    for (const YieldId id : yields) {
      const Yield& yield = net_.yield(id);
      Queue({origin, yield.label, table_.MakeKey(marking_, yield.taken, yield.given)});
    }
  }

  void Queue(const Pending& transition) {
    pending_.push_back(transition);
    if (pending_.size() == kLookUpsAtOnce) AdmitPending();
  }

  void AdmitPending() {
    for (const Pending& transition : pending_) table_.FetchRecord(transition.key);
    for (const auto& [origin, label, key] : pending_) {
      std::optional<StateId> target = table_.Find(key);
      if (!target && !watchdog_.stopped()) target = AddMarking(key);
      if (target) ledger_.AddTransition(origin, label, *target);
    }
    watchdog_.Tick(static_cast<int64_t>(pending_.size()));
    pending_.clear();
    table_.ForgetKeys();
  }

  // None if a limit forbids the state.
  std::optional<StateId> AddMarking(const MarkingTable::Key& key) {
    table_.Read(key, reached_);
    const StateId state = lookalikes_.StateOf(reached_, ledger_.states());
    if (state == ledger_.states()) {
      size_t molecules = 0;
      for (const PlaceId place : reached_) molecules += net_.places()[place].molecules;
      if (!ledger_.AddState(molecules)) return std::nullopt;
    }
    table_.Add(key, state);
    return state;
  }

  TermTable terms_;
  Net net_;
  MarkingTable table_;
  Lookalikes lookalikes_;
  uint64_t states_by_net_ = 0;
  bool checks_pay_ = true;

  std::optional<NetFinder> finder_;
  std::vector<Referral> referrals_;

  MarkingTable::Record record_ = 0;  // Of the last state to be expanded.
  Marking marking_;
  Marking reached_;
  std::vector<RedexId> redexes_;
  std::vector<YieldId> yields_;
  std::vector<std::vector<YieldId>> yields_by_owner_;
  std::vector<size_t> owners_;
  std::vector<Pending> pending_;
};

}  // namespace

std::unique_ptr<Searcher> MakeNetSearcher(const Commission& commission) {
  return std::make_unique<NetSearcher>(commission);
}

}  // namespace cham
