#include "runtime/machine/long_scan.h"

#include <algorithm>
#include <array>
#include <limits>
#include <span>
#include <utility>

#include "runtime/machine/editor.h"
#include "runtime/machine/evaluator.h"

namespace cham {
namespace {

absl::InlinedVector<double, 6> Rounded(std::span<const Value> values) {
  return {values.begin(), values.end()};
}

}  // namespace

// Two leaves with one parent are alike to every test of the tree.
LongScan::Values LongScan::Inputs(const Workspace& workspace, const Value* registers) const {
  const ExclusionTree& tree = workspace.state.tree;
  Values inputs;
  for (const auto [source, is_tag] : scan_.inputs.value()) {
    const auto leaf = static_cast<ExclusionTree::Node>(registers[source]);
    inputs.push_back(is_tag && tree.Active(leaf) ? -Value{tree.parent(leaf)} : registers[source]);
  }
  return inputs;
}

void LongScan::NoteFailure(const Workspace& workspace, const Value* registers) {
  // The scans inside a join can fail with more different inputs than there are rows.
  constexpr size_t kMostFailures = size_t{1} << 16;
  if (!scan_.inputs) return;
  if (std::exchange(failed_in_, workspace.version) != workspace.version ||
      failures_.size() == kMostFailures) {
    failures_.clear();
  }
  failures_.insert(Inputs(workspace, registers));
}

Outcome LongScan::Continue(Workspace& workspace, Value* registers, RowId next, RowId first,
                           absl::FunctionRef<Outcome(RowId)> attempt) {
  const auto counted = [&](RowId row) {
    return workspace.watchdog.TickOrStop() ? attempt(row) : Outcome::kUndecided;
  };
  if (ColumnCache* cache = CacheOf(workspace, first)) {
    Values scalars;
    for (const Expr& scalar : scan_.prefilter->scalars) {
      scalars.push_back(evaluator_.Try(scalar, registers));
    }
    if (evaluator_.faulted()) {
      evaluator_.TakeFault();
    } else if (const std::optional<Outcome> outcome = ScanRange(*cache, scalars, counted)) {
      return *outcome;
    } else if (const auto found = ScanBlocks(workspace.watchdog, *cache, scalars, counted)) {
      return *found;
    }
  }
  while (next != first) {
    ++wasted_;
    const RowId row = std::exchange(next, workspace.state.store.Next(next, scan_.index));
    if (const Outcome outcome = counted(row); outcome != Outcome::kUnmatched) return outcome;
  }
  return Outcome::kUnmatched;
}

ColumnCache* LongScan::CacheOf(Workspace& workspace, RowId first) {
  // A cache has its own order, which would bias a random choice.
  if (!scan_.prefilter || workspace.rng) return nullptr;
  Store& store = workspace.state.store;
  const Index& index = workspace.plans.symbols[scan_.symbol].indexes[scan_.prefilter->index];
  if (ColumnCache* cache = store.FindCache(first, index)) {
    cache->changes = 0;
    return cache;
  }
  if (wasted_ < build_at_) return nullptr;
  size_t length = 1;
  for (RowId row = first; (row = store.Next(row, scan_.index)) != first;) {
    if (++length * 2 <= wasted_) continue;
    build_at_ = 2 * wasted_;
    return nullptr;
  }
  wasted_ = 0;
  build_at_ = kLeastWaste;
  ColumnCache& cache = store.AddCache(first, index);
  for (RowId row = first; length > 0; --length, row = store.Next(row, scan_.index)) {
    editor_.Enlist(row, index);
  }
  return &cache;
}

std::optional<Outcome> LongScan::ScanRange(const ColumnCache& cache, const Values& scalars,
                                           absl::FunctionRef<Outcome(RowId)> attempt) const {
  const ColumnCache::Order* order = cache.order();
  if (order == nullptr ||
      (scan_.prefilter->moves_operands && !cache.IsExact(*scan_.prefilter, Rounded(scalars)))) {
    return std::nullopt;
  }
  // Rounding keeps the order, so it can only widen the range.
  double least = -std::numeric_limits<double>::infinity();
  double most = std::numeric_limits<double>::infinity();
  for (const auto [scalar, is_upper, is_strict] : scan_.prefilter->bounds) {
    const int margin = is_strict ? 1 : 0;
    const __int128_t bound = __int128_t{scalars[scalar]} + (is_upper ? -margin : margin);
    if (is_upper) most = std::min(most, static_cast<double>(bound));
    if (!is_upper) least = std::max(least, static_cast<double>(bound));
  }
  int64_t tried = 0;
  for (auto at = order->lower_bound({least, 0}); at != order->end() && at->first <= most; ++at) {
    // Other tests are what fails, and those go faster by blocks.
    if (++tried > 2 * kShort && scan_.prefilter->has_other_tests) {
      return std::nullopt;
    }
    if (const Outcome outcome = attempt(at->second); outcome != Outcome::kUnmatched) return outcome;
  }
  return Outcome::kUnmatched;
}

std::optional<Outcome> LongScan::ScanBlocks(Watchdog& watchdog, ColumnCache& cache,
                                            const Values& scalars,
                                            absl::FunctionRef<Outcome(RowId)> attempt) const {
  const Prefilter& prefilter = scan_.prefilter.value();
  const absl::InlinedVector<double, 6> rounded = Rounded(scalars);
  if (!cache.IsExact(prefilter, rounded)) return std::nullopt;
  const size_t blocks = (cache.rows().size() + ColumnCache::kBlock - 1) / ColumnCache::kBlock;
  std::array<RowId, ColumnCache::kBlock> selected;
  size_t block = cache.last_block;
  for (size_t left = blocks; left > 0; --left, ++block) {
    if (block >= blocks) block = 0;
    cache.last_block = block;
    watchdog.Tick(kShort);
    if (watchdog.stopped()) return Outcome::kUndecided;
    for (const RowId row :
         std::span(selected).first(cache.Select(prefilter, rounded, block, selected))) {
      if (const Outcome outcome = attempt(row); outcome != Outcome::kUnmatched) return outcome;
    }
  }
  return Outcome::kUnmatched;
}

}  // namespace cham
