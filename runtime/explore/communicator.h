// Processes that search one space together. The runtime knows no more of MPI than this.

#ifndef CHAM_RUNTIME_EXPLORE_COMMUNICATOR_H_
#define CHAM_RUNTIME_EXPLORE_COMMUNICATOR_H_

#include <cstddef>
#include <string>
#include <vector>

namespace cham {

// Each process must make the same calls, in the same order. No call fails: if a process is lost,
// the others are ended too.
class Communicator {
 public:
  virtual ~Communicator() = default;

  virtual size_t rank() const = 0;
  virtual size_t size() const = 0;

  // Sends `parcels[r]` to the process of rank r, and puts in its place what that one sent here.
  virtual void Exchange(std::vector<std::string>& parcels) = 0;

  // What each process says, by rank.
  std::vector<std::string> Poll(const std::string& said) {
    std::vector<std::string> parcels(size(), said);
    Exchange(parcels);
    return parcels;
  }
};

class LoneProcess final : public Communicator {
 public:
  size_t rank() const override { return 0; }
  size_t size() const override { return 1; }
  void Exchange(std::vector<std::string>&) override {}
};

}  // namespace cham

#endif  // CHAM_RUNTIME_EXPLORE_COMMUNICATOR_H_
