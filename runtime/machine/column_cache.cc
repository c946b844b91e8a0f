#include "runtime/machine/column_cache.h"

#include <algorithm>
#include <cassert>
#include <cmath>

namespace cham {
namespace {

constexpr double kLargestExact = 0x1p50;
// Adding this and taking it away again rounds to the nearest integer.
constexpr double kRounder = 0x1.8p52;

// The compiler maps these to whatever vector registers the processor has.
constexpr size_t kLanes = 4;
using Lanes = double __attribute__((vector_size(kLanes * sizeof(double)), aligned(8), may_alias));
using LaneMask = int64_t __attribute__((vector_size(kLanes * sizeof(int64_t))));
constexpr size_t kVectors = ColumnCache::kBlock / kLanes;

// The values of a block, or with no stride one value for all.
struct Operand {
  const Lanes* values = nullptr;
  size_t stride = 1;
};

// Division is Euclidean. By zero, both results are NaN.
[[gnu::always_inline]] inline void Divide(const Lanes& a, const Lanes& b, Lanes& quotient,
                                          Lanes& remainder) {
  const Lanes divisor = b < 0 ? -b : b;
  const Lanes nearest = a / divisor + kRounder - kRounder;
  const Lanes left = a - nearest * divisor;
  const Lanes floor = (left < 0 ? nearest - 1 : nearest) + left * 0;
  quotient = b < 0 ? -floor : floor;
  remainder = left < 0 ? left + divisor : left;
}

// The rows of a block that the comparisons so far rule out.
struct RuledOut {
  static constexpr LaneMask kNone[kVectors] = {};

