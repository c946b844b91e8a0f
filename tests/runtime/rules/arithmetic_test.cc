#include "runtime/rules/arithmetic.h"

#include <gtest/gtest.h>

#include <cstdint>
#include <optional>

namespace cham {
namespace {

constexpr int64_t kEdges[] = {
    INT64_MIN,     INT64_MIN + 1, -3'037'000'500, -7,       -3, -2, -1, 0, 1, 2, 3, 7,
    3'037'000'499, 3'037'000'500, INT64_MAX - 1,  INT64_MAX};

std::optional<int64_t> Result(Op op, int64_t a, int64_t b) {
  int64_t result = 0;
  return Calculate(op, a, b, result) ? std::optional(result) : std::nullopt;
}

std::optional<int64_t> IfItFits(__int128_t exact) {
  if (exact < INT64_MIN || exact > INT64_MAX) return std::nullopt;
  return static_cast<int64_t>(exact);
}

TEST(Arithmetic, GivesTheExactResultOrNone) {
  for (const int64_t a : kEdges) {
    for (const int64_t b : kEdges) {
      SCOPED_TRACE(testing::Message() << a << " and " << b);
      EXPECT_EQ(Result(Op::kAdd, a, b), IfItFits(__int128_t{a} + b));
      EXPECT_EQ(Result(Op::kSubtract, a, b), IfItFits(__int128_t{a} - b));
      EXPECT_EQ(Result(Op::kMultiply, a, b), IfItFits(__int128_t{a} * b));
    }
  }
}

TEST(Arithmetic, DivisionIsEuclidean) {
  for (const int64_t a : kEdges) {
    EXPECT_EQ(Result(Op::kDivide, a, 0), std::nullopt);
    EXPECT_EQ(Result(Op::kRemainder, a, 0), std::nullopt);
    for (const int64_t b : kEdges) {
      if (b == 0) continue;
      SCOPED_TRACE(testing::Message() << a << " by " << b);
      const __int128_t size = b < 0 ? -__int128_t{b} : b;
      const __int128_t remainder = (a % size + size) % size;
      EXPECT_EQ(Result(Op::kRemainder, a, b), IfItFits(remainder));
      EXPECT_EQ(Result(Op::kDivide, a, b), IfItFits((a - remainder) / b));
    }
  }
}

}  // namespace
}  // namespace cham
