#include "verifier/checker/termination_check.h"

#include <fmt/core.h>

#include "absl/algorithm/container.h"
#include "runtime/rules/arithmetic.h"
#include "verifier/checker/scope_check.h"

namespace cham::checker {
namespace {

constexpr int64_t kMaxWeight = int64_t{1} << 40;

int64_t CheckedArithmetic(Op op, int64_t a, int64_t b) {
  int64_t result = 0;
  if (!Calculate(op, a, b, result)) throw Uncovered("a weight leaves 64 bits");
  return result;
}

// The left side's measure less the right side's.
struct Decrease {
  void Add(Term pack, Term quantity, int64_t times) {
    int64_t& total = quantity == nullptr ? constant : of_quantities[{pack, quantity}];
    total = CheckedArithmetic(Op::kAdd, total, times);
  }
  bool IsBoundedBelow() const {
    return absl::c_all_of(of_quantities, [](auto& entry) { return entry.second >= 0; });
  }

  int64_t constant = 0;
  // The multiples of what may be any natural number. Under a comprehension, that is a sum over it.
  std::map<std::pair<Term, Term>, int64_t> of_quantities;
  Terms of_ranks;
};

class Weights {
 public:
  Weights(ProofContext& context, const Cursor& stage, const std::set<size_t>& rules)
      : context_(context),
        algebra_(context.algebra),
        node_(stage["node"].Number(0, kMaxWeight)),
        leaf_(stage["leaf"].Number(0, kMaxWeight)) {
    for (const size_t rule : rules) {
      const Expr* unfold = FindOp(algebra_.cham.rules[rule].right, Op::kUnfold);
      if (unfold == nullptr) continue;
      context.rules.schemas[rule].survey.RequireWithin(Lemma::kGuardedness);
      unfolded_ = unfold->sort;
    }
    for (SymbolId id = 0; id < algebra_.signature.symbols().size(); ++id) {
      Weight& by_default = weights_.emplace_back();
      for (const Parameter& parameter : algebra_.signature.symbol(id).parameters)
        by_default.multiples.push_back(Range(id, parameter).first);
    }
    for (const Cursor& weight : stage["weights"].Items()) Read(weight);
  }

  bool Decreases(const Schema& schema, int64_t margin) {
    schema.survey.RequireWithin(Lemma::kWeights);
    Decrease decrease;
    for (const TreeAction& action : schema.rule->tree_actions) {
      decrease.constant -= action.splits() ? node_ + leaf_ : 0;
      decrease.constant += action.kind == TreeAction::Kind::kCollapse ? node_ : 0;
    }
    // After another action the tag may be gone already.
    if (schema.Has(construct::kRemove) && schema.rule->tree_actions.size() == 1)
      decrease.constant += leaf_;
    // A membrane with a multiple magnifies what the molecules gain, and not what the tree loses.
    if (magnifies_ && decrease.constant > 0 && !Outweighs(schema, schema.left, schema.right, {}, 0))
      return false;
    return Outweighs(schema, schema.left, schema.right, decrease, margin);
  }

  // In the multiset order on the molecules that hold no others.
  bool DecreasesAsMultiset(const Schema& schema, int64_t margin) {
    schema.survey.RequireWithin(Lemma::kMultisets);
    Terms used = schema.left->args;
    Terms made = schema.right->args;
    std::erase_if(used, [&](Term member) {
      const auto kept = absl::c_find(made, member);
      if (kept == made.end()) return false;
      made.erase(kept);
      return true;
    });
    const auto flat = [&](Term m) {
      return m->Is(Shape::kConstructor) && !algebra_.SymbolOf(m).nests;
    };
    const auto heaviest = [&](Term old) {
      return absl::c_all_of(made, [&](Term molecule) {
        return Outweighs(schema, old, molecule, {}, made.size() > 1 ? 1 : margin);
      });
    };
    return absl::c_all_of(used, flat) && absl::c_all_of(made, flat) &&
           absl::c_any_of(used, heaviest);
  }

 private:
  struct Weight {
    int64_t constant = 0;
    std::vector<int64_t> multiples;
    std::vector<std::pair<int64_t, Term>> ranks;
  };

  // The laws of an `ac` operator must not add weight.
  bool HasLaws(SymbolId id) const {
    const std::vector<Symbol>& symbols = algebra_.signature.symbols();
    return symbols[id].unordered || symbols[id].inverts ||
           absl::c_any_of(symbols, [&](const Symbol& other) { return other.unit == id; });
  }

