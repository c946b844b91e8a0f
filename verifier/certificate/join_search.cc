#include "verifier/certificate/join_search.h"

#include <cassert>
#include <deque>
#include <nlohmann/json.hpp>
#include <optional>

#include "absl/algorithm/container.h"
#include "runtime/base/hash.h"
#include "verifier/caps.h"

namespace cham::checker {
namespace {

using Json = nlohmann::ordered_json;
using JsonPath = std::vector<Json>;  // Steps, as a certificate has them.

constexpr size_t kStatesPerSide = caps::kValleyStates.value;

// A hash that ignores numbers and truth values, since two that differ as terms may be provably
// equal.
uint64_t SkeletonHash(Term term) {
  if (term->sort == kIntSort || term->sort == kBoolSort) return 0;
  uint64_t hash = Mix(static_cast<uint64_t>(term->shape), static_cast<uint64_t>(term->value));
  const uint64_t head = hash;
  for (const Term arg : term->args) hash += Mix(head, SkeletonHash(arg));
  return hash;
}

// In the form that ReadFormula reads. Null if the term has no such form.
Json AsFormula(Term term, const Terms& leaves) {
  if (absl::c_linear_search(leaves, term)) return term->text;
  if (term->Is(Shape::kLiteral) && term->sort != kTagSort)
    return term->sort == kBoolSort ? Json(term->value != 0) : Json(term->value);
  if (!term->Is(Shape::kOperation) || !IsArithmetic(term->op)) return nullptr;
  Json list = Json::array();
  list.emplace_back(KeyOf(term->op));
  for (const Term arg : term->args) {
    list.push_back(AsFormula(arg, leaves));
    if (list.back().is_null()) return nullptr;
  }
  return list;
}

// The states found so far from one end of a peak, each with the step that led to it. The first is
// that end.
struct SearchTree {
  struct Entry {
    SchematicStep step;
    size_t parent = 0;
    std::optional<std::vector<SchematicStep>> reactions;
  };

  explicit SearchTree(const SchematicStep& root) { Add(root, 0); }

  bool Add(const SchematicStep& step, size_t parent) {
    std::vector<size_t>& alike = by_hash[SkeletonHash(step.result.solution)];
    const auto same = [&](size_t i) {
      return At(i).solution == step.result.solution && At(i).tags == step.result.tags;
    };
    if (absl::c_any_of(alike, same)) return false;
    alike.push_back(entries.size());
    entries.push_back({step, parent});
    return true;
  }

  const State& At(size_t i) const { return entries[i].step.result; }
  bool IsNear(size_t i) const {
    return i == 0 || (entries[i].parent == 0 && !entries[i].step.schema->absorbs);
  }

  static Json StepAsJson(const SchematicStep& step) {
    return Json::object({{"rule", step.schema->index},
                         {step.schema->absorbs ? "absorbing" : "to", step.result.Text()}});
  }

  JsonPath PathTo(size_t i) const {
    JsonPath path = i == 0 ? JsonPath() : PathTo(entries[i].parent);
    if (i != 0) path.push_back(StepAsJson(entries[i].step));
    return path;
  }

  std::deque<Entry> entries;
  absl::flat_hash_map<uint64_t, std::vector<size_t>> by_hash;
  size_t expanded = 0;
};

class ValleySearch {
 public:
  ValleySearch(ProofContext& context, const Case& peak, Diagram diagram)
      : context_(context),
        peak_(peak),
        diagram_(diagram),
        left_(peak.steps[0]),
        right_(peak.steps[1]) {}

