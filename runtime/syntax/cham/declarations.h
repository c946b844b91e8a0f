// A `.cham` file as it is written, with its imports merged in.

#ifndef CHAM_RUNTIME_SYNTAX_CHAM_DECLARATIONS_H_
#define CHAM_RUNTIME_SYNTAX_CHAM_DECLARATIONS_H_

#include <optional>
#include <string>
#include <vector>

#include "runtime/rules/cham.h"
#include "runtime/syntax/cham/notation.h"
#include "runtime/syntax/cham/syntax_tree.h"

namespace cham {

struct ParameterText {
  Word sort;
  bool frozen = false;
  bool binds = false;
  std::optional<Word> marker;  // `binds Names of MARKER`
  bool repeats = false;
};

struct ConstructorText {
  Word name;
  std::vector<ParameterText> parameters;
  std::vector<Spelling> spellings;
  Fixity fixity;
  bool unordered = false;
  std::optional<Word> unit;
  std::optional<Word> inverse;
};

struct SortText {
  Word name;
  std::vector<ConstructorText> constructors;
};

struct FunctionText {
  Word name;
  std::vector<ParameterText> parameters;
  Word result;
};

struct EquationText {
  Word name;
  NodeId left = 0;
  NodeId right = 0;
  std::optional<NodeId> guard;
};

// The sides and the inhibitors are nodes for braces, whether or not those were written.
struct RuleText {
  Word name;
  std::string body;
  RuleKind kind = RuleKind::kReact;
  NodeId left = 0;
  NodeId right = 0;
  bool whole = false;
  bool top = false;
  bool is_barb = false;
  std::vector<NodeId> guards;
  std::vector<NodeId> inhibitors;
  std::vector<NodeId> tree_actions;
  std::optional<NodeId> label;
};

struct JudgementText {
  NodeId source = 0;
  NodeId label = 0;
  std::optional<NodeId> target;  // `source shows label` has none.
};

struct InferenceText {
  Word name;
  JudgementText conclusion;
  std::vector<JudgementText> premises;
  std::vector<NodeId> exclusions;  // Each is an `==`.
  std::optional<NodeId> guard;
};

struct AxiomText {
  Word name;
  NodeId equality = 0;
  std::optional<NodeId> guard;
};

struct RefusalText {
  Word name;
  NodeId pattern = 0;
  Word reason;  // With its quotes.
};

struct DefinitionText {
  Word name;
  std::vector<Word> parameters;
  NodeId body = 0;
};

struct StartText {
  NodeId molecules = 0;
  std::optional<NodeId> empty;
};

struct ConfigurationText {
  std::optional<NodeId> tree;
  NodeId molecules = 0;
  bool braced = false;
  bool of_process_file = false;
};

struct Declarations {
  std::string name;
  // The file that determines the rules. One that only adds definitions and `init` to a single
  // import is passed over.
  const Source* source_of_rules = nullptr;
  Notation notation;
  SyntaxTree tree;

  std::vector<SortText> sorts;
  std::vector<ConstructorText> molecules;
  std::vector<FunctionText> functions;
  std::vector<EquationText> equations;
  std::vector<RuleText> rules;
  std::vector<InferenceText> inferences;
  std::vector<AxiomText> axioms;
  std::vector<RefusalText> refusals;
  std::vector<DefinitionText> definitions;
  std::optional<StartText> start;
  std::optional<ConfigurationText> init;
};

}  // namespace cham

#endif  // CHAM_RUNTIME_SYNTAX_CHAM_DECLARATIONS_H_
