// Computes the value of a function call. It compiles each function when that is first called.
//
// The stack is an array, so only memory bounds the depth of a recursion. Each call is a tick of the
// watchdog, and a call that outlasts a limit is abandoned.

#ifndef CHAM_RUNTIME_FUNCTIONS_INTERPRETER_H_
#define CHAM_RUNTIME_FUNCTIONS_INTERPRETER_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "runtime/base/flat_array.h"
#include "runtime/base/watchdog.h"
#include "runtime/functions/bytecode.h"
#include "runtime/functions/call_bound.h"
#include "runtime/functions/term_heap.h"

namespace cham {

class FunctionInterpreter {
 public:
  // Computes any other expression, on interned terms. False after a fault.
  using Host = std::function<bool(const Expr& expr, Value* variables, Value& value)>;

  FunctionInterpreter(const Cham& cham, TermTable& terms, Watchdog& watchdog, Host host);

  // Terms come and go as ids. False after a fault, or if the call was cut short.
  bool Call(const Expr& call, Value* variables, CallBound bound, Value& result);
  // Why the last call gave no value, unless the fault was the host's.
  std::string Reason() const;
  bool cut_short() const { return cut_short_; }

 private:
  using Word = bytecode::Word;
  using ProcedureId = bytecode::ProcedureId;

  struct Cursor {
    const Word* at;
    Value* frame;
  };

  struct Operand {
    Value value = 0;
    bool is_term = false;
  };

  bool Apply(const Expr& call, Value* variables, Value& result);
  bool PushOperand(const Expr& expr, Value* variables);
  bool Run(ProcedureId procedure, Value* frame);

  // Each of these carries out the instruction `at`, and gives the next. They may change the frame.
  template <size_t kCount>
  const Word* Unpack(const Word* at, Value* frame);
  template <size_t kCount>
  const Word* Build(const Word* at, Value* frame);
  template <size_t kCount>
  const Word* Call(const Word* at, Value*& frame);
  template <size_t kCount>
  const Word* TailCall(const Word* at, Value*& frame);
  const Word* Calculate(const Word* at, Value*& frame, Op op);
  const Word* Delegate(const Word* at, Value* frame);
  const Word* Recall(const Word* at, Value* frame);
  const Word* Remember(const Word* at, Value* frame);
  const Word* Raise(Value fault, ProcedureId handler, Value*& frame);

  // These take a frame that holds the procedure's arguments.
  const Word* Enter(ProcedureId procedure, Value*& frame);
  Cursor Prepare(ProcedureId procedure, Value* frame);
  bool Poll(ProcedureId procedure, Value* frame);
  void Collect(ProcedureId procedure, Value* frame);

  Cursor Unwind(Value fault, ProcedureId handler, Value* frame);
  Value* MakeRoom(size_t offset);
  int64_t ReportCalls();
  void EndCall();

  const Cham& cham_;
  TermTable& terms_;
  Watchdog& watchdog_;
  Host host_;
  bytecode::Module module_;
  std::vector<const Word*> entries_;  // The code of each procedure, or null.
  TermHeap heap_;
  FlatArray<Value> stack_;
  const Value* last_frame_ = nullptr;  // Any frame that begins up to here has room.
  std::vector<std::optional<Value>> ground_values_;
  std::vector<Word> remembered_;  // The ground terms that have a value.

  // What a call in a rule has computed of its arguments. A call among those leaves its value in the
  // heap. The host may call again, and the heap is cleared when all calls have ended.
  FlatArray<Operand> operands_;
  size_t open_calls_ = 0;
  size_t collect_at_;  // A size of the heap.

  // Of the outermost procedure.
  CallBound bound_ = kNoCallBound;
  int64_t fuel_ = 0;  // The calls until the next poll.
  int64_t calls_ = 0;
  TermTable::Mark mark_ = 0;
  size_t free_at_ = 0;  // A weight of the table.
  Value fault_ = 0;
  bool cut_short_ = false;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_FUNCTIONS_INTERPRETER_H_
