#include "runtime/machine/effect_code.h"

#include <algorithm>
#include <ranges>
#include <utility>

#include "runtime/machine/effect_operations.h"

namespace cham {
namespace {

// By the number of arguments that they store.
template <bool kNests>
constexpr Operation kInserts[] = {operations::Insert<0, kNests>, operations::Insert<1, kNests>,
                                  operations::Insert<2, kNests>, operations::Insert<3, kNests>};

class EffectWriter {
 public:
  EffectWriter(const Plans& plans, const Plan& plan, Editor& editor,
               absl::FunctionRef<Register(Value)> constant)
      : plans_(plans), plan_(plan), editor_(editor), constant_(constant) {}

  std::optional<Code> Write() && {
    const Effect& effect = plans_.rules[plan_.rule].effect;
    if (!effect.plain || !effect.moved.empty() || effect.empties_anchor || !effect.emptied.empty())
      return std::nullopt;
    for (const auto [row, symbol] : effect.consumed) {
      const SymbolPlans& layout = plans_.symbols[symbol];
      if (layout.watched || layout.nests) return std::nullopt;
      AddErasure(row, layout);
    }
    for (const auto [membrane, fill] : effect.deposits) {
      if (!effect.fills[fill].poured.empty()) return std::nullopt;
      for (const Product& product : effect.fills[fill].products) {
        if (!AddProduct(product, membrane)) return std::nullopt;
      }
    }
    return std::move(code_);
  }

 private:
  void AddErasure(Register row, const SymbolPlans& layout) {
    for (const Index& index : layout.indexes | std::views::drop(1)) AddRemoval(row, index);
    code_.push_back({.operation = plans_.nesting_symbols.empty() ? operations::Erase<false>
                                                                 : operations::Erase<true>,
                     .target = row,
                     .index = layout.indexes.data()});
  }

  bool AddProduct(const Product& product, Register membrane) {
    uint64_t columns = 0;
    for (size_t column = 0; column < product.arguments.size(); ++column) {
      const Product::Argument::Kind kind = product.arguments[column].kind;
      if (kind == Product::Argument::Kind::kKept) continue;
      if (kind != Product::Argument::Kind::kValue) return false;
      columns |= uint64_t{1} << column;
    }
    if (product.reused && columns == 0) return true;
    product.reused ? AddUpdate(product, columns) : AddInsertion(product, membrane);
    return !plans_.symbols[product.symbol].watched;
  }

  void AddInsertion(const Product& product, Register membrane) {
    const SymbolPlans& layout = plans_.symbols[product.symbol];
    const Operation* inserts = plans_.nesting_symbols.empty() ? kInserts<false> : kInserts<true>;
    const size_t insertion = code_.size();
    code_.push_back({.operation = inserts[std::min<size_t>(layout.arity, kInlineArguments)],
                     .membrane = membrane,
                     .number = product.symbol,
                     .index = layout.indexes.data()});
    for (uint32_t column = 0; column < layout.arity; ++column) {
      const Register source = product.arguments[column].source;
      if (column < kInlineArguments) {
        code_.back().arguments[column] = source;
      } else {
        code_.push_back({.operation = operations::Write, .left = source, .number = column});
      }
    }
    const PlanSet woken = Agenda::Prepare(AddWakesByNumber(product, layout.all));
    code_[insertion].plans = woken;
    for (const Index& index : layout.indexes | std::views::drop(1)) AddEnlistment(index);
  }

  void AddUpdate(const Product& product, uint64_t columns) {
    const SymbolPlans& layout = plans_.symbols[product.symbol];
    PlanSet woken = 0;
    const size_t overwrite = code_.size();
    for (uint32_t column = 0; column < layout.arity; ++column) {
      if ((columns >> column & 1) == 0) continue;
      code_.push_back({.operation = operations::Write,
                       .left = product.arguments[column].source,
                       .target = *product.reused,
                       .number = column});
      woken |= layout.by_column[column];
    }
    woken = AddWakesByNumber(product, woken);
    const Phase phase = plans_.cham.rules[plan_.rule].structural() ? kStructural : kReaction;
    const bool is_queued = plan_.nodes[0].kind == PlanNode::Kind::kTrigger &&
                           plan_.nodes[0].row == product.reused && (woken & ~PlansOf(phase)) == 0;
    code_[overwrite].operation =
        is_queued ? operations::Overwrite<true> : operations::Overwrite<false>;
    code_[overwrite].plans = Agenda::Prepare(woken);
    for (const Index& index : layout.indexes) {
      if ((index.columns & columns) == 0) continue;
      AddRemoval(*product.reused, index);
      AddEnlistment(index);
    }
  }

  // A plan whose trigger needs a certain number is woken only if that is written. Gives the others.
  PlanSet AddWakesByNumber(const Product& product, PlanSet woken) {
    for (const Phase phase : {kStructural, kReaction}) {
      const std::vector<Plan>& plans = plans_.symbols[product.symbol].plans[phase];
      for (size_t i = 0; i < std::min(plans.size(), kPlanBits - 1); ++i) {
        const Probe* literal = LiteralOfTrigger(plans[i]);
        if (literal == nullptr || (woken & PlanBit(phase, i)) == 0) continue;
        const Product::Argument& written = product.arguments[literal->argument];
        if (written.kind != Product::Argument::Kind::kValue) continue;
        woken &= ~PlanBit(phase, i);
        code_.push_back({.operation = operations::WakeIfEqual,
                         .left = written.source,
                         .right = constant_(literal->value),
                         .plans = PlanBit(phase, i)});
      }
    }
    return woken;
  }

  void AddRemoval(Register row, const Index& index) {
    code_.push_back({.operation = index.caches ? operations::Uncache : operations::Delist,
                     .target = row,
                     .index = &index});
  }

  void AddEnlistment(const Index& index) {
    const std::optional<uint32_t>& column = index.key_column;
    code_.push_back({.operation = column ? operations::EnlistByArgument : operations::Enlist,
                     .number = column.value_or(0),
                     .index = &index,
                     .editor = &editor_});
  }

  const Plans& plans_;
  const Plan& plan_;
  Editor& editor_;
  absl::FunctionRef<Register(Value)> constant_;
  Code code_;
};

}  // namespace

std::optional<Code> EffectCode(const Plans& plans, const Plan& plan, Editor& editor,
                               absl::FunctionRef<Register(Value)> constant) {
  return EffectWriter(plans, plan, editor, constant).Write();
}

const Probe* LiteralOfTrigger(const Plan& plan) {
  for (const Probe& probe : plan.nodes[0].probes) {
    if (probe.kind == Probe::Kind::kLiteral && probe.from == Probe::kRow) return &probe;
  }
  return nullptr;
}

}  // namespace cham
