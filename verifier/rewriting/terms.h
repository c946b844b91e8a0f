// First-order terms without sorts, interned modulo AC and C, and rules over them.

#ifndef CHAM_VERIFIER_REWRITING_TERMS_H_
#define CHAM_VERIFIER_REWRITING_TERMS_H_

#include <cstdint>
#include <deque>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "runtime/base/budget.h"
#include "runtime/base/interner.h"

namespace cham::trs {

enum class Term : uint32_t {};
using Terms = std::vector<Term>;
using Arguments = absl::InlinedVector<Term, 4>;
// The index of an operator, or the complement of a variable's.
using Head = int32_t;

inline constexpr Term kUnbound{UINT32_MAX};
// By the index of a variable. One that is kUnbound, or lies beyond the end, stands for itself.
using Bindings = absl::InlinedVector<Term, 8>;

enum class Laws : uint8_t { kFree, kCommutative, kAc };

struct Operator {
  std::string name;
  size_t arity = 0;
  Laws laws = Laws::kFree;
  // Whether it is the root of dependency pairs, and has the arguments of a free operator.
  bool projects = false;
};

struct Rule {
  Term left{};
  Term right{};
  size_t origin = 0;  // The rule of the rule set that it comes from.
};
using Rules = std::vector<Rule>;

class TermBank {
 public:
  explicit TermBank(Watchdog& watchdog) : effort_(watchdog, kStepsInATick) {}

  // Counts steps. Once it is spent, matching, unification and the like return at once, with any
  // result. No caller has to check, since RunWithBudget drops whatever was concluded from that.
  Meter& effort() { return effort_; }

  Head Declare(Operator declared);
  const Operator& operator[](Head head) const { return operators_[static_cast<size_t>(head)]; }
  size_t operators() const { return operators_.size(); }

  Term Variable(size_t index) { return Make(~static_cast<Head>(index), {}); }
  // An AC operator takes one or more arguments, and its terms are flat.
  Term Make(Head head, Arguments args);
  Term WithArgument(Term term, size_t index, Term argument);

  Head head(Term term) const { return nodes_[term].head; }
  // The reference stays valid.
  const Arguments& args(Term term) const { return nodes_[term].args; }
  bool is_variable(Term term) const { return head(term) < 0; }
  size_t index(Term variable) const { return ~static_cast<size_t>(head(variable)); }
  Laws laws(Term term) const { return nodes_[term].laws; }
  // As a tree with binary AC operators, so that no instance is smaller. It saturates.
  uint32_t size(Term term) const { return nodes_[term].size; }
  // Every variable's index is below this.
  uint32_t variable_limit(Term term) const { return nodes_[term].variable_limit; }

  Term Substitute(Term term, const Bindings& bindings);
  // With `offset` added to the index of each variable.
  Term Shift(Term term, size_t offset);
  // Each once, parents first.
  Terms Subterms(Term term) const;
  bool Contains(Term term, Term part) const;
  // How often each variable occurs, for the indices below `limit`.
  std::vector<int> Occurrences(Term term, size_t limit) const;
  std::string Print(Term term) const;

 private:
  struct Node {
    Head head = 0;
    Laws laws = Laws::kFree;
    uint32_t size = 1;
    uint32_t variable_limit = 0;
    Arguments args;

    auto key() const { return std::tie(head, args); }
  };

  static constexpr int64_t kStepsInATick = 64;

  Meter effort_;
  std::deque<Operator> operators_;
  Interner<Term, Node> nodes_;
};

size_t VariableLimit(const TermBank& bank, const Rule& rule);
bool IsLinear(const TermBank& bank, Term term);
// The left side is no variable, and has every variable of the right side.
bool MeetsVariableConditions(const TermBank& bank, const Rule& rule);
// Whether an operator in the rules is AC or C.
bool HasLaws(const TermBank& bank, const Rules& rules);
// The rules, and then f(l, z) → f(r, z) for each l → r whose left side has an AC root f.
Rules WithExtensions(TermBank& bank, const Rules& rules);
// With its variables numbered in the order in which they occur.
Rule Renumbered(TermBank& bank, const Rule& rule);
std::string Print(const TermBank& bank, const Rule& rule);

}  // namespace cham::trs

#endif  // CHAM_VERIFIER_REWRITING_TERMS_H_
