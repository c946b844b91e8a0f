// Counts identical molecules, so that many copies cost the machine what a few do.
//
// A solution has rows for as many copies as one rule can look at, the *representatives*, and the
// others are a number. So matching knows nothing of counts. Before a step changes a representative
// or anything inside it, a copy leaves the reserve and takes its place.

#ifndef CHAM_RUNTIME_MACHINE_RESERVES_H_
#define CHAM_RUNTIME_MACHINE_RESERVES_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "runtime/base/id_map.h"
#include "runtime/machine/store.h"

namespace cham {

struct Reserve {
  TermId molecule = kNoTerm;
  size_t copies = 0;  // Beside the representatives. It is never zero.
  std::vector<RowId> representatives;
};

class Reserves {
 public:
  // Fewer copies than this are not worth a reserve.
  static constexpr size_t kLeastCopies = 256;

  bool empty() const { return reserves_.empty(); }
  void Add(Store& store, Reserve reserve);
  // These require a representative.
  Reserve& Of(RowId row) { return reserves_[positions_.Get(row) - 1]; }
  // Takes a copy from the reserve, whose new row is to stand in for `row`.
  void Replace(Store& store, RowId row, RowId copy);
  // The representatives become ordinary rows, and the other copies are gone.
  void Remove(Store& store, RowId row);

  // Those in reserve, and all inside them, up to kMostCounted.
  static constexpr size_t kMostCounted = size_t{1} << 62;
  size_t CountMolecules(const TermTable& terms) const;

 private:
  void Enter(Store& store, RowId row, size_t position);
  void Leave(Store& store, RowId row);

  std::vector<Reserve> reserves_;
  IdMap positions_;  // By representative, from 1.
};

}  // namespace cham

#endif  // CHAM_RUNTIME_MACHINE_RESERVES_H_
