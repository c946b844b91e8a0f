// A tree can be exponential in its equations. So one that grows too large is made for fewer of
// them, and where none of those applies it goes on to a procedure for the rest.

#include "runtime/functions/match_compiler.h"

#include <algorithm>
#include <numeric>
#include <optional>
#include <tuple>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/container/inlined_vector.h"
#include "runtime/base/watchdog.h"
#include "runtime/functions/expression_compiler.h"
#include "runtime/functions/term_heap.h"

namespace cham::bytecode {
namespace {

constexpr size_t kWordsPerSymbol = 64;
// In a procedure other than the function itself. Many of those may be needed.
constexpr size_t kMostLaterEquations = 256;
constexpr size_t kLeastCasesOfSwitch = 4;
constexpr uint64_t kMostEntriesPerCase = 8;

size_t SymbolsOf(const Equation& equation) {
  size_t symbols = 0;
  const auto count = [&](const Expr&) { ++symbols; };
  for (const Expr& parameter : equation.parameters) ForEachPart(parameter, count);
  for (const Expr& guard : equation.guards) ForEachPart(guard, count);
  ForEachPart(equation.result, count);
  return symbols;
}

// Those without a call come first, since a call that another guard rules out may never end. The
// others go in the order of the text, so the tests for what a pattern computes lead.
std::vector<const Expr*> OrderedGuards(const Equation& equation) {
  std::vector<const Expr*> guards;
  guards.reserve(equation.guards.size());
  for (const Expr& guard : equation.guards) guards.push_back(&guard);
  std::ranges::sort(guards, {}, [](const Expr* guard) {
    const bool calls = FindOp(*guard, Op::kFunction) != nullptr;
    return std::tuple(calls, calls ? guard->position : 0, guard);
  });
  return guards;
}

class MatchCompiler {
 public:
  // For the procedure's equations before `end`.
  MatchCompiler(const Cham& cham, const TermTable& terms, Module& module, ProcedureId id,
                size_t end)
      : terms_(terms),
        module_(module),
        start_(module.procedures[id]),
        function_(cham.functions[start_.function]),
        end_(end),
        parameters_(function_.parameters.size()),
        out_(module),
        expressions_(terms, module, out_) {
    std::iota(parameters_.begin(), parameters_.end(), 0);
  }

  // None if the tree is too large.
  std::optional<std::vector<Word>> Compile() && {
    for (const SortId sort : function_.parameters) out_.Define(!IsUnboxed(sort));
    out_.Define(false);  // For the fault that a handler is given.
    if (start_.guard == 0) out_.Forget(fault_slot());
    Branch root{.label = out_.NewLabel(), .scope = out_.scope()};
    for (size_t index = end_; index-- > start_.equation;) {
      const Equation& equation = function_.equations[index];
      Row& row = root.rows.emplace_back(Row{index});
      for (const Slot slot : parameters_) row.columns.push_back({slot, &equation.parameters[slot]});
      room_ += kWordsPerSymbol * SymbolsOf(equation);
    }
    if (root.rows.size() <= 1) room_ = SIZE_MAX;
    branches_.push_back(std::move(root));
    while (!branches_.empty() && HasRoom()) {
      Branch branch = std::move(branches_.back());
      branches_.pop_back();
      Follow(std::move(branch));
    }
    if (!HasRoom()) return std::nullopt;
    return std::move(out_).Finish();
  }

 private:
  // A part of an equation's left side, and where the value for it is.
  struct Column {
    Slot slot = 0;
    const Expr* pattern = nullptr;

    bool tests() const { return pattern->op != Op::kVariable; }
  };

  struct Row {
    size_t equation = 0;
    absl::InlinedVector<Column, 4> columns;

    Column* TestOf(Slot slot) {
      auto* const found = std::ranges::find(columns, slot, &Column::slot);
      return found != columns.end() && found->tests() ? found : nullptr;
    }
  };

