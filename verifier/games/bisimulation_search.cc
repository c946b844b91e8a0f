#include "verifier/games/bisimulation_search.h"

#include <algorithm>
#include <cassert>
#include <utility>

#include "absl/algorithm/container.h"
#include "absl/strings/str_cat.h"
#include "runtime/lts/graph.h"
#include "runtime/term/canonical.h"
#include "runtime/term/traversal.h"
#include "verifier/games/context_pattern.h"
#include "verifier/games/obstacles.h"

namespace cham {
namespace {

size_t WeightOf(const TermTable& table, const Fillings& fillings) {
  size_t weight = 0;
  for (const StatePair& pair : fillings) {
    for (const TermId state : pair) VisitSubterms(table, state, [&](TermId) { return ++weight; });
  }
  return weight;
}

// The name of such a binder is a variable. Once a rule has copied or reopened the binder, that
// variable no longer behaves as a bound name does.
bool SomeContextHasABinder(OpenTerms& terms, const ContextualSteps& found) {
  bool binds = false;
  for (const ContextualStep& step : found.steps) {
    VisitSubterms(terms.table(), step.context, [&](TermId part) {
      binds |= terms.BindsVariables(part);
      return terms.IsOpen(part);
    });
  }
  return binds;
}

// Whether the steps stand for all that any instance does, in any context.
bool AreAllAttacks(OpenTerms& terms, const absl::StatusOr<ContextualSteps>& found) {
  return found.ok() && found->exhaustive && !SomeContextHasABinder(terms, *found);
}

}  // namespace

void Prover::Assumptions::Add(StatePair pair) {
  if (members.insert(pair).second) order.push_back(pair);
}

void Prover::Assumptions::KeepFirst(size_t count) {
  assert(count <= order.size() && members.size() == order.size());
  for (; order.size() > count; order.pop_back()) members.erase(order.back());
}

Prover::Prover(ReactiveSystem& system, Game game, StatePair goal, const Cap& max_depth)
    : system_(system),
      terms_(system.terms()),
      game_(game),
      goal_(goal),
      max_depth_(max_depth),
      effort_(terms_.watchdog(), 1) {}

bool Prover::Search(int64_t work) {
  assert(!ObstacleToBisimulation(system_, game_));
  const Budget turn(effort_, work);
  const Obligation goal = WaysToRelate(goal_[0], {goal_[1]});
  while (!finished_) {
    const uint64_t cuts_before = cuts_;
    if (Assumptions assumed; Meets(goal, depth_, assumed)) {
      Establish(assumed);
      return true;
    }
    if (effort_.spent()) break;
    finished_ = cuts_ == cuts_before || max_depth_.ReachedBy(depth_);
    depth_ = std::min<size_t>(2 * depth_, max_depth_.value);
  }
  return false;
}

std::vector<PrintedPair> Prover::Relation() {
  std::vector<PrintedPair> pairs;
  pairs.reserve(established_.order.size());
  for (const auto& [a, b] : established_.order) {
    pairs.push_back({system_.printer().State(a), system_.printer().State(b)});
  }
  return pairs;
}

bool Prover::Meets(const Obligation& obligation, size_t depth, Assumptions& assumed) {
  const auto is_known = [&](const Fillings& fillings) {
    return fillings.empty() ||
           (fillings.size() == 1 &&
            (assumed.members.contains(fillings[0]) || established_.members.contains(fillings[0])));
  };
  return absl::c_any_of(obligation, is_known) ||
         absl::c_any_of(obligation, [&](const Fillings& f) { return AllHold(f, depth, assumed); });
}

bool Prover::AllHold(const Fillings& fillings, size_t depth, Assumptions& assumed) {
  if (fillings.size() > 1 && game_ == Game::kWeakSemiSaturated) {
    // Several holes are filled one after another, and a weak bisimulation up to transitivity proves
    // nothing. So each of these pairs needs a proof of its own.
    return absl::c_all_of(fillings, [&](StatePair pair) {
      Assumptions own;
      const bool holds = Holds(pair, depth, own);
      Establish(own);
      return holds;
    });
  }
  const size_t before = assumed.order.size();
  if (absl::c_all_of(fillings, [&](StatePair pair) { return Holds(pair, depth, assumed); }))
    return true;
  assumed.KeepFirst(before);
  return false;
}

// Leaves the assumptions as they were, unless it holds.
bool Prover::Holds(StatePair pair, size_t depth, Assumptions& assumed) {
  if (assumed.members.contains(pair) || established_.members.contains(pair)) return true;
  effort_.Spend();
  Claim& claim = claims_[pair];
  if (claim.fails_at_any_depth || effort_.spent()) return false;
  if (depth <= claim.failed_at_depth) {
    ++cuts_;
    return false;
  }
  if (!claim.obligations) claim.obligations = ObligationsOf(pair);
  claim.fails_at_any_depth = !claim.obligations;
  if (claim.fails_at_any_depth) return false;

  const size_t before = assumed.order.size();
  const uint64_t cuts_before = cuts_;
  assumed.Add(pair);
  const auto is_met = [&](const Obligation& one) { return Meets(one, depth - 1, assumed); };
  if (absl::c_all_of(*claim.obligations, is_met)) return true;
  assumed.KeepFirst(before);
  if (!effort_.spent()) {
    claim.failed_at_depth = depth;
    claim.fails_at_any_depth = cuts_ == cuts_before;
  }
  return false;
}

void Prover::Establish(const Assumptions& closed) {
  for (const StatePair pair : closed.order) established_.Add(pair);
}

std::optional<std::vector<Prover::Obligation>> Prover::ObligationsOf(StatePair pair) {
  std::array<ContextualSteps, 2> moves;
  std::vector<Obligation> obligations;
  for (const size_t side : {0, 1}) {
    const TermId other = pair[1 - side];
    const absl::StatusOr<ContextualSteps> barbs = system_.Barbs(pair[side], Contexts::kAll, other);
    if (!AreAllAttacks(terms_, barbs)) return std::nullopt;
    for (const ContextualStep& barb : barbs->steps) {
      if (system_.Plug(barb.context, other) == kNoTerm) continue;
      std::optional<Obligation> ways = WaysToShow(barb, pair[side], other);
      if (!ways) return std::nullopt;
      obligations.push_back(*std::move(ways));
    }
    absl::StatusOr<ContextualSteps> found = system_.Transitions(pair[side], Contexts::kAll, other);
    if (!AreAllAttacks(terms_, found)) return std::nullopt;
    moves[side] = *std::move(found);
  }
  for (const size_t side : {0, 1}) {
    for (const ContextualStep& attack : moves[side].steps) {
      // A context for a process counts only where both sides are one.
      if (system_.Plug(attack.context, pair[1 - side]) == kNoTerm) continue;
      if (terms_.watchdog().stopped()) return std::nullopt;
      const TermIds answers = game_ == Game::kContextual
                                  ? AnswersByLabel(attack, moves[1 - side])
                                  : AnswersInContext(attack, pair[1 - side], false);
      if (answers.empty()) return std::nullopt;
      obligations.push_back(WaysToRelate(attack.target, answers));
    }
  }
  return obligations;
}

// None if the defender cannot show the barb.
std::optional<Prover::Obligation> Prover::WaysToShow(const ContextualStep& barb, TermId attacker,
                                                     TermId defender) {
  // A barb that is not `at top` survives when a context nests the term, so its answer must not be
  // `at top` either.
  const auto answers = [&](const ContextualStep& shown) {
    return KeyOfLabel(shown) == KeyOfLabel(barb) && Covers(shown, barb) &&
           (barb.rule->top || !shown.rule->top);
  };
  const auto lacks_it = [&](TermId state) {
    const absl::StatusOr<ContextualSteps> shown = system_.Barbs(state, Contexts::kEmpty);
    return !shown.ok() || !shown->settled || absl::c_none_of(shown->steps, answers);
  };
  TermIds states = AnswersInContext(barb, defender, true);
  if (!states.empty() && !lacks_it(states[0])) return Obligation{Fillings()};
  // `--by weak` takes a barb for a loop, so the state that shows it late must still be related.
  std::erase_if(states, lacks_it);
  const absl::StatusOr<TermId> showing = system_.Heat(system_.Plug(barb.context, attacker));
  if (states.empty() || !showing.ok()) return std::nullopt;
  return WaysToRelate(*showing, states);
}

// Whether the answer is a step in every instance in which the attack is one.
bool Prover::Covers(const ContextualStep& answer, const ContextualStep& attack) {
  const auto is_met = [&](TermId proviso) {
    if (terms_.IsOpen(proviso)) return absl::c_linear_search(attack.provisos, proviso);
    return terms_.Role(proviso) != SymbolRole::kFault && proviso != terms_.Truth(false);
  };
  return FollowFrom(answer.conditions, attack.conditions) &&
         absl::c_all_of(answer.provisos, is_met);
}

// Labels that read the same may differ in a context, which gives values to variables, lets
// operations compute, and hides a label by binding a name in it.
std::string Prover::KeyOfLabel(const ContextualStep& step) {
  std::string key = system_.Observed(step);
  if (step.label == kNoTerm) return key;
  const bool hides = terms_.signature().has_open_binders();
  VisitSubterms(terms_.table(), step.label, [&](TermId part) {
    const bool may_change = terms_.IsOpen(part) && !terms_.IsRigid(part);
    if (may_change || (hides && terms_.Head(part) == kFreeNameSymbol))
      absl::StrAppend(&key, "\n", part);
    return true;
  });
  return key;
}

// `silently` asks for the states in which the defender may show a barb.
TermIds Prover::AnswersInContext(const ContextualStep& attack, TermId defender, bool silently) {
  const bool weak = game_ == Game::kWeakSemiSaturated;
  const absl::StatusOr<TermId> start = system_.Heat(system_.Plug(attack.context, defender));
  if (!start.ok()) return {};
  if (silently && !weak) return {*start};
  const auto reactions = [&](TermId state, std::string_view label) -> std::optional<TermIds> {
    effort_.Spend();
    const auto [entry, is_new] = reactions_.try_emplace(state);
    if (is_new) {
      entry->second =
          system_.Transitions(state, Contexts::kEmpty).value_or(ContextualSteps()).steps;
      for (ContextualStep& step : entry->second) {
        terms_.watchdog().Poll();
        if (!terms_.watchdog().stopped()) step.target = Canonical(terms_.table(), step.target);
      }
    }
    TermIds targets;
    for (const ContextualStep& step : entry->second) {
      if (KeyOfLabel(step) == label && Covers(step, attack)) targets.push_back(step.target);
    }
    return targets;
  };
  const std::string label = silently ? std::string(kSilentLabel) : KeyOfLabel(attack);
  return AnswersTo(label, Canonical(terms_.table(), *start), weak, reactions).states;
}

TermIds Prover::AnswersByLabel(const ContextualStep& attack, const ContextualSteps& defender) {
  // A label that leaves more open than the attack's is smaller, and stays so in no larger context.
  const auto is_same_label = [&](const ContextualStep& general, const ContextualStep& instance) {
    for (size_t i = 0; i < general.supplied.size(); ++i) {
      if (!system_.rules().HoldsHoles(terms_.SortOf(general.supplied[i]))) continue;
      const TermId value = terms_.Solution({instance.supplied[i]});
      if (terms_.table().arity(value) != 1 || !terms_.IsVariable(terms_.table().child(value, 0)))
        return false;
    }
    return KeyOfLabel(instance) == KeyOfLabel(attack) && Covers(instance, attack);
  };
  TermIds targets;
  for (const ContextualStep& general : defender.steps) {
    effort_.Spend();
    for (const ContextualStep& instance : InstancesWithContext(terms_, general, attack.context)) {
      if (terms_.Role(instance.target) == SymbolRole::kFault || !is_same_label(general, instance))
        continue;
      if (const auto target = system_.Heat(instance.target); target.ok())
        targets.push_back(*target);
    }
  }
  return targets;
}

// The ways to relate `target` to one of the answers up to context, the smallest first.
Prover::Obligation Prover::WaysToRelate(TermId target, const TermIds& answers) {
  std::vector<std::pair<size_t, Fillings>> weighed;
  for (const TermId answer : answers) {
    effort_.Spend();
    if (terms_.watchdog().stopped()) break;
    for (Fillings& way : SplitOffContexts(terms_, system_.rules().scopes(), {target, answer})) {
      if (way.empty()) return {way};
      weighed.emplace_back(WeightOf(terms_.table(), way), std::move(way));
    }
  }
  std::ranges::sort(weighed);
  weighed.erase(std::ranges::unique(weighed).begin(), weighed.end());
  Obligation ways;
  for (auto& [weight, way] : weighed) ways.push_back(std::move(way));
  return ways;
}

}  // namespace cham
