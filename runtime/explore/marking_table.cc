#include "runtime/explore/marking_table.h"

#include <algorithm>
#include <array>
#include <cassert>
#include <cstring>
#include <string_view>

#include "runtime/base/bytes.h"
#include "runtime/base/hash.h"

namespace cham {
namespace {

constexpr uint64_t kRecordMask = (uint64_t{1} << 44) - 1;

// A word at a time. The last may overlap the one before.
uint64_t HashOfBytes(std::string_view bytes) {
  if (bytes.size() < sizeof(uint64_t)) return HashOfText(bytes);
  const auto word = [&](size_t at) { return ByteReader(bytes.substr(at)).Raw<uint64_t>(); };
  const size_t last = bytes.size() - sizeof(uint64_t);
  uint64_t hash = Mix(0, last);
  for (size_t at = 0; at < last; at += sizeof(uint64_t)) hash = Mix(hash, word(at));
  return Mix(hash, word(last));
}

}  // namespace

MarkingTable::Key MarkingTable::MakeKey(std::string_view bytes) const {
  const uint64_t hash = HashOfBytes(bytes);
  __builtin_prefetch(&slots_[hash & (slots_.size() - 1)]);
  return {bytes, hash};
}

void MarkingTable::FetchRecord(const Key& key) const {
  // Most are in one of the first two slots, and looking further would be mispredicted.
  const size_t mask = slots_.size() - 1;
  const uint64_t first = slots_[key.hash & mask];
  const uint64_t slot = (first ^ key.hash) <= kRecordMask ? first : slots_[(key.hash + 1) & mask];
  __builtin_prefetch(records_.data() + ((slot ^ key.hash) <= kRecordMask ? slot & kRecordMask : 0));
}

std::optional<StateId> MarkingTable::Find(const Key& key) const {
  const size_t mask = slots_.size() - 1;
  for (size_t at = key.hash & mask; slots_[at] != 0; at = (at + 1) & mask) {
    if ((slots_[at] ^ key.hash) > kRecordMask) continue;
    const Record record = (slots_[at] & kRecordMask) - 1;
    if (BytesOf(record) == key.bytes) return StateOf(record);
  }
  return std::nullopt;
}

void MarkingTable::Add(const Key& key, StateId state) {
  assert(!Find(key).has_value());
  if (++size_ * 4 > slots_.size() * 3) Grow();
  Enter(key.hash, end());
  char header[sizeof(StateId) + kMaxNumberBytes];
  std::memcpy(header, &state, sizeof(StateId));
  char* out = header + sizeof(StateId);
  EncodeNumber(key.bytes.size(), out);
  records_.append({header, out});
  records_.append(key.bytes);
}

void MarkingTable::Grow() {
  slots_.assign(2 * slots_.size(), 0);
  std::array<std::pair<uint64_t, Record>, kLookUpsAtOnce> batch;
  for (Record next = 0; next != end();) {
    size_t size = 0;
    for (; size < batch.size() && next != end(); next = After(next)) {
      batch[size++] = {MakeKey(BytesOf(next)).hash, next};
    }
    for (size_t i = 0; i < size; ++i) Enter(batch[i].first, batch[i].second);
  }
}

void MarkingTable::Enter(uint64_t hash, Record record) {
  const size_t mask = slots_.size() - 1;
  size_t at = hash & mask;
  while (slots_[at] != 0) at = (at + 1) & mask;
  slots_[at] = (hash & ~kRecordMask) | (record + 1);
}

StateId MarkingTable::StateOf(Record record) const {
  StateId state = 0;
  std::memcpy(&state, &records_[record], sizeof(StateId));
  return state;
}

std::string_view MarkingTable::BytesOf(Record record) const {
  const char* in = &records_[record + sizeof(StateId)];
  const size_t bytes = DecodeNumber(in);
  return {in, bytes};
}

MarkingTable::Record MarkingTable::FirstOf(StateId state, Record from) const {
  while (StateOf(from) != state) from = After(from);
  return from;
}

MarkingTable::Record MarkingTable::After(Record record) const {
  const std::string_view bytes = BytesOf(record);
  return bytes.data() + bytes.size() - records_.data();
}

}  // namespace cham
