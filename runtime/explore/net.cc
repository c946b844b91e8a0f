#include "runtime/explore/net.h"

#include <algorithm>
#include <cassert>

namespace cham {

bool Net::ListTransitions(MarkingView marking, std::vector<NetTransitionId>& transitions,
                          std::span<const PlaceInComponent> components) {
  assert(std::ranges::is_sorted(marking));
  transitions.clear();
  gaps_.clear();
  ++listing_;
  entries_.resize(places_.size());
  Entry* const entries = entries_.data();
  bool covered = true;
  for (const auto [place, count] : marking) {
    entries[place].tokens = count;
    covered &= count <= entries[place].cover;
  }
  for (const PlaceInComponent& in : components) entries[in.place].in_component = in;
  uint64_t checks = 0;
  for (size_t i = 0; covered && i < marking.size(); ++i) {
    for (const auto& [first, id] : entries[marking[i].place].candidates) {
      ++checks;
      if (entries[first.place].tokens < first.count) continue;
      const NetRedex& redex = redexes_[id];
      if (!Has(redex.taken) || (!components.empty() && !TakesFirstCopies(redex))) continue;
      if (redex.is_plain) {
        transitions.push_back(redex.transitions[0]);
      } else if (MeetsConditions(marking, redex)) {
        ListRedex(marking, id, transitions);
      }
    }
  }
  fruitless_checks_ += checks - std::min<uint64_t>(checks, transitions.size());
  for (const Tokens tokens : marking) entries[tokens.place].tokens = 0;
  for (const PlaceInComponent& in : components) entries[in.place].in_component = {};
  return covered && gaps_.empty();
}

inline bool Net::Has(const Marking& tokens) const {
  for (const auto [place, count] : tokens) {
    if (entries_[place].tokens < count) return false;
  }
  return true;
}

// Swapping copies maps the marking to itself, and any redex to one that skips no copy.
bool Net::TakesFirstCopies(const NetRedex& redex) const {
  const auto component = [&](Tokens tokens) {
    return entries_[tokens.place].in_component.component;
  };
  return std::ranges::all_of(redex.taken, [&](Tokens tokens) {
    return !entries_[tokens.place].in_component.is_copy ||
           std::ranges::count(redex.taken, component(tokens) - 1, component) > 0;
  });
}

bool Net::MeetsConditions(MarkingView marking, const NetRedex& redex) {
  for (const Marking& blocker : redex.blockers) {
    if (Has(blocker)) return false;
    ++fruitless_checks_;
  }
  for (const NameId location : redex.closed) {
    uint64_t molecules = 0;
    for (const auto [place, count] : redex.taken) {
      molecules += count * std::ranges::count(places_[place].homes, location);
    }
    if (UseOf(marking, location).molecules != molecules) return false;
  }
  return true;
}

void Net::ListRedex(MarkingView marking, RedexId id, std::vector<NetTransitionId>& transitions) {
  while (redexes_[id].status == NetRedex::Status::kNarrow) {
    const auto wider = wider_.find(std::pair(id, WiderTokens(redexes_[id], marking)));
    if (wider == wider_.end()) break;
    id = wider->second;
  }
  if (redexes_[id].status != NetRedex::Status::kTried) return gaps_.push_back({id});
  const auto is_used = [&](NameId name) { return Mentions(marking, name); };
  for (NetTransitionId transition : redexes_[id].transitions) {
    while (!transitions_[transition].new_names.empty() &&
           std::ranges::any_of(transitions_[transition].new_names, is_used)) {
      if (transitions_[transition].variant == kNotInNet) return gaps_.push_back({id, transition});
      transition = transitions_[transition].variant;
    }
    transitions.push_back(transition);
  }
}

bool Net::Mentions(MarkingView marking, NameId name) {
  return name < places_.name_limit() && UseOf(marking, name).listing == listing_;
}

const Net::NameUse& Net::UseOf(MarkingView marking, NameId name) {
  uses_.resize(places_.name_limit());
  if (std::exchange(uses_listing_, listing_) == listing_) return uses_[name];
  for (const Tokens tokens : marking) {
    for (const NameId used : places_[tokens.place].names) uses_[used] = {listing_, 0};
  }
  for (const auto [place, count] : marking) {
    for (const NameId home : places_[place].homes) uses_[home].molecules += count;
  }
  return uses_[name];
}

Marking Net::WiderTokens(const NetRedex& narrow, MarkingView marking) const {
  Marking wider;
  auto taken = narrow.taken.begin();
  for (const Tokens tokens : marking) {
    const std::vector<NameId>& homes = places_[tokens.place].homes;
    const bool is_taken = taken != narrow.taken.end() && taken->place == tokens.place;
    if (std::ranges::find_first_of(homes, narrow.lost) != homes.end()) {
      wider.push_back(tokens);
    } else if (is_taken) {
      wider.push_back(*taken);
    }
    if (is_taken) ++taken;
  }
  return wider;
}

void Net::SetCover(PlaceId place, uint32_t tokens) {
  Note(kCover, place, {}, {tokens});
  entries_.resize(places_.size());
  entries_[place].cover = tokens;
}

RedexId Net::AddRedex(Marking taken, std::vector<NameId> closed) {
  assert(!taken.empty());
  Note(kRedex, 0, taken, closed);
  entries_[taken.back().place].candidates.push_back(
      {taken[0], static_cast<RedexId>(redexes_.size())});
  redexes_.push_back({.taken = std::move(taken), .closed = std::move(closed)});
  return redexes_.size() - 1;
}

RedexId Net::Widen(RedexId narrow, MarkingView marking) {
  NetRedex wider = {.taken = WiderTokens(redexes_[narrow], marking),
                    .closed = redexes_[narrow].closed};
  const auto [entry, is_new] = wider_.try_emplace(std::pair(narrow, wider.taken), redexes_.size());
  if (!is_new) return entry->second;
  Note(kWider, narrow, wider.taken);
  const std::vector<NameId>& lost = redexes_[narrow].lost;
  wider.closed.insert(wider.closed.end(), lost.begin(), lost.end());
  redexes_.push_back(std::move(wider));
  return entry->second;
}

void Net::AddBlocker(RedexId redex, Marking blocker) {
  Note(kBlocker, redex, blocker);
  redexes_[redex].is_plain = false;
  redexes_[redex].blockers.push_back(std::move(blocker));
}

NetTransitionId Net::AddTransition(Gap gap, LabelId label, Marking change,
                                   std::vector<NameId> new_names) {
  Note(kTransition, gap.redex, change, new_names);
  changes_.Number(gap.transition);
  changes_.Number(label);
  const auto id = static_cast<NetTransitionId>(transitions_.size());
  if (gap.transition == kNotInNet) {
    redexes_[gap.redex].transitions.push_back(id);
  } else {
    transitions_[gap.transition].variant = id;
  }
  const uint64_t shape_change = places_.ShapeOf(change);
  transitions_.push_back({label, kNotInNet, std::move(change), shape_change, std::move(new_names)});
  return id;
}

void Net::FinishRedex(RedexId id, std::vector<NameId> lost) {
  Note(kFinish, id, {}, lost);
  NetRedex& redex = redexes_[id];
  redex.status = lost.empty() ? NetRedex::Status::kTried : NetRedex::Status::kNarrow;
  redex.lost = std::move(lost);
  if (redex.lost.empty() && redex.transitions.empty()) {
    std::erase_if(entries_[redex.taken.back().place].candidates,
                  [&](const Candidate& candidate) { return candidate.redex == id; });
  }
  redex.is_plain = redex.blockers.empty() && redex.closed.empty() &&
                   redex.transitions.size() == 1 &&
                   transitions_[redex.transitions[0]].new_names.empty();
}

void Net::Note(Change change, uint32_t subject, MarkingView marking,
               const std::vector<uint32_t>& numbers) {
  changes_.Number(change);
  changes_.Number(subject);
  changes_.Number(marking.size());
  for (const auto [place, count] : marking) {
    changes_.Number(place);
    changes_.Number(count);
  }
  changes_.Numbers(numbers);
}

void Net::WriteUpdate(ByteWriter& bytes) {
  bytes.Number(places_.size());
  while (sent_places_ < places_.size()) writer_.Write(places_[sent_places_++].part, bytes);
  bytes.Text(changes_.bytes());
  changes_.Clear();
}

void Net::ReadUpdate(ByteReader& bytes) {
  for (const size_t places = bytes.Number(); places_.size() < places;) {
    places_.Intern(reader_.Read(bytes));
  }
  for (ByteReader changes(bytes.Text()); !changes.done();) ReadChange(changes);
  changes_.Clear();
}

void Net::ReadChange(ByteReader& bytes) {
  const auto change = static_cast<Change>(bytes.Number());
  const uint32_t subject = bytes.Id();
  Marking marking(bytes.Number());
  for (Tokens& tokens : marking) tokens = {bytes.Id(), bytes.Id()};
  std::vector<uint32_t> numbers = bytes.Numbers();
  switch (change) {
    case kCover:
      return SetCover(subject, numbers[0]);
    case kRedex:
      AddRedex(std::move(marking), std::move(numbers));
      return;
    case kWider:
      Widen(subject, marking);
      return;
    case kBlocker:
      return AddBlocker(subject, std::move(marking));
    case kTransition: {
      const Gap gap = {subject, bytes.Id()};
      AddTransition(gap, bytes.Id(), std::move(marking), std::move(numbers));
      return;
    }
    case kFinish:
      return FinishRedex(subject, std::move(numbers));
  }
}

}  // namespace cham
