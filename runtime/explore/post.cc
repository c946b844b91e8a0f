#include "runtime/explore/post.h"

#include "runtime/base/bytes.h"

namespace cham {

void Post::Deliver() {
  parcels_.resize(world_.size());
  for (const Outbox& outbox : outboxes_) {
    for (const size_t share : outbox.addressees_) {
      const size_t rank = share / inboxes_.size();
      const size_t searcher = share % inboxes_.size();
      if (rank == world_.rank()) {
        inboxes_[searcher].emplace_back(outbox.letters_[share].text);
      } else {
        PutNumber(searcher, parcels_[rank]);
        PutText(outbox.letters_[share].text, parcels_[rank]);
      }
    }
  }
  for (const std::string& parcel : parcels_) bytes_sent_ += parcel.size();
  world_.Exchange(parcels_);
  for (const std::string& parcel : parcels_) {
    for (ByteReader bytes(parcel); !bytes.done();) {
      const size_t searcher = bytes.Number();
      inboxes_[searcher].push_back(bytes.Text());
    }
  }
}

void Post::Clear() {
  for (Outbox& outbox : outboxes_) {
    for (const size_t share : outbox.addressees_) outbox.letters_[share].text.clear();
    outbox.addressees_.clear();
  }
  for (std::vector<std::string_view>& inbox : inboxes_) inbox.clear();
  for (std::string& parcel : parcels_) parcel.clear();
}

}  // namespace cham
