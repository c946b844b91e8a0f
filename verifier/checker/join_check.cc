#include "verifier/checker/join_check.h"

#include <fmt/core.h>

#include "absl/algorithm/container.h"

namespace cham::checker {
namespace {

struct Replay {
  void Closure(const Case& peak, const Cursor& proof) const {
    if (proof.Has("if")) return Split(peak, proof);
    const bool strong = diagram == Diagram::kStrongJoin || diagram == Diagram::kStrongCommutation;
    proof.Require(!strong || !context.rules.collapses(),
                  "steps cannot be counted where the tree collapses unseen");
    const auto [left, right] = Valley(peak, proof);
    const auto reactions = absl::c_count_if(left, Reacts);
    proof.Require(reactions == (HasReaction(diagram) ? 1 : 0) && absl::c_none_of(right, Reacts),
                  "a reaction is missing or out of place");
    if (diagram == Diagram::kStrongJoin) {
      const auto is_short = [](auto& path) {
        return path.empty() || (path.size() == 1 && !path[0]->absorbs);
      };
      const auto mirror =
          proof.Has("mirror") ? Valley(peak, proof["mirror"]) : std::pair(left, right);
      proof.Require(is_short(right) && is_short(mirror.first) &&
                        absl::c_none_of(mirror.first, Reacts) &&
                        absl::c_none_of(mirror.second, Reacts),
                    "there are too many steps for strong confluence");
    } else if (HasReaction(diagram) && diagram != Diagram::kLateCommutation) {
      // After a removal the tree may still have to collapse.
      const bool unsettled = context.rules.collapses() && left.back()->Has(construct::kRemove);
      proof.Require(Reacts(left.back()) && !unsettled, "structural steps follow the reaction");
      proof.Require(!strong || left.size() == 1, "structural steps come before the reaction");
    }
  }

  void Split(const Case& peak, const Cursor& proof) const {
    constexpr size_t kLongestPlace = 300;
    proof.Require(proof.place.size() < kLongestPlace, "this is nested too deeply");
    const Term condition = ReadFormula(context.algebra, proof["if"], LeavesOf(context, peak));
    proof["if"].Require(condition->sort == kBoolSort, "this is no condition");
    for (const bool holds : {true, false}) {
      Case narrowed = peak;
      narrowed.known.Assume(holds ? condition : context.algebra.Apply(Op::kNot, {condition}));
      if (!narrowed.known.Contradictory()) Closure(narrowed, proof[holds ? "then" : "else"]);
    }
  }

  using RuleSequence = std::vector<const Schema*>;

  std::pair<RuleSequence, RuleSequence> Valley(const Case& peak, const Cursor& proof) const {
    std::pair<RuleSequence, RuleSequence> paths;
    const State left = Follow(peak, peak.steps[0].result, proof["left"], paths.first);
    const State right = Follow(peak, peak.steps[1].result, proof["right"], paths.second);
    if (context.EqualityCondition(peak, left, right) == context.algebra.Truth(true)) return paths;
    throw Refusal(fmt::format("the two sides end in {} and {}", left.Text(), right.Text()),
                  proof.place);
  }

  State Follow(const Case& peak, State state, const Cursor& steps, RuleSequence& path) const {
    for (const Cursor& step : steps.Items()) {
      const SchematicStep taken = Step(peak, state, step);
      path.push_back(taken.schema);
      state = taken.result;
    }
    return state;
  }

  SchematicStep Step(const Case& peak, const State& state, const Cursor& step) const {
    const size_t rule = step["rule"].Index(context.algebra.cham.rules.size());
    const char* key = step.Has("absorbing") ? "absorbing" : "to";
    context.RequireFollowable(context.rules.schemas[rule]);
    if (step.Has("absorbing")) context.rules.schemas[rule].survey.RequireWithin(Lemma::kAbsorption);
    for (const Schema& schema : context.rules.schemas) {
      if (schema.index != rule || schema.absorbs != step.Has("absorbing")) continue;
      for (const SchematicStep& candidate : context.Steps(peak, state, schema)) {
        if (candidate.condition == context.algebra.Truth(true) &&
            candidate.result.Text() == step[key].Text() &&
            (!Reacts(&schema) || context.Answers(peak, candidate)))
          return candidate;
      }
    }
    throw Refusal(fmt::format("`{}` does not lead here from {}",
                              context.algebra.cham.rules[rule].name, state.Text()),
                  step.place);
  }

  static bool Reacts(const Schema* schema) { return !schema->rule->structural(); }

  ProofContext& context;
  Diagram diagram;
};

}  // namespace

Terms LeavesOf(const ProofContext& context, const Case& peak) {
  Terms leaves = PartsOf(peak.start.solution, Shape::kVariable);
  // Whether two solutions are equal may depend on the tree, and so change with each step.
  std::erase_if(leaves, [&](Term leaf) {
    return IsMultiset(leaf->sort) || leaf->sort == kInternalSort ||
           context.algebra.signature.sort(leaf->sort).holds_solutions;
  });
  return leaves;
}

void CheckPeaks(ProofContext& context, Diagram diagram, const Cursor& peaks) {
  const std::vector<Cursor> listed = peaks.Items();
  size_t next = 0;
  context.ForEachCase(HasReaction(diagram), [&](const Case& peak) {
    const Schema& first = *peak.steps[0].schema;
    const Schema& second = *peak.steps[1].schema;
    const size_t rules = context.algebra.cham.rules.size();
    if (next == listed.size() || listed[next]["start"].Text() != peak.start.Text() ||
        listed[next]["first"].Index(rules) != first.index ||
        listed[next]["second"].Index(rules) != second.index) {
      throw Refusal(fmt::format("the peak of `{}` and `{}` at {} is missing", first.rule->name,
                                second.rule->name, peak.start.Text()),
                    fmt::format("{}/{}", peaks.place, next));
    }
    Replay{context, diagram}.Closure(peak, listed[next++]);
  });
  if (next < listed.size()) throw Refusal("this is no peak of the rules", listed[next].place);
}

}  // namespace cham::checker
