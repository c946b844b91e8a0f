// The messages between searchers: at most one from each to each in a round.
//
// Searchers communicate only by messages. So nothing is locked, and threads and MPI ranks differ
// only in how a message is copied.

#ifndef CHAM_RUNTIME_EXPLORE_MESSAGES_H_
#define CHAM_RUNTIME_EXPLORE_MESSAGES_H_

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "runtime/base/bytes.h"
#include "runtime/explore/communicator.h"

namespace cham {

// Aligned, so that two threads never write to one cache line.
class alignas(64) Outbox {
 public:
  explicit Outbox(size_t shards) : messages_(shards) {}

  // This round's message to a shard, to which the caller must add something.
  ByteWriter& To(size_t shard) {
    assert(shard < messages_.size());
    if (messages_[shard].draft.empty()) recipients_.push_back(shard);
    return messages_[shard].draft;
  }

  // The writing thread calls this once the round's messages are complete.
  void Seal(size_t own_shard);

 private:
  friend class MessageExchange;

  // Another core has read the last message, and each small write over it would wait for that core.
  // So it is written as a draft, and copied whole, unless it stays on this core.
  struct alignas(64) Message {
    ByteWriter draft;
    ByteWriter sealed;
  };

  std::vector<Message> messages_;  // By shard.
  std::vector<size_t> recipients_;
};

// Each process has the same number of searchers, and the first has the first shards. The methods
// count this process's searchers from 0.
class MessageExchange {
 public:
  MessageExchange(Communicator& world, size_t searchers)
      : world_(world),
        outboxes_(searchers, Outbox(searchers * world.size())),
        inboxes_(searchers) {}

  Outbox& outbox(size_t searcher) { return outboxes_[searcher]; }
  // Valid from Deliver until Clear.
  const std::vector<std::string_view>& inbox(size_t searcher) const { return inboxes_[searcher]; }
  uint64_t bytes_sent() const { return bytes_sent_; }

  // Collective: every process must call it.
  void Deliver();
  void Clear();

 private:
  Communicator& world_;
  std::vector<Outbox> outboxes_;
  std::vector<std::vector<std::string_view>> inboxes_;
  std::vector<std::string> batches_;  // By rank: pairs of a searcher and a message to it.
  uint64_t bytes_sent_ = 0;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_EXPLORE_MESSAGES_H_
