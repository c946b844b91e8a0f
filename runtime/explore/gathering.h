// Puts the shares of a search together, into one transition system.

#ifndef CHAM_RUNTIME_EXPLORE_GATHERING_H_
#define CHAM_RUNTIME_EXPLORE_GATHERING_H_

#include <string>
#include <vector>

#include "runtime/explore/communicator.h"
#include "runtime/explore/ledger.h"

namespace cham {

// What is left of a share.
struct Holding {
  StateId states = 0;
  bool has_first_state = false;
  std::vector<std::string> labels;
  std::vector<Transition> transitions;  // With global numbers, and with those labels.
};

// Takes the ledger's transitions.
Holding HoldingOf(Ledger& ledger);

// Each process passes its own. Only the first gets the system.
Lts Gather(std::vector<Holding> holdings, Communicator& world);

}  // namespace cham

#endif  // CHAM_RUNTIME_EXPLORE_GATHERING_H_
