#include "verifier/rewriting/reduct_automaton.h"

#include <algorithm>
#include <cassert>
#include <set>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/node_hash_map.h"
#include "absl/functional/function_ref.h"
#include "verifier/caps.h"

namespace cham::trs {
namespace {

// Each state is named by a term. A *form* f(q1, …, qn) of a state is a transition to it. A term is
// a form of its own state, but for the variables that stand for merged values.
class ReductAutomaton {
 public:
  ReductAutomaton(TermBank& bank, const Rules& rules, Term a, Term b, uint32_t precision)
      : bank_(bank),
        rules_(rules),
        a_(a),
        b_(b),
        precision_(precision),
        first_merged_(VariableLimit(bank, {a, b})) {
    AddState(a);
    AddState(b);
  }

  // Completes the automaton: where a state accepts a left side, it accepts the right side too.
  bool Separates() {
    while (std::exchange(changed_, false) && !bank_.effort().spent()) {
      // NOLINTNEXTLINE(modernize-loop-convert): it grows meanwhile.
      for (size_t i = 0; i < names_.size() && !bank_.effort().spent(); ++i) Complete(names_[i]);
      if (Meet(a_, b_)) return false;
    }
    return true;
  }

 private:
  struct State {
    std::set<Term> forms;
    std::set<Term> included;  // States whose forms are its forms too.
  };

  void AddState(Term name) {
    const auto [entry, is_new] = states_.try_emplace(name);
    if (!is_new) return;
    changed_ = true;
    names_.push_back(name);
    if (!bank_.is_variable(name) || bank_.index(name) < first_merged_)
      entry->second.forms.insert(name);
    for (const Term arg : bank_.args(name)) AddState(arg);
  }

  void Include(Term whole, Term part) {
    AddState(whole);
    AddState(part);
    if (whole != part) changed_ |= states_[whole].included.insert(part).second;
  }

  // A step at the root of a form is made in the form's own state, which the others include.
  void Complete(Term name) {
    size_t merged = first_merged_;
    for (const Rule& rule : rules_) {
      const size_t variables = bank_.variable_limit(rule.left);
      if (bank_.effort().Spend() && bank_.head(rule.left) == bank_.head(name)) {
        Bindings values(variables, kUnbound);
        MatchAll(bank_.args(rule.left), bank_.args(name), values,
                 [&] { Contract(name, rule, values, merged); });
      }
      merged += variables;
    }
    State& state = states_[name];
    for (const Term part : state.included) {
      for (const Term form : states_[part].forms) {
        bank_.effort().Spend(2);
        changed_ |= state.forms.insert(form).second;
      }
    }
  }

  void Contract(Term name, const Rule& rule, Bindings values, size_t merged) {
    for (size_t i = 0; i < values.size(); ++i) {
      if (values[i] == kUnbound || bank_.size(values[i]) <= precision_) continue;
      Include(bank_.Variable(merged + i), values[i]);
      values[i] = bank_.Variable(merged + i);
    }
    Include(name, bank_.Substitute(rule.right, values));
  }

  void MatchAll(std::span<const Term> patterns, std::span<const Term> names, Bindings& values,
                absl::FunctionRef<void()> found) {
    if (patterns.empty()) return found();
    const auto others = [&] { MatchAll(patterns.subspan(1), names.subspan(1), values, found); };
    if (!bank_.is_variable(patterns[0])) {
      for (const Term form : states_[names[0]].forms) {
        if (bank_.effort().Spend() && bank_.head(form) == bank_.head(patterns[0]))
          MatchAll(bank_.args(patterns[0]), bank_.args(form), values, others);
      }
    } else if (Term& value = values[bank_.index(patterns[0])]; value == kUnbound) {
      value = names[0];
      others();
      value = kUnbound;
    } else if (Meet(value, names[0])) {
      others();
    }
  }

  // Whether the two states accept a common term: a least fixed point.
  bool Meet(Term p, Term q) {
    for (size_t known = SIZE_MAX; std::exchange(known, meeting_.size()) != meeting_.size();) {
      visited_.clear();
      if (Explore(p, q, 0)) return true;
    }
    return false;
  }

  bool Explore(Term p, Term q, size_t depth) {
    if (caps::kAutomatonDepth.ExceededBy(depth)) bank_.effort().GiveUp();
    if (p == q || meeting_.contains({p, q}) || !bank_.effort().Spend(2)) return true;
    if (!visited_.insert({p, q}).second) return false;
    const auto both = [&](Term left, Term right) { return Explore(left, right, depth + 1); };
    for (const Term left : states_[p].forms) {
      for (const Term right : states_[q].forms) {
        bank_.effort().Spend();
        if (bank_.head(left) != bank_.head(right) ||
            !std::ranges::equal(bank_.args(left), bank_.args(right), both))
          continue;
        meeting_.insert({p, q});
        return true;
      }
    }
    return false;
  }

  TermBank& bank_;
  const Rules& rules_;
  Term a_;
  Term b_;
  uint32_t precision_;
  size_t first_merged_;
  bool changed_ = false;
  Terms names_;
  absl::node_hash_map<Term, State> states_;
  absl::flat_hash_set<std::pair<Term, Term>> meeting_;
  absl::flat_hash_set<std::pair<Term, Term>> visited_;
};

}  // namespace

bool AutomatonSeparates(TermBank& bank, const Rules& rules, Term a, Term b, uint32_t precision) {
  assert(!HasLaws(bank, rules));
  return ReductAutomaton(bank, rules, a, b, precision).Separates();
}

}  // namespace cham::trs
