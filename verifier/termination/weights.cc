#include "verifier/termination/weights.h"

#include <fmt/format.h>

#include "absl/algorithm/container.h"
#include "verifier/caps.h"
#include "verifier/symbolic/matching.h"
#include "verifier/symbolic/symbolic_printer.h"
#include "verifier/termination/counter_bounds.h"

namespace cham {
namespace {

constexpr int64_t kLargestMultiple = 3;
// With ranks the constants are bounded, or each refinement would just raise one of them.
constexpr int64_t kLargestConstant = 10'000;
constexpr int64_t kLargestRankMultiple = 1'000;

Expr AsExpr(const SymbolicTerms& terms, Term term) {
  const SymbolicNode& node = terms[term];
  Expr expr{node.form == Form::kLocal ? Op::kVariable : node.op, node.sort, node.value};
  for (const Term arg : node.args) expr.args.push_back(AsExpr(terms, arg));
  return expr;
}

// What a rank is the positive part of.
Expr RankAsExpr(SymbolicTerms& terms, Term rank) {
  if (terms[rank].form != Form::kIf) return AsExpr(terms, rank);
  const Term condition = terms[rank].args[0];
  const Term then = terms[rank].args[1];
  return AsExpr(terms, then == terms.Int(1)   ? condition
                       : then == terms.Int(0) ? terms.Not(condition)
                                              : then);
}

}  // namespace

WeightTemplate::WeightTemplate(Theory& theory, const std::vector<size_t>& rules, Freedom freedom)
    : theory_(theory),
      terms_(theory.terms),
      freedom_(freedom),
      node_weight_(Unknown(0, {})),
      leaf_weight_(Unknown(0, {})) {
  for (const size_t rule : rules) {
    if (const Expr* unfold = FindOp(theory.cham.rules[rule].right, Op::kUnfold))
      unfolded_ = unfold->sort;
  }
  if (!freedom.ranks) return;
  if (theory.Covers(lemmas::kBoundedRanks, rules)) counter_bounds_ = CounterBoundsOf(theory, rules);
  for (const size_t rule : rules) FindRanks(theory.rules[rule]);
}

Term WeightTemplate::Argument(SymbolId symbol, size_t index) {
  return terms_.Leaf(Form::kLocal, terms_.signature().ArgumentSort(symbol, index),
                     static_cast<int64_t>(index), fmt::format("X{}", index + 1));
}

// Candidates: each integer and its negation, whether it is a literal that a pattern tests, and the
// distance to the bound in each guard and to the horizon. All are cut off at zero.
void WeightTemplate::FindRanks(const SymbolicRule& rule) {
  const Term zero = terms_.Int(0);
  const auto positive_part = [&](Term value) {
    return terms_.If(terms_.Operation(Op::kGreater, {value, zero}), value, zero);
  };
  Terms comparisons = terms_.Collect(terms_.Tuple(rule.guards), Form::kOperation);
  // Those in a fold have locals that are not arguments.
  std::erase_if(comparisons, [&](Term part) { return terms_[part].Has(Form::kLocal); });
  for (const Term pattern : terms_.Collect(rule.left, Form::kConstructor)) {
    const SymbolicNode& node = terms_[pattern];
    Terms values = rule.parameters;
    for (size_t i = 0; i < node.args.size(); ++i) {
      const SymbolicNode& arg = terms_[node.args[i]];
      if (arg.sort != kIntSort && arg.sort != kBoolSort) continue;
      const Term argument = Argument(node.symbol(), i);
      if (arg.form == Form::kParameter) values[static_cast<size_t>(arg.value)] = argument;
      if (arg.form == Form::kLiteral)
        AddRank(node.symbol(),
                terms_.If(terms_.Equal(argument, node.args[i]), terms_.Int(1), zero));
      if (arg.sort == kBoolSort) {
        AddRank(node.symbol(), terms_.If(argument, terms_.Int(1), zero));
        AddRank(node.symbol(), terms_.If(argument, zero, terms_.Int(1)));
        continue;
      }
      AddRank(node.symbol(), positive_part(argument));
      AddRank(node.symbol(), positive_part(terms_.Operation(Op::kNegate, {argument})));
      if (!counter_bounds_.contains(rule.index)) continue;
      for (const Op towards : {Op::kSubtract, Op::kAdd})
        AddRank(node.symbol(), positive_part(terms_.Operation(towards, {Horizon(), argument})));
    }
    for (const Term comparison : comparisons) {
      const SymbolicNode& guard = terms_[Instantiate(terms_, comparison, values)];
      const bool orders = guard.form == Form::kOperation && guard.op >= Op::kLess &&
                          guard.op <= Op::kGreaterOrEqual;
      if (!orders || guard.Has(Form::kParameter) || guard.Has(Form::kFunction) ||
          !guard.Has(Form::kLocal))
        continue;
      const bool rising = guard.op == Op::kLess || guard.op == Op::kLessOrEqual;
      const Term gap =
          terms_.Operation(Op::kSubtract, {guard.args[rising ? 1 : 0], guard.args[rising ? 0 : 1]});
      const bool strict = guard.op == Op::kLess || guard.op == Op::kGreater;
      AddRank(node.symbol(),
              positive_part(strict ? gap : terms_.Operation(Op::kAdd, {gap, terms_.Int(1)})));
    }
  }
}

Term WeightTemplate::Horizon() { return terms_.Leaf(Form::kVariable, kIntSort, 0, "Horizon"); }

Terms WeightTemplate::KnownOf(const SymbolicRule& rule) {
  Terms known = rule.guards;
  const auto bounds = counter_bounds_.find(rule.index);
  if (bounds == counter_bounds_.end()) return known;
  for (const Term limit : bounds->second) {
    for (const Term side : {limit, terms_.Operation(Op::kNegate, {limit})})
      known.push_back(terms_.Operation(Op::kLess, {side, Horizon()}));
  }
  return known;
}

void WeightTemplate::AddRank(SymbolId symbol, Term rank) {
  Terms& ranks = ranks_[symbol];
  if (!absl::c_linear_search(ranks, rank) && !caps::kRanks.ReachedBy(ranks.size()))
    ranks.push_back(rank);
}

Term WeightTemplate::Unknown(int64_t least, std::optional<int64_t> most) {
  const Term unknown =
      terms_.Leaf(Form::kVariable, kIntSort, static_cast<int64_t>(unknowns_.size()), "Unknown");
  unknowns_.push_back(unknown);
  ranges_.push_back(terms_.Operation(Op::kGreaterOrEqual, {unknown, terms_.Int(least)}));
  if (most) ranges_.push_back(terms_.Operation(Op::kLessOrEqual, {unknown, terms_.Int(*most)}));
  return unknown;
}

const WeightTemplate::SymbolWeight& WeightTemplate::WeightOf(SymbolId id) {
  const auto [entry, is_new] = weights_.try_emplace(id);
  SymbolWeight& weight = entry->second;
  if (!is_new) return weight;
  const Signature& signature = terms_.signature();
  const Symbol& symbol = signature.symbol(id);
  // The laws of an `ac` operator must not add weight: it is a plain sum, and its unit weighs 0.
  const bool in_theory =
      symbol.unordered || symbol.inverts ||
      absl::c_any_of(signature.symbols(), [&](const Symbol& other) { return other.unit == id; });
  weight.constant =
      in_theory ? terms_.Int(0)
                : Unknown(0, freedom_.ranks ? std::optional(kLargestConstant) : std::nullopt);
  for (const Parameter& parameter : symbol.parameters) {
    const bool guards_calls =
        unfolded_ && parameter.frozen && (!symbol.is_molecule() || unfolded_ == kMoleculeSort);
    const bool alive = !parameter.frozen && theory_.live_sorts[parameter.sort];
    if (IsUnboxed(parameter.sort) || parameter.sort == kNameSort || guards_calls) {
      weight.multiples.push_back(terms_.Int(0));
    } else {
      weight.multiples.push_back(freedom_.multiples && !in_theory
                                     ? Unknown(alive ? 1 : 0, kLargestMultiple)
                                     : terms_.Int(1));
    }
  }
  for (size_t i = 0; i < ranks_[id].size(); ++i)
    weight.rank_multiples.push_back(Unknown(0, kLargestRankMultiple));
  return weight;
}

// A product with an unknown is spelt out by cases, which keeps the arithmetic linear.
void WeightTemplate::Accumulate(Term& total, Term amount, const Terms& factors, int sign) {
  for (const Term factor : factors) {
    Term product = terms_.Int(0);
    for (int64_t times = 1; times <= kLargestMultiple; ++times) {
      const Term multiple =
          times == 1 ? amount : terms_.Operation(Op::kMultiply, {terms_.Int(times), amount});
      product = terms_.If(terms_.Equal(factor, terms_.Int(times)), multiple, product);
    }
    amount = product;
  }
  total = terms_.Operation(sign > 0 ? Op::kAdd : Op::kSubtract, {total, amount});
}

void WeightTemplate::Add(Term term, Terms factors, std::optional<Term> pack, int sign,
                         WeightLoss& loss) {
  const SymbolicNode& node = terms_[term];
  const auto slot = [&](auto& multiples, auto key) -> Term& {
    return multiples.try_emplace(key, terms_.Int(0)).first->second;
  };
  const auto quantity = [&](Term key) -> Term& {
    return slot(loss.of_quantities, std::pair(pack.value_or(key), key));
  };
  if (node.form == Form::kPack)
    return Add(ElementOf(terms_, node.args[1]), factors, node.args[0], sign, loss);
  if (node.form == Form::kEach)
    return Add(node.args[1], factors, terms_[node.args[0]].args[0], sign, loss);
  if (node.form == Form::kSolution || node.Is(Op::kUnfold)) {
    for (const Term arg : node.args) Add(arg, factors, pack, sign, loss);
    return;
  }
  if (node.form != Form::kConstructor)
    return Accumulate(quantity(term), terms_.Int(1), factors, sign);

  const SymbolWeight& weight = WeightOf(node.symbol());
  Accumulate(pack ? quantity(*pack) : loss.constant, weight.constant, factors, sign);
  for (size_t i = 0; i < weight.rank_multiples.size(); ++i) {
    const Term rank = FillLocals(terms_, ranks_[node.symbol()][i], node.args);
    Accumulate(pack ? quantity(rank) : slot(loss.of_ranks, rank), weight.rank_multiples[i], factors,
               sign);
  }
  for (size_t i = 0; i < node.args.size(); ++i) {
    factors.push_back(weight.multiples[std::min(i, weight.multiples.size() - 1)]);
    if (factors.back() != terms_.Int(0)) Add(node.args[i], factors, pack, sign, loss);
    factors.pop_back();
  }
}

WeightLoss WeightTemplate::LossOf(const SymbolicRule& rule) {
  WeightLoss loss{.constant = terms_.Int(0)};
  Add(rule.left, {}, std::nullopt, 1, loss);
  Add(rule.right, {}, std::nullopt, -1, loss);
  // A membrane with a multiple magnifies what the molecules gain, and not what the tree loses.
  const bool magnified = freedom_.multiples && theory_.live_sorts[kMoleculeSort];
  for (const TreeAction& action : rule.written->tree_actions) {
    if (action.splits())
      Accumulate(loss.constant, terms_.Operation(Op::kAdd, {node_weight_, leaf_weight_}), {}, -1);
    if (action.kind == TreeAction::Kind::kCollapse) Accumulate(loss.constant, node_weight_, {}, 1);
    // After another action the tag may be gone already.
    if (action.kind == TreeAction::Kind::kRemove && rule.written->tree_actions.size() == 1 &&
        !magnified) {
      Accumulate(loss.constant, leaf_weight_, {}, 1);
    }
  }
  return loss;
}

TerminationStage WeightTemplate::AsStage(const Substitution& values) {
  const auto value = [&](Term unknown) { return terms_[terms_.Substitute(unknown, values)].value; };
  TerminationStage stage{.method = TerminationStage::kWeights,
                         .node = value(node_weight_),
                         .leaf = value(leaf_weight_)};
  for (const auto& [id, weight] : weights_) {
    ConstructorWeight& numbers =
        stage.weights.emplace_back(ConstructorWeight{id, value(weight.constant)});
    for (const Term multiple : weight.multiples) numbers.multiples.push_back(value(multiple));
    for (size_t i = 0; i < weight.rank_multiples.size(); ++i) {
      if (value(weight.rank_multiples[i]) == 0) continue;
      numbers.ranks.emplace_back(value(weight.rank_multiples[i]),
                                 RankAsExpr(terms_, ranks_[id][i]));
      if (terms_.Contains(ranks_[id][i], Horizon())) stage.method = TerminationStage::kOther;
    }
  }
  return stage;
}

std::vector<std::string> WeightTemplate::Describe(const Substitution& values) {
  std::vector<std::string> lines;
  const auto value = [&](Term unknown) { return terms_[terms_.Substitute(unknown, values)].value; };
  for (const auto& [id, weight] : weights_) {
    std::vector<std::string> arguments;
    std::vector<std::string> parts;
    const auto add = [&](Term multiple, const std::string& what) {
      if (value(multiple) != 0)
        parts.push_back(value(multiple) == 1 ? what : fmt::format("{} {}", value(multiple), what));
    };
    if (value(weight.constant) != 0) parts.push_back(std::to_string(value(weight.constant)));
    for (size_t i = 0; i < weight.multiples.size(); ++i)
      add(weight.multiples[i], arguments.emplace_back(fmt::format("X{}", i + 1)));
    for (size_t i = 0; i < weight.rank_multiples.size(); ++i) {
      add(weight.rank_multiples[i], SymbolicPrinter(theory_.cham, terms_).Print(ranks_[id][i]));
    }
    if (parts.empty()) continue;
    const std::string list =
        arguments.empty() ? "" : fmt::format("({})", fmt::join(arguments, ", "));
    lines.push_back(fmt::format("{}{} = {}", terms_.signature().symbol(id).name, list,
                                fmt::join(parts, " + ")));
  }
  if (value(node_weight_) != 0)
    lines.push_back(fmt::format("a node of the tree = {}", value(node_weight_)));
  if (value(leaf_weight_) != 0)
    lines.push_back(fmt::format("a leaf of the tree = {}", value(leaf_weight_)));
  return lines;
}

}  // namespace cham
