#include "runtime/machine/code_generator.h"

#include <algorithm>
#include <cassert>
#include <functional>
#include <optional>
#include <utility>

#include "runtime/machine/effect_code.h"
#include "runtime/machine/effect_operations.h"
#include "runtime/machine/search_operations.h"

namespace cham {
namespace {

constexpr Instruction kNoCode = {.operation = operations::End<Outcome::kUndecided>};

// By the number of arguments that they load.
using Variants = std::array<Operation, kInlineArguments + 1>;
template <bool kNests>
constexpr Variants kTriggers = {operations::Trigger<0, kNests>, operations::Trigger<1, kNests>,
                                operations::Trigger<2, kNests>, operations::Trigger<3, kNests>};
constexpr Variants kOwners = {operations::Owner<0>, operations::Owner<1>, operations::Owner<2>,
                              operations::Owner<3>};
constexpr Variants kScans = {operations::Scan<0>, operations::Scan<1>, operations::Scan<2>,
                             operations::Scan<3>};
template <bool kNests>
constexpr Variants kTakes = {operations::Take<0, kNests>, operations::Take<1, kNests>,
                             operations::Take<2, kNests>, operations::Take<3, kNests>};

Operation ArithmeticOperation(Op op) {
  switch (op) {
    case Op::kAdd:
      return operations::Compute<Op::kAdd>;
    case Op::kSubtract:
      return operations::Compute<Op::kSubtract>;
    case Op::kMultiply:
      return operations::Compute<Op::kMultiply>;
    case Op::kDivide:
      return operations::Compute<Op::kDivide>;
    case Op::kRemainder:
      return operations::Compute<Op::kRemainder>;
    default:
      return nullptr;
  }
}

Operation ComparingOperation(Op op) {
  switch (op) {
    case Op::kEqual:
      return operations::Compare<std::equal_to<>>;
    case Op::kNotEqual:
      return operations::Compare<std::not_equal_to<>>;
    case Op::kLess:
      return operations::Compare<std::less<>>;
    case Op::kLessOrEqual:
      return operations::Compare<std::less_equal<>>;
    case Op::kGreater:
      return operations::Compare<std::greater<>>;
    case Op::kGreaterOrEqual:
      return operations::Compare<std::greater_equal<>>;
    default:
      return nullptr;
  }
}

bool MakesTerms(const Expr& expr, bool functions_do) {
  const auto makes = [&](const Expr& part) {
    if (part.op == Op::kFunction) return functions_do;
    const bool compares = part.op == Op::kEqual || part.op == Op::kNotEqual;
    // A comparison up to renaming makes canonical forms.
    return compares ? !IsUnboxed(part.args[0].sort) : !IsUnboxed(part.sort) && !part.args.empty();
  };
  return FindPart(expr, makes) != nullptr;
}

bool FunctionsMakeTerms(const Plans& plans) {
  const auto makes = [](const Expr& expr) { return MakesTerms(expr, false); };
  for (const Function& function : plans.cham.functions) {
    for (const Equation& equation : function.equations) {
      if (makes(equation.result) || std::ranges::any_of(equation.guards, makes)) return true;
    }
  }
  return false;
}

CompiledCode::Entry EntryOf(const Plan& plan, const Code& code) {
  if (const Probe* literal = LiteralOfTrigger(plan)) {
    return {code.data(), plan.sweeps, literal->argument, literal->value};
  }
  return {code.data(), plan.sweeps};
}

}  // namespace

class CompiledCode::Generator {
 public:
  explicit Generator(CompiledCode& compiled)
      : compiled_(compiled), plans_(compiled.workspace_.plans) {}

