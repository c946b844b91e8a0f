#include "runtime/explore/messages.h"

#include <string_view>
#include <utility>

namespace cham {

void Outbox::Seal(size_t own_shard) {
  for (const size_t shard : recipients_) {
    auto& [draft, sealed] = messages_[shard];
    if (shard == own_shard) {
      std::swap(draft, sealed);
    } else {
      sealed = draft;
    }
    draft.Clear();
  }
}

void MessageExchange::Deliver() {
  batches_.resize(world_.size());
  for (const Outbox& outbox : outboxes_) {
    for (const size_t shard : outbox.recipients_) {
      const size_t rank = shard / inboxes_.size();
      const size_t searcher = shard % inboxes_.size();
      const std::string_view message = outbox.messages_[shard].sealed.bytes();
      if (rank == world_.rank()) {
        inboxes_[searcher].emplace_back(message);
      } else {
        ByteWriter address;
        address.Number(searcher);
        address.Number(message.size());
        batches_[rank].append(address.bytes()).append(message);
      }
    }
  }
  for (const std::string& batch : batches_) bytes_sent_ += batch.size();
  world_.Exchange(batches_);
  for (const std::string& batch : batches_) {
    for (ByteReader bytes(batch); !bytes.done();) {
      const size_t searcher = bytes.Number();
      inboxes_[searcher].push_back(bytes.Text());
    }
  }
}

void MessageExchange::Clear() {
  for (Outbox& outbox : outboxes_) outbox.recipients_.clear();
  for (std::vector<std::string_view>& inbox : inboxes_) inbox.clear();
  for (std::string& batch : batches_) batch.clear();
}

}  // namespace cham
