#include "runtime/machine/filter_requirements.h"

#include <cassert>
#include <deque>
#include <iterator>
#include <utility>

#include "absl/algorithm/container.h"
#include "runtime/term/traversal.h"

namespace cham {
namespace {

// A function may recurse for ever.
constexpr size_t kMostUnfoldings = 1'000'000;

class GuardAnalysis {
 public:
  GuardAnalysis(const Workspace& workspace, Evaluator& evaluator)
      : cham_(workspace.plans.cham), terms_(workspace.terms), evaluator_(evaluator) {}

  std::optional<Requirements> Analyse(const Filter& filter, std::span<const Value> arguments) && {
    Frame& frame = frames_.emplace_back(filter.registers);
    for (const auto& [variable, column] : filter.products) frame.columns[variable] = column;
    for (size_t i = 0; i < arguments.size(); ++i) frame.Set(filter.parameters[i], arguments[i]);
    for (const Expr& guard : filter.guards) goals_.push_back({&guard, &frame, true});
    while (!goals_.empty()) {
      const Goal goal = goals_.back();
      goals_.pop_back();
      CountWork();
      if (!Reduce(goal) || evaluator_.faulted() || frames_.size() > kMostUnfoldings) {
        evaluator_.TakeFault();
        return std::nullopt;
      }
    }
    return std::move(found_);
  }

 private:
  static constexpr uint32_t kKnown = ~uint32_t{0};
  static constexpr uint32_t kUnknown = kKnown - 1;

  // A variable is known, or is the member's product in some column, or is just unknown.
  struct Frame {
    explicit Frame(size_t variables) : values(variables), columns(variables, kUnknown) {}

    void Set(VariableId variable, Value value) {
      values[variable] = value;
      columns[variable] = kKnown;
    }
    bool Knows(const Expr& expr) const {
      return FindPart(expr, [&](const Expr& part) {
               return part.op == Op::kVariable && columns[part.variable()] != kKnown;
             }) == nullptr;
    }

    std::vector<Value> values;
    std::vector<uint32_t> columns;
  };

  // `expr` must not fault, and must have the value `wanted`, if there is one.
  struct Goal {
    const Expr* expr = nullptr;
    Frame* frame = nullptr;
    std::optional<bool> wanted;
  };

  Value ValueOf(const Expr& expr, Frame& frame) {
    return evaluator_.Try(expr, frame.values.data());
  }

  bool Reduce(const Goal& goal) {
    const auto& [expr, frame, wanted] = goal;
    if (frame->Knows(*expr)) {
      const bool value = ValueOf(*expr, *frame) != 0;
      found_.impossible |= wanted && *wanted != value;
      return true;
    }
    if (expr->op == Op::kFunction) return Unfold(goal);
    if (expr->op == Op::kVariable || WholeSolutionVariable(*expr) != nullptr) return true;

    const bool connects = expr->op == Op::kAnd || expr->op == Op::kOr;
    if (connects && frame->Knows(expr->args[0])) {
      const bool decides = (ValueOf(expr->args[0], *frame) != 0) == (expr->op == Op::kOr);
      goals_.push_back({&expr->args[decides ? 0 : 1], frame, wanted});
      return true;
    }
    std::optional<bool> of_operands;
    if (expr->op == Op::kNot) {
      if (wanted) of_operands = !*wanted;
    } else if (connects) {
      if (wanted == (expr->op == Op::kAnd)) of_operands = wanted;
    } else if (expr->op == Op::kFresh || (expr->op >= Op::kEqual && expr->op < Op::kNot)) {
      if (wanted == (expr->op != Op::kNotEqual)) NoteCancellations(*expr, *frame);
    } else {
      return false;
    }
    for (const Expr& operand : expr->args) goals_.push_back({&operand, frame, of_operands});
    return true;
  }