  // Tries the cheapest searches first: each side takes the other's rule, then both go to a normal
  // form, and only then is there a breadth-first search.
  bool Close(Json& proof) {
    if (Meet(proof)) return true;
    if (!HasReaction(diagram_)) AddSteps(left_, 0, *peak_.steps[1].schema);
    AddSteps(right_, 0, *peak_.steps[0].schema);
    if (Meet(proof)) return true;
    if (diagram_ != Diagram::kStrongJoin && diagram_ != Diagram::kStrongCommutation) {
      Normalise(left_);
      Normalise(right_);
      if (Meet(proof) ||
          (diagram_ == Diagram::kLateCommutation && MeetByReaction(/*late=*/true, proof)))
        return true;
    }
    for (size_t size = 4; size < 2 * kStatesPerSide; size *= 2) {
      Expand(left_, diagram_ == Diagram::kStrongCommutation ? 0 : size);
      Expand(right_, size);
      if (Meet(proof)) return true;
    }
    caps::kValleyStates.NoteIf(std::max(left_.entries.size(), right_.entries.size()) >
                               kStatesPerSide);
    return diagram_ == Diagram::kLateCommutation && MeetByReaction(/*late=*/true, proof);
  }

  // An undecided condition on which a step or an equality depended, to split the case on. May be
  // null.
  Term open() const { return open_ != nullptr ? open_ : open_equality_; }

 private:
  std::vector<SchematicStep> CertainSteps(const State& state, const Schema& schema) {
    if (caps::kValleyBytes.ExceededBy(state.solution->text.size())) return {};
    std::vector<SchematicStep> steps = context_.Steps(peak_, state, schema);
    std::erase_if(steps, [&](const SchematicStep& step) { return !IsTrue(step.condition, open_); });
    return steps;
  }

  bool IsTrue(Term condition, Term& open) {
    if (condition->Is(Shape::kLiteral)) return condition->value != 0;
    if (open != nullptr) return false;
    if (condition->Is(Op::kAnd) || condition->Is(Op::kOr) || condition->Is(Op::kNot)) {
      for (const Term part : condition->args) IsTrue(peak_.known.Decide(part), open);
    } else if (!AsFormula(condition, LeavesOf(context_, peak_)).is_null()) {
      open = condition;
    }
    return false;
  }

  void AddSteps(SearchTree& tree, size_t from, const Schema& schema) {
    for (const SchematicStep& step : CertainSteps(tree.At(from), schema)) tree.Add(step, from);
  }

  void Expand(SearchTree& tree, size_t size) {
    for (; tree.expanded < std::min(size, tree.entries.size()) &&
           tree.entries.size() < 2 * kStatesPerSide;
         ++tree.expanded) {
      for (const Schema& schema : context_.rules.schemas) {
        if (schema.rule->structural()) AddSteps(tree, tree.expanded, schema);
      }
    }
  }

  // Takes the first step that applies, cleaning before heating, until there is none or a bound is
  // reached. Returns the index of the last state.
  size_t Normalise(SearchTree& tree) {
    const auto first_step = [&](const State& state) -> std::optional<SchematicStep> {
      for (const RuleKind kind : {RuleKind::kClean, RuleKind::kHeat}) {
        for (const Schema& schema : context_.rules.schemas) {
          const std::vector<SchematicStep> steps = schema.rule->kind == kind
                                                       ? CertainSteps(state, schema)
                                                       : std::vector<SchematicStep>();
          if (!steps.empty()) return steps[0];
        }
      }
      return std::nullopt;
    };
    size_t at = 0;
    for (size_t taken = 0; taken < kStatesPerSide / 4; ++taken) {
      const std::optional<SchematicStep> step = first_step(tree.At(at));
      if (!step) break;
      tree.Add(*step, at);
      at = Find(tree, step->result).value();
    }
    return at;
  }

  std::optional<size_t> Find(const SearchTree& tree, const State& state) {
    const auto alike = tree.by_hash.find(SkeletonHash(state.solution));
    if (alike == tree.by_hash.end()) return std::nullopt;
    for (const bool exactly : {true, false}) {
      for (const size_t i : alike->second) {
        if ((tree.At(i).solution == state.solution) == exactly &&
            IsTrue(context_.EqualityCondition(peak_, state, tree.At(i)), open_equality_))
          return i;
      }
    }
    return std::nullopt;
  }

