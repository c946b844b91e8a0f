#include "verifier/rewriting/orders.h"

#include <set>

namespace cham::trs {

std::optional<Orientation> Orient(TermBank& bank, Order& order, const Rules& rules,
                                  const Rules& others, const Cap& steps) {
  return bank.effort().RunWithBudget(steps, [&]() -> std::optional<Orientation> {
    Rules all = rules;
    all.insert(all.end(), others.begin(), others.end());
    std::vector<Constraint> constraints;
    std::set<Head> used;
    Setting bounds(bank.operators());
    for (const Rule& rule : all) {
      std::set<size_t> units;
      for (const Term side : {rule.left, rule.right}) {
        for (const Term part : bank.Subterms(side)) {
          if (bank.is_variable(part)) continue;
          units.insert(static_cast<size_t>(bank.head(part)));
          if (used.insert(bank.head(part)).second)
            bounds[static_cast<size_t>(bank.head(part))] = order.Bounds(bank[bank.head(part)]);
        }
      }
      constraints.push_back({{units.begin(), units.end()}, constraints.size() < rules.size()});
    }
    const auto judge = [&](const Setting& setting, size_t i) {
      return order.Compare(setting, all[i].left, all[i].right);
    };
    const std::optional<Setting> setting =
        Anneal(bounds, constraints, judge, bank.effort(), static_cast<uint64_t>(steps.value));
    if (!setting) return std::nullopt;

    // The result is checked again, so that a mistake in the search cannot give a false proof.
    Orientation found{.method = order.name(),
                      .parameters = order.Describe(*setting, {used.begin(), used.end()})};
    for (size_t i = 0; i < all.size(); ++i) {
      const Decrease decrease = judge(*setting, i);
      if (decrease == Decrease::kNone) return std::nullopt;
      if (i < rules.size())
        (decrease == Decrease::kStrict ? found.removed : found.kept).push_back(all[i]);
    }
    return found;
  });
}

}  // namespace cham::trs