  // The least and the largest multiple that an argument may have. A call weighs what its body does,
  // so the arguments that guard calls must not count. Those in which rules apply must, so that the
  // measure is monotone.
  std::pair<int64_t, int64_t> Range(SymbolId id, const Parameter& parameter) const {
    const bool guards_calls =
        unfolded_ && parameter.frozen &&
        (!algebra_.signature.symbol(id).is_molecule() || unfolded_ == kMoleculeSort);
    if (IsUnboxed(parameter.sort) || parameter.sort == kNameSort || guards_calls) return {0, 0};
    if (HasLaws(id)) return {1, 1};
    return {IsLive(parameter) ? 1 : 0, kMaxWeight};
  }

  bool IsLive(const Parameter& parameter) const {
    return !parameter.frozen && context_.rules.live_sorts[parameter.sort];
  }

  Terms Arguments(SymbolId id) {
    Terms locals;
    for (const Parameter& parameter : algebra_.signature.symbol(id).parameters) {
      locals.push_back(
          algebra_.Leaf(Shape::kLocal, parameter.sort, -2, fmt::format("X{}", locals.size() + 1)));
    }
    return locals;
  }

  void Read(const Cursor& entry) {
    const Signature& signature = algebra_.signature;
    std::vector<SymbolId> named = signature.FindSymbols(entry["constructor"].Text());
    if (entry["constructor"].Text() == kDeclarationInCertificates) named = {kDeclarationSymbol};
    std::erase_if(named, [&](SymbolId id) {
      return signature.sort(signature.symbol(id).sort).name != entry["sort"].Text();
    });
    entry.Require(!named.empty(), "there is no such constructor");
    const SymbolId id = named[0];
    const std::vector<Parameter>& parameters = signature.symbol(id).parameters;
    Weight& weight = weights_[id] = {entry["constant"].Number(0, HasLaws(id) ? 0 : kMaxWeight)};
    const std::vector<Cursor> multiples = entry["multiples"].Items();
    entry.Require(multiples.size() == parameters.size(), "each argument needs a multiple");
    for (size_t i = 0; i < multiples.size(); ++i) {
      const auto [least, largest] = Range(id, parameters[i]);
      weight.multiples.push_back(multiples[i].Number(least, largest));
      magnifies_ |= IsLive(parameters[i]) && weight.multiples.back() > 1;
    }
    Terms numbers = Arguments(id);
    std::erase_if(numbers, [](Term local) { return local->sort > kBoolSort; });
    for (const Cursor& rank : entry["ranks"].Items()) {
      rank.Require(!HasLaws(id), "the laws of an `ac` operator would change this");
      const Term of = ReadFormula(algebra_, rank["of"], numbers);
      weight.ranks.emplace_back(rank["times"].Number(0, kMaxWeight),
                                algebra_.Make({Shape::kRank, kIntSort, 0, {of}}));
    }
  }

  void Add(Term term, Term pack, int64_t times, Decrease& decrease) {
    if (times == 0) return;
    if (term->Is(Shape::kPack)) return Add(ElementOf(term), term->args[0], times, decrease);
    if (term->Is(Shape::kEach)) return Add(term->args[1], term->args[0]->args[0], times, decrease);
    if (term->Is(Shape::kSolution) || term->Is(Op::kUnfold)) {
      for (const Term arg : term->args) Add(arg, pack, times, decrease);
      return;
    }
    if (!term->Is(Shape::kConstructor)) return decrease.Add(pack, term, times);
    const Weight& weight = weights_[term->value];
    decrease.Add(pack, pack, CheckedArithmetic(Op::kMultiply, times, weight.constant));
    Bindings values;
    for (const Term local : weight.ranks.empty() ? Terms() : Arguments(term->value))
      values.emplace(local, term->args[values.size()]);
    for (const auto& [multiple, general] : weight.ranks) {
      const Term rank = algebra_.FillLocals(general, values);
      const int64_t often = CheckedArithmetic(Op::kMultiply, times, multiple);
      if (pack != nullptr) decrease.Add(pack, rank, often);
      if (pack == nullptr)
        decrease.of_ranks.push_back(
            algebra_.Apply(Op::kMultiply, {algebra_.Int(often), rank}, kIntSort));
    }
    for (size_t i = 0; i < term->args.size(); ++i) {
      const int64_t multiple = weight.multiples[std::min(i, weight.multiples.size() - 1)];
      Add(term->args[i], pack, CheckedArithmetic(Op::kMultiply, times, multiple), decrease);
    }
  }

