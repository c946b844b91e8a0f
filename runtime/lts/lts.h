// A labelled transition system. State 0 is the first.

#ifndef CHAM_RUNTIME_LTS_LTS_H_
#define CHAM_RUNTIME_LTS_LTS_H_

#include <cstdint>
#include <ostream>
#include <string>
#include <vector>

namespace cham {

using StateId = uint32_t;
using LabelId = uint32_t;

struct Transition {
  StateId source = 0;
  LabelId label = 0;
  StateId target = 0;

  auto operator<=>(const Transition&) const = default;
};

struct Lts {
  size_t states = 0;
  std::vector<std::string> labels;
  std::vector<Transition> transitions;
};

// The Aldebaran format of CADP and mCRL2.
void WriteAut(const Lts& lts, std::ostream& out);

}  // namespace cham

#endif  // CHAM_RUNTIME_LTS_LTS_H_