  const LaneMask* so_far = kNone;
  LaneMask masks[kVectors];
  LaneMask in_every_vector = {};
};

// An arithmetic operation sets `result`. A comparison rules out the rows for which it is false.
template <Op kOp>
[[gnu::always_inline]] inline void Operate(Operand left, Operand right, Lanes* result,
                                           RuledOut& ruled_out) {
  const LaneMask* so_far = ruled_out.so_far;
  LaneMask in_every_vector = ~LaneMask{};
#pragma GCC unroll 2
  for (size_t i = 0; i < kVectors; ++i) {
    const Lanes a = left.values[i * left.stride];
    const Lanes b = right.values[i * right.stride];
    Lanes unused;
    LaneMask fails = {};
    if constexpr (kOp == Op::kAdd) result[i] = a + b;
    if constexpr (kOp == Op::kSubtract) result[i] = a - b;
    if constexpr (kOp == Op::kMultiply) result[i] = a * b;
    if constexpr (kOp == Op::kDivide) Divide(a, b, result[i], unused);
    if constexpr (kOp == Op::kRemainder) Divide(a, b, unused, result[i]);
    if constexpr (kOp == Op::kEqual) fails = (a < b) | (a > b);
    if constexpr (kOp == Op::kNotEqual) fails = a == b;
    if constexpr (kOp == Op::kLess) fails = a >= b;
    if constexpr (kOp == Op::kLessOrEqual) fails = a > b;
    if constexpr (kOp == Op::kGreater) fails = a <= b;
    if constexpr (kOp == Op::kGreaterOrEqual) fails = a < b;
    if constexpr (kOp >= Op::kEqual) in_every_vector &= ruled_out.masks[i] = so_far[i] | fails;
  }
  if constexpr (kOp >= Op::kEqual) {
    ruled_out.so_far = ruled_out.masks;
    ruled_out.in_every_vector = in_every_vector;
  }
}

template <Op... kOps>
[[gnu::always_inline]] inline void OperateAsOneOf(Op op, Operand left, Operand right, Lanes* result,
                                                  RuledOut& ruled_out) {
  ((op == kOps ? Operate<kOps>(left, right, result, ruled_out) : void()), ...);
}

struct BlockScan {
  const Prefilter& prefilter;
  const std::vector<std::vector<double>>& columns;
  std::span<const double> scalars;
  size_t first;
  std::span<const uint32_t> rows;
  uint32_t* selected;
};

[[gnu::always_inline]] inline size_t SelectInBlock(const BlockScan& scan) {
  Lanes results[Prefilter::kStack][kVectors];
  Lanes constants[Prefilter::kStack];
  Operand stack[Prefilter::kStack];
  RuledOut ruled_out;
  size_t size = 0;
  for (const auto [op, operand] : scan.prefilter.program) {
    if (op == Op::kVariable) {
      stack[size++] = {reinterpret_cast<const Lanes*>(&scan.columns[operand][scan.first])};
    } else if (op == Op::kLiteral) {
      constants[size] = Lanes{} + scan.scalars[operand];
      stack[size] = {&constants[size], 0};
      ++size;
    } else {
      size -= 2;
      OperateAsOneOf<Op::kAdd, Op::kSubtract, Op::kMultiply, Op::kDivide, Op::kRemainder,
                     Op::kEqual, Op::kNotEqual, Op::kLess, Op::kLessOrEqual, Op::kGreater,
                     Op::kGreaterOrEqual>(op, stack[size], stack[size + 1], results[size],
                                          ruled_out);
      stack[size] = {results[size]};
      if (op < Op::kEqual) ++size;
    }
  }
  const LaneMask all = ruled_out.in_every_vector;
  if ((all[0] & all[1] & all[2] & all[3]) != 0) return 0;
  size_t count = 0;
  for (size_t i = 0; i < scan.rows.size(); ++i) {
    scan.selected[count] = scan.rows[i];
    count += ruled_out.so_far[i / kLanes][i % kLanes] == 0 ? 1 : 0;
  }
  return count;
}

#if defined(__x86_64__)
[[gnu::target("avx2")]] size_t SelectWithAvx2(const BlockScan& scan) { return SelectInBlock(scan); }
#endif

}  // namespace

void ColumnCache::Add(uint32_t row, std::span<const double> values) {
  assert(values.size() == columns_.size());
  const size_t position = rows_.size();
  rows_.push_back(row);
  for (size_t i = 0; i < values.size(); ++i) {
    if (columns_[i].size() == position) columns_[i].resize(position + kBlock);
    columns_[i][position] = values[i];
    magnitudes_[i] = std::fmax(magnitudes_[i], std::abs(values[i]));
  }
  if (ordered_ && !std::isnan(values[*ordered_])) order_.emplace(values[*ordered_], row);
}

void ColumnCache::Remove(size_t position) {
  if (ordered_ && !std::isnan(columns_[*ordered_][position])) {
    order_.erase({columns_[*ordered_][position], rows_[position]});
  }
  for (std::vector<double>& column : columns_) column[position] = column[rows_.size() - 1];
  rows_[position] = rows_.back();
  rows_.pop_back();
}

bool ColumnCache::IsExact(const Prefilter& prefilter, std::span<const double> scalars) const {
  std::array<double, Prefilter::kStack> bounds = {};
  size_t size = 0;
  for (const auto [op, operand] : prefilter.program) {
    if (op >= Op::kEqual) {
      size -= 2;
      continue;
    }
    double bound = 0;
    if (op == Op::kVariable || op == Op::kLiteral) {
      bound = op == Op::kVariable ? magnitudes_[operand] : std::abs(scalars[operand]);
    } else {
      size -= 2;
      bound =
          op == Op::kMultiply ? bounds[size] * bounds[size + 1] : bounds[size] + bounds[size + 1];
    }
    if (bound > kLargestExact) return false;
    bounds[size++] = bound;
  }
  return true;
}

size_t ColumnCache::Select(const Prefilter& prefilter, std::span<const double> scalars,
                           size_t block, std::array<uint32_t, kBlock>& selected) const {
  const size_t first = block * kBlock;
  assert(first < rows_.size());
  const BlockScan scan = {prefilter,
                          columns_,
                          scalars,
                          first,
                          std::span(rows_).subspan(first, std::min(kBlock, rows_.size() - first)),
                          selected.data()};
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2")) return SelectWithAvx2(scan);
#endif
  return SelectInBlock(scan);
}

}  // namespace cham
