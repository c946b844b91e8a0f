#include "runtime/explore/marking.h"

#include <algorithm>
#include <cassert>

#include "runtime/base/bytes.h"

namespace cham {
namespace {

// So that no gap is zero.
constexpr PlaceId kBeforeFirstPlace = ~PlaceId{0};

}  // namespace

Marking MakeMarking(std::vector<Tokens> tokens) {
  std::ranges::sort(tokens);
  Marking marking;
  for (const Tokens& more : tokens) {
    if (marking.empty() || marking.back().place != more.place) marking.push_back({more.place, 0});
    marking.back().count += more.count;
  }
  std::erase_if(marking, [](Tokens some) { return some.count == 0; });
  return marking;
}

Marking ChangeBetween(MarkingView before, MarkingView after) {
  std::vector<Tokens> tokens(after.begin(), after.end());
  for (const auto [place, count] : before) tokens.push_back({place, 0 - count});
  return MakeMarking(std::move(tokens));
}

char* EncodeMarking(MarkingView marking, MarkingView change, char* out) {
  assert(std::ranges::is_sorted(marking) && std::ranges::is_sorted(change));
  PlaceId last = kBeforeFirstPlace;
  const auto put = [&](Tokens tokens) {
    EncodeNumber(tokens.place - std::exchange(last, tokens.place), out);
    if (tokens.count == 1) [[likely]]
      return;
    *out++ = 0;
    EncodeNumber(tokens.count, out);
  };
  auto kept = marking.begin();
  for (Tokens changed : change) {
    for (; kept != marking.end() && kept->place < changed.place; ++kept) put(*kept);
    if (kept != marking.end() && kept->place == changed.place) changed.count += kept++->count;
    if (changed.count != 0) put(changed);
  }
  for (; kept != marking.end(); ++kept) put(*kept);
  return out;
}

void DecodeMarking(std::string_view bytes, Marking& marking) {
  marking.resize(bytes.size());
  Tokens* out = marking.data();
  PlaceId place = kBeforeFirstPlace;
  for (const char* in = bytes.data(); in != bytes.data() + bytes.size();) {
    if (const auto gap = static_cast<PlaceId>(DecodeNumber(in)); gap != 0) {
      *out++ = {place += gap, 1};
    } else {
      out[-1].count = static_cast<uint32_t>(DecodeNumber(in));
    }
  }
  marking.resize(out - marking.data());
}

}  // namespace cham