  // Empty if the plan has a node that only the Matcher can run.
  Code Generate(const Plan& plan) && {
    assert(plan.nodes.back().kind == PlanNode::Kind::kAccept);
    if (!AddNodes(plan.nodes)) return {};
    searching_ = false;
    const Effect& effect = plans_.rules[plan.rule].effect;
    const std::optional<Code> changes = EffectCode(
        plans_, plan, compiled_.editor_, [&](Value value) { return compiled_.Constant(value); });
    if (chooses_) code_.push_back({.operation = operations::NotePartners, .plan = &plan});
    if (!changes) {
      code_.push_back({.operation = operations::End<Outcome::kMatched>});
      return std::move(code_);
    }
    for (const auto& [target, value] : effect.assignments) AddComputation(value, target);
    if (compiled_.workspace_.counts_copies) {
      code_.push_back({.operation = operations::ReplaceRepresentatives,
                       .number = static_cast<uint32_t>(plan.rule),
                       .editor = &compiled_.editor_});
    }
    code_.insert(code_.end(), changes->begin(), changes->end());
    code_.push_back({.operation = operations::EndStep,
                     .left = effect.label ? *effect.label : compiled_.Constant(0),
                     .number = static_cast<uint32_t>(plan.rule)});
    return std::move(code_);
  }

 private:
  Register Temporary() { return compiled_.Temporary(temporaries_++); }

  bool AddNodes(const std::vector<PlanNode>& nodes) {
    for (const PlanNode& node : nodes) {
      if (node.only_unused || !node.inner_key.empty() || !AddNode(node)) return false;
      for (const Expr& test : node.tests) AddTest(test);
    }
    return true;
  }

  bool AddNode(const PlanNode& node) {
    switch (node.kind) {
      case PlanNode::Kind::kTrigger:
        AddProbes(node, AddBinding(nests_ ? kTriggers<true> : kTriggers<false>, node, {}));
        return true;
      case PlanNode::Kind::kAnchor:
        code_.push_back({.operation = operations::Trigger<0>,
                         .target = Temporary(),
                         .membrane = node.membrane});
        return true;
      case PlanNode::Kind::kOwner:
        AddProbes(node, AddBinding(kOwners, node, {.left = node.source, .number = node.symbol}));
        return true;
      case PlanNode::Kind::kScan:
        AddScan(node);
        return true;
      case PlanNode::Kind::kOccupied:
        code_.push_back({.operation = operations::IsOccupied,
                         .membrane = node.membrane,
                         .index = &plans_.symbols[node.symbol].indexes[node.index]});
        return true;
      case PlanNode::Kind::kLive:
        if (plans_.freezes)
          code_.push_back({.operation = operations::IsLive, .membrane = node.membrane});
        return true;
      case PlanNode::Kind::kTop:
        AddComparison(Op::kEqual, node.membrane, compiled_.Constant(kOutermost));
        return true;
      case PlanNode::Kind::kSize:
        code_.push_back(
            {.operation = operations::HasSize, .membrane = node.membrane, .number = node.count});
        return node.packs.empty();
      case PlanNode::Kind::kAbsent:
        return AddInhibitor(node);
      case PlanNode::Kind::kBlock:
        code_.push_back({.operation = operations::End<Outcome::kMatched>});
        return true;
      default:
        return node.kind == PlanNode::Kind::kAccept;
    }
  }

  bool AddInhibitor(const PlanNode& node) {
    const size_t taken = taken_.size();
    code_.push_back({.operation = operations::Absent});
    const size_t body = code_.size();
    in_inhibitor_ = true;
    if (!AddNodes(node.body)) return false;
    in_inhibitor_ = false;
    code_[body - 1].number = static_cast<uint32_t>(code_.size() - body);
    taken_.resize(taken);
    return true;
  }