  // Code that is still to be written.
  struct Branch {
    Label label = 0;
    Assembler::Scope scope;
    std::vector<Row> rows;       // The equations that may still apply, the first last.
    std::optional<Column> test;  // Of the head only. It comes first.
    Label otherwise = 0;
  };

  Slot fault_slot() const { return static_cast<Slot>(parameters_.size()); }
  bool HasRoom() const { return out_.size() + rows_handled_ <= room_; }

  void Follow(Branch branch) {
    CountWork(std::ssize(branch.rows));
    out_.Return(branch.scope);
    out_.Place(branch.label);
    if (branch.test) TestHead(branch);
    if (branch.rows.empty()) return GiveUp();
    const Row& first = branch.rows.back();
    const auto* const column = std::ranges::find_if(first.columns, &Column::tests);
    if (column == first.columns.end()) return TryFirst(std::move(branch.rows));
    const Slot slot = column->slot;
    Split(std::move(branch.rows), slot);
  }

  // Makes a branch for each head that the rows ask of the slot, and one for all others.
  void Split(std::vector<Row> rows, Slot slot) {
    std::vector<Branch> cases;
    absl::flat_hash_map<Value, size_t> case_of;
    size_t indifferent = 0;
    for (Row& row : rows) {
      const Column* test = row.TestOf(slot);
      if (test == nullptr) {
        ++indifferent;
      } else if (case_of.try_emplace(test->pattern->value, cases.size()).second) {
        cases.push_back({.label = out_.NewLabel(), .scope = out_.scope(), .test = *test});
      }
    }
    rows_handled_ += rows.size() + indifferent * cases.size();
    if (!HasRoom()) return;

    Branch others{.label = out_.NewLabel(), .scope = out_.scope()};
    for (Row& row : rows) {
      if (const Column* test = row.TestOf(slot)) {
        cases[case_of[test->pattern->value]].rows.push_back(std::move(row));
      } else {
        for (Branch& branch : cases) branch.rows.push_back(row);
        others.rows.push_back(std::move(row));
      }
    }
    if (cases.size() >= kLeastCasesOfSwitch) AddSwitch(cases, others.label);
    // The last is tried first. A constant mostly ends a recursion, so it is the rarer case.
    std::ranges::partition(cases, [](Branch& c) { return c.test->pattern->args.empty(); });
    branches_.push_back(std::move(others));
    for (Branch& branch : cases) {
      branch.otherwise = branches_.back().label;
      branches_.push_back(std::move(branch));
    }
  }

  // A short cut to the right case, if the heads are close enough for a table.
  void AddSwitch(const std::vector<Branch>& cases, Label others) {
    const auto head = [](const Branch& branch) { return branch.test->pattern->value; };
    const Value least = head(*std::ranges::min_element(cases, {}, head));
    const auto offset = [&](const Branch& branch) {
      return static_cast<uint64_t>(head(branch)) - static_cast<uint64_t>(least);
    };
    const uint64_t last = offset(*std::ranges::max_element(cases, {}, head));
    if (last >= kMostEntriesPerCase * cases.size()) return;
    std::vector<Label> table(last + 2, others);
    for (const Branch& branch : cases) table[offset(branch)] = branch.label;
    const Column& test = *cases[0].test;
    out_.Emit({kSwitch, out_.Use(test.slot), static_cast<Word>(last + 1)});
    out_.EmitConstant(test.pattern->op == Op::kLiteral ? -1 : kHeadBits);
    out_.EmitConstant(least);
    for (const Label label : table) out_.EmitLabel(label);
  }

