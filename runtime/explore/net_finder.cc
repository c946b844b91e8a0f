#include "runtime/explore/net_finder.h"

#include <algorithm>
#include <bit>

#include "runtime/base/hash.h"
#include "runtime/machine/factored_solutions.h"
#include "runtime/plan/locality.h"
#include "runtime/term/configuration.h"
#include "runtime/term/traversal.h"

namespace cham {
namespace {

// Finding the net may take so many ticks, and for each transition about what that would cost
// without a net.
constexpr int64_t kFreeWork = 400'000;
constexpr int64_t kWorkPerTransition = 4;
constexpr int64_t kWorkPerTransitionWithRival = 2;
// Each tick of the catalogue may be a match to keep in memory.
constexpr int64_t kMostWorkAtOnce = 500'000;
constexpr int64_t kChecksPerTick = 64;
// For flattening and cutting, which do not tick.
constexpr int64_t kWorkPerGap = 64;

int64_t SpareWork(const SearchStatistics& all, bool has_rival) {
  const auto molecules = static_cast<int64_t>(std::min<uint64_t>(all.largest_state, 1 << 20));
  const int64_t rate = has_rival ? kWorkPerTransitionWithRival : kWorkPerTransition + molecules / 2;
  return kFreeWork + rate * static_cast<int64_t>(all.transitions) -
         static_cast<int64_t>(all.fruitless_checks) / kChecksPerTick;
}

Program WithSignature(const Program& program, std::shared_ptr<const Signature> signature) {
  Cham cham = program.cham;
  cham.signature = std::move(signature);
  Program copy(std::move(cham));
  copy.definitions = program.definitions;
  TermCopier copier(program.terms, copy.terms);
  for (Definition& definition : copy.definitions) {
    if (definition.body != kNoTerm) definition.body = copier.Copy(definition.body);
    for (SpellingId& parameter : definition.parameters) {
      parameter = copy.terms.Spell(program.terms.spelling(parameter));
    }
  }
  return copy;
}

TermId Renamed(TermTable& terms, TermId term, const absl::flat_hash_map<TermId, TermId>& names) {
  if (names.empty()) return term;
  return Transform(terms, term, [&](TermId part) -> std::optional<TermId> {
    if (!terms.has_private_names(part)) return part;
    const auto found = names.find(part);
    return found == names.end() ? std::nullopt : std::optional(found->second);
  });
}

}  // namespace

bool ChecksPay(const SearchStatistics& all) { return SpareWork(all, /*has_rival=*/false) >= 0; }

NetFinder::NetFinder(const Program& program, const Flattening& flattening, int64_t listing_work,
                     bool has_rival, Watchdog& watchdog)
    : original_terms_(program.terms),
      flattening_(flattening),
      has_rival_(has_rival),
      watchdog_(watchdog),
      program_(WithSignature(program, flattening.signature())),
      terms_(program_.terms),
      plans_(program_.cham, listing_work),
      machine_(plans_, program_, watchdog),
      catalogue_(program_, flattening, watchdog),
      net_(terms_) {}

std::optional<Marking> NetFinder::Start(TermId first) {
  first = TermCopier(original_terms_, terms_).Copy(first);
  const std::optional<Flattening::Flat> flat =
      flattening_.Flatten(terms_, {first, Flattening::Top(terms_)});
  // A private name that nothing binds is no name to be renamed.
  given_up_ =
      !flat ||
      (terms_.has_private_names(first) &&
       (!flattening_.scope() || flattening_.NestState(terms_, flat->configuration) != first));
  if (!flat || given_up_) return std::nullopt;
  absl::flat_hash_map<TermId, TermId> names;
  for (const TermId name : PrivateNamesOf(terms_, flat->configuration)) names[name] = NewName(name);
  first_names_ = names_.size();
  return net_.places().Cut(Renamed(terms_, flat->configuration, names));
}

bool NetFinder::Extend(const Marking& marking, const SearchStatistics& all) {
  int64_t counted = watchdog_.work();
  const auto spare_work = [&] {
    work_ += watchdog_.work() - std::exchange(counted, watchdog_.work());
    return SpareWork(all, has_rival_) - work_;
  };
  for (const Tokens tokens : marking) {
    if (tokens.count > net_.cover(tokens.place) && !Cover(tokens, spare_work())) return false;
  }
  while (!net_.ListTransitions(marking, transitions_)) {
    // Only in a normal form is the error of a reaction one to report.
    std::vector<Net::Gap> gaps = net_.gaps();
    std::ranges::partition(gaps, [&](Net::Gap gap) { return IsStructural(gap.redex); });
    for (const Net::Gap gap : gaps) {
      if (spare_work() < 0) return GiveUp();
      watchdog_.Tick(kWorkPerGap);
      if (!Fill(gap, marking, spare_work())) return false;
    }
  }
  return spare_work() >= 0 || GiveUp();
}

bool NetFinder::Cover(Tokens tokens, int64_t spare_work) {
  const TermId part = net_.places()[tokens.place].part;
  const auto widest = static_cast<uint32_t>(catalogue_.MostTaken(part));
  const uint32_t before = net_.cover(tokens.place);
  const uint32_t copies = std::min(std::bit_ceil(std::min(tokens.count, widest)), widest);
  net_.SetCover(tokens.place, copies == widest ? UINT32_MAX : copies);
  std::optional<std::vector<Catalogue::Find>> finds;
  const int64_t budget = std::min(spare_work, kMostWorkAtOnce);
  const int64_t start = watchdog_.work();
  watchdog_.RunWithBudget(budget,
                          [&] { finds = catalogue_.Add(tokens.place, part, copies - before); });
  if (watchdog_.stopped()) return false;
  // A fault in the catalogue may be one that no reachable state has, so it is not reported.
  if (!finds || watchdog_.work() - start > budget) return GiveUp();

  const auto nests = [&](Value molecule) { return terms_.symbol(molecule).nests; };
  if (before == 0 && std::ranges::any_of(terms_.arguments(SolutionOf(terms_, part)), nests)) {
    RedexOf({.rule = kInside, .taken = {{tokens.place}}});
  }
  for (const Catalogue::Find& find : *finds) {
    const RedexId redex = RedexOf(find);
    if (!find.blocker) continue;
    Marking blocker = *find.blocker;
    std::erase_if(blocker, [&](Tokens some) { return std::ranges::count(find.taken, some) > 0; });
    if (blockers_.emplace(redex, blocker).second) net_.AddBlocker(redex, std::move(blocker));
  }
  return true;
}

RedexId NetFinder::RedexOf(const Catalogue::Find& find) {
  const auto [entry, is_new] =
      redexes_.try_emplace(std::tuple(find.rule, find.taken, find.order, find.closed));
  if (is_new) {
    entry->second = net_.AddRedex(find.taken, find.closed);
    sources_.push_back({find.rule, find.order});
  }
  return entry->second;
}

bool NetFinder::IsStructural(RedexId id) const {
  return sources_[id].rule != kInside && program_.cham.rules[sources_[id].rule].structural();
}

bool NetFinder::Fill(Net::Gap gap, MarkingView marking, int64_t spare_work) {
  if (gap.transition != kNotInNet) {
    AddTransition(gap, results_[gap.transition], marking);
    return true;
  }
  if (net_.redex(gap.redex).status != NetRedex::Status::kNarrow)
    return Try(gap.redex, marking, spare_work);
  if (net_.Widen(gap.redex, marking) == sources_.size()) sources_.push_back(sources_[gap.redex]);
  return true;
}

bool NetFinder::Try(RedexId id, MarkingView marking, int64_t spare_work) {
  const NetRedex& redex = net_.redex(id);
  const std::optional<Flattening::Nested> part =
      flattening_.NestPart(terms_, net_.places().Assemble(redex.taken), redex.closed);
  if (!part) return GiveUp();
  if (!ListSteps(sources_[id], part->configuration)) return !watchdog_.stopped() && GiveUp();
  // A redex that is most of a state saves nothing.
  const auto work =
      static_cast<int64_t>(steps_.size() * net_.places().MoleculesOf(redex.taken, UINT64_MAX));
  if (work > spare_work) return GiveUp();
  work_ += work;

  std::vector<Result> results;
  for (const EnabledStep& step : steps_) {
    const int64_t before = watchdog_.work();
    if (!machine_.Apply(step)) return false;
    const LabelId label = labels_.Number(program_, machine_.last_step());
    if (!machine_.Heat()) return false;
    // Any search would have to do this.
    work_ -= watchdog_.work() - before;
    const TermId heated = machine_.Snapshot();
    if (plans_.factors && HasOmissions(terms_, heated)) return GiveUp();
    const std::optional<Flattening::Flat> flat =
        flattening_.Flatten(terms_, {heated, part->home, part->holes});
    if (!flat) return GiveUp();
    if (!flat->lost.empty()) {
      std::vector<NameId> lost;
      for (const TermId location : flat->lost) lost.push_back(terms_.argument(location, 0));
      net_.FinishRedex(id, std::move(lost));
      return true;
    }
    results.push_back({label, flat->configuration});
  }
  for (const Result result : results) AddTransition({id}, result, marking);
  net_.FinishRedex(id);
  return true;
}

// Leaves the reactions that the redex stands for in `steps_`. False if the net cannot account for
// it. A guard's fault counts so too, since it may be that of a match which the state inhibits.
bool NetFinder::ListSteps(const Source& source, TermId configuration) {
  steps_.clear();
  const bool inside = source.rule == kInside;
  if (!inside && program_.cham.rules[source.rule].structural()) {
    machine_.Load(configuration);
    return !machine_.CanStep(kStructural) && !machine_.halted();
  }
  if (!inside && !IsLocal(terms_.signature(), program_.cham.rules[source.rule])) return false;
  machine_.ListSteps(configuration, kReaction, steps_);
  if (machine_.halted()) return false;
  std::erase_if(steps_, [&](const EnabledStep& step) {
    if (inside) return machine_.AppliesAtTop(step);
    // A place with tags may hold the membrane in which the rule applies.
    return step.rule != source.rule ||
           !(machine_.AppliesAtTop(step) || terms_.signature().has_tags());
  });
  if (source.order.empty()) return true;

  // What inhibits a match depends on which molecule stands for which pattern.
  const auto in_member = [&](size_t i) { return terms_.child(configuration, i); };
  const auto in_place = [&](PlaceId place) {
    return flattening_.Unlocated(terms_, terms_.child(net_.places()[place].part, 0));
  };
  const std::vector<std::vector<size_t>> members = machine_.MembersTaken(steps_);
  std::vector<EnabledStep> in_order;
  for (size_t i = 0; i < members.size(); ++i) {
    if (std::ranges::equal(members[i], source.order, {}, in_member, in_place)) {
      in_order.push_back(std::move(steps_[i]));
    }
  }
  steps_ = std::move(in_order);
  return true;
}

void NetFinder::AddTransition(Net::Gap gap, Result result, MarkingView marking) {
  const NetRedex& redex = net_.redex(gap.redex);
  const auto is_taken = [&](TermId name) {
    const auto id = static_cast<size_t>(terms_.argument(name, 0));
    return id < names_.size() && names_[id] == name &&
           std::ranges::any_of(
               redex.taken,
               [&](Tokens tokens) {
                 return std::ranges::binary_search(net_.places()[tokens.place].names, id);
               });
  };
  absl::flat_hash_map<TermId, TermId> renaming;
  std::vector<NameId> new_names;
  for (const TermId made : PrivateNamesOf(terms_, result.flat)) {
    if (is_taken(made)) continue;
    std::vector<TermId>& pool = pools_[{PoolOf(gap.redex), terms_.argument(made, 1)}];
    const auto unused = std::ranges::find_if(pool, [&](TermId name) {
      const auto id = static_cast<NameId>(terms_.argument(name, 0));
      return !net_.Mentions(marking, id) && std::ranges::count(new_names, id) == 0;
    });
    const TermId name = unused != pool.end() ? *unused : pool.emplace_back(NewName(made));
    renaming[made] = name;
    new_names.push_back(terms_.argument(name, 0));
  }
  Marking change =
      ChangeBetween(redex.taken, net_.places().Cut(Renamed(terms_, result.flat, renaming)));
  const auto is_same = [&](NetTransitionId other) {
    return net_.transition(other).label == result.label && net_.transition(other).change == change;
  };
  if (gap.transition == kNotInNet && std::ranges::any_of(redex.transitions, is_same)) return;
  net_.AddTransition(gap, result.label, std::move(change), std::move(new_names));
  results_.push_back(result);
}

// Redexes share a pool if they differ only in names from pools. So a process mostly gets the same
// name each time round, and the same state is mostly the same marking.
uint64_t NetFinder::PoolOf(RedexId id) {
  uint64_t pool = 0;
  for (const Tokens tokens : net_.redex(id).taken) {
    const Place& place = net_.places()[tokens.place];
    uint64_t hash = place.shape;
    for (const NameId name : place.names) hash = name < first_names_ ? Mix(hash, name) : hash;
    pool += hash;
  }
  return pool;
}

TermId NetFinder::NewName(TermId made) {
  auto spelling = static_cast<SpellingId>(terms_.argument(made, 1));
  if (terms_.spelling(spelling) == kNewLocationSpelling) spelling = terms_.Spell(kLocationSpelling);
  return names_.emplace_back(terms_.PrivateName(std::ssize(names_), spelling));
}

}  // namespace cham
