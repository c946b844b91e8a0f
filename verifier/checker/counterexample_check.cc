#include "verifier/checker/counterexample_check.h"

#include <cassert>
#include <map>
#include <set>

#include "absl/algorithm/container.h"
#include "runtime/term/canonical.h"
#include "runtime/term/configuration.h"
#include "runtime/term/traversal.h"
#include "verifier/caps.h"
#include "verifier/checker/coverage.h"
#include "verifier/checker/naive_matcher.h"
#include "verifier/checker/rule_listing.h"

namespace cham::checker {
namespace {

// Two configurations of a counterexample in one table, and all that steps make of them.
class GroundSystem {
 public:
  GroundSystem(Input input, Watchdog& watchdog) : input_(std::move(input)), watchdog_(watchdog) {
    first = Canonical(terms(), input_.program.initial.value());
    second = Canonical(terms(), input_.rival.value());
  }

  TermTable& terms() { return input_.program.terms; }

  // A fault may hide a step, since the verdicts take integers as unbounded.
  const std::set<NaiveStep>& Steps(TermId from, StepKind kind) {
    const auto [entry, is_new] = steps_.try_emplace({from, kind});
    if (!is_new) return entry->second;
    int64_t symbols = 0;
    VisitSubterms(terms(), from, [&](TermId) { return ++symbols <= caps::kCheckSymbols.value; });
    if (caps::kCheckSymbols.ExceededBy(symbols)) throw Uncovered("a configuration is too large");
    entry->second = NaiveSteps(input_.program, from, kind, &watchdog_);
    if (absl::c_any_of(entry->second, [](auto& step) { return step.result == kNoTerm; }))
      throw Uncovered("a rule meets an error, or its calls nest too deeply");
    return entry->second;
  }

  const std::set<TermId>& Descendants(TermId from) {
    const auto [entry, is_new] = descendants_.try_emplace(from, std::set{from});
    for (std::vector<TermId> open(is_new ? 1 : 0, from); !open.empty();) {
      const TermId next = open.back();
      open.pop_back();
      if (caps::kCheckDescendants.ExceededBy(entry->second.size()))
        throw Uncovered("there are too many descendants");
      for (const NaiveStep& step : Steps(next, StepKind::kStructural)) {
        if (entry->second.insert(step.result).second) open.push_back(step.result);
      }
    }
    return entry->second;
  }

  bool Join(TermId a, TermId b) {
    return absl::c_any_of(Descendants(a), [&](TermId end) { return Descendants(b).contains(end); });
  }

  // Whether what heating made of `second` has a reaction to match this one.
  bool Answers(const NaiveStep& reaction, bool late) {
    const auto label_of = [&](const NaiveStep& step) {
      const std::optional<Expr>& label = input_.program.cham.rules[step.rule].label;
      return std::pair(label ? label->sort : kInternalSort, step.label);
    };
    return absl::c_any_of(Descendants(second), [&](TermId heated) {
      return absl::c_any_of(Steps(heated, StepKind::kReaction), [&](const NaiveStep& later) {
        return label_of(later) == label_of(reaction) &&
               (late ? Join(later.result, reaction.result)
                     : Descendants(reaction.result).contains(later.result));
      });
    });
  }

  // Whether a solution in which rules apply, somewhere in `term`, has all the molecules of `first`.
  bool Embeds(TermId term) {
    CountWork();
    if (terms().head(term) == kSolutionSymbol &&
        std::ranges::includes(terms().arguments(term), terms().arguments(first)))
      return true;
    const Symbol& symbol = terms().symbol(term);
    for (size_t i = 0; terms().has_solutions(term) && i < terms().arity(term); ++i) {
      if (symbol.is_term(i) && !symbol.freezes(i) && symbol.binder != i &&
          Embeds(terms().child(term, i)))
        return true;
    }
    return false;
  }

  TermId first = kNoTerm;
  TermId second = kNoTerm;