  void AddScan(const PlanNode& node) {
    // One row cannot match two atoms, so it must differ from those of its symbol already bound.
    std::vector<Register> earlier_rows;
    for (const PlanNode* other : taken_) {
      if (other->symbol == node.symbol) earlier_rows.push_back(other->row);
    }
    if (earlier_rows.empty()) earlier_rows.push_back(compiled_.Constant(kNoRow));
    const Instruction binding = {.left = earlier_rows[0],
                                 .number = node.index,
                                 .index = &plans_.symbols[node.symbol].indexes[node.index]};
    const bool draws = compiled_.workspace_.rng && !in_inhibitor_;
    if (earlier_rows.size() == 1 && TakesAnyRow(node) && !draws) {
      return AddProbes(node, AddBinding(nests_ ? kTakes<true> : kTakes<false>, node, binding));
    }

    const Register last_tried = node.skips_copies ? Temporary() : 0;
    if (node.skips_copies) AddCopy(compiled_.Constant(kNoRow), last_tried);
    AddList(node, binding.index);
    if (draws) {
      // A scan that is under way must keep its order.
      const bool promotes = node.catalyses && !chooses_;
      code_.push_back({.operation = promotes ? operations::Draw<true> : operations::Draw<false>,
                       .index = binding.index});
    }
    chooses_ |= !in_inhibitor_;
    const size_t scan = AddBinding(kScans, node, binding);
    code_[scan].long_scan =
        &compiled_.long_scans_.emplace_back(node, compiled_.evaluator_, compiled_.editor_);
    for (size_t i = 1; i < earlier_rows.size(); ++i)
      AddComparison(Op::kNotEqual, node.row, earlier_rows[i]);
    if (node.skips_copies)
      code_.push_back({.operation = operations::SkipCopy, .target = last_tried});
    AddProbes(node, scan);
  }

  // Whether the search ends with whichever row this scan finds first.
  bool TakesAnyRow(const PlanNode& scan) const {
    const auto loads = [](const Probe& probe) { return probe.kind == Probe::Kind::kLoad; };
    return scan.keys.empty() && scan.tests.empty() && std::ranges::all_of(scan.probes, loads) &&
           (&scan)[1].kind == (in_inhibitor_ ? PlanNode::Kind::kBlock : PlanNode::Kind::kAccept);
  }

  void AddList(const PlanNode& scan, const Index* index) {
    Instruction list = {.operation = scan.keys.empty() ? operations::List : operations::LookUp,
                        .left = scan.membrane,
                        .membrane = scan.membrane,
                        .index = index};
    for (size_t i = 0; i < scan.keys.size(); ++i) {
      if (i > 0) {
        code_.push_back({operations::ExtendKey, list.left, list.right, Temporary()});
        list.left = code_.back().target;
      }
      list.right = Operand(scan.keys[i]);
    }
    code_.push_back(list);
  }

  // Gives the place of the instruction. Its arguments are for AddProbes to fill in.
  size_t AddBinding(const Variants& variants, const PlanNode& node, Instruction binding) {
    const size_t count = std::min<size_t>(plans_.symbols[node.symbol].arity, kInlineArguments);
    binding.operation = variants[count];
    binding.target = node.row;
    binding.membrane = node.membrane;
    code_.push_back(binding);
    taken_.push_back(&node);
    return code_.size() - 1;
  }

  void AddProbes(const PlanNode& node, size_t binding) {
    for (const Probe& probe : node.probes) {
      const bool same = probe.kind == Probe::Kind::kSame;
      const bool compares = same || probe.kind == Probe::Kind::kLiteral;
      const Register found = compares ? Temporary() : probe.target;
      if (probe.from != Probe::kRow) {
        code_.push_back({.operation = operations::Child,
                         .left = probe.from,
                         .target = found,
                         .number = probe.argument});
      } else if (probe.argument < kInlineArguments) {
        code_[binding].arguments[probe.argument] = found;
      } else {
        code_.push_back(
            {.operation = operations::Argument, .target = found, .number = probe.argument});
      }
      if (compares) {
        AddComparison(Op::kEqual, found, same ? probe.target : compiled_.Constant(probe.value));
      } else if (probe.kind == Probe::Kind::kDescend) {
        code_.push_back({.operation = operations::HasHead,
                         .left = found,
                         .number = static_cast<uint32_t>(probe.value)});
      }
    }
  }

