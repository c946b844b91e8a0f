// Critical pair analysis, for confluence or for coherence.
//
// It lists the critical peaks of each pair of rules, and tries to join them symbolically. Random
// instances of the peaks, the open ones first, are then searched for a counterexample.

#ifndef CHAM_VERIFIER_PEAK_ANALYSIS_H_
#define CHAM_VERIFIER_PEAK_ANALYSIS_H_

#include <array>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "verifier/concrete/sampler.h"
#include "verifier/concrete/step_graph.h"
#include "verifier/joining/decreasing.h"
#include "verifier/joining/joiner.h"

namespace cham {

class PeakAnalysis {
 public:
  struct Tools {
    Theory& theory;
    Joiner& joiner;
    Sampler& sampler;
    StepGraph& graph;
    bool describes_cases;
  };

  // Structural steps against the steps of `phase`. A closure of `wanted` is all that a proof needs.
  PeakAnalysis(const Tools& tools, Phase phase, Closure wanted);

  // Why other steps than those of the peaks may not commute, if a rule is outside that lemma.
  const std::optional<std::string>& gap() const { return gap_; }
  // Whether every peak has been seen, and is closed so far.
  bool AllClose(Closure closure) const { return complete_ && worst_ >= closure; }
  // Whether the only peaks are variable overlaps: steps inside variables that are dropped or
  // copied.
  bool OnlyDuplicates() const { return complete_ && only_duplicates_; }
  const std::vector<PeakReport>& peaks() const { return peaks_; }
  const std::set<Diagram>& diagrams() const { return diagrams_; }
  size_t samples(Property property) const { return tried_[property].size(); }
  // The first that is closed less far than this.
  const PeakReport* FirstBelow(Closure closure) const;

  // Samples more instances than the constructor did, first where diagrams stayed open.
  const std::optional<Counterexample>& Refute(Property property);

 private:
  struct CaseToSample {
    PeakCase peak;
    Closure closure;
  };

  void Analyse(const Peak& peak);
  // Splits one more variable than the `depth` so far. Adds the cases, if they all close.
  std::optional<Closure> CloseByConstructors(const Peak& peak, int depth,
                                             std::vector<ClosedCase>& closed);
  std::optional<Closure> CloseAll(const std::vector<Peak>& parts, int depth,
                                  std::vector<ClosedCase>& closed);
  void Try(const PeakCase& peak, Property property, int size);
  bool Refuted() const {
    return found_[phase_ == kStructural ? kConfluence : kViryCoherence].has_value();
  }
  CaseReport Describe(const ClosedCase& closed) const;

  Tools tools_;
  Phase phase_;
  Closure wanted_;
  std::optional<std::string> gap_;
  bool complete_ = false;
  Closure worst_ = Closure::kVacuous;
  bool only_duplicates_ = true;
  uint64_t effort_ = 0;
  int open_cases_ = 0;
  int parts_tried_ = 0;
  std::vector<PeakReport> peaks_;
  std::set<Diagram> diagrams_;
  std::vector<CaseToSample> cases_to_sample_;
  std::array<std::optional<Counterexample>, kPropertyNames.size()> found_;
  std::array<absl::flat_hash_set<TermId>, kPropertyNames.size()> tried_;
};

}  // namespace cham

#endif  // CHAM_VERIFIER_PEAK_ANALYSIS_H_
