// FlatArray and IdMap against the standard containers.

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <random>
#include <utility>
#include <vector>

#include "runtime/base/flat_array.h"
#include "runtime/base/id_map.h"
#include "tests/support/seeds.h"

namespace cham {
namespace {

TEST(FlatArray, BehavesAsAVector) {
  std::mt19937 random(1);
  FlatArray<uint32_t> array;
  std::vector<uint32_t> model;
  for (uint64_t i = 0; i < Seeds(5'000); ++i) {
    const uint32_t value = random();
    const size_t size = random() % 40;
    const uint32_t operation = random() % 7;
    if (operation == 0) {
      array.resize(size, value);
      model.resize(size, value);
    } else if (operation == 1) {
      array.assign(size, value);
      model.assign(size, value);
    } else if (operation == 2) {
      array.append(std::vector(size, value));
      model.insert(model.end(), size, value);
    } else if (operation == 3 && !model.empty()) {
      array.pop_back();
      model.pop_back();
    } else if (operation == 4) {
      FlatArray<uint32_t> copy(size);
      copy = array;
      array = std::move(copy);
    } else {
      array.push_back(value);
      model.push_back(value);
    }
    ASSERT_TRUE(std::ranges::equal(array, model)) << "after operation " << i;
  }
}

TEST(FlatArray, KeepsItsValuesAsItMovesIntoMappedPagesAndGrowsThere) {
  constexpr uint64_t kSize = 1'200'000;
  FlatArray<uint64_t> array;
  for (uint64_t i = 0; i < kSize; ++i) array.push_back(i);
  const FlatArray<uint64_t> copy = array;
  array.assign(kSize, 0);
  uint64_t next = 0;
  while (next < copy.size() && copy[next] == next) ++next;
  EXPECT_EQ(next, kSize);
}

TEST(IdMap, BehavesAsAMap) {
  // Few keys make the runs of a small table wrap around its end; many make it grow.
  for (const uint32_t keys : {6U, 40U, 2'000U}) {
    std::mt19937 random(keys);
    std::vector<uint32_t> pool = {0, ~0U};
    while (pool.size() < keys) pool.push_back(random());
    IdMap map;
    std::map<uint32_t, uint32_t> model;
    for (uint32_t i = 1; i < Seeds(20'000); ++i) {
      const uint32_t key = pool[random() % keys];
      ASSERT_EQ(map.Get(key), model[key]) << "after operation " << i;
      if (i % 9'000 == 0) {
        map.Clear();
        model.clear();
      } else if (random() % 2 == 0) {
        map.Claim(key) = model[key] = i;
      } else {
        map.Erase(key);
        model.erase(key);
      }
    }
    const IdMap copy = map;
    map.Clear();
    for (const uint32_t key : pool) ASSERT_EQ(copy.Get(key), model[key]);
  }
}

}  // namespace
}  // namespace cham
