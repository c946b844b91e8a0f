#include "verifier/rewriting/divergence.h"

#include <algorithm>
#include <cassert>
#include <map>
#include <utility>

#include "verifier/caps.h"
#include "verifier/rewriting/critical_pairs.h"
#include "verifier/rewriting/reduct_automaton.h"

namespace cham::trs {
namespace {

class DivergenceSearch {
 public:
  DivergenceSearch(TermBank& bank, const Rules& rules, int rounds)
      : bank_(bank),
        rules_(rules),
        rewriter_(bank, rules),
        has_laws_(HasLaws(bank, rules)),
        scale_(int64_t{1} << (rounds - 1)) {}

  std::optional<Divergence> Run(absl::FunctionRef<std::optional<Term>(Term)> instantiate) {
    absl::flat_hash_set<Term> tried;
    for (const Term general : Starts()) {
      if (bank_.effort().spent()) break;
      const std::optional<Term> start = instantiate(Renumbered(bank_, {general, general}).left);
      if (!start || !tried.insert(*start).second) continue;
      const Cap steps = caps::kForkStartSteps * scale_;
      if (auto found = bank_.effort().RunWithBudget(steps, [&] { return From(*start); }))
        return found;
    }
    return std::nullopt;
  }

 private:
  // Terms of one size keep their order.
  Terms SmallestFirst(Terms terms) const {
    std::multimap<uint32_t, Term> by_size;
    for (const Term term : terms) by_size.emplace(bank_.size(term), term);
    terms.clear();
    for (const auto& [size, term] : by_size) terms.push_back(term);
    return terms;
  }

  // The critical peaks; left sides with a redex for a repeated variable; and terms that lead on to
  // a second rule. Each kind comes smallest first.
  Terms Starts() {
    Terms starts;
    const auto add = [&](const auto& make) {
      const Terms some = SmallestFirst(bank_.effort().RunWithBudget(caps::kStartSteps, make));
      starts.insert(starts.end(), some.begin(), some.end());
    };
    add([&] {
      Terms peaks;
      for (const CriticalPair& pair : CriticalPairsOf(bank_, rules_)) peaks.push_back(pair.peak);
      return peaks;
    });
    add([&] { return RedexesInRepeatedVariables(); });
    add([&] {
      Terms lefts;
      for (const Rule& rule : rules_) lefts.push_back(rule.left);
      for (const Rule& rule : Narrowings(bank_, rules_, rules_)) lefts.push_back(rule.left);
      return lefts;
    });
    return starts;
  }

  Terms RedexesInRepeatedVariables() {
    Terms found;
    for (const Rule& outer : rules_) {
      if (IsLinear(bank_, outer.left)) continue;
      const size_t limit = bank_.variable_limit(outer.left);
      for (size_t i = 0; i < rules_.size() && !bank_.effort().spent(); ++i)
        found.push_back(bank_.Substitute(outer.left, Bindings(limit, rules_[i].left)));
    }
    return found;
  }

  // The reducts that are the least likely to join: normal forms, the nearest and the smallest.
  Terms Ends(const Reducts& reducts) {
    const auto each = static_cast<size_t>(3 * scale_);
    Terms ends;
    const auto add = [&](const Terms& some) {
      for (size_t i = 0; i < std::min(each, some.size()); ++i) {
        if (std::ranges::find(ends, some[i]) == ends.end()) ends.push_back(some[i]);
      }
    };
    const Terms others(reducts.members.begin() + 1, reducts.members.end());
    Terms normal;
    std::ranges::copy_if(others, std::back_inserter(normal),
                         [&](Term term) { return rewriter_.StepsFrom(term).empty(); });
    add(normal);
    add(others);
    add(SmallestFirst(others));
    return ends;
  }

  std::optional<Divergence> From(Term start) {
    const Cap limit = caps::kForkReducts * scale_ * scale_;
    const Reducts reducts = rewriter_.ReductsOf(start, limit);
    const Terms ends = Ends(reducts);
    std::vector<Reducts> below;
    for (size_t i = 0; i < ends.size(); ++i) {
      below.push_back(rewriter_.ReductsOf(ends[i], limit));
      for (size_t j = 0; j < i; ++j) {
        const std::string_view reason = WhyApart(below[j], below[i]);
        if (reason.empty()) continue;
        const Fork fork{start, reducts.PathTo(ends[j]), reducts.PathTo(ends[i])};
        if (rewriter_.Replays(start, fork.left) && rewriter_.Replays(start, fork.right))
          return Divergence{fork, reason};
      }
    }
    return std::nullopt;
  }

  // Empty if they join, or might.
  std::string_view WhyApart(const Reducts& left, const Reducts& right) {
    bank_.effort().Spend(static_cast<int64_t>(right.members.size() / 2));
    if (left.ContainsAny(right.members)) return {};
    if (left.complete && right.complete)
      return "each has finitely many reducts, and none is shared";
    const auto [a, b] = std::minmax(left.members[0], right.members[0]);
    if (has_laws_ || !compared_.insert({a, b}).second) return {};
    for (const uint32_t precision : {0U, 2U, 5U}) {
      const auto separates = [&, a = a, b = b] {
        return AutomatonSeparates(bank_, rules_, a, b, precision);
      };
      if (bank_.effort().RunWithBudget(caps::kAutomatonSteps * scale_, separates))
        return "tree automata that accept all their reducts share no term";
    }
    return {};
  }

  TermBank& bank_;
  const Rules& rules_;
  Rewriter rewriter_;
  bool has_laws_;
  int64_t scale_;
  absl::flat_hash_set<std::pair<Term, Term>> compared_;
};

}  // namespace

std::optional<Divergence> FindDivergence(TermBank& bank, const Rules& rules, int rounds,
                                         absl::FunctionRef<std::optional<Term>(Term)> instantiate) {
  assert(rounds >= 1);
  return bank.effort().RunWithBudget(caps::kForkSteps * (int64_t{1} << 2 * (rounds - 1)), [&] {
    return DivergenceSearch(bank, rules, rounds).Run(instantiate);
  });
}

}  // namespace cham::trs