  void TestHead(Branch& branch) {
    const auto [slot, pattern] = *branch.test;
    std::vector<Slot> parts;
    if (const std::optional<Value> constant = ConstantOf(terms_, *pattern)) {
      expressions_.JumpOnConstant(slot, *constant, false, branch.otherwise);
    } else {
      for (const Expr& part : pattern->args) parts.push_back(out_.Define(!IsUnboxed(part.sort)));
      out_.EmitCounted(kUnpack, parts.size());
      out_.Emit({out_.Use(slot)});
      out_.EmitLabel(branch.otherwise);
      out_.Emit({static_cast<Word>(pattern->value), parts[0], static_cast<Word>(parts.size()),
                 static_cast<Word>(terms_.signature().symbol(pattern->symbol()).unboxed)});
      out_.Name(KeyOf(Op::kConstructor, pattern->value, parts), slot);
    }
    for (Row& row : branch.rows) {
      Column* const test = row.TestOf(slot);
      if (test == nullptr) continue;
      const std::vector<Expr>& patterns = test->pattern->args;
      Column* next = row.columns.erase(test);
      for (size_t i = 0; i < parts.size(); ++i) {
        next = row.columns.insert(next, Column{parts[i], &patterns[i]}) + 1;
      }
    }
  }

  // Only variables are left of the first row's patterns.
  void TryFirst(std::vector<Row> rows) {
    const Row row = std::move(rows.back());
    rows.pop_back();
    const Equation& equation = function_.equations[row.equation];
    const Label next = out_.NewLabel();
    // The slots that are set wherever a test fails, so that the later equations can use them.
    std::optional<Slot> shared;
    const auto tested = [&] { shared = shared.value_or(out_.free_slot()); };

    std::vector<Slot>& variables = expressions_.variables();
    variables.assign(equation.variables.size(), ExpressionCompiler::kUnbound);
    for (const auto& [slot, pattern] : row.columns) {
      const Slot earlier = std::exchange(variables[pattern->variable()], slot);
      if (earlier == ExpressionCompiler::kUnbound) continue;
      expressions_.JumpOnEquality(pattern->sort, earlier, slot, false, next);
      tested();
    }

    const size_t first_guard = row.equation == start_.equation ? start_.guard : 0;
    const std::vector<const Expr*> guards = OrderedGuards(equation);
    for (size_t i = first_guard; i < guards.size(); ++i) {
      const bool handled = i + 1 < guards.size();
      expressions_.SetHandler(handled ? ProcedureFrom(row.equation, i + 1) : kNoHandler);
      expressions_.Jump(*guards[i], false, next);
      tested();
      if (!handled) continue;
      for (const Slot parameter : parameters_) out_.Use(parameter);
    }
    if (shared) branches_.push_back({next, {*shared, out_.scope().sites}, std::move(rows)});
    first_guard > 0 ? out_.Emit({kRaise, fault_slot()}) : expressions_.Return(equation.result);
  }

  void GiveUp() {
    if (end_ < function_.equations.size())
      return expressions_.TailCall(ProcedureFrom(end_, 0), parameters_);
    out_.Emit({kRaise, expressions_.Load(static_cast<Value>(start_.function))});
  }

  ProcedureId ProcedureFrom(size_t equation, size_t guard) {
    const auto [entry, added] = module_.procedure_ids.try_emplace(
        {start_.function, equation, guard}, static_cast<ProcedureId>(module_.procedures.size()));
    if (added) module_.procedures.push_back({start_.function, equation, guard});
    return entry->second;
  }

  const TermTable& terms_;
  Module& module_;
  const Procedure start_;
  const Function& function_;
  size_t end_;
  std::vector<Slot> parameters_;
  Assembler out_;
  ExpressionCompiler expressions_;
  std::vector<Branch> branches_;
  size_t room_ = 0;
  size_t rows_handled_ = 0;
};

}  // namespace

void Compile(const Cham& cham, const TermTable& terms, Module& module, ProcedureId id) {
  const size_t first = module.procedures[id].equation;
  size_t count = cham.functions[module.procedures[id].function].equations.size() - first;
  if (id >= std::ssize(cham.functions)) count = std::min(count, kMostLaterEquations);
  const size_t sites = module.sites.size();
  const size_t operations = module.operations.size();
  for (;; count /= 2) {
    if (auto code = MatchCompiler(cham, terms, module, id, first + count).Compile()) {
      module.procedures[id].code = *std::move(code);
      return;
    }
    module.sites.resize(sites);
    module.operations.resize(operations);
  }
}

}  // namespace cham::bytecode
