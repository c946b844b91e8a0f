#include "runtime/explore/marking_labeller.h"

#include <algorithm>

#include "runtime/base/bytes.h"
#include "runtime/base/hash.h"
#include "runtime/base/watchdog.h"

namespace cham {

MarkingLabeller::Labelling MarkingLabeller::Label(MarkingView marking) {
  Load(marking);
  WriteUniquePatterns();
  Spread(/*breaks_ties=*/false);
  components_.assign(1, {next_word_, next_written_});

  std::optional<uint64_t> invariant;
  if (!done()) {
    if (!Refine()) {
      invariant = HashOfText(Encode());
      for (const auto& [colour, node] : rest_) *invariant += Mix(0, colour);
    }
    const uint64_t shared_numbers = numbers_;
    for (const auto& [colour, node] : rest_) {
      if (nodes_[node].written) continue;
      *next_word_++ = 0;
      numbers_ = shared_numbers;
      Write(nodes_[node]);
      Spread(/*breaks_ties=*/true);
      components_.push_back({next_word_, next_written_});
    }
  }
  // Every name has been numbered by now.
  for (const NameId name : std::span(numbered_.data(), next_numbered_)) names_[name] = {};
  CountWork(std::ssize(marking));
  return {Encode(), invariant};
}

std::span<const PlaceInComponent> MarkingLabeller::Components(MarkingView marking) {
  Label(marking);
  listed_.clear();
  const auto words = [&](size_t i) {
    return std::span(components_[i - 1].words, components_[i].words);
  };
  for (uint32_t i = 1; i < components_.size(); ++i) {
    const bool is_copy = i > 1 && std::ranges::equal(words(i - 1), words(i));
    for (const PlaceId place : std::span(components_[i - 1].places, components_[i].places)) {
      listed_.push_back({place, i, is_copy});
    }
  }
  if (std::ranges::none_of(listed_, &PlaceInComponent::is_copy)) listed_.clear();
  return listed_;
}

void MarkingLabeller::Load(MarkingView marking) {
  names_.resize(places_.name_limit());
  occurrences_.resize(patterns_.patterns());
  nodes_.resize_for_overwrite(marking.size());
  size_t mentions = 0;
  for (Node* node = nodes_.data(); const Tokens tokens : marking) {
    const FilledPattern& filled = patterns_[tokens.place];
    // Built whole and then copied, a node stalls on store forwarding.
    node->mentions = filled.mentions;
    node->colour = 0;
    node->tokens = tokens;
    node->pattern = filled.pattern;
    node->ambiguous = filled.ambiguous;
    node++->written = false;
    ++occurrences_[filled.pattern];
    mentions += filled.mentions.size();
  }
  links_.resize_for_overwrite(mentions);
  words_.resize_for_overwrite(3 * marking.size() + mentions);
  written_.resize_for_overwrite(marking.size());
  numbered_.resize_for_overwrite(mentions + 1);
  next_word_ = words_.data();
  next_written_ = written_.data();
  next_to_spread_ = next_numbered_ = numbered_.data();
  numbers_ = 0;
}

// The places without names come first. Those that are left are linked to their names.
void MarkingLabeller::WriteUniquePatterns() {
  unique_.clear();
  for (uint32_t i = 0, links = 0; i < nodes_.size(); ++i) {
    Node& node = nodes_[i];
    if (node.mentions.empty()) {
      Write(node);
    } else if (occurrences_[node.pattern] == 1 && !node.ambiguous) {
      unique_.push_back(uint64_t{node.pattern} << 32 | i);
    } else {
      for (const auto [name, role] : node.mentions) {
        links_[links] = {i, names_[name].links};
        names_[name].links = links++;
      }
    }
  }
  for (const Node& node : nodes_) occurrences_[node.pattern] = 0;
  std::sort(unique_.begin(), unique_.end());
  for (const uint64_t keyed : unique_) Write(nodes_[static_cast<uint32_t>(keyed)]);
}

// A zero is no pattern, and begins a component.
inline void MarkingLabeller::Write(Node& node) {
  node.written = true;
  *next_written_++ = node.tokens.place;
  const bool counted = node.tokens.count > 1;
  *next_word_++ = 2 * node.pattern + (counted ? 2 : 1);
  if (counted) *next_word_++ = node.tokens.count;
  for (const auto [name, role] : node.mentions) {
    // Whether a name is new would be mispredicted.
    uint32_t& number = names_[name].number;
    const auto is_new = static_cast<uint32_t>(number == 0);
    *next_numbered_ = name;
    next_numbered_ += is_new;
    numbers_ += is_new;
    *next_word_++ = number += is_new * static_cast<uint32_t>(numbers_);
  }
}

std::string_view MarkingLabeller::Encode() {
  form_.resize_for_overwrite(kMaxNumberBytes * words_.size());
  char* out = form_.data();
  for (const uint32_t word : std::span(words_.data(), next_word_)) EncodeNumber(word, out);
  return {form_.data(), out};
}

// Writes the places that mention each numbered name.
void MarkingLabeller::Spread(bool breaks_ties) {
  while (next_to_spread_ != next_numbered_ && !done()) {
    near_.clear();
    for (uint32_t at = names_[*next_to_spread_++].links; at != kEnd; at = links_[at].next) {
      const Node& node = nodes_[links_[at].node];
      if (!node.written && (breaks_ties || !node.ambiguous)) {
        near_.push_back({0, links_[at].node});
      }
    }
    if (near_.size() <= 1) {
      if (!near_.empty()) Write(nodes_[near_[0].second]);
      continue;
    }
    for (auto& [key, index] : near_) {
      const Node& node = nodes_[index];
      key = Mix(node.colour + node.pattern, node.tokens.count);
      for (const auto [name, role] : node.mentions) key = Mix(key, names_[name].number);
    }
    std::ranges::sort(near_);
    for (size_t i = 0; i < near_.size(); ++i) {
      const bool tied = (i > 0 && near_[i - 1].first == near_[i].first) ||
                        (i + 1 < near_.size() && near_[i + 1].first == near_[i].first);
      if (breaks_ties || !tied) Write(nodes_[near_[i].second]);
    }
  }
}

// Sorts the places that are left by their colours, into `rest_`. Gives whether that leaves no
// choice.
bool MarkingLabeller::Refine() {
  rest_.clear();
  bool ambiguous = false;
  for (uint32_t i = 0; i < nodes_.size(); ++i) {
    Node& node = nodes_[i];
    if (node.written) continue;
    rest_.push_back({0, i});
    ambiguous |= node.ambiguous;
    node.colour = Mix(places_[node.tokens.place].shape, node.tokens.count);
  }
  const auto for_each_mention = [&](const auto& visit) {
    for (const auto& [colour, index] : rest_) {
      for (const auto [name, role] : nodes_[index].mentions) {
        visit(nodes_[index].colour, names_[name], role);
      }
    }
  };
  size_t classes = 0;
  for (bool grows = true; grows && classes < rest_.size();) {
    for_each_mention(
        [](uint64_t node, Name& name, uint32_t role) { name.colour += Mix(role, node); });
    for_each_mention([](uint64_t& node, const Name& name, uint32_t role) {
      node += Mix(role, name.number != 0 ? name.number : name.colour);
    });
    for (auto& [colour, index] : rest_) colour = nodes_[index].colour;
    std::ranges::sort(rest_);
    const size_t before = std::exchange(classes, 1);
    for (size_t i = 1; i < rest_.size(); ++i)
      classes += rest_[i].first != rest_[i - 1].first ? 1 : 0;
    grows = classes > before;
  }
  return classes == rest_.size() && !ambiguous;
}

}  // namespace cham