  void AddTest(const Expr& test) {
    if (ComparingOperation(test.op) == nullptr ||
        IsEqualUpToRenaming(plans_.cham.signature->sort(test.args[0].sort))) {
      const Register holds = Operand(test);
      return AddComparison(Op::kNotEqual, holds, compiled_.Constant(0));
    }
    const Register left = Operand(test.args[0]);
    AddComparison(test.op, left, Operand(test.args[1]));
  }

  Register Operand(const Expr& expr) {
    if (expr.op == Op::kVariable) return expr.variable();
    if (expr.op == Op::kLiteral) return compiled_.Constant(expr.value);
    const Register target = Temporary();
    AddComputation(expr, target);
    return target;
  }

  void AddComputation(const Expr& expr, Register target) {
    if (expr.op == Op::kLiteral) return AddCopy(compiled_.Constant(expr.value), target);
    if (const Operation operation = ArithmeticOperation(expr.op)) {
      return code_.push_back({operation, Operand(expr.args[0]), Operand(expr.args[1]), target});
    }
    if (searching_ && MakesTerms(expr, compiled_.functions_make_terms_)) {
      code_.push_back({.operation = operations::Reclaim, .number = in_inhibitor_ ? 1U : 0U});
    }
    const bool is_trial = searching_ && FindOp(expr, Op::kFunction) != nullptr;
    code_.push_back(
        {.operation = is_trial ? operations::Evaluate<true> : operations::Evaluate<false>,
         .target = target,
         .expr = &expr,
         .evaluator = &compiled_.evaluator_});
  }

  void AddComparison(Op op, Register left, Register right) {
    code_.push_back({ComparingOperation(op), left, right});
  }

  void AddCopy(Register source, Register target) {
    code_.push_back({.operation = operations::Copy, .left = source, .target = target});
  }

  CompiledCode& compiled_;
  const Plans& plans_;
  bool nests_ = !plans_.nesting_symbols.empty();
  Code code_;
  size_t temporaries_ = 0;
  std::vector<const PlanNode*> taken_;  // The nodes that have bound a row so far.
  bool searching_ = true;
  bool in_inhibitor_ = false;
  bool chooses_ = false;  // Whether the match has a row from a Scan.
};

void CompiledCode::Generate() {
  const Plans& plans = workspace_.plans;
  if (match_.registers.empty()) match_.registers.resize(plans.registers);
  codes_.clear();
  long_scans_.clear();
  functions_make_terms_ = FunctionsMakeTerms(plans);
  for (const Phase phase : {kStructural, kReaction}) {
    entries_[phase].resize(plans.symbols.size());
    for (size_t symbol = 0; symbol < plans.symbols.size(); ++symbol) {
      const std::vector<Plan>& triggered = plans.symbols[symbol].plans[phase];
      entries_[phase][symbol].fill({&kNoCode});
      for (size_t i = 0; i < triggered.size(); ++i) {
        const Code& code = codes_.emplace_back(Generator(*this).Generate(triggered[i]));
        if (i >= kPlanBits - 1) {
          further_codes_[&triggered[i]] = code.empty() ? &kNoCode : code.data();
        } else if (!code.empty()) {
          entries_[phase][symbol][i] = EntryOf(triggered[i], code);
        }
      }
    }
  }
}

Register CompiledCode::Constant(Value value) {
  const auto [entry, added] = constants_.try_emplace(value, match_.registers.size());
  if (added) match_.registers.push_back(value);
  return entry->second;
}

Register CompiledCode::Temporary(size_t number) {
  if (number == temporaries_.size()) {
    temporaries_.push_back(static_cast<Register>(match_.registers.size()));
    match_.registers.push_back(0);
  }
  return temporaries_[number];
}

}  // namespace cham