  // The paths to a state that is in both trees. For strong confluence, the path in `near` has at
  // most one step.
  std::optional<std::pair<JsonPath, JsonPath>> Valley(const SearchTree& near,
                                                      const SearchTree& far) {
    for (size_t i = 0; i < near.entries.size(); ++i) {
      if (diagram_ == Diagram::kStrongJoin && !near.IsNear(i)) continue;
      if (const std::optional<size_t> j = Find(far, near.At(i)))
        return std::pair(near.PathTo(i), far.PathTo(*j));
    }
    return std::nullopt;
  }

  const std::vector<SchematicStep>& Reactions(size_t i) {
    std::optional<std::vector<SchematicStep>>& reactions = left_.entries[i].reactions;
    if (reactions) return *reactions;
    reactions.emplace();
    for (const Schema& schema : context_.rules.schemas) {
      if (schema.rule->structural()) continue;
      for (const SchematicStep& step : CertainSteps(left_.At(i), schema)) {
        if (context_.Answers(peak_, step)) reactions->push_back(step);
      }
    }
    return *reactions;
  }

  bool Meet(Json& proof) {
    if (HasReaction(diagram_)) return MeetByReaction(/*late=*/false, proof);
    const auto valley = Valley(right_, left_);
    const auto mirror =
        valley && diagram_ == Diagram::kStrongJoin ? Valley(left_, right_) : std::nullopt;
    if (!valley || (diagram_ == Diagram::kStrongJoin && !mirror)) return false;
    proof["left"] = valley->second;
    proof["right"] = valley->first;
    if (mirror && mirror->first != valley->second) {
      proof["mirror"]["left"] = mirror->first;
      proof["mirror"]["right"] = mirror->second;
    }
    return true;
  }

  bool MeetByReaction(bool late, Json& proof) {
    for (size_t i = 0; i < left_.entries.size(); ++i) {
      for (const SchematicStep& reaction : Reactions(i)) {
        SearchTree after(reaction);
        const size_t end = late ? Normalise(after) : 0;
        const std::optional<size_t> j = Find(right_, after.At(end));
        if (!j) continue;
        JsonPath path = left_.PathTo(i);
        path.push_back(SearchTree::StepAsJson(reaction));
        absl::c_copy(after.PathTo(end), std::back_inserter(path));
        proof["left"] = std::move(path);
        proof["right"] = right_.PathTo(*j);
        return true;
      }
    }
    return false;
  }

  ProofContext& context_;
  const Case& peak_;
  Diagram diagram_;
  SearchTree left_;
  SearchTree right_;
  Term open_ = nullptr;
  Term open_equality_ = nullptr;
};

bool CloseBySplitting(ProofContext& context, const Case& peak, Diagram diagram, int splits,
                      Json& proof) {
  ValleySearch search(context, peak, diagram);
  if (search.Close(proof)) return true;
  const Term open = search.open();
  if (open == nullptr || caps::kValleySplits.ReachedBy(splits)) return false;
  proof["if"] = AsFormula(open, LeavesOf(context, peak));
  return absl::c_all_of(std::array{true, false}, [&](bool holds) {
    Case narrowed = peak;
    narrowed.known.Assume(holds ? open : context.algebra.Apply(Op::kNot, {open}));
    if (narrowed.known.Contradictory()) return true;
    Json branch = Json::object();
    const bool closed = CloseBySplitting(context, narrowed, diagram, splits + 1, branch);
    proof[holds ? "then" : "else"] = std::move(branch);
    return closed;
  });
}

}  // namespace

bool CloseCase(ProofContext& context, const Case& peak, Diagram diagram, Json& proof) {
  assert(proof.is_object() && peak.steps.size() == 2);
  return CloseBySplitting(context, peak, diagram, 0, proof);
}

}  // namespace cham::checker