  bool Outweighs(const Schema& schema, Term left, Term right, Decrease decrease, int64_t margin) {
    Add(left, nullptr, 1, decrease);
    Add(right, nullptr, -1, decrease);
    if (!decrease.IsBoundedBelow() || decrease.of_ranks.empty())
      return decrease.IsBoundedBelow() && decrease.constant >= margin;
    Term total = algebra_.Int(decrease.constant);
    for (const Term rank : decrease.of_ranks)
      total = algebra_.Apply(Op::kAdd, {total, rank}, kIntSort);
    Terms failure = schema.guards;
    failure.push_back(algebra_.Apply(Op::kLess, {total, algebra_.Int(margin)}));
    return context_.arithmetic.Contradictory(failure);
  }

  ProofContext& context_;
  Algebra& algebra_;
  int64_t node_;
  int64_t leaf_;
  std::optional<SortId> unfolded_;  // The sort of definitions, if a rule unfolds one.
  std::vector<Weight> weights_;     // By symbol.
  bool magnifies_ = false;          // Whether a step may count more than once where it happens.
};

// Counts each molecule `unit` times, or with `halving` half as often for each molecule around it.
// False if that cannot be told.
bool Count(const Signature& signature, Term term, int64_t unit, bool halving, Decrease& decrease) {
  if (term->sort != kMoleculeSort && !signature.sort(term->sort).holds_solutions) return true;
  if (term->Is(Shape::kParameter)) decrease.Add(nullptr, term, unit);
  if (term->sort == kMoleculeSort) decrease.Add(nullptr, nullptr, unit);
  const int64_t inner = halving && term->sort == kMoleculeSort ? unit / 2 : unit;
  return unit != 0 &&
         (term->Is(Shape::kParameter) || term->Is(Shape::kConstructor) ||
          term->Is(Shape::kSolution)) &&
         absl::c_all_of(term->args,
                        [&](Term arg) { return Count(signature, arg, inner, halving, decrease); });
}

bool Sinks(const Signature& signature, const Schema& schema, int64_t margin) {
  schema.survey.RequireWithin(Lemma::kSinking);
  return absl::c_all_of(std::array{false, true}, [&](bool halving) {
    Decrease decrease;
    return Count(signature, schema.left, kMaxWeight, halving, decrease) &&
           Count(signature, schema.right, -kMaxWeight, halving, decrease) &&
           decrease.IsBoundedBelow() && decrease.constant >= (halving ? margin : 0);
  });
}

}  // namespace

void CheckStages(ProofContext& context, const Cursor& stages) {
  const std::vector<Rule>& written = context.algebra.cham.rules;
  std::set<size_t> left;
  for (size_t rule = 0; rule < written.size(); ++rule) {
    if (!written[rule].structural()) continue;
    RequireScopesKept(context.algebra, context.arithmetic, context.rules.schemas[rule]);
    left.insert(rule);
  }
  for (const Cursor& stage : stages.Items()) {
    std::set<size_t> removed;
    for (const Cursor& rule : stage["removes"].Items()) removed.insert(rule.Index(written.size()));
    const std::string& method = stage["method"].Text();
    std::optional<Weights> weights;
    if (method == "weights" || method == "multiset") weights.emplace(context, stage, left);
    stage["method"].Require(weights || method == "sinking" || method == "unusable",
                            "there is no such method");
    for (const size_t rule : left) {
      const Schema& schema = context.rules.schemas[rule];
      const int64_t margin = removed.contains(rule) ? 1 : 0;
      const bool holds = weights
                             ? (method == "weights" ? weights->Decreases(schema, margin)
                                                    : weights->DecreasesAsMultiset(schema, margin))
                         : method == "sinking" ? Sinks(context.algebra.signature, schema, margin)
                                               : margin == 0 || context.NeverApplies(schema);
      // The argument may need a condition that the schema had to leave out.
      if (!holds && method != "sinking") schema.survey.RequireWithin(Lemma::kSymbolicStep);
      stage.Require(holds, fmt::format("`{}` {}", written[rule].name,
                                       margin == 1 ? "is not shown to decrease" : "may increase"));
    }
    for (const size_t rule : removed) left.erase(rule);
  }
  if (!left.empty())
    throw Refusal("no stage removes `" + written[*left.begin()].name + "`", stages.place);
}

}  // namespace cham::checker
