#include "verifier/checker/steps.h"

#include <fmt/core.h>

#include <cassert>

#include "absl/algorithm/container.h"
#include "verifier/caps.h"
#include "verifier/checker/match.h"
#include "verifier/checker/scope_check.h"

namespace cham::checker {
namespace {

constexpr Value kFirstNamedTag = 8;  // So that no named tag descends from another.
static_assert(caps::kTags.value <= kFirstNamedTag);
constexpr Value kLastSplitTag = Value{1} << 60;

std::vector<Rivalry> AllRivalries(int count) {
  Rivalry apart;
  for (uint32_t kind = 0; kind < 1U << count; ++kind) {
    apart.kinds |= 1U << kind;
    for (int i = 0; i < count; ++i)
      apart.rival_kinds[kFirstNamedTag + i] |= (kind >> i & 1) << kind;
  }
  std::vector<Rivalry> all = {apart};
  for (Value b = kFirstNamedTag; b < kFirstNamedTag + count; ++b) {
    for (Value a = kFirstNamedTag; a < b; ++a) {
      for (Rivalry more : std::vector(all)) {
        more.pairs.emplace(a, b);
        all.push_back(std::move(more));
      }
    }
  }
  return all;
}

bool IsTag(Term term) { return term->Is(Shape::kLiteral) && term->sort == kTagSort; }

}  // namespace

void Rivalry::Split(Value tag, bool as_rivals) {
  for (const Value child : {2 * tag, 2 * tag + 1}) {
    for (const auto& [other, unused] : rival_kinds) {
      if (Rivals(tag, other)) pairs.insert(std::minmax(child, other));
    }
    rival_kinds[child] = rival_kinds.at(tag);
  }
  if (as_rivals) pairs.emplace(2 * tag, 2 * tag + 1);
  Remove(tag);
}

void Rivalry::Remove(Value tag) {
  rival_kinds.erase(tag);
  std::erase_if(pairs, [&](auto& pair) { return pair.first == tag || pair.second == tag; });
}

void Rivalry::Decide(Value a, Value b) {
  const Rivalry before = *this;
  kinds &= ~(rival_kinds.at(a) ^ (b == kInactiveTag ? 0 : rival_kinds.at(b)));
  for (const auto& [tag, unused] : before.rival_kinds) {
    rival_kinds.at(tag) &= kinds;
    if (before.Rivals(tag, a) != before.Rivals(tag, b)) Remove(tag);
  }
}

std::string State::Text() const {
  std::string text;
  for (const auto& [tag, unused] : tags.rival_kinds) text += fmt::format("t{}, ", tag);
  for (const auto& [a, b] : tags.pairs) text += fmt::format("t{} [] t{}, ", a, b);
  if (!text.empty() || tags.kinds != 1) text += fmt::format("kinds {:x} |- ", tags.kinds);
  return text + solution->text;
}

void ProofContext::Argue(const Cham& cham, Watchdog& watchdog,
                         const std::function<void(ProofContext&)>& argument) {
  ProofContext context(cham, watchdog);
  try {
    argument(context);
  } catch (const Refusal& refusal) {
    if (!context.arithmetic.left_open() || watchdog.stopped()) throw;
    throw Unfinished(fmt::format("Z3 left a question open, and then {}", refusal.what()));
  }
}

void ProofContext::RequireFollowable(const Schema& schema) const {
  schema.survey.RequireWithin(Lemma::kSymbolicStep);
  schema.survey.RequireWithin(rules.rivalry);
}

void ProofContext::ForEachCaseOf(const Peak& peak,
                                 const std::function<void(const Peak&, Case&)>& visit) {
  Terms tags = PartsOf(peak.start, Shape::kVariable);
  std::erase_if(tags, [](Term variable) { return variable->sort != kTagSort; });
  if (caps::kTags.ExceededBy(tags.size())) throw Uncovered("a peak has too many tags");
  for (size_t active = 0; active < size_t{1} << tags.size(); ++active) {
    Bindings numbers;
    int count = 0;
    for (size_t i = 0; i < tags.size(); ++i) {
      const Value tag = (active >> i & 1) != 0 ? kFirstNamedTag + count++ : kInactiveTag;
      numbers[tags[i]] = algebra.Leaf(Shape::kLiteral, kTagSort, tag);
    }
    const Peak numbered = peak.Substituted(algebra, numbers);
    const Assumptions of_binders(algebra, arithmetic, numbered.start);
    for (const Rivalry& rivalry : AllRivalries(count)) {
      Case made{{numbered.start, rivalry}, {}, of_binders, peak.top};
      for (const auto& [schema, values, frame] : numbered.redexes) {
        for (const Term guard : Guards(*schema, values, rivalry)) made.known.Assume(guard);
        for (const auto& [criterion, among] : schema->absences)
          made.known.Assume(
              Absence{algebra.Substitute(criterion, values), algebra.Substitute(among, values)});
      }
      if (!made.known.Contradictory()) visit(numbered, made);
    }
  }
}

void ProofContext::ForEachCase(bool with_reactions, const std::function<void(const Case&)>& visit) {
  const auto take_steps = [&](const Peak& peak, Case& made) {
    for (const Redex& redex : peak.redexes) {
      const auto frame = [&](Term right) {
        return algebra.Replace(redex.frame, Hole(algebra), right);
      };
      RequireFollowable(*redex.schema);
      std::optional<SchematicStep> step = ApplyRule(*redex.schema, redex.values, frame, made.start);
      if (!step)
        throw Uncovered("the checker cannot follow `" + redex.schema->rule->name + "` in a peak");
      made.steps.push_back(*std::move(step));
    }
    visit(made);
  };
  const std::vector<Rule>& written = algebra.cham.rules;
  for (const Schema& schema : rules.schemas) {
    if (!with_reactions && !schema.rule->structural()) continue;
    schema.survey.RequireWithin(Lemma::kIndependence);
    if (!schema.absorbs) RequireScopesKept(algebra, arithmetic, schema);
  }
  for (size_t first = 0; first < written.size(); ++first) {
    for (size_t second = with_reactions ? 0 : first; second < written.size(); ++second) {
      if (!written[first].structural() || written[second].structural() == with_reactions) continue;
      for (const Peak& peak : PeaksOf(algebra, rules, rules.schemas[first], rules.schemas[second]))
        ForEachCaseOf(peak, take_steps);
    }
  }
}

bool ProofContext::NeverApplies(const Schema& schema) {
  // It is a peak of one step, listed in the same way.
  schema.survey.RequireWithin(Lemma::kIndependence);
  bool applies = false;
  ForEachCaseOf(GeneralStep(algebra, schema), [&](const Peak&, Case&) { applies = true; });
  return !applies;
}

// The rule's guards, and the conditions that each molecule of a comprehension meets its criterion.
// Tests of the tree are evaluated, except `alone` on an active tag.
Terms ProofContext::Guards(const Schema& schema, const Bindings& values, const Rivalry& tags) {
  const auto evaluate = [&](Term part) -> Term {
    if (!part->Has(Shape::kOperation)) return part;
    if (!part->Is(Shape::kOperation) || !IsTreeTest(part->op) || !absl::c_all_of(part->args, IsTag))
      return nullptr;
    const Value a = part->args.front()->value;
    const Value b = part->args.back()->value;
    const bool active = tags.rival_kinds.contains(a) && tags.rival_kinds.contains(b);
    if (part->op == Op::kParallel) return algebra.Truth(active && a != b && !tags.Rivals(a, b));
    return part->op == Op::kActive || !active ? algebra.Truth(active) : part;
  };
  Terms guards;
  for (const Term guard : schema.guards)
    guards.push_back(algebra.Rewrite(algebra.Substitute(guard, values), evaluate));
  for (const Term pack : schema.exact ? schema.packs : Terms()) {
    const Term criterion = algebra.Substitute(pack->args[1], values);
    for (const Term member : algebra.Substitute(pack, values)->args) {
      Term meets = algebra.Truth(member->Is(Shape::kPack) && member->args[1] == criterion);
      if (member->Is(Shape::kConstructor)) {
        for (Fit& fit : Match(algebra, criterion->args[0]->args[0], member, Shape::kLocal).found) {
          fit.conditions.push_back(algebra.FillLocals(criterion->args[1], fit.values));
          meets = algebra.All(fit.conditions);
        }
      }
      guards.push_back(meets);
    }
  }
  return guards;
}

// Requires an exact schema. Returns nothing if the result cannot be represented.
std::optional<SchematicStep> ProofContext::ApplyRule(const Schema& schema, Bindings values,
                                                     const Algebra::Frame& frame,
                                                     const State& state) {
  using Kind = TreeAction::Kind;
  assert(schema.exact);
  int64_t unused = 0;
  for (const Term name : PartsOf(state.solution, Shape::kNewName))
    unused = std::max(unused, name->value);
  for (const VariableId name : schema.rule->fresh_names) {
    ++unused;
    values[schema.parameters[name]] =
        algebra.Leaf(Shape::kNewName, kNameSort, unused, fmt::format("new#{}", unused));
  }
  Rivalry tags = state.tags;
  const auto slot = [&](const Expr& tag) -> Term& {
    return values[schema.parameters[tag.variable()]];
  };
  for (const bool splitting : {true, false}) {
    for (const TreeAction& action : schema.rule->tree_actions) {
      if (action.splits() != splitting || action.tags.empty()) continue;
      const Value tag = slot(action.tags[0])->value;
      const Value last = splitting ? tag : slot(action.tags.back())->value;
      const bool active = tags.rival_kinds.contains(tag) && tags.rival_kinds.contains(last);
      if (tag > kLastSplitTag) return std::nullopt;
      for (Value i = 0; splitting && i < 2; ++i)
        slot(action.tags[1 + i]) =
            algebra.Leaf(Shape::kLiteral, kTagSort, active ? 2 * tag + i : 0);
      if (!active) continue;
      if (splitting) tags.Split(tag, action.kind == Kind::kBranch);
      if (action.kind == Kind::kRemove) tags.Remove(tag);
      if (action.kind == Kind::kResolve) tags.Decide(tag, last);
      if (action.kind == Kind::kCommit) tags.Decide(tag, kInactiveTag);
    }
  }
  Term result = frame(algebra.Substitute(schema.right, values));
  if (!schema.rule->tree_actions.empty()) {
    result = algebra.Rewrite(result, [&](Term part) -> Term {
      if (!IsTag(part) || tags.rival_kinds.contains(part->value)) return nullptr;
      return algebra.Leaf(Shape::kLiteral, kTagSort, kInactiveTag);
    });
  }
  if (algebra.BindsTwice(result)) return std::nullopt;
  return SchematicStep{
      &schema,
      {result, std::move(tags)},
      schema.label == nullptr ? nullptr : algebra.Substitute(schema.label, values)};
}

std::vector<SchematicStep> ProofContext::Steps(const Case& in, const State& state,
                                               const Schema& schema) {
  // Where the tree can always collapse, it is taken to have done so, with no step shown.
  const auto assume_collapsed = [&](Term part) -> Term {
    if (!part->Is(Op::kAlone)) return part->Has(Shape::kOperation) ? nullptr : part;
    return rules.collapses() ? algebra.Truth(false) : part;
  };
  const auto tests_alone = [](Term condition) {
    return absl::c_any_of(PartsOf(condition, Shape::kOperation),
                          [](Term t) { return t->Is(Op::kAlone); });
  };
  std::vector<SchematicStep> steps;
  if (!schema.exact || !schema.survey.GapIn(rules.rivalry).empty() ||
      schema.Has(construct::kCollapse))
    return steps;
  algebra.ForEachPlace(state.solution, [&](Term place, const Algebra::Frame& frame) {
    if (!place->Is(Shape::kSolution) || (schema.rule->top && (!in.top || place != state.solution)))
      return;
    for (auto& [values, conditions] : Match(algebra, schema.left, place, Shape::kParameter).found) {
      absl::c_copy(Guards(schema, values, state.tags), std::back_inserter(conditions));
      for (const auto& [criterion, among] : schema.absences) {
        conditions.push_back(in.known.ConditionFor(
            {algebra.Substitute(criterion, values), algebra.Substitute(among, values)}));
      }
      const Term wanted = algebra.Rewrite(algebra.All(conditions), assume_collapsed);
      const Term open = tests_alone(wanted) ? algebra.Truth(false) : in.known.Decide(wanted);
      if (open == algebra.Truth(false)) continue;
      if (std::optional<SchematicStep> step = ApplyRule(schema, values, frame, state))
        steps.emplace_back(*std::move(step)).condition = open;
    }
  });
  return steps;
}

Term ProofContext::EqualityCondition(const Case& in, const State& a, const State& b) {
  if (a.tags != b.tags || a.solution == b.solution) return algebra.Truth(a.tags == b.tags);
  Term any = algebra.Truth(false);
  for (const Fit& fit : Match(algebra, a.solution, b.solution, Shape::kParameter).found)
    any = algebra.Apply(Op::kOr, {any, algebra.All(fit.conditions)});
  return in.known.Decide(any);
}

bool ProofContext::Answers(const Case& in, const SchematicStep& reaction) {
  assert(in.steps.size() == 2);
  const Term wanted = in.steps[1].label;
  if (wanted == nullptr || reaction.label == nullptr) return wanted == reaction.label;
  return wanted->sort == reaction.label->sort &&
         in.known.Decide(algebra.Apply(Op::kEqual, {wanted, reaction.label})) ==
             algebra.Truth(true);
}

}  // namespace cham::checker
