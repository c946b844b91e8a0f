// Computes guards, keys and right sides, and runs probes.

#ifndef CHAM_RUNTIME_MACHINE_EVALUATOR_H_
#define CHAM_RUNTIME_MACHINE_EVALUATOR_H_

#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "runtime/base/id_map.h"
#include "runtime/machine/workspace.h"

namespace cham {

// The limit on nested function calls, each weighted by the depth of its equations.
inline constexpr size_t kMaxCallDepth = 6'000;
// Equations applied for one value.
inline constexpr uint64_t kMaxCalls = 10'000'000;

// Whether terms of the sort can be equal and yet have different ids.
inline bool IsEqualUpToRenaming(const Sort& sort) {
  return sort.holds_solutions || sort.holds_open_binders;
}

class Evaluator {
 public:
  explicit Evaluator(Workspace& workspace) : workspace_(workspace), terms_(workspace.terms) {}

  // After a fault the result means nothing. Faults are rare, and checking a status at each node
  // would cost more than the arithmetic does.
  Value Evaluate(const Expr& expr, Value* registers) {
    if (expr.op == Op::kVariable) return registers[expr.value];
    if (expr.op == Op::kLiteral) return expr.value;
    return Compute(expr, registers);
  }

  bool faulted() const { return faulted_; }
  // Why the first fault since the last call came about.
  const std::string& TakeFault() {
    faulted_ = false;
    return fault_;
  }

  bool Probes(const std::vector<Probe>& probes, const Value* row, Value* registers) const {
    for (const Probe& probe : probes) {
      const Value found = probe.from == Probe::kRow
                              ? row[probe.argument]
                              : terms_.argument(registers[probe.from], probe.argument);
      if (probe.kind == Probe::Kind::kLoad) {
        registers[probe.target] = found;
      } else if (probe.kind == Probe::Kind::kSame) {
        if (found != registers[probe.target]) return false;
      } else if (probe.kind == Probe::Kind::kDescend) {
        if (terms_.head(found) != probe.value) return false;
        registers[probe.target] = found;
      } else if (found != probe.value) {
        return false;
      }
    }
    return true;
  }

  // The key of a list in the store.
  uint32_t Key(MembraneId membrane, const std::vector<Expr>& keys, Value* registers) {
    uint64_t key = membrane;
    for (const Expr& part : keys) key = ExtendedKey(key, Evaluate(part, registers));
    return ListKey(key);
  }

  // A list that has every row which `scan` could match: its slot, and its first row.
  std::pair<uint32_t, RowId> Candidates(const PlanNode& scan, MembraneId membrane,
                                        Value* registers) {
    const Store& store = workspace_.state.store;
    const std::vector<Index>& indexes = workspace_.plans.symbols[scan.symbol].indexes;
    const Index& index = indexes[scan.index];
    const uint32_t key = Key(membrane, scan.keys, registers);
    if (faulted_ || (index.keyed && store.incomplete(index))) {
      TakeFault();
      return {0, store.First(indexes[0], membrane)};
    }
    return {scan.index, store.First(index, key)};
  }

  // As in a rule, a guard's fault counts only if no other guard is false.
  bool Allow(const std::vector<Expr>& guards, Value* frame);
  // The product of solutions that have only molecules in them. Requires at least one.
  TermId ListedProduct(std::span<const Value> factors);
  Value Fail(std::string_view why);

  // The rows of the comprehensions that expressions are to repeat over.
  void UsePacks(const std::vector<std::vector<Value>>& packs) { packs_ = &packs; }
  // Before terms are collected.
  void ForgetTerms() { unfolded_.Clear(); }

 private:
  Value Compute(const Expr& expr, Value* registers);
  Value ComputeOther(const Expr& expr, Value* registers);
  Value Calculated(Op op, Value a, Value b);
  Value Construct(const Expr& expr, Value* registers);
  Value Fold(const Expr& operation, Value* registers);
  Value Multiply(const Expr& product, Value* registers);
  Value Combined(Value left, Value right);
  Value Image(const Expr& image, Value* registers);
  Value Call(const Expr& call, Value* registers);
  void FreeTermsOfCall(TermTable::Mark mark, std::span<const Expr> live, const Value* values);
  const Equation* FindEquation(const FunctionPlan& plan, const Value* arguments, Value* frame);
  Value Substituted(const Expr& substitution, Value* registers);
  Value Unfolded(TermId call);
  template <typename Visit>
  void ForEachElement(const Expr& each, Value* registers, const Visit& visit);

  Workspace& workspace_;
  TermTable& terms_;
  const std::vector<std::vector<Value>>* packs_ = nullptr;
  IdMap unfolded_;
  size_t depth_ = 0;
  size_t free_at_ = 0;  // No call frees its terms below this weight of the table.
  uint64_t calls_ = 0;
  bool faulted_ = false;
  std::string fault_;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_MACHINE_EVALUATOR_H_
