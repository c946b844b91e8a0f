// Finds which places may react together. The *catalogue* is a solution that has every place so far,
// and a machine lists the matches that each new one brings.
//
// Its rules are the cham's, relaxed: they match located molecules, and lack the inhibitors and
// whatever tests a tag or a comprehension. So every match in a state is also one here. One that no
// state has costs only time, since what a redex does is left to the cham's own rules. Each
// inhibitor has a further rule, which takes its molecules too, and so finds exactly what blocks a
// redex.

#ifndef CHAM_RUNTIME_EXPLORE_CATALOGUE_H_
#define CHAM_RUNTIME_EXPLORE_CATALOGUE_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "runtime/explore/flattening.h"
#include "runtime/explore/marking.h"
#include "runtime/machine/machine.h"

namespace cham {

class Catalogue {
 public:
  struct Find {
    size_t rule = 0;  // The cham's. It may be structural.
    Marking taken;
    std::vector<PlaceId> order;  // For a rule with inhibitors: the place of each of its molecules.
    std::vector<NameId> closed;  // Locations whose pattern has no rest.
    std::optional<Marking> blocker;  // What an inhibitor and the rule need together.
  };

  // The program must have the flattening's signature.
  Catalogue(Program& program, const Flattening& flattening, Watchdog& watchdog);

  // No rule takes more copies of the place, even with an inhibitor.
  size_t MostTaken(TermId part) const;
  // Adds copies of a place. None if a guard faults, or if the watchdog stops.
  std::optional<std::vector<Find>> Add(PlaceId place, TermId part, uint32_t copies);

 private:
  // How to read a match of a relaxed rule.
  struct Reading {
    size_t rule = 0;
    std::vector<VariableId> tokens;  // For each molecule.
    size_t taken = 0;                // Those after so many are an inhibitor's.
    bool ordered = false;
    std::vector<VariableId> closed;
  };
  // The last argument of a molecule here indexes these.
  struct Token {
    PlaceId place = 0;
    bool stands_for_all = false;  // Otherwise each copy of the place has its own.
  };
  class Relaxer;

  Cham Relax(const Cham& cham, const Flattening& flattening);
  Find Read(const EnabledStep& step) const;
  Marking TokensOf(const Match& match, std::span<const VariableId> variables) const;

  TermTable& terms_;
  std::vector<Reading> readings_;
  const Cham relaxed_;
  const Plans plans_;
  Machine machine_;
  std::vector<Token> tokens_;
  std::vector<Value> token_of_place_;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_EXPLORE_CATALOGUE_H_
