#include "runtime/functions/interpreter.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>
#include <cstring>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/container/inlined_vector.h"
#include "runtime/functions/match_compiler.h"
#include "runtime/rules/arithmetic.h"

namespace cham {
namespace {

using bytecode::Word;

constexpr int64_t kFuel = 1024;
// A bound allows one word of stack for so many calls, but always some.
constexpr int64_t kCallsPerStackWord = 256;
constexpr int64_t kLeastStackWords = 1 << 15;
// The weight of new interned terms that counts as one call.
constexpr size_t kWeightPerCall = 16;
// Less garbage than this is not collected. It fits the cache.
constexpr size_t kLeastDeadWords = size_t{1} << 15;
constexpr size_t kLeastDeadWeight = size_t{1} << 17;
constexpr size_t kKeptStackWords = size_t{1} << 19;

constexpr Word kSucceeded[] = {0, 0, bytecode::kSucceed};
constexpr Word kFailed[] = {bytecode::kFail};
// Where the outermost call returns to. As after any call, the word before is the frame's offset.
constexpr const Word* kOutermostReturn = kSucceeded + 2;

Value ConstantAt(const Word* at) {
  Value constant = 0;
  std::memcpy(&constant, at, sizeof constant);
  return constant;
}

const Word* Target(const Word* label) { return label + *label; }
const Word* ReturnAddress(const Value* frame) { return std::bit_cast<const Word*>(frame[-1]); }

// The next instruction after one of `length` words whose label is at `label`.
const Word* JumpIf(bool jumps, const Word* at, int label, int length) {
  return jumps ? Target(at + label) : at + length;
}

[[gnu::always_inline]] inline const Word* Return(const Word* at, Value*& frame) {
  const Word* const next = ReturnAddress(frame);
  frame[-1] = frame[at[1]];
  frame -= next[-1];
  return next;
}

const Word* Load(const Word* at, Value* frame) {
  frame[at[1]] = ConstantAt(at + 2);
  return at + 4;
}

const Word* Switch(const Word* at, const Value* frame) {
  const uint64_t offset = static_cast<uint64_t>(frame[at[1]] & ConstantAt(at + 3)) -
                          static_cast<uint64_t>(ConstantAt(at + 5));
  return Target(at + 7 + std::min(offset, static_cast<uint64_t>(at[2])));
}

// Zero stands for the count in the instruction.
template <size_t kCount>
size_t CountOf(Word written) {
  return kCount != 0 ? kCount : static_cast<size_t>(written);
}

template <size_t kCount>
[[gnu::always_inline]] inline void Gather(const Value* frame, const Word* sources, size_t count,
                                          Value* targets) {
  if constexpr (kCount == 0) {
    for (size_t i = 0; i < count; ++i) targets[i] = frame[sources[i]];
  } else {
    // All are read first, so the targets may be the sources' own slots.
    [&]<size_t... kIndex>(std::index_sequence<kIndex...>) {
      const Value values[] = {frame[sources[kIndex]]...};
      ((targets[kIndex] = values[kIndex]), ...);
    }(std::make_index_sequence<kCount>());
  }
}

}  // namespace

FunctionInterpreter::FunctionInterpreter(const Cham& cham, TermTable& terms, Watchdog& watchdog,
                                         Host host)
    : cham_(cham),
      terms_(terms),
      watchdog_(watchdog),
      host_(std::move(host)),
      entries_(cham.functions.size()),
      heap_(terms),
      collect_at_(kLeastDeadWords) {
  for (size_t i = 0; i < cham.functions.size(); ++i) {
    module_.procedures.push_back({.function = i});
    module_.largest_frame = std::max(module_.largest_frame, cham.functions[i].parameters.size());
  }
}

template <size_t kCount>
[[gnu::always_inline]] inline const Word* FunctionInterpreter::Unpack(const Word* at,
                                                                      Value* frame) {
  const Reference term = frame[at[1]];
  if (HeadOf(term) != static_cast<SymbolId>(at[3])) return Target(at + 2);
  Value* const targets = frame + at[4];
  const size_t count = CountOf<kCount>(at[5]);
  if (!IsInterned(term)) [[likely]] {
    const Value* const arguments = heap_.arguments(term);
#pragma GCC unroll 3
    for (size_t i = 0; i != count; ++i) targets[i] = arguments[i];
  } else {
    const Value* const stored = terms_.arguments(PlaceOf(term)).data();
    const uint64_t unboxed = kCount != 0 ? at[6] : terms_.symbol(PlaceOf(term)).unboxed;
#pragma GCC unroll 3
    for (size_t i = 0; i != count; ++i) {
      targets[i] = (unboxed >> i & 1) != 0 ? stored[i] : ReferenceTo(terms_, stored[i]);
    }
  }
  return at + 7;
}

template <size_t kCount>
[[gnu::always_inline]] inline const Word* FunctionInterpreter::Build(const Word* at, Value* frame) {
  const size_t count = CountOf<kCount>(at[3]);
  Value* arguments = nullptr;
  frame[at[1]] = heap_.Allocate(static_cast<SymbolId>(at[2]), count, arguments);
  Gather<kCount>(frame, at + 4, count, arguments);
  return at + 4 + count;
}

[[gnu::always_inline]] inline const Word* FunctionInterpreter::Enter(ProcedureId procedure,
                                                                     Value*& frame) {
  const Word* const code = entries_[procedure];
  if (--fuel_ >= 0 && code != nullptr && frame <= last_frame_) [[likely]]
    return code;
  const Cursor next = Prepare(procedure, frame);
  frame = next.frame;
  return next.at;
}

template <size_t kCount>
[[gnu::always_inline]] inline const Word* FunctionInterpreter::Call(const Word* at, Value*& frame) {
  const size_t count = CountOf<kCount>(at[2]);
  const Word* const next = at + 5 + count;
  Gather<kCount>(frame, at + 3, count, frame + next[-1]);
  frame += next[-1];
  frame[-1] = std::bit_cast<Value>(next);
  return Enter(at[1], frame);
}

template <size_t kCount>
[[gnu::always_inline]] inline const Word* FunctionInterpreter::TailCall(const Word* at,
                                                                        Value*& frame) {
  const size_t count = CountOf<kCount>(at[2]);
  Value* const targets = kCount != 0 ? frame : frame + at[3 + count];
  Gather<kCount>(frame, at + 3, count, targets);
  for (size_t i = 0; kCount == 0 && i < count; ++i) frame[i] = targets[i];
  return Enter(at[1], frame);
}

[[gnu::always_inline]] inline const Word* FunctionInterpreter::Raise(Value fault,
                                                                     ProcedureId handler,
                                                                     Value*& frame) {
  const Cursor next = Unwind(fault, handler, frame);
  frame = next.frame;
  return next.at;
}

[[gnu::always_inline]] inline const Word* FunctionInterpreter::Calculate(const Word* at,
                                                                         Value*& frame, Op op) {
  const Value right = frame[at[3]];
  Value result = 0;
  if (!cham::Calculate(op, frame[at[2]], right, result)) [[unlikely]]
    return Raise(right == 0 ? bytecode::kDivisionByZero : bytecode::kOverflow, at[4], frame);
  frame[at[1]] = result;
  return at + (op == Op::kAdd || op == Op::kSubtract ? 5 : 6);
}

[[gnu::noinline]] const Word* FunctionInterpreter::Delegate(const Word* at, Value* frame) {
  const Expr& operation = module_.operations[at[2]];
  const size_t weight = terms_.weight();
  absl::InlinedVector<Value, 2> operands;
  for (const Expr& operand : operation.args) {
    const Value value = frame[at[3 + operand.value]];
    operands.push_back(IsUnboxed(operand.sort) ? value : heap_.Intern(value));
  }
  Value result = 0;
  [[maybe_unused]] const bool has_value = host_(operation, operands.data(), result);
  assert(has_value);
  frame[at[1]] = IsUnboxed(operation.sort) ? result : ReferenceTo(terms_, result);
  // A wide product brings the next collection nearer.
  fuel_ -= static_cast<int64_t>((terms_.weight() - weight) / kWeightPerCall);
  return at + 3 + operands.size();
}

[[gnu::always_inline]] inline const Word* FunctionInterpreter::Recall(const Word* at,
                                                                      Value* frame) {
  const std::optional<Value>& known = ground_values_[at[2]];
  if (!known) return at + 4;
  frame[at[1]] = *known;
  return Target(at + 3);
}

[[gnu::noinline]] const Word* FunctionInterpreter::Remember(const Word* at, Value* frame) {
  if (!ground_values_[at[2]]) remembered_.push_back(at[2]);
  ground_values_[at[2]] = frame[at[1]] = frame[at[3]];
  return at + 4;
}

// A switch, and not threaded code: a compiler need not make tail calls, and this may run for ever.
bool FunctionInterpreter::Run(ProcedureId procedure, Value* frame) {
  using enum bytecode::Opcode;
  for (const Word* at = Enter(procedure, frame);;) {
    // clang-format off
    switch (static_cast<bytecode::Opcode>(*at)) {
      case kUnpack: at = Unpack<0>(at, frame); break;
      case kUnpack1: at = Unpack<1>(at, frame); break;
      case kUnpack2: at = Unpack<2>(at, frame); break;
      case kUnpack3: at = Unpack<3>(at, frame); break;
      case kBuild: at = Build<0>(at, frame); break;
      case kBuild1: at = Build<1>(at, frame); break;
      case kBuild2: at = Build<2>(at, frame); break;
      case kBuild3: at = Build<3>(at, frame); break;
      case kCall: at = Call<0>(at, frame); break;
      case kCall1: at = Call<1>(at, frame); break;
      case kCall2: at = Call<2>(at, frame); break;
      case kCall3: at = Call<3>(at, frame); break;
      case kTailCall: at = TailCall<0>(at, frame); break;
      case kTailCall1: at = TailCall<1>(at, frame); break;
      case kTailCall2: at = TailCall<2>(at, frame); break;
      case kTailCall3: at = TailCall<3>(at, frame); break;
      case kReturn: at = Return(at, frame); break;
      case kJumpIfIs: at = JumpIf(frame[at[1]] == ConstantAt(at + 3), at, 2, 5); break;
      case kJumpIfIsNot: at = JumpIf(frame[at[1]] != ConstantAt(at + 3), at, 2, 5); break;
      case kJumpIfEqual: at = JumpIf(frame[at[1]] == frame[at[2]], at, 3, 4); break;
      case kJumpIfNotEqual: at = JumpIf(frame[at[1]] != frame[at[2]], at, 3, 4); break;
      case kJumpIfLess: at = JumpIf(frame[at[1]] < frame[at[2]], at, 3, 4); break;
      case kJumpIfLessOrEqual: at = JumpIf(frame[at[1]] <= frame[at[2]], at, 3, 4); break;
      case kJumpIfEqualTerms: at = JumpIf(heap_.Equal(frame[at[1]], frame[at[2]]), at, 3, 4); break;
      case kJumpIfOtherTerms: at = JumpIf(!heap_.Equal(frame[at[1]], frame[at[2]]), at, 3, 4); break;
      case kSwitch: at = Switch(at, frame); break;
      case kLoad: at = Load(at, frame); break;
      case kAdd: at = Calculate(at, frame, Op::kAdd); break;
      case kSubtract: at = Calculate(at, frame, Op::kSubtract); break;
      case kCalculate: at = Calculate(at, frame, static_cast<Op>(at[5])); break;
      case kDelegate: at = Delegate(at, frame); break;
      case kRecall: at = Recall(at, frame); break;
      case kRemember: at = Remember(at, frame); break;
      case kRaise: at = Raise(frame[at[1]], bytecode::kNoHandler, frame); break;
      case kSucceed: return true;
      case kFail: return false;
      default: __builtin_unreachable();
    }
    // clang-format on
  }
}

// Does what is seldom needed on entering a procedure.
[[gnu::noinline]] auto FunctionInterpreter::Prepare(ProcedureId procedure, Value* frame) -> Cursor {
  if (fuel_ < 0 && !Poll(procedure, frame)) {
    cut_short_ = true;
    fault_ = static_cast<Value>(module_.procedures[procedure].function);
    return {kFailed, frame};
  }
  if (entries_[procedure] == nullptr) {
    bytecode::Compile(cham_, terms_, module_, procedure);
    entries_.resize(module_.procedures.size());
    entries_[procedure] = module_.procedures[procedure].code.data();
    ground_values_.resize(module_.ground_terms.size());
  }
  return {entries_[procedure], MakeRoom(static_cast<size_t>(frame - stack_.data()))};
}

// For any frame that begins at `offset` in the stack. Gives that frame's address.
Value* FunctionInterpreter::MakeRoom(size_t offset) {
  if (offset + module_.largest_frame > stack_.size())
    stack_.resize_for_overwrite(2 * (offset + module_.largest_frame));
  last_frame_ = stack_.end() - module_.largest_frame;
  return stack_.data() + offset;
}

inline int64_t FunctionInterpreter::ReportCalls() {
  const int64_t calls = kFuel - std::exchange(fuel_, kFuel);
  calls_ += calls;
  watchdog_.Tick(calls);
  return calls;
}

// False if the call is to be cut short.
bool FunctionInterpreter::Poll(ProcedureId procedure, Value* frame) {
  const int64_t calls = ReportCalls();
  const int64_t deepest = std::max(bound_ / kCallsPerStackWord, kLeastStackWords);
  if (calls_ > bound_ || frame - stack_.data() > deepest) return false;
  if (watchdog_.stopped()) {
    // This is how a limit abandons the call. A spent budget does not, so a long trial ends itself.
    CountWork(calls);
    if (bound_ > kTrialBound && bound_ != kNoCallBound) return false;
  }
  if (heap_.size() > collect_at_ || terms_.weight() > free_at_) Collect(procedure, frame);
  return true;
}

void FunctionInterpreter::Collect(ProcedureId procedure, Value* frame) {
  const bool frees_interned = terms_.weight() > free_at_;
  const auto depth = static_cast<size_t>(frame - stack_.data());
  std::vector<TermId> interned;
  heap_.BeginCollection(frees_interned ? &interned : nullptr);
  const Function& function = cham_.functions[module_.procedures[procedure].function];
  for (size_t i = 0; i < function.parameters.size(); ++i) {
    if (!IsUnboxed(function.parameters[i])) heap_.Keep(frame[i]);
  }
  for (const Word* at = nullptr; (at = ReturnAddress(frame)) != kOutermostReturn;) {
    frame -= at[-1];
    for (const bytecode::Slot root : module_.sites[at[-2]].roots) heap_.Keep(frame[root]);
  }
  for (Operand& operand : operands_) {
    if (operand.is_term) heap_.Keep(operand.value);
  }
  for (const Word id : remembered_) {
    if (!IsUnboxed(module_.ground_terms[id]->sort)) heap_.Keep(*ground_values_[id]);
  }
  heap_.EndCollection();

  // Waiting in proportion to the work of this collection keeps the amortized cost constant.
  const size_t work = heap_.size() + depth / 2;
  collect_at_ = heap_.size() + 2 * work + kLeastDeadWords;
  if (!frees_interned) return;
  terms_.FreeSince(mark_, interned);
  free_at_ = terms_.weight() + terms_.WeightSince(mark_) + work + kLeastDeadWeight;
}

[[gnu::noinline]] auto FunctionInterpreter::Unwind(Value fault, ProcedureId handler, Value* frame)
    -> Cursor {
  while (handler == bytecode::kNoHandler) {
    const Word* const at = ReturnAddress(frame);
    if (at == kOutermostReturn) {
      fault_ = fault;
      return {kFailed, frame};
    }
    handler = module_.sites[at[-2]].handler;
    frame -= at[-1];
  }
  frame[cham_.functions[module_.procedures[handler].function].parameters.size()] = fault;
  const Word* const next = Enter(handler, frame);
  return {next, frame};
}

inline void FunctionInterpreter::EndCall() {
  heap_.Clear();
  collect_at_ = kLeastDeadWords;
  for (const Word id : remembered_) ground_values_[id].reset();
  remembered_.clear();
  if (stack_.size() > kKeptStackWords) [[unlikely]] {
    stack_ = {};
    last_frame_ = nullptr;
  }
}

[[gnu::always_inline]] inline bool FunctionInterpreter::Apply(const Expr& call, Value* variables,
                                                              Value& result) {
  const auto is_computed = [](const Expr& expr) { return expr.op > Op::kLiteral; };
  const size_t first = operands_.size();
  for (const Expr& argument : call.args) {
    if (is_computed(argument) && !PushOperand(argument, variables)) return false;
  }
  Value* const frame = last_frame_ != nullptr ? stack_.data() + 1 : MakeRoom(1);
  frame[-1] = std::bit_cast<Value>(kOutermostReturn);
  Value* slot = frame;
  const Operand* operand = operands_.data() + first;
  for (const Expr& argument : call.args) {
    if (is_computed(argument)) {
      *slot++ = operand++->value;
      continue;
    }
    // A literal may be a term too, where a caller has put values for variables.
    const Value value = argument.op == Op::kVariable ? variables[argument.value] : argument.value;
    *slot++ = IsUnboxed(argument.sort) ? value : ReferenceTo(terms_, value);
  }
  operands_.resize_for_overwrite(first);

  fuel_ = kFuel;
  calls_ = 0;
  mark_ = terms_.mark();
  free_at_ = terms_.weight() + kLeastDeadWeight;
  cut_short_ = false;
  const bool has_value = Run(static_cast<ProcedureId>(call.value), frame);
  ReportCalls();
  result = stack_[0];
  return has_value;
}

[[gnu::noinline]] bool FunctionInterpreter::PushOperand(const Expr& expr, Value* variables) {
  const bool is_term = !IsUnboxed(expr.sort);
  const bool is_call = expr.op == Op::kFunction;
  Value value = 0;
  if (!(is_call ? Apply(expr, variables, value) : host_(expr, variables, value))) return false;
  operands_.push_back({is_term && !is_call ? ReferenceTo(terms_, value) : value, is_term});
  return true;
}

bool FunctionInterpreter::Call(const Expr& call, Value* variables, CallBound bound, Value& result) {
  assert(call.op == Op::kFunction && bound > 0 && bound <= kNoCallBound);
  ++open_calls_;
  const absl::Cleanup end = [this, first = operands_.size(), outer = std::exchange(bound_, bound)] {
    operands_.resize_for_overwrite(first);
    bound_ = outer;
    if (--open_calls_ == 0) EndCall();
  };
  Value value = 0;
  if (!Apply(call, variables, value)) return false;
  result = IsUnboxed(call.sort) ? value : heap_.Intern(value);
  return true;
}

std::string FunctionInterpreter::Reason() const {
  if (fault_ < 0) return std::string(CalculationError(fault_ == bytecode::kDivisionByZero ? 0 : 1));
  const std::string& name = cham_.functions[static_cast<size_t>(fault_)].name;
  return cut_short_ ? fmt::format("the function `{}` recurses too far", name)
                    : fmt::format("no equation of `{}` applies", name);
}

}  // namespace cham
