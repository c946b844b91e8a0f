// Numbers and texts as bytes that read the same on every machine.

#ifndef CHAM_RUNTIME_BASE_BYTES_H_
#define CHAM_RUNTIME_BASE_BYTES_H_

#include <cstddef>
#include <cstdint>
#include <iterator>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/base/hash.h"

namespace cham {

// Seven bits to a byte, the lowest first. `out` is an output iterator.
template <typename Out>
void EncodeNumber(uint64_t number, Out& out) {
  for (; number >= 0x80; number >>= 7) *out++ = static_cast<char>(number | 0x80);
  *out++ = static_cast<char>(number);
}

inline uint64_t DecodeNumber(const char*& in) {
  uint64_t number = static_cast<uint8_t>(*in++);
  if (number < 0x80) [[likely]]
    return number;
  number &= 0x7f;
  for (int shift = 7; (in[-1] & 0x80) != 0; shift += 7) number |= (*in++ & uint64_t{0x7f}) << shift;
  return number;
}

inline void PutNumber(uint64_t number, std::string& bytes) {
  auto out = std::back_inserter(bytes);
  EncodeNumber(number, out);
}

inline void PutText(std::string_view text, std::string& bytes) {
  PutNumber(text.size(), bytes);
  bytes.append(text);
}

inline void PutNumbers(const std::vector<uint32_t>& numbers, std::string& bytes) {
  PutNumber(numbers.size(), bytes);
  for (const uint32_t number : numbers) PutNumber(number, bytes);
}

// Takes back what was put, in the same order. It trusts the bytes: it is for this program's own
// messages, and not for files.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : next_(bytes.data()), end_(next_ + bytes.size()) {}

  bool done() const { return next_ == end_; }

  uint64_t Number() { return DecodeNumber(next_); }
  uint32_t Id() { return static_cast<uint32_t>(Number()); }
  std::string_view Text() {
    const size_t size = Number();
    next_ += size;
    return {next_ - size, size};
  }
  void Numbers(std::vector<uint32_t>& numbers) {
    numbers.resize(Number());
    for (uint32_t& number : numbers) number = Id();
  }

 private:
  const char* next_;
  const char* end_;
};

// The same in every process, unlike absl::Hash.
inline uint64_t HashOfText(std::string_view text) {
  uint64_t hash = text.size();
  for (const char byte : text) hash = Mix(hash, static_cast<uint8_t>(byte));
  return hash;
}

}  // namespace cham

#endif  // CHAM_RUNTIME_BASE_BYTES_H_