 private:
  Input input_;
  Watchdog& watchdog_;
  std::map<std::pair<TermId, StepKind>, std::set<NaiveStep>> steps_;
  std::map<TermId, std::set<TermId>> descendants_;
};

struct Refutation {
  GroundSystem Load(const Cursor& first, const Cursor& second) const {
    std::string definitions;
    for (const Cursor& definition : example["definitions"].Items())
      definitions += "def " + definition.Text() + "\n";
    // Without a tree, one molecule might be read as a process to start.
    const auto with_tree = [](const std::string& text) {
      return text.starts_with('{') ? "P() |- " + text : text;
    };
    absl::StatusOr<Input> input = LoadFiles(
        files, definitions, {.rivals = {{with_tree(first.Text()), with_tree(second.Text())}}});
    if (!input.ok())
      throw Refusal("this does not load: " + std::string(input.status().message()), second.place);
    example["definitions"].Require(Listing(input->program.cham, Detail::kExact) == listing,
                                   "these change the rules");
    return {*std::move(input), watchdog};
  }

  // Replays the steps from the start, and appends their rules to `rules`. Returns the last
  // configuration.
  Cursor Follow(const Cursor& steps, StepKind kind, std::vector<size_t>& rules) const {
    Cursor at = example["start"];
    for (const Cursor& step : steps.Items()) {
      const size_t rule = rules.emplace_back(step["rule"].Index(cham.rules.size()));
      GroundSystem ground = Load(at, step["to"]);
      const auto is_it = [&](const NaiveStep& s) {
        return s.rule == rule && s.result == ground.second;
      };
      step.Require(absl::c_any_of(ground.Steps(ground.first, kind), is_it),
                   "`" + cham.rules[rule].name + "` does not lead here from " + at.Text());
      at = step["to"];
    }
    return at;
  }

  void Check(Property property) const {
    for (const Rule& rule : cham.rules) declarations.With(rule).RequireWithin(Lemma::kReplay);
    std::vector<size_t> rules;
    GroundSystem start = Load(example["start"], example["start"]);
    const TermId tree = TreeOf(start.terms(), start.first);
    VisitSubterms(start.terms(), tree == kNoTerm ? start.first : tree, [&](TermId node) {
      example["start"].Require(tree == kNoTerm || start.terms().arity(node) > 0,
                               "a node has no child");
      return true;
    });
    const Cursor left = Follow(example["left"], StepKind::kStructural, rules);
    if (property == kTermination) return CheckLoop(Load(example["start"], left), rules);
    rules.clear();
    const bool reacts = property != kConfluence;
    const Cursor right =
        Follow(example["right"], reacts ? StepKind::kReaction : StepKind::kStructural, rules);
    GroundSystem ground = Load(reacts ? example["start"] : right, left);
    if (!reacts)
      return example.Require(!ground.Join(ground.first, ground.second), "the two ends join");
    example["right"].Require(rules.size() == 1, "one reaction is expected");
    const auto fails = [&](const NaiveStep& reaction) {
      return reaction.rule == rules[0] && !ground.Answers(reaction, property == kViryCoherence);
    };
    example.Require(absl::c_any_of(ground.Steps(ground.first, StepKind::kReaction), fails),
                    "the reaction is still possible after the structural steps");
  }

  void CheckLoop(GroundSystem ground, const std::vector<size_t>& rules) const {
    if (!rules.empty() && ground.first == ground.second) return;
    const TermTable& terms = ground.terms();
    example.Require(!rules.empty() && terms.head(ground.first) == kSolutionSymbol &&
                        !terms.has_private_names(ground.first) &&
                        ground.Embeds(SolutionOf(terms, ground.second)),
                    "these steps do not give back their start");
    for (const size_t rule : rules)
      declarations.With(cham.rules[rule]).RequireWithin(Lemma::kEmbedding);
  }

  const std::vector<Source>& files;
  const Cham& cham;
  const Cursor& example;
  Watchdog& watchdog;
  const Survey declarations{cham};
  const std::vector<std::string> listing = Listing(cham, Detail::kExact);
};

}  // namespace

void CheckCounterexample(const std::vector<Source>& files, const Cham& cham, Property property,
                         const Cursor& example, Watchdog& watchdog) {
  assert(property != kEffective);
  Refutation{files, cham, example, watchdog}.Check(property);
}

}  // namespace cham::checker