  // For `fresh(N, A)` that holds, and for operands of `==` or `!=` that are equal.
  void NoteCancellations(const Expr& test, Frame& frame) {
    for (const size_t side : {0, 1}) {
      const Expr& product = test.args[side];
      const Expr& other = test.args[1 - side];
      if (product.op != Op::kVariable || !frame.Knows(other)) continue;
      const uint32_t column = frame.columns[product.variable()];
      if (column >= kUnknown) continue;
      const Value value = ValueOf(other, frame);
      if (evaluator_.faulted()) return;
      const Signature& signature = terms_.signature();
      if (test.op == Op::kFresh && side == 1 &&
          (other.sort == kNameSort || other.sort == kNamesSort)) {
        VisitSubterms(terms_, static_cast<TermId>(value), [&](TermId part) {
          if (terms_.symbol(part).sort == kNameSort) found_.cancellations.push_back({column, part});
          return true;
        });
      } else if (test.op == Op::kEqual || test.op == Op::kNotEqual) {
        const Symbol& times = signature.symbol(signature.sort(product.sort).product.value());
        const bool is_unit = terms_.head(value) == times.unit;
        found_.cancellations.push_back(
            {column, kNoTerm, is_unit ? kNoTerm : static_cast<TermId>(value)});
      }
    }
  }

  bool Unfold(const Goal& call) {
    const std::vector<Expr>& operands = call.expr->args;
    Frame arguments(operands.size());
    for (VariableId i = 0; i < operands.size(); ++i) {
      if (call.frame->Knows(operands[i])) {
        arguments.Set(i, ValueOf(operands[i], *call.frame));
      } else if (operands[i].op == Op::kVariable) {
        arguments.columns[i] = call.frame->columns[operands[i].variable()];
      } else {
        return false;
      }
    }
    if (evaluator_.faulted()) return false;
    for (const Equation& equation : cham_.functions[call.expr->index()].equations) {
      Frame frame(equation.variables.size());
      const std::optional<bool> applies = Applies(equation, arguments, frame);
      if (!applies) return false;
      if (!*applies) continue;
      goals_.push_back({&equation.result, &frames_.emplace_back(std::move(frame)), call.wanted});
      return true;
    }
    return false;
  }

  // Nothing if that depends on the member, or if a guard faults.
  std::optional<bool> Applies(const Equation& equation, const Frame& arguments, Frame& frame) {
    std::vector<VariableId> variables;
    for (const Expr& parameter : equation.parameters) {
      absl::c_copy(VariablesOf(parameter), std::back_inserter(variables));
    }
    bool depends = false;
    for (size_t i = 0; i < equation.parameters.size(); ++i) {
      const Expr& parameter = equation.parameters[i];
      if (arguments.columns[i] == kKnown) {
        if (!Matches(parameter, arguments.values[i], frame)) return false;
      } else if (parameter.op == Op::kVariable &&
                 absl::c_count(variables, parameter.variable()) == 1) {
        frame.columns[parameter.variable()] = arguments.columns[i];
      } else {
        depends = true;
      }
    }
    if (depends) return std::nullopt;
    for (const Expr& guard : equation.guards) {
      if (!frame.Knows(guard)) return std::nullopt;
      const bool holds = ValueOf(guard, frame) != 0;
      if (evaluator_.faulted()) return std::nullopt;
      if (!holds) return false;
    }
    return true;
  }

  bool Matches(const Expr& pattern, Value value, Frame& frame) const {
    if (pattern.op == Op::kLiteral) return value == pattern.value;
    if (pattern.op == Op::kVariable) {
      if (frame.Knows(pattern)) return value == frame.values[pattern.variable()];
      frame.Set(pattern.variable(), value);
      return true;
    }
    assert(pattern.op == Op::kConstructor);
    if (terms_.head(value) != pattern.symbol()) return false;
    for (size_t i = 0; i < pattern.args.size(); ++i) {
      if (!Matches(pattern.args[i], terms_.argument(value, i), frame)) return false;
    }
    return true;
  }

  const Cham& cham_;
  const TermTable& terms_;
  Evaluator& evaluator_;
  std::deque<Frame> frames_;
  std::vector<Goal> goals_;
  Requirements found_;
};

}  // namespace

std::optional<Requirements> AnalyseGuards(const Workspace& workspace, Evaluator& evaluator,
                                          const Filter& filter, std::span<const Value> arguments) {
  assert(!evaluator.faulted() && arguments.size() == filter.parameters.size());
  return GuardAnalysis(workspace, evaluator).Analyse(filter, arguments);
}

}  // namespace cham
