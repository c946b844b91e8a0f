#include "runtime/explore/tally.h"

#include <algorithm>

namespace cham {
namespace {

constexpr uint64_t SearchTally::* kSums[] = {
    &SearchTally::states,        &SearchTally::expanded,         &SearchTally::waiting,
    &SearchTally::deferred,      &SearchTally::transitions,      &SearchTally::deadlocks,
    &SearchTally::states_by_net, &SearchTally::fruitless_checks, &SearchTally::bytes_sent,
    &SearchTally::failed,        &SearchTally::given_up};

}  // namespace

void SearchTally::operator+=(const SearchTally& other) {
  for (const auto sum : kSums) this->*sum += other.*sum;
  largest_state = std::max(largest_state, other.largest_state);
  if (stop == Stop::kNone) stop = other.stop;
  deadlock = std::min(deadlock, other.deadlock);
}

std::string SearchTally::Write() const {
  ByteWriter bytes;
  for (const auto sum : kSums) bytes.Number(this->*sum);
  for (const uint64_t number : {largest_state, static_cast<uint64_t>(stop), deadlock.digest,
                                deadlock.shape, deadlock.state}) {
    bytes.Number(number);
  }
  return bytes.str();
}

SearchTally SearchTally::Read(ByteReader bytes) {
  SearchTally tally;
  for (const auto sum : kSums) tally.*sum = bytes.Number();
  tally.largest_state = bytes.Number();
  tally.stop = static_cast<Stop>(bytes.Number());
  tally.deadlock = {bytes.Number(), bytes.Number(), bytes.Number()};
  return tally;
}

}  // namespace cham
