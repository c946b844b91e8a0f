#include "verifier/rewriting/termination_prover.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "verifier/caps.h"
#include "verifier/rewriting/dependency_pairs.h"
#include "verifier/rewriting/path_order.h"
#include "verifier/rewriting/polynomial_order.h"

namespace cham::trs {
namespace {

// The subterm criterion: each marked operator stands for one of its arguments, which terminate.
// It asks nothing of the rules. A mark with laws, or above a product, has no such argument.
class Projection : public Order {
 public:
  explicit Projection(TermBank& bank) : bank_(bank) {}

  std::string_view name() const override { return "the subterm criterion"; }
  ParameterVector Bounds(const Operator& op) const override {
    return op.projects ? ParameterVector{static_cast<uint8_t>(op.arity)} : ParameterVector{};
  }

  Decrease Compare(const Setting& setting, Term left, Term right) override {
    for (Term* side : {&left, &right}) {
      const ParameterVector& parameters = setting[static_cast<size_t>(bank_.head(*side))];
      if (parameters.empty()) return Decrease::kNone;
      *side = bank_.args(*side)[parameters[0]];
    }
    bank_.effort().Spend(bank_.size(left));
    if (left == right) return Decrease::kWeak;
    return bank_.Contains(left, right) ? Decrease::kStrict : Decrease::kNone;
  }

  std::string Describe(const Setting& setting, std::vector<Head> heads) const override {
    std::vector<std::string> choices;
    for (const Head head : heads) {
      for (const int argument : setting[static_cast<size_t>(head)])
        choices.push_back(fmt::format("[{}] = x{}", bank_[head].name, argument + 1));
    }
    return fmt::format("{}", fmt::join(choices, ", "));
  }

 private:
  TermBank& bank_;
};

class TerminationProver {
 public:
  TerminationProver(TermBank& bank, Rules rules) : bank_(bank), rules_(std::move(rules)) {}

  std::optional<Argument> Prove(int rounds) && {
    for (int round = 0; round < rounds; ++round, steps_.value *= 4) {
      const bool proved = bank_.effort().RunWithBudget(caps::kRoundSteps * steps_.value, [&] {
        RemoveRules();
        return rules_.empty() || RemovePairs();
      });
      if (proved) return std::move(argument_);
    }
    return std::nullopt;
  }

 private:
  // The rules or pairs that are left, if one of the orders removes some.
  std::optional<Rules> Remove(std::initializer_list<Order*> orders, const Rules& rules,
                              const Rules& others, const Cap& steps, Argument& argument) {
    for (Order* order : orders) {
      std::optional<Orientation> found = Orient(bank_, *order, rules, others, steps);
      if (!found) continue;
      argument.Use(found->method);
      argument.details.push_back(fmt::format("by {}: {}", found->method, found->parameters));
      for (const Rule& rule : found->removed) argument.details.push_back("  " + Print(bank_, rule));
      return std::move(found->kept);
    }
    return std::nullopt;
  }

  void RemoveRules() {
    PathOrder path(bank_, /*filters=*/false);
    PolynomialOrder linear(bank_, {.linear = true, .monotone = true});
    PolynomialOrder nonlinear(bank_, {.linear = false, .monotone = true});
    while (!rules_.empty()) {
      std::optional<Rules> kept =
          Remove({&path, &linear, &nonlinear}, rules_, {}, steps_, argument_);
      if (!kept) return;
      rules_ = *std::move(kept);
    }
  }

  bool RemovePairs() {
    Projection projection(bank_);
    PathOrder path(bank_, /*filters=*/true);
    PolynomialOrder linear(bank_, {.linear = true, .monotone = false});
    PolynomialOrder nonlinear(bank_, {.linear = false, .monotone = false});
    Argument argument;
    argument.Use(HasLaws(bank_, rules_) ? "dependency pairs modulo AC" : "dependency pairs");
    DependencyPairs pairs(bank_, rules_);
    for (std::vector<Rules> open = pairs.Components(pairs.all()); !open.empty();) {
      const Rules component = std::move(open.back());
      open.pop_back();
      std::optional<Rules> kept = Remove({&projection}, component, {}, steps_.value / 16, argument);
      if (!kept)
        kept = Remove({&linear, &nonlinear, &path}, component, pairs.UsableRules(component), steps_,
                      argument);
      if (!kept) return false;
      std::ranges::move(pairs.Components(*kept), std::back_inserter(open));
    }
    if (bank_.effort().spent()) return false;
    argument_.Append(argument);
    return true;
  }

  TermBank& bank_;
  Rules rules_;
  Cap steps_ = caps::kOrderSteps;
  Argument argument_;
};

}  // namespace

std::optional<Argument> ProveTermination(TermBank& bank, Rules rules, int rounds) {
  const auto is_proper = [&](const Rule& rule) { return MeetsVariableConditions(bank, rule); };
  if (!std::ranges::all_of(rules, is_proper)) return std::nullopt;
  return TerminationProver(bank, std::move(rules)).Prove(rounds);
}

}  // namespace cham::trs
