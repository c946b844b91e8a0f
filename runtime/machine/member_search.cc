#include "runtime/machine/member_search.h"

#include <algorithm>
#include <cassert>
#include <ranges>

#include "runtime/machine/filter_requirements.h"
#include "runtime/term/solution_product.h"
#include "runtime/term/traversal.h"

namespace cham {

MemberSearch::MemberSearch(Workspace& workspace, Evaluator& evaluator, TermId solution,
                           const Options& options)
    : workspace_(workspace),
      terms_(workspace.terms),
      evaluator_(evaluator),
      solutions_(workspace, evaluator),
      rng_(options.rng),
      most_work_(options.most_work) {
  // The root's own scope is never closed, so its counters stay in its ranges.
  if (options.selection != nullptr) OpenScope(0, *options.selection, options.arguments);
  Build(solution);
  least_.resize(owners_.size());
  most_.resize(owners_.size());
  Shift(nodes_[0].ranges, 1);
  for (const auto& [column, product] : targets_) AimAt(*options.selection, column, product);
}

void MemberSearch::Build(TermId solution) {
  // Each with the number of its arguments that have nodes.
  std::vector<std::pair<NodeId, size_t>> path = {{AddNode(solution, kNoNode), 0}};
  while (!path.empty() && ++work_ <= most_work_) {
    CountWork();
    const auto [id, done] = path.back();
    const TermId term = nodes_[id].term;
    const bool is_image = nodes_[id].head == kImageSymbol;
    if (done == (is_image ? 1 : terms_.arity(term))) {
      if (is_image) CloseScope(id);
      SetInnerRanges(id);
      path.pop_back();
      continue;
    }
    ++path.back().second;
    const TermId part = terms_.child(term, is_image ? 1 : done);
    const NodeId child = AddNode(part, id);
    if (terms_.head(part) >= kFirstDeclaredSymbol) {
      SetMoleculeRanges(nodes_[child]);
      continue;
    }
    if (terms_.head(part) == kOmittedSymbol) evaluator_.Fail(kTooManyMembers);
    if (evaluator_.faulted()) return;
    if (terms_.head(part) == kImageSymbol) {
      OpenScope(child, workspace_.plans.filters[terms_.child(part, 0)],
                solutions_.ArgumentsOf(part));
    }
    path.emplace_back(child, 0);
  }
}

MemberSearch::NodeId MemberSearch::AddNode(TermId term, NodeId parent) {
  const auto id = static_cast<NodeId>(nodes_.size());
  nodes_.push_back({.term = term, .head = terms_.head(term), .parent = parent});
  if (parent == kNoNode) return id;
  nodes_[parent].children.push_back(id);
  nodes_[id].in_product = nodes_[parent].in_product || nodes_[parent].head == kFactorsSymbol;
  return id;
}

void MemberSearch::OpenScope(NodeId image, const Filter& filter, std::span<const Value> arguments) {
  if (filter.guards.empty()) return;
  const std::optional<Requirements> required =
      AnalyseGuards(workspace_, evaluator_, filter, arguments);
  if (!required) return;
  if (required->impossible) impossible_.insert(image);
  for (const auto [column, name, target] : required->cancellations) {
    if (target != kNoTerm) {
      // Filters further out would see what is left, and a counter can aim at only one product.
      const auto is_in_column = [&, own = column](const auto& other) { return other.first == own; };
      if (image != 0 || std::ranges::any_of(targets_, is_in_column)) continue;
      targets_.emplace_back(column, target);
    }
    scopes_[opened_.emplace_back(image, Cancelled(filter.symbol, column, name)).second].push_back(
        image);
  }
}

void MemberSearch::CloseScope(NodeId image) {
  for (; !opened_.empty() && opened_.back().first == image; opened_.pop_back()) {
    scopes_[opened_.back().second].pop_back();
  }
}

// The innermost filter that lets no member with this factor pass. No filter further out sees it.
std::optional<MemberSearch::NodeId> MemberSearch::CancellerOf(SymbolId constructor, uint32_t column,
                                                              TermId factor) const {
  std::optional<NodeId> innermost;
  const auto look_up = [&](TermId name) {
    const auto scope = scopes_.find(Cancelled(constructor, column, name));
    if (scope != scopes_.end() && !scope->second.empty()) {
      innermost = std::max(innermost.value_or(0), scope->second.back());
    }
    return true;
  };
  look_up(kNoTerm);
  VisitSubterms(terms_, factor, look_up);
  return innermost;
}

// Calls `visit(factor, exponent)`, with 1 or -1. Equal factors come one after the other.
template <typename Visit>
void MemberSearch::ForEachPower(Value product, SortId sort, const Visit& visit) const {
  const std::optional<SymbolId> id = workspace_.signature.sort(sort).product;
  if (!id) return;
  const Symbol& times = workspace_.signature.symbol(*id);
  for (const Value power :
       terms_.head(product) == *id ? terms_.arguments(product) : std::span(&product, 1)) {
    if (terms_.head(power) == times.inverse) {
      visit(terms_.child(power, 0), -1);
    } else if (terms_.head(power) != times.unit) {
      visit(static_cast<TermId>(power), 1);
    }
  }
}

// The column must come to `product`, so it must cancel with the inverse of that.
void MemberSearch::AimAt(const Filter& selection, uint32_t column, TermId product) {
  const SortId sort = workspace_.signature.ArgumentSort(selection.symbol, column);
  ForEachPower(product, sort, [&](TermId factor, int exponent) {
    const auto counter = counters_.find({0, column, factor});
    if (counter == counters_.end()) {
      impossible_.insert(0);
    } else {
      const Range range = {counter->second, exponent, exponent};
      Shift({&range, 1}, -1);
    }
  });
}

void MemberSearch::SetMoleculeRanges(Node& molecule) {
  for (uint32_t column = 0; !opened_.empty() && column < terms_.arity(molecule.term); ++column) {
    const SortId sort = workspace_.signature.ArgumentSort(molecule.head, column);
    ForEachPower(terms_.argument(molecule.term, column), sort, [&](TermId factor, int exponent) {
      const std::optional<NodeId> owner = CancellerOf(molecule.head, column, factor);
      if (!owner) return;
      const auto [entry, is_new] = counters_.try_emplace({*owner, column, factor}, owners_.size());
      if (is_new) owners_.push_back(*owner);
      if (molecule.ranges.empty() || molecule.ranges.back().counter != entry->second) {
        molecule.ranges.push_back({entry->second});
      }
      molecule.ranges.back().least += exponent;
      molecule.ranges.back().most += exponent;
    });
  }
}

void MemberSearch::SetInnerRanges(NodeId id) {
  Node& node = nodes_[id];
  const bool is_product = node.head == kFactorsSymbol;
  if (is_product) OrderFactors(node);
  std::vector<Range> all;
  for (const NodeId child : node.children) {
    all.insert(all.end(), nodes_[child].ranges.begin(), nodes_[child].ranges.end());
  }
  CountWork(std::ssize(all));
  std::ranges::sort(all, {}, &Range::counter);
  for (size_t first = 0, end = 0; first < all.size(); first = end) {
    Range total = all[first];
    for (end = first + 1; end < all.size() && all[end].counter == total.counter; ++end) {
      total.least =
          is_product ? total.least + all[end].least : std::min(total.least, all[end].least);
      total.most = is_product ? total.most + all[end].most : std::max(total.most, all[end].most);
    }
    if (!is_product && end - first < node.children.size()) {
      total = {total.counter, std::min(total.least, 0), std::max(total.most, 0)};
    }
    if (node.head != kImageSymbol || owners_[total.counter] != id) node.ranges.push_back(total);
  }
}

// Breadth first through shared counters, so that a choice is soon followed by those that it forces.
void MemberSearch::OrderFactors(Node& product) {
  absl::flat_hash_map<uint32_t, std::vector<NodeId>> sharers;
  for (const NodeId factor : product.children) {
    for (const Range& range : nodes_[factor].ranges) sharers[range.counter].push_back(factor);
  }
  absl::InlinedVector<NodeId, 2> order;
  const auto add = [&](NodeId factor) {
    if (!order.empty() && (factor == order[0] || nodes_[factor].previous != kNoNode)) return;
    if (!order.empty()) {
      nodes_[factor].previous = order.back();
      nodes_[order.back()].next = factor;
    }
    order.push_back(factor);
  };
  size_t followed = 0;
  for (const NodeId start : product.children) {
    for (add(start); followed < order.size(); ++followed) {
      for (const Range& range : nodes_[order[followed]].ranges) {
        for (const NodeId other : std::exchange(sharers[range.counter], {})) add(other);
      }
    }
  }
  product.children = std::move(order);
}

// Adds a subtree's ranges to the bounds, or takes them away.
void MemberSearch::Shift(std::span<const Range> ranges, int sign) {
  for (const auto [counter, least, most] : ranges) {
    violated_ -= least_[counter] > 0 || most_[counter] < 0;
    least_[counter] += sign * least;
    most_[counter] += sign * most;
    violated_ += least_[counter] > 0 || most_[counter] < 0;
  }
}

std::optional<TermId> MemberSearch::Next() {
  NodeId id = std::exchange(has_begun_, true) ? kNoNode : 0;
  while (!evaluator_.faulted() && ++work_ <= most_work_) {
    CountWork();
    if (id == kNoNode) id = Backtrack();
    if (id == kNoNode) {
      is_complete_ = true;
      break;
    }
    Node& node = nodes_[id];
    if (node.head == kFactorsSymbol) {
      id = node.children[0];
    } else if (node.head < kFirstDeclaredSymbol) {
      AddChoicePoint(std::exchange(id, kNoNode));
    } else {
      node.value = node.term;
      id = Ascend(id);
      if (id != 0) continue;
      NoteWayOn();
      return nodes_[0].value;
    }
  }
  return std::nullopt;
}

void MemberSearch::AddChoicePoint(NodeId id) {
  const auto nogoods = nogoods_.find(id);
  if (impossible_.contains(id) || (nogoods != nogoods_.end() && nogoods->second.contains(least_))) {
    return;
  }
  const size_t first = untried_.size();
  points_.push_back({id, first});
  Shift(nodes_[id].ranges, -1);
  for (const NodeId child : std::views::reverse(nodes_[id].children)) {
    Shift(nodes_[child].ranges, 1);
    if (violated_ == 0) untried_.push_back(child);
    Shift(nodes_[child].ranges, -1);
  }
  const size_t choices = untried_.size() - first;
  for (size_t i = 1; rng_ != nullptr && i < choices; ++i) {
    std::swap(untried_[first + i], untried_[first + rng_->Below(i + 1)]);
  }
  // Partial products cost their size, which a search that ends at its first member need not pay.
  if (choices > 1 && has_way_on_ && IsRepeated(id)) {
    untried_.resize(first);
    NoteWayOn();
  }
}

// Whether the search has been at this node before, with the same partial products around it.
bool MemberSearch::IsRepeated(NodeId id) {
  // In the last two factors of an outermost product, going on costs less than asking.
  const Node& node = nodes_[id];
  const bool is_near_end = node.next == kNoNode || nodes_[node.next].next == kNoNode;
  if (!node.in_product || (is_near_end && !nodes_[node.parent].in_product)) return false;
  absl::InlinedVector<uint32_t, 4> key = {id};
  for (; nodes_[id].in_product; id = nodes_[id].parent) {
    if (nodes_[id].previous != kNoNode) key.push_back(MergedUpTo(nodes_[id].previous));
  }
  return key.size() > 1 && !met_.insert(std::move(key)).second;
}

// Gives the next child to try, or kNoNode at the end.
MemberSearch::NodeId MemberSearch::Backtrack() {
  for (; !points_.empty(); points_.pop_back()) {
    ChoicePoint& point = points_.back();
    if (point.chosen != kNoNode) Shift(nodes_[point.chosen].ranges, -1);
    if (untried_.size() > point.first) {
      point.chosen = untried_.back();
      untried_.pop_back();
      Shift(nodes_[point.chosen].ranges, 1);
      return point.chosen;
    }
    Shift(nodes_[point.node].ranges, 1);
    if (point.is_dead_end && point.chosen != kNoNode) {
      work_ += std::ssize(least_);
      CountWork(std::ssize(least_));
      nogoods_[point.node].insert(least_);
    }
  }
  return kNoNode;
}

// Passes a node's value up. Gives the factor that comes next, the root if there is none, or kNoNode
// if the way ends here.
MemberSearch::NodeId MemberSearch::Ascend(NodeId id) {
  for (; id != 0; id = nodes_[id].parent) {
    Node& node = nodes_[id];
    Node& parent = nodes_[node.parent];
    if (parent.head == kSolutionSymbol) {
      parent.value = node.value;
    } else if (parent.head == kImageSymbol) {
      parent.value = solutions_.Apply(workspace_.plans.filters[terms_.child(parent.term, 0)],
                                      solutions_.ArgumentsOf(parent.term), node.value);
      if (parent.value != kNoTerm) continue;
      NoteWayOn(node.parent);
      return kNoNode;
    } else {
      node.merged = kNoTerm;
      if (node.next != kNoNode) return node.next;
      parent.value = MergedUpTo(id);
      // A product has each member once. An inner one is left to the product around it.
      if (parent.in_product || met_.insert({node.parent, parent.value}).second) continue;
      NoteWayOn();
      return kNoNode;
    }
  }
  return 0;
}

TermId MemberSearch::MergedUpTo(NodeId factor) {
  members_.clear();
  NodeId id = factor;
  for (; id != kNoNode && nodes_[id].merged == kNoTerm; id = nodes_[id].previous) {
    members_.push_back(nodes_[id].value);
  }
  if (id != kNoNode) members_.push_back(nodes_[id].merged);
  work_ += std::ssize(points_);
  return nodes_[factor].merged = MergeMolecules(terms_, members_).value();
}

// Something other than the counters has ended this way. A filter's verdict depends only on the
// choices `within` its image, so those before it may still be dead ends.
void MemberSearch::NoteWayOn(NodeId within) {
  has_way_on_ = true;
  for (ChoicePoint& point : std::views::reverse(points_)) {
    point.is_dead_end = false;
    if (point.node == within) break;
  }
}

}  // namespace cham
