// Carries terms from one table to another of the same signature, as bytes without either's ids.
//
// The bytes define each subterm once, before its first use, and refer to it by its place among
// those definitions. So of a thousand similar states only the first costs its full size.

#ifndef CHAM_RUNTIME_TERM_SERIALIZATION_H_
#define CHAM_RUNTIME_TERM_SERIALIZATION_H_

#include <cstdint>
#include <utility>
#include <vector>

#include "runtime/base/bytes.h"
#include "runtime/base/id_map.h"
#include "runtime/term/term_table.h"

namespace cham {

class TermWriter {
 public:
  explicit TermWriter(const TermTable& terms) : terms_(terms) {}

  // One reader must read all that this writes, in order.
  void Write(TermId term, ByteWriter& bytes);
  // Starts anew, for a new reader.
  void Forget();

 private:
  void Define(TermId term, ByteWriter& bytes);

  const TermTable& terms_;
  IdMap numbers_;  // By term, from 1.
  uint32_t defined_ = 0;
  std::vector<std::pair<TermId, size_t>> open_;  // Each with its next argument.
  FlatArray<uint64_t> arguments_;                // Those before, as they will be written.
};

class TermReader {
 public:
  explicit TermReader(TermTable& terms) : terms_(terms) {}

  TermId Read(ByteReader& bytes);

 private:
  TermId ReadDefinition(SymbolId id, ByteReader& bytes);

  TermTable& terms_;
  std::vector<TermId> defined_ = {kNoTerm};
  std::vector<Value> arguments_;
};

// Both at once, within a process. The second table's signature may have further symbols.
class TermCopier {
 public:
  TermCopier(const TermTable& from, TermTable& to) : writer_(from), reader_(to) {}

  TermId Copy(TermId term) {
    ByteWriter bytes;
    writer_.Write(term, bytes);
    ByteReader written(bytes.bytes());
    return reader_.Read(written);
  }

 private:
  TermWriter writer_;
  TermReader reader_;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_TERM_SERIALIZATION_H_
