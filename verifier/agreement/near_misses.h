// Generates test processes that are a redex of some rule, or nearly one, by mutation.
//
// Each is the sketch of a redex after a few random edits. Its variables then get values that
// differ, so that a step which drops or confuses two of them has another result.

#ifndef CHAM_VERIFIER_AGREEMENT_NEAR_MISSES_H_
#define CHAM_VERIFIER_AGREEMENT_NEAR_MISSES_H_

#include <optional>
#include <utility>
#include <vector>

#include "verifier/agreement/sketch_editor.h"
#include "verifier/concrete/term_generator.h"

namespace cham {

class NearMisses {
 public:
  // Requires SOS rules.
  NearMisses(const Plans& plans, Program& program, Watchdog& watchdog, RandomGenerator& rng);
  NearMisses(const NearMisses&) = delete;
  NearMisses& operator=(const NearMisses&) = delete;

  // The rules take turns. Nothing if the sketch that is drawn has a sort without terms, or grows
  // too large.
  std::optional<TermId> Next();
  // The same for the rules with guards, with values that give their atoms chosen truth values.
  // Nothing if there is no such rule.
  std::optional<TermId> NextDirected();

 private:
  using Scope = TermGenerator::Scope;
  using SortedVariable = std::pair<VariableId, SortId>;

  // The choices for one process.
  struct Filling {
    size_t few_names = 0;  // Unless this is 0, names are drawn from so many, and often coincide.
    size_t names_used = 0;
    bool data_on_channels = false;  // Whether data, such as a relabelling, mention the channels.
    bool plain = false;             // Whether continuations and rests are as small as can be.
    std::optional<size_t> shape;    // Makes the data of one sort alike, so that substitutions fit.
    std::vector<Value> channels;    // The values of the variables for names.
    absl::flat_hash_map<SortedVariable, Value> values;
    bool failed = false;
  };

  std::optional<TermId> Process(Expr sketch, size_t edits, std::vector<AtomGoal> goals);
  void Direct(const Expr& sketch, std::vector<AtomGoal> goals);
  bool Number(const Expr& sketch, Expr& atom, std::vector<SortedVariable>& variables);
  Value Instance(const Expr& sketch, Scope scope);
  Value ValueOf(SortId sort, const Scope& scope);
  TermId NextName();
  size_t LowQuantile();
  const std::vector<Value>& ShapesOf(SortId sort);

  Workspace workspace_;
  TermTable& terms_;
  RandomGenerator& rng_;
  TermGenerator generator_;
  Sketcher sketcher_;
  Redexes redexes_;
  SketchEditor editor_;
  std::vector<TermId> names_;
  std::vector<Value> boundary_values_;
  absl::flat_hash_map<SortId, std::vector<Value>> shapes_;
  size_t turn_ = 0;
  Filling filling_;
};

}  // namespace cham

#endif  // CHAM_VERIFIER_AGREEMENT_NEAR_MISSES_H_
