// Computes guards, keys and right sides, and runs probes.

#ifndef CHAM_RUNTIME_MACHINE_EVALUATOR_H_
#define CHAM_RUNTIME_MACHINE_EVALUATOR_H_

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "runtime/base/id_map.h"
#include "runtime/functions/call_bound.h"
#include "runtime/machine/workspace.h"

namespace cham {

// Whether terms of the sort can be equal and yet have different ids.
inline bool IsEqualUpToRenaming(const Sort& sort) {
  return sort.holds_solutions || sort.holds_open_binders;
}

class FunctionInterpreter;

class Evaluator {
 public:
  // For work whose result may not be needed. While it lasts, a function call that goes beyond a
  // bound is cut short, as a fault. Otherwise only the watchdog ends a call.
  class Trial {
   public:
    explicit Trial(Evaluator& evaluator)
        : evaluator_(evaluator),
          outer_bound_(
              std::exchange(evaluator.bound_, std::min(kTrialBound, evaluator.widest_bound_))),
          outer_cut_short_(std::exchange(evaluator.cut_short_, false)) {}
    Trial(const Trial&) = delete;
    Trial& operator=(const Trial&) = delete;
    ~Trial() {
      evaluator_.bound_ = outer_bound_;
      evaluator_.cut_short_ = outer_cut_short_;
    }

    // False if the bound is as wide as it may be.
    bool Widen();

   private:
    Evaluator& evaluator_;
    CallBound outer_bound_;
    bool outer_cut_short_;
  };

  explicit Evaluator(Workspace& workspace);
  Evaluator(const Evaluator&) = delete;
  Evaluator& operator=(const Evaluator&) = delete;
  ~Evaluator();

  // After a fault the result means nothing. Faults are rare, and checking a status at each node
  // would cost more than the arithmetic does.
  Value Evaluate(const Expr& expr, Value* registers) {
    if (expr.op == Op::kVariable) return registers[expr.value];
    if (expr.op == Op::kLiteral) return expr.value;
    return Compute(expr, registers);
  }

  Value Try(const Expr& expr, Value* registers) {
    if (expr.op == Op::kVariable) return registers[expr.value];
    const Trial trial(*this);
    return Evaluate(expr, registers);
  }
  // Bounds every call from now on.
  void BoundCalls(CallBound bound) { bound_ = widest_bound_ = bound; }
  // Whether a call was cut short in this Trial, since this was last asked.
  bool TakeCut() { return std::exchange(cut_short_, false); }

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
    for (const Expr& part : keys) key = ExtendedKey(key, Try(part, registers));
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
  Value Substituted(const Expr& substitution, Value* registers);
  Value Unfolded(TermId call);
  template <typename Visit>
  void ForEachElement(const Expr& each, Value* registers, const Visit& visit);

  Workspace& workspace_;
  TermTable& terms_;
  const std::vector<std::vector<Value>>* packs_ = nullptr;
  IdMap unfolded_;
  std::unique_ptr<FunctionInterpreter> functions_;  // From the first call on.
  CallBound bound_ = kNoCallBound;
  CallBound widest_bound_ = kNoCallBound;
  bool cut_short_ = false;
  bool faulted_ = false;
  std::string fault_;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_MACHINE_EVALUATOR_H_
