#include "runtime/machine/effect_code.h"

#include <algorithm>
#include <ranges>
#include <utility>

#include "runtime/machine/effect_operations.h"

namespace cham {
namespace {

class EffectWriter {
 public:
  EffectWriter(const Plans& plans, Editor& editor) : plans_(plans), editor_(editor) {}

  std::optional<Code> Write(const Effect& effect) && {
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
    static constexpr Operation kInserts[] = {operations::Insert<0>, operations::Insert<1>,
                                             operations::Insert<2>, operations::Insert<3>};
    const SymbolPlans& layout = plans_.symbols[product.symbol];
    code_.push_back({.operation = kInserts[std::min<size_t>(layout.arity, kInlineArguments)],
                     .membrane = membrane,
                     .number = product.symbol,
                     .plans = Agenda::Prepare(layout.all),
                     .index = layout.indexes.data()});
    for (uint32_t column = 0; column < layout.arity; ++column) {
      const Register source = product.arguments[column].source;
      if (column < kInlineArguments) {
        code_.back().arguments[column] = source;
      } else {
        code_.push_back({.operation = operations::Write, .left = source, .number = column});
      }
    }
    for (const Index& index : layout.indexes | std::views::drop(1)) AddEnlistment(index);
  }

  void AddUpdate(const Product& product, uint64_t columns) {
    const SymbolPlans& layout = plans_.symbols[product.symbol];
    Operation write = operations::Overwrite;
    const size_t overwrite = code_.size();
    for (uint32_t column = 0; column < layout.arity; ++column) {
      if ((columns >> column & 1) == 0) continue;
      code_.push_back({.operation = std::exchange(write, operations::Write),
                       .left = product.arguments[column].source,
                       .target = *product.reused,
                       .number = column});
      code_[overwrite].plans |= Agenda::Prepare(layout.by_column[column]);
    }
    for (const Index& index : layout.indexes) {
      if ((index.columns & columns) == 0) continue;
      AddRemoval(*product.reused, index);
      AddEnlistment(index);
    }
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
  Editor& editor_;
  Code code_;
};

}  // namespace

std::optional<Code> EffectCode(const Plans& plans, const Effect& effect, Editor& editor) {
  return EffectWriter(plans, editor).Write(effect);
}

}  // namespace cham
