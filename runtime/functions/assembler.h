// Writes the code of one procedure. It hands out labels and slots, knows which slots already hold
// which values, and finds the roots of each call site.
//
// Every jump goes forwards, and the branches are written depth first. So the slots in use are a
// stack, and a slot is written once on each path.

#ifndef CHAM_RUNTIME_FUNCTIONS_ASSEMBLER_H_
#define CHAM_RUNTIME_FUNCTIONS_ASSEMBLER_H_

#include <cstddef>
#include <initializer_list>
#include <optional>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "runtime/functions/bytecode.h"

namespace cham::bytecode {

using Label = size_t;
// An operation and the slots of its operands. Equal ones have equal values.
using ValueKey = std::vector<Value>;

class Assembler {
 public:
  // How far a path has come.
  struct Scope {
    Slot slots = 0;
    size_t sites = 0;
  };

  explicit Assembler(Module& module) : module_(module) {}

  void Emit(std::initializer_list<Word> words) { code_.insert(code_.end(), words); }
  // The opcode's variant for so many operands.
  void EmitCounted(Opcode opcode, size_t count);
  void EmitConstant(Value value);
  void EmitSources(const std::vector<Slot>& sources);
  void EmitLabel(Label label);
  void EmitCallSite(ProcedureId handler);

  Label NewLabel();
  void Place(Label label) { labels_[label] = code_.size(); }

  Slot free_slot() const { return static_cast<Slot>(slots_.size()); }
  // Takes the first free slot, for a value that the code so far has written.
  Slot Define(bool is_term);
  // Notes that the value is read here, so that the collector keeps it until then.
  Slot Use(Slot slot);
  // Makes room for so many values beyond the slots in use.
  void Reserve(size_t slots);

  std::optional<Slot> Find(const ValueKey& key) const;
  // `slot` has that value, for as long as the newest slot is in use. Requires one without a key.
  void Name(ValueKey key, Slot slot);

  Scope scope() const { return {free_slot(), path_.size()}; }
  // Frees the slots of code that the path may have skipped.
  void Forget(Slot first);
  // Goes back to where a branch left the path.
  void Return(Scope scope);

  // The words of code and of roots so far.
  size_t size() const { return code_.size() + roots_; }
  std::vector<Word> Finish() &&;

 private:
  struct Definition {
    bool is_term = false;
    size_t sites_told = 0;  // Earlier call sites have it as a root, or came before it.
    ValueKey key;
  };

  Module& module_;
  std::vector<Word> code_;
  std::vector<size_t> labels_;
  std::vector<std::pair<size_t, Label>> jumps_;
  std::vector<Definition> slots_;
  absl::flat_hash_map<ValueKey, Slot> known_;
  std::vector<size_t> path_;  // The call sites that can come before this point.
  size_t roots_ = 0;
};

}  // namespace cham::bytecode

#endif  // CHAM_RUNTIME_FUNCTIONS_ASSEMBLER_H_
