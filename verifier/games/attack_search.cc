#include "verifier/games/attack_search.h"

#include <algorithm>
#include <utility>

#include "absl/algorithm/container.h"
#include "runtime/lts/graph.h"
#include "runtime/term/canonical.h"
#include "verifier/caps.h"
#include "verifier/games/context_pattern.h"

namespace cham {

StatePair Refuter::Attack::After(TermId answer) const {
  return side == 0 ? StatePair{step.target, answer} : StatePair{answer, step.target};
}

Refuter::Refuter(ReactiveSystem& system, Game game, StatePair written, StatePair start,
                 size_t max_depth)
    : system_(system),
      terms_(system.terms()),
      game_(game),
      written_(written),
      start_(start),
      max_depth_(max_depth),
      effort_(terms_.watchdog(), 1),
      instances_(system) {}

bool Refuter::Search(int64_t work) {
  const Budget turn(effort_, work);
  for (; !finished(); ++depth_) {
    if (Wins(start_, depth_)) return true;
    if (effort_.spent()) break;
  }
  return false;
}

std::vector<WinningMove> Refuter::Play() {
  OpenPrinter& printer = system_.printer();
  std::vector<WinningMove> play;
  std::vector<StatePair> order = {start_};
  absl::flat_hash_map<StatePair, size_t> numbers = {{start_, 0}};
  for (size_t i = 0; i < order.size(); ++i) {
    const Attack& win = *positions_.at(order[i]).win;
    WinningMove& move = play.emplace_back(WinningMove{
        .terms = {printer.State(order[i][0]), printer.State(order[i][1])},
        .side = win.side,
        .move = {.context = printer.Context(win.step.context), .rule = win.step.rule->name}});
    if (win.is_barb) {
      move.barb = system_.Observed(win.step);
      continue;
    }
    move.move.label = system_.Shown(win.step);
    move.move.target = printer.State(win.step.target);
    for (const TermId answer : win.answers.value()) {
      const auto [entry, is_new] = numbers.try_emplace(win.After(answer), order.size());
      if (is_new) order.push_back(entry->first);
      move.answers.push_back(entry->second);
    }
  }
  return play;
}

bool Refuter::Wins(StatePair pair, size_t rounds) {
  effort_.Spend();
  Position& position = positions_[pair];
  if (position.win != nullptr) return true;
  if (rounds < position.searched || effort_.spent()) return false;
  for (const bool by_barbs : {true, false}) {
    if (!by_barbs && rounds == 0) break;
    std::optional<std::vector<Attack>>& attacks = by_barbs ? position.barbs : position.reactions;
    if (!attacks) attacks = Attacks(pair, by_barbs);
    for (Attack& attack : *attacks) {
      if (attack.rounds > rounds || effort_.spent()) break;
      if (!std::exchange(attack.tried, true)) attack.answers = Try(attack, pair);
      const auto loses = [&](TermId answer) {
        return Wins(attack.After(answer), rounds - attack.rounds);
      };
      if (!attack.answers || !absl::c_all_of(*attack.answers, loses)) continue;
      // If the search came back here and won, that win is shorter, and this one may rest on it.
      if (position.win == nullptr) position.win = &attack;
      return true;
    }
  }
  if (!effort_.spent()) position.searched = std::max(position.searched, rounds + 1);
  return position.win != nullptr;
}

std::vector<Refuter::Attack> Refuter::Attacks(StatePair pair, bool by_barbs) {
  std::vector<Attack> attacks;
  std::vector<Attack> varied;
  const size_t rounds = by_barbs ? 0 : 1;
  for (const size_t side : {0, 1}) {
    // The term's own steps come from the machine, which knows every kind of rule.
    for (const GroundStep& own :
         StepsOf(pair[side], by_barbs).value_or(std::vector<GroundStep>())) {
      const ContextualStep step{.rule = own.rule,
                                .context = system_.EmptyContext(),
                                .label = own.label,
                                .target = own.target};
      attacks.push_back({side, step, rounds, by_barbs});
    }
    const absl::StatusOr<ContextualSteps> derived =
        by_barbs ? system_.Barbs(pair[side], Contexts::kAll) : system_.Transitions(pair[side]);
    for (const ContextualStep& open : derived.value_or(ContextualSteps()).steps) {
      if (open.context == system_.EmptyContext() || terms_.watchdog().stopped()) continue;
      const std::vector<ContextualStep> closed = instances_.Of(open, pair);
      if (!closed.empty()) attacks.push_back({side, closed[0], rounds, by_barbs});
      for (size_t i = 1; i < closed.size(); ++i)
        varied.push_back({side, closed[i], rounds + 1, by_barbs});
    }
  }
  absl::c_move(varied, std::back_inserter(attacks));
  effort_.Spend(std::ssize(attacks) / 4);
  return attacks;
}

// All the defender's answers, if the machine confirms the attack. A barb that differs has none.
std::optional<TermIds> Refuter::Try(Attack& attack, StatePair pair) {
  ContextualStep& step = attack.step;
  const TermId defender = pair[1 - attack.side];
  const std::optional<TermId> played = InContext(step.context, pair, attack.side);
  const std::optional<TermId> rival = InContext(step.context, pair, 1 - attack.side);
  if (!played || !rival) return std::nullopt;
  const std::string& label = system_.Observed(step);
  const bool weak = game_ == Game::kWeakSemiSaturated;
  const auto reactions = [&](TermId state, std::string_view seen) {
    return Reactions(state, seen);
  };

  if (attack.is_barb) {
    if (Shows(*played, label) != true || Shows(*rival, label) != false) return std::nullopt;
    const Answers later = weak ? AnswersTo(kSilentLabel, *rival, true, reactions) : Answers();
    const auto lacks = [&](TermId state) { return Shows(state, label) == false; };
    return later.complete && absl::c_all_of(later.states, lacks) ? std::optional(TermIds())
                                                                 : std::nullopt;
  }
  step.target = NormalForm(step.target).value_or(kNoTerm);
  if (!absl::c_linear_search(Reactions(*played, label).value_or(TermIds()), step.target))
    return std::nullopt;
  const Answers answers = AnswersTo(label, *rival, weak, reactions);
  if (!answers.complete) return std::nullopt;
  // Where the defender's labels may not all be known, it may use any reaction in this game too.
  const bool by_label = game_ == Game::kContextual && step.context != system_.EmptyContext() &&
                        system_.rules().Losing(Loss::kSomeLabels, false) == nullptr;
  std::optional<TermIds> allowed =
      by_label ? WithSameLabel(step, defender, answers.states) : answers.states;
  return allowed && absl::c_linear_search(*allowed, step.target) ? std::nullopt : allowed;
}

// Those of the reactions in the attack's context for which that context is a label of the defender.
std::optional<TermIds> Refuter::WithSameLabel(const ContextualStep& attack, TermId defender,
                                              const TermIds& reactions) {
  const auto [entry, is_new] = transitions_.try_emplace(defender);
  if (is_new) entry->second = system_.Transitions(defender);
  if (!entry->second.ok() || !entry->second->exhaustive) return reactions;
  TermIds answers;
  for (const ContextualStep& general : entry->second->steps) {
    for (const ContextualStep& instance : InstancesWithContext(terms_, general, attack.context)) {
      if (!instance.conditions.empty() || terms_.IsOpen(instance.target)) return reactions;
      if (system_.Observed(instance) != system_.Observed(attack)) continue;
      const std::optional<TermId> target = NormalForm(instance.target);
      if (!target || !absl::c_linear_search(reactions, *target)) return reactions;
      if (!absl::c_linear_search(answers, *target)) answers.push_back(*target);
    }
  }
  return answers;
}

std::optional<TermId> Refuter::NormalForm(TermId solution) {
  effort_.Spend();
  if (solution == kNoTerm || terms_.Role(solution) == SymbolRole::kFault) return std::nullopt;
  const absl::StatusOr<TermId> heated = system_.machine().Heat(solution);
  if (!heated.ok() || caps::kOpenHeight.ExceededBy(terms_.Height(*heated))) return std::nullopt;
  return Canonical(terms_.table(), *heated);
}

// None also if the context would have heated the term that was written to something else.
std::optional<TermId> Refuter::InContext(TermId context, StatePair pair, size_t side) {
  const std::optional<TermId> state = NormalForm(system_.Plug(context, pair[side]));
  if (pair != start_ || written_[side] == start_[side]) return state;
  return NormalForm(system_.Plug(context, written_[side])) == state ? state : std::nullopt;
}

std::optional<TermIds> Refuter::Reactions(TermId state, std::string_view label) {
  const std::optional<std::vector<GroundStep>>& steps = StepsOf(state, false);
  if (!steps) return std::nullopt;
  TermIds targets;
  for (const GroundStep& step : *steps) {
    if (system_.Observed(step) == label) targets.push_back(step.target);
  }
  return targets;
}

std::optional<bool> Refuter::Shows(TermId state, const std::string& barb) {
  const std::optional<std::vector<GroundStep>>& steps = StepsOf(state, true);
  if (!steps) return std::nullopt;
  return absl::c_any_of(*steps, [&](const auto& s) { return system_.Observed(s) == barb; });
}

const std::optional<std::vector<GroundStep>>& Refuter::StepsOf(TermId state, bool barbs) {
  effort_.Spend();
  const auto [entry, is_new] = steps_.try_emplace({state, barbs});
  if (!is_new) return entry->second;
  absl::StatusOr<std::vector<GroundStep>> steps =
      barbs ? system_.machine().Barbs(state) : system_.machine().Reactions(state);
  if (!steps.ok()) return entry->second;
  for (GroundStep& step : *steps) {
    if (barbs) break;
    terms_.watchdog().Poll();
    if (terms_.watchdog().stopped() || caps::kOpenHeight.ExceededBy(terms_.Height(step.target)))
      return entry->second;
    step.target = Canonical(terms_.table(), step.target);
  }
  return entry->second = *std::move(steps);
}

}  // namespace cham
