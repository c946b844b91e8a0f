// Numbers sets, which are given as sorted lists, from 0 up.

#ifndef CHAM_RUNTIME_LTS_SET_TABLE_H_
#define CHAM_RUNTIME_LTS_SET_TABLE_H_

#include <cstdint>
#include <vector>

#include "absl/container/node_hash_map.h"

namespace cham {

template <typename Element>
class SetTable {
 public:
  using Set = std::vector<Element>;

  uint32_t Number(const Set& set) {
    const auto [known, is_new] = numbers_.try_emplace(set, sets_.size());
    if (is_new) sets_.push_back(&known->first);
    return known->second;
  }

  // Valid as long as the table.
  const Set& operator[](uint32_t number) const { return *sets_[number]; }

 private:
  absl::node_hash_map<Set, uint32_t> numbers_;
  std::vector<const Set*> sets_;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_LTS_SET_TABLE_H_
