#include "runtime/functions/assembler.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cassert>

namespace cham::bytecode {

void Assembler::EmitCounted(Opcode opcode, size_t count) {
  code_.push_back(opcode + static_cast<Word>(count <= kMostUnrolled ? count : 0));
}

void Assembler::EmitConstant(Value value) {
  const auto [first, second] = std::bit_cast<std::array<Word, 2>>(value);
  Emit({first, second});
}

void Assembler::EmitSources(const std::vector<Slot>& sources) {
  for (const Slot source : sources) code_.push_back(Use(source));
}

void Assembler::EmitLabel(Label label) {
  jumps_.emplace_back(code_.size(), label);
  code_.push_back(0);
}

void Assembler::EmitCallSite(ProcedureId handler) {
  code_.push_back(static_cast<Word>(module_.sites.size()));
  path_.push_back(module_.sites.size());
  module_.sites.push_back({.handler = handler});
}

Label Assembler::NewLabel() {
  labels_.push_back(0);
  return labels_.size() - 1;
}

Slot Assembler::Define(bool is_term) {
  slots_.push_back({.is_term = is_term, .sites_told = module_.sites.size()});
  Reserve(0);
  return free_slot() - 1;
}

Slot Assembler::Use(Slot slot) {
  Definition& value = slots_[slot];
  if (!value.is_term) return slot;
  for (size_t i = path_.size(); i > 0 && path_[i - 1] >= value.sites_told; --i) {
    module_.sites[path_[i - 1]].roots.push_back(slot);
    ++roots_;
  }
  value.sites_told = module_.sites.size();
  return slot;
}

void Assembler::Reserve(size_t slots) {
  module_.largest_frame = std::max(module_.largest_frame, slots_.size() + slots);
}

std::optional<Slot> Assembler::Find(const ValueKey& key) const {
  const auto found = known_.find(key);
  return found == known_.end() ? std::nullopt : std::optional(found->second);
}

void Assembler::Name(ValueKey key, Slot slot) {
  assert(slots_.back().key.empty() && !known_.contains(key));
  known_[key] = slot;
  slots_.back().key = std::move(key);
}

void Assembler::Forget(Slot first) {
  for (; free_slot() > first; slots_.pop_back()) known_.erase(slots_.back().key);
}

void Assembler::Return(Scope scope) {
  assert(scope.slots <= free_slot() && scope.sites <= path_.size());
  Forget(scope.slots);
  path_.resize(scope.sites);
}

std::vector<Word> Assembler::Finish() && {
  for (const auto& [place, label] : jumps_) {
    assert(labels_[label] > place);
    code_[place] = static_cast<Word>(labels_[label] - place);
  }
  return std::move(code_);
}

}  // namespace cham::bytecode
