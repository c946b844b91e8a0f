#include "verifier/rewriting/ac_unification.h"

#include <algorithm>
#include <functional>
#include <map>
#include <numeric>
#include <set>
#include <utility>

#include "verifier/caps.h"

namespace cham::trs {
namespace {

using Counts = std::vector<int>;

// The minimal solutions in natural numbers of Σ weights[i] · x[i] = 0 (Contejean and Devie).
std::vector<Counts> MinimalSolutions(const Counts& weights, Meter& effort) {
  std::vector<Counts> basis;
  std::set<Counts> level = {Counts(weights.size())};
  for (bool first = true; !level.empty(); first = false) {
    std::set<Counts> next;
    for (const Counts& counts : level) {
      if (!effort.Spend(static_cast<int64_t>(weights.size() * (basis.size() + 8)))) return {};
      const auto is_below = [&](const Counts& least) {
        return std::ranges::equal(least, counts, std::less_equal());
      };
      if (std::ranges::any_of(basis, is_below)) continue;
      const int sum = std::inner_product(counts.begin(), counts.end(), weights.begin(), 0);
      if (sum == 0 && !first) basis.push_back(counts);
      for (size_t i = 0; i < weights.size(); ++i) {
        if (!first && sum * weights[i] >= 0) continue;
        Counts larger = counts;
        ++larger[i];
        next.insert(std::move(larger));
      }
    }
    level = std::move(next);
  }
  return basis;
}

class Unification {
 public:
  explicit Unification(TermBank& bank) : bank_(bank) {}

  std::vector<Bindings> Solve(Term a, Term b, size_t variable_limit) && {
    std::vector<Bindings> unifiers;
    open_.push_back({{{a, b}}, Bindings(variable_limit, kUnbound)});
    while (!open_.empty() && !bank_.effort().spent()) {
      Problem problem = std::move(open_.back());
      open_.pop_back();
      if (Simplify(problem)) unifiers.push_back(std::move(problem.bindings));
    }
    return unifiers;
  }

 private:
  struct Problem {
    std::vector<std::pair<Term, Term>> equations;
    Bindings bindings;  // No bound variable occurs in them.
  };

  // An equation between two products, without the factors that they share.
  struct AcEquation {
    Head product = 0;
    Terms factors;
    std::vector<Counts> basis;
  };

  // Whether it is solved. Where there are several ways on, they are left in `open_`.
  bool Simplify(Problem& problem) {
    while (!problem.equations.empty() && bank_.effort().Spend()) {
      auto [a, b] = problem.equations.back();
      problem.equations.pop_back();
      for (Term* side : {&a, &b}) {
        if (bank_.is_variable(*side) || bank_.laws(*side) == Laws::kAc)
          *side = bank_.Substitute(*side, problem.bindings);
      }
      if (a == b) continue;
      if (bank_.is_variable(b)) std::swap(a, b);
      if (bank_.is_variable(a)) {
        if (!Bind(a, bank_.Substitute(b, problem.bindings), problem.bindings)) return false;
        continue;
      }
      if (bank_.head(a) != bank_.head(b)) return false;
      if (bank_.laws(a) == Laws::kAc) {
        Split(a, b, problem);
        return false;
      }
      const Arguments& left = bank_.args(a);
      const Arguments& right = bank_.args(b);
      if (bank_.laws(a) == Laws::kCommutative) {
        Problem& crossed = open_.emplace_back(problem);
        crossed.equations.insert(crossed.equations.end(),
                                 {{left[0], right[1]}, {left[1], right[0]}});
      }
      for (size_t i = 0; i < left.size(); ++i) problem.equations.emplace_back(left[i], right[i]);
    }
    return problem.equations.empty();
  }

  bool Bind(Term variable, Term value, Bindings& bindings) {
    if (caps::kUnifiedSize.ExceededBy(bank_.size(value))) bank_.effort().GiveUp();
    if (!bank_.effort().Spend(bank_.size(value)) || bank_.Contains(value, variable)) return false;
    Bindings one(bank_.index(variable) + 1, kUnbound);
    one.back() = value;
    for (Term& bound : bindings) {
      if (bound != kUnbound) bound = bank_.Substitute(bound, one);
    }
    bindings[bank_.index(variable)] = value;
    return true;
  }

  void Split(Term a, Term b, const Problem& problem) {
    std::map<Term, int> surplus;
    for (const Term factor : bank_.args(a)) ++surplus[factor];
    for (const Term factor : bank_.args(b)) --surplus[factor];
    AcEquation equation{.product = bank_.head(a)};
    Counts weights;
    for (const auto& [factor, weight] : surplus) {
      if (weight == 0) continue;
      equation.factors.push_back(factor);
      weights.push_back(weight);
    }
    equation.basis = MinimalSolutions(weights, bank_.effort());
    std::erase_if(equation.basis, [&](const Counts& counts) { return Clashes(equation, counts); });
    if (caps::kBasis.ExceededBy(equation.basis.size())) bank_.effort().GiveUp();
    Choose(equation, 0, std::vector<Arguments>(weights.size()), problem.bindings.size(), problem);
  }

  // Whether one new variable would have to equal factors with different heads.
  bool Clashes(const AcEquation& equation, const Counts& counts) const {
    std::set<Head> heads;
    for (size_t i = 0; i < counts.size(); ++i) {
      if (counts[i] > 0 && !bank_.is_variable(equation.factors[i]))
        heads.insert(bank_.head(equation.factors[i]));
    }
    return heads.size() > 1;
  }

  // Each solution that is chosen from the basis gives a new variable to the factors that it counts.
  // A variable needs at least one, and any other factor exactly one.
  void Choose(const AcEquation& equation, size_t next, std::vector<Arguments> assigned,
              size_t new_variable, const Problem& problem) {
    if (!bank_.effort().Spend(static_cast<int64_t>(assigned.size()))) return;
    if (next == equation.basis.size()) {
      if (std::ranges::any_of(assigned, &Arguments::empty)) return;
      Problem& chosen = open_.emplace_back(problem);
      chosen.bindings.resize(new_variable, kUnbound);
      for (size_t i = 0; i < assigned.size(); ++i)
        chosen.equations.emplace_back(equation.factors[i],
                                      bank_.Make(equation.product, assigned[i]));
      return;
    }
    Choose(equation, next + 1, assigned, new_variable, problem);
    for (size_t i = 0; i < assigned.size(); ++i) {
      assigned[i].insert(assigned[i].end(), static_cast<size_t>(equation.basis[next][i]),
                         bank_.Variable(new_variable));
      if (assigned[i].size() > 1 && !bank_.is_variable(equation.factors[i])) return;
    }
    Choose(equation, next + 1, std::move(assigned), new_variable + 1, problem);
  }

  TermBank& bank_;
  std::vector<Problem> open_;
};

}  // namespace

std::vector<Bindings> Unifiers(TermBank& bank, Term a, Term b, size_t variable_limit) {
  return Unification(bank).Solve(a, b, variable_limit);
}

}  // namespace cham::trs
