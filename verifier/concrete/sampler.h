// Random concrete instances of a symbolic configuration. They are only candidates: whether one is
// a counterexample is for the runtime to show.

#ifndef CHAM_VERIFIER_CONCRETE_SAMPLER_H_
#define CHAM_VERIFIER_CONCRETE_SAMPLER_H_

#include <optional>

#include "verifier/concrete/term_generator.h"
#include "verifier/concrete/tree_sampler.h"
#include "verifier/joining/peak_cases.h"

namespace cham {

class Sampler {
 public:
  static constexpr int kLargestSize = 3;

  Sampler(Theory& theory, Program& program);

  // A canonical, well-formed configuration. With `size` 0 the variables are as plain as can be.
  std::optional<TermId> Sample(const PeakCase& peak, int size);
  // In the units of StepGraph::effort.
  uint64_t effort() const { return effort_; }

 private:
  static constexpr int64_t kEffortOfSample = 20;
  static constexpr int64_t kEffortOfQuery = 100;
  static constexpr int kAttemptsToMention = 30;

  bool ChooseNumbers(const PeakCase& peak);
  Value Build(Term term, const Facts& facts);
  Value BuildVariable(Term variable, const Facts& facts);
  // Sometimes gives a value that contains what an inhibitor or a comprehension of the peak looks
  // for. A step may expose it, and a random term would rarely have it.
  std::optional<Value> PlantPattern(Term variable, const Facts& facts);
  TermGenerator::Scope ScopeOf(Term variable, const Facts& facts);

  Theory& theory_;
  SymbolicTerms& symbolic_;
  Program& program_;
  TermTable& terms_;
  RandomGenerator rng_{1};
  TreeSampler tree_{rng_};
  TermGenerator generator_;
  absl::flat_hash_map<Term, Value> values_;
  bool failed_ = false;
  bool planting_ = false;
  uint64_t effort_ = 0;
};

}  // namespace cham

#endif  // CHAM_VERIFIER_CONCRETE_SAMPLER_H_
