// The compiled form of functions: procedures for a register machine with an explicit stack.
//
// An instruction is an opcode and its operands, a word each. Values are in the slots of the running
// procedure's frame, the arguments first. The slot below a frame holds the return address, and then
// the result. A term is a Reference. A label is an offset from its own word.

#ifndef CHAM_RUNTIME_FUNCTIONS_BYTECODE_H_
#define CHAM_RUNTIME_FUNCTIONS_BYTECODE_H_

#include <cstddef>
#include <cstdint>
#include <tuple>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "runtime/rules/cham.h"

namespace cham::bytecode {

using Word = int32_t;
using Slot = Word;
using ProcedureId = Word;

inline constexpr ProcedureId kNoHandler = -1;

// A fault is one of these, or the index of a function of which no equation applies.
inline constexpr Value kDivisionByZero = -1;
inline constexpr Value kOverflow = -2;

// An opcode with a `count` is followed by its variants for the counts from 1 to this.
inline constexpr size_t kMostUnrolled = 3;

// A `constant` takes two words.
enum Opcode : Word {
  // source, label, head, target, count, a bit for each of the first arguments that is no term:
  // jumps if the term has another head, or else loads its arguments.
  kUnpack,
  kUnpack1,
  kUnpack2,
  kUnpack3,
  // target, head, count, sources...
  kBuild,
  kBuild1,
  kBuild2,
  kBuild3,
  // procedure, count, sources..., call site, the slot at which the new frame begins
  kCall,
  kCall1,
  kCall2,
  kCall3,
  // procedure, count, sources..., the first free slot
  kTailCall,
  kTailCall1,
  kTailCall2,
  kTailCall3,
  kReturn,  // source

  kJumpIfIs,           // source, label, constant
  kJumpIfIsNot,        // source, label, constant
  kJumpIfEqual,        // left, right, label
  kJumpIfNotEqual,     // left, right, label
  kJumpIfLess,         // left, right, label
  kJumpIfLessOrEqual,  // left, right, label
  kJumpIfEqualTerms,   // left, right, label
  kJumpIfOtherTerms,   // left, right, label
  // source, count, constant mask, constant least, labels..., the label for all other values
  kSwitch,

  kLoad,       // target, constant
  kAdd,        // target, left, right, handler
  kSubtract,   // target, left, right, handler
  kCalculate,  // target, left, right, handler, Op
  kDelegate,   // target, operation, sources...: has the host compute it, on interned terms.
  kRecall,     // target, ground term, label: jumps if the term has been computed.
  kRemember,   // target, ground term, source
  kRaise,      // source: the fault

  // These end the outermost call.
  kSucceed,
  kFail,
};

// Tries the equations of a function from `equation` on.
//
// A fault in a guard counts only if no other guard is false. So the procedure's place is then taken
// by a handler, which starts at the next `guard`, and takes the fault as a further argument.
struct Procedure {
  size_t function = 0;
  size_t equation = 0;
  size_t guard = 0;
  std::vector<Word> code;  // Empty until it is first called.
};

struct CallSite {
  ProcedureId handler = kNoHandler;
  std::vector<Slot> roots;  // The terms that the caller will still need.
};

struct Module {
  std::vector<Procedure> procedures;  // The first are the functions themselves.
  std::vector<CallSite> sites;
  std::vector<Expr> operations;  // The arguments of each are the variables from 0 on.
  std::vector<const Expr*> ground_terms;
  size_t largest_frame = 0;

  absl::flat_hash_map<std::tuple<size_t, size_t, size_t>, ProcedureId> procedure_ids;
  absl::flat_hash_map<std::vector<Value>, Word> ground_term_ids;
};

}  // namespace cham::bytecode

#endif  // CHAM_RUNTIME_FUNCTIONS_BYTECODE_H_
