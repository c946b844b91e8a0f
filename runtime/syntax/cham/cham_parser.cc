#include "runtime/syntax/cham/cham_parser.h"

#include <fmt/core.h>

#include <utility>

#include "absl/container/flat_hash_set.h"
#include "runtime/base/status.h"
#include "runtime/base/suggestion.h"
#include "runtime/syntax/cham/advice.h"
#include "runtime/syntax/cham/constructor_parser.h"

namespace cham {
namespace {

class ChamParser {
 public:
  ChamParser(const Source& source, Words words, Declarations& declarations)
      : source_(source),
        scanner_(source, '#', &declarations.notation.hash_marks()),
        words_(words),
        out_(declarations) {}

  absl::Status ParseFile(const Import& import) {
    if (scanner_.AtEnd()) return scanner_.Unexpected("a declaration, such as `cham`");
    std::string name = source_.path;
    if (scanner_.Accept("cham")) {
      // `cham sort` is a fine name, but on the next line a keyword begins a declaration.
      name = scanner_.Peek(TokenClass::kTitle);
      if (name.empty() || (IsReserved(name) && scanner_.AtLineStart()))
        return scanner_.Unexpected("the name of the cham");
      scanner_.Take(name.size());
    }
    size_t imports = 0;
    for (; scanner_.Accept("import"); ++imports) {
      Word imported = scanner_.Take(TokenClass::kString);
      if (imported.text.empty()) {
        CHAM_ASSIGN_OR_RETURN(
            imported, ExpectWord(scanner_, TokenClass::kTitle, "a cham's name, or a quoted path"));
      }
      CHAM_RETURN_IF_ERROR(import(imported, source_));
    }
    out_.name = std::move(name);
    if (imports != 1) out_.source_of_rules = &source_;
    while (!scanner_.AtEnd()) {
      if (!scanner_.Sees("def") && !scanner_.Sees("init")) out_.source_of_rules = &source_;
      CHAM_RETURN_IF_ERROR(ParseDeclaration());
    }
    if (imports > 0) ReplaceImported();
    return absl::OkStatus();
  }

  absl::Status ParseWholeInit() {
    out_.init.reset();
    CHAM_RETURN_IF_ERROR(ParseInit());
    return scanner_.AtEnd() ? absl::OkStatus()
                            : scanner_.Unexpected("`,` or the end", out_.notation.Advice(scanner_));
  }

 private:
  absl::Status ParseDeclaration() {
    const Ending last = std::exchange(ending_, Ending::kOther);
    for (const RuleKind kind :
         {RuleKind::kHeat, RuleKind::kClean, RuleKind::kReact, RuleKind::kCool}) {
      if (scanner_.Accept(Keyword(kind))) return ParseRule(kind);
    }
    if (scanner_.Accept("sort")) return ParseSort();
    if (scanner_.Accept("mol")) return ParseMolecules();
    if (scanner_.Accept("barb")) return ParseBarb();
    if (scanner_.Accept("refuse")) return ParseRefusal();
    if (scanner_.Accept("fun")) return ParseFunction();
    if (scanner_.Accept("eq")) return ParseEquation();
    if (scanner_.Accept("sos")) return ParseSos();
    if (scanner_.Accept("def")) return ParseDefinition();
    if (scanner_.Accept("start")) return ParseStart();
    if (scanner_.Accept("init")) return ParseInit();
    if (scanner_.Accept("drop")) return ParseDrop();
    if (scanner_.Sees("cham") || scanner_.Sees("import")) {
      return ErrorAt(scanner_.position(), "`cham` comes first and once, and then any `import`");
    }
    return StrayToken(scanner_, out_.notation, last);
  }

  absl::Status ParseSort() {
    SortText sort;
    CHAM_ASSIGN_OR_RETURN(sort.name, ExpectCapitalised(scanner_, "the name of a sort"));
    CHAM_RETURN_IF_ERROR(scanner_.Expect("="));
    scanner_.Accept("|");
    do {
      CHAM_ASSIGN_OR_RETURN(sort.constructors.emplace_back(),
                            ParseConstructor(scanner_, out_.notation));
    } while (scanner_.Accept("|"));
    out_.sorts.push_back(std::move(sort));
    ending_ = Ending::kSort;
    return absl::OkStatus();
  }

  absl::Status ParseMolecules() {
    do {
      CHAM_ASSIGN_OR_RETURN(out_.molecules.emplace_back(),
                            ParseConstructor(scanner_, out_.notation));
    } while (scanner_.Accept(","));
    ending_ = Ending::kMolecules;
    return absl::OkStatus();
  }

  absl::Status ParseFunction() {
    FunctionText function;
    CHAM_ASSIGN_OR_RETURN(function.name, ExpectName(scanner_, "the name of a function"));
    CHAM_ASSIGN_OR_RETURN(function.parameters, ParseParameters(scanner_));
    CHAM_RETURN_IF_ERROR(scanner_.Expect(":"));
    CHAM_ASSIGN_OR_RETURN(function.result, ExpectWord(scanner_, TokenClass::kIdentifier, "a sort"));
    out_.functions.push_back(std::move(function));
    return absl::OkStatus();
  }

  absl::Status ParseEquation() {
    EquationText equation;
    CHAM_ASSIGN_OR_RETURN(equation.left, Term());
    equation.name = out_.tree[equation.left].word;
    CHAM_RETURN_IF_ERROR(scanner_.Expect("="));
    CHAM_ASSIGN_OR_RETURN(equation.right, Term());
    CHAM_RETURN_IF_ERROR(ParseCondition(equation.guard));
    out_.equations.push_back(equation);
    return absl::OkStatus();
  }

  absl::Status ParseRule(RuleKind kind) {
    RuleText rule{.kind = kind};
    CHAM_ASSIGN_OR_RETURN(rule.name, RuleName());
    const Scanner body = scanner_;
    CHAM_RETURN_IF_ERROR(ParseRuleBody(std::move(rule)));
    out_.rules.back().body = TextSince(body);
    return absl::OkStatus();
  }

  // The source text from `earlier` to here, with one space for each run of spaces and comments.
  std::string TextSince(Scanner earlier) const {
    std::string text;
    while (earlier.position() < scanner_.last_end()) {
      if (!text.empty() && earlier.position() > earlier.last_end()) text += ' ';
      text += earlier.Take(1).text;
    }
    return text;
  }

  absl::Status ParseRuleBody(RuleText rule) {
    if (scanner_.Sees("with")) {
      // Either a rule on the tree alone, or a molecule of that name.
      Scanner ahead = scanner_;
      if (ahead.Accept("with") && ahead.Sees("collapse")) {
        rule.left = rule.right = out_.tree.Add(SyntaxTree::Kind::kBraces, rule.name, {});
        rule.top = true;
        return ParseClauses(std::move(rule));
      }
    }
    CHAM_ASSIGN_OR_RETURN(rule.left, Molecules(&rule.whole));
    if (!scanner_.Accept("->") && !scanner_.Accept("→")) return scanner_.Unexpected("`,` or `->`");
    CHAM_ASSIGN_OR_RETURN(rule.right, Molecules());
    return ParseClauses(std::move(rule));
  }

  absl::Status ParseBarb() {
    RuleText barb{.is_barb = true};
    CHAM_ASSIGN_OR_RETURN(barb.name, RuleName());
    CHAM_ASSIGN_OR_RETURN(barb.left, Molecules(&barb.whole));
    return ParseClauses(std::move(barb));
  }

  absl::Status ParseRefusal() {
    RefusalText refusal;
    CHAM_ASSIGN_OR_RETURN(refusal.name, RuleName());
    CHAM_ASSIGN_OR_RETURN(refusal.pattern, Term());
    CHAM_ASSIGN_OR_RETURN(refusal.reason,
                          ExpectWord(scanner_, TokenClass::kString, "the reason, in quotes"));
    out_.refusals.push_back(refusal);
    return absl::OkStatus();
  }

  absl::StatusOr<Word> RuleName() {
    CHAM_ASSIGN_OR_RETURN(const Word name,
                          ExpectWord(scanner_, TokenClass::kTitle, "the name of the rule"));
    if (!scanner_.Accept(":")) return scanner_.Unexpected("`:` after the rule's name");
    return name;
  }

  absl::Status ParseClauses(RuleText rule) {
    while (true) {
      if (scanner_.Accept("if")) {
        CHAM_ASSIGN_OR_RETURN(rule.guards.emplace_back(), Guard());
      } else if (scanner_.Accept("unless")) {
        CHAM_ASSIGN_OR_RETURN(rule.inhibitors.emplace_back(), Inhibitor());
      } else if (scanner_.Accept("with")) {
        CHAM_RETURN_IF_ERROR(Terms(rule.tree_actions));
      } else if (!rule.label && scanner_.Accept("label")) {
        CHAM_ASSIGN_OR_RETURN(rule.label, Term());
      } else if (scanner_.Accept("at")) {
        CHAM_RETURN_IF_ERROR(scanner_.Expect("top"));
        rule.top = true;
      } else {
        out_.rules.push_back(std::move(rule));
        return absl::OkStatus();
      }
    }
  }

  absl::StatusOr<NodeId> Inhibitor() {
    const Position position = scanner_.position();
    bool braced = false;
    absl::StatusOr<NodeId> molecules = Molecules(&braced);
    if (braced) return ErrorAt(position, "`unless` takes molecules, without braces around them");
    return molecules;
  }

  absl::Status ParseSos() {
    CHAM_ASSIGN_OR_RETURN(const Word name, RuleName());
    CHAM_ASSIGN_OR_RETURN(const NodeId first, Term());
    if (IsEquality(first) && !scanner_.Sees("=")) {
      AxiomText& axiom = out_.axioms.emplace_back(AxiomText{name, first});
      return ParseCondition(axiom.guard);
    }
    InferenceText& inference = out_.inferences.emplace_back(InferenceText{name});
    CHAM_ASSIGN_OR_RETURN(inference.conclusion, ParseJudgement(first));
    for (bool more = scanner_.Accept("given"); more; more = scanner_.Accept(",")) {
      CHAM_ASSIGN_OR_RETURN(const NodeId source, Term());
      CHAM_ASSIGN_OR_RETURN(inference.premises.emplace_back(), ParseJudgement(source));
    }
    CHAM_RETURN_IF_ERROR(ParseCondition(inference.guard));
    while (scanner_.Accept("unless")) {
      CHAM_ASSIGN_OR_RETURN(inference.exclusions.emplace_back(), Term());
      if (!IsEquality(inference.exclusions.back()))
        return scanner_.Unexpected("`==` and a pattern");
    }
    return inference.guard ? absl::OkStatus() : ParseCondition(inference.guard);
  }

  bool IsEquality(NodeId term) const { return out_.tree[term].word.text == "_==_"; }

  absl::Status ParseCondition(std::optional<NodeId>& guard) {
    if (!scanner_.Accept("if")) return absl::OkStatus();
    CHAM_ASSIGN_OR_RETURN(guard, Guard());
    return absl::OkStatus();
  }

  absl::StatusOr<JudgementText> ParseJudgement(NodeId source) {
    JudgementText judgement{source};
    const bool is_barb = scanner_.Accept("shows");
    if (!is_barb && !scanner_.Accept("=")) return scanner_.Unexpected("`=label=>` or `shows`");
    CHAM_ASSIGN_OR_RETURN(judgement.label, Term());
    if (is_barb) return judgement;
    CHAM_RETURN_IF_ERROR(scanner_.Expect("=>"));
    CHAM_ASSIGN_OR_RETURN(judgement.target, Term());
    return judgement;
  }

  absl::Status ParseDrop() {
    do {
      CHAM_ASSIGN_OR_RETURN(const Word name,
                            ExpectWord(scanner_, TokenClass::kTitle, "the name of a rule"));
      const auto is_named = [&](const auto& rule) {
        return rule.name.text == name.text && !IsOwn(rule.name.position);
      };
      if (std::erase_if(out_.rules, is_named) + std::erase_if(out_.refusals, is_named) > 0)
        continue;
      std::vector<std::string> known;
      known.reserve(out_.rules.size());
      for (const RuleText& rule : out_.rules) known.emplace_back(rule.name.text);
      return ErrorAt(name.position, fmt::format("no imported rule is called `{}`{}", name.text,
                                                Suggestion(name.text, known)));
    } while (scanner_.Accept(","));
    return absl::OkStatus();
  }

  absl::Status ParseDefinition() {
    DefinitionText definition;
    CHAM_ASSIGN_OR_RETURN(definition.name, ExpectCapitalised(scanner_, "the name of a definition"));
    if (scanner_.Accept("(")) {
      do {
        CHAM_ASSIGN_OR_RETURN(definition.parameters.emplace_back(), ExpectName(scanner_, "a name"));
      } while (scanner_.Accept(","));
      CHAM_RETURN_IF_ERROR(scanner_.Expect(")"));
    }
    CHAM_RETURN_IF_ERROR(scanner_.Expect("="));
    CHAM_ASSIGN_OR_RETURN(definition.body, Term());
    out_.definitions.push_back(std::move(definition));
    return absl::OkStatus();
  }

  absl::Status ParseStart() {
    if (out_.start) CHAM_RETURN_IF_ERROR(CheckNotOwn(out_.start->molecules, "start"));
    StartText& start = out_.start.emplace();
    CHAM_ASSIGN_OR_RETURN(start.molecules, Molecules());
    if (scanner_.Accept("empty")) {
      CHAM_ASSIGN_OR_RETURN(start.empty, Term());
    }
    return absl::OkStatus();
  }

  absl::Status ParseInit() {
    if (out_.init) CHAM_RETURN_IF_ERROR(CheckNotOwn(out_.init->molecules, "init"));
    ConfigurationText& init = out_.init.emplace();
    init.of_process_file = words_ == Words::kOfProcessFile;
    CHAM_ASSIGN_OR_RETURN(init.molecules, Molecules(&init.braced));
    if (out_.tree[init.molecules].count == 1 && (scanner_.Accept("|-") || scanner_.Accept("⊢"))) {
      init.tree = out_.tree.children(init.molecules)[0];
      CHAM_ASSIGN_OR_RETURN(init.molecules, Molecules());
    }
    return absl::OkStatus();
  }

  absl::Status CheckNotOwn(NodeId earlier, std::string_view keyword) const {
    if (!IsOwn(out_.tree[earlier].word.position)) return absl::OkStatus();
    return ErrorAt(scanner_.position(), fmt::format("this is a second `{}`", keyword));
  }

  absl::StatusOr<NodeId> Term() { return ParseTerm(scanner_, out_.notation, words_, out_.tree); }

  absl::StatusOr<NodeId> Guard() {
    ending_ = Ending::kGuard;
    return Term();
  }

  absl::Status Terms(std::vector<NodeId>& terms) {
    do {
      CHAM_ASSIGN_OR_RETURN(terms.emplace_back(), Term());
    } while (scanner_.Accept(","));
    return absl::OkStatus();
  }

  absl::StatusOr<NodeId> Molecules(bool* braced = nullptr) {
    const Position position = scanner_.position();
    if (scanner_.AtEnd() || scanner_.Sees("->") ||
        (words_ == Words::kOfCham && IsReserved(scanner_.NextToken()))) {
      return scanner_.Unexpected("a molecule", "for none, write `{}`");
    }
    ending_ = Ending::kMolecules;
    std::vector<NodeId> members;
    CHAM_RETURN_IF_ERROR(Terms(members));
    if (members.size() > 1 || out_.tree[members[0]].kind != SyntaxTree::Kind::kBraces) {
      return out_.tree.Add(SyntaxTree::Kind::kBraces, {"{", position}, members);
    }
    if (braced != nullptr) *braced = true;
    return members[0];
  }

  bool IsOwn(Position position) const { return position - source_.base <= source_.text.size(); }

  void ReplaceImported() {
    Replace(out_.equations, out_.functions);
    Replace(out_.sorts, out_.sorts);
    Replace(out_.molecules, out_.molecules);
    Replace(out_.functions, out_.functions);
    Replace(out_.rules, out_.rules);
    Replace(out_.inferences, out_.inferences);
    Replace(out_.axioms, out_.axioms);
    Replace(out_.refusals, out_.refusals);
    Replace(out_.definitions, out_.definitions);
  }

  // Removes from `texts` what is imported, and has the name of one of this file's `replacements`.
  void Replace(auto& texts, const auto& replacements) const {
    absl::flat_hash_set<std::string_view> names;
    for (const auto& text : replacements) {
      if (IsOwn(text.name.position)) names.insert(text.name.text);
    }
    std::erase_if(texts, [&](const auto& text) {
      return !IsOwn(text.name.position) && names.contains(text.name.text);
    });
  }

  const Source& source_;
  Scanner scanner_;
  Words words_;
  Declarations& out_;
  Ending ending_ = Ending::kOther;
};

}  // namespace

absl::Status ParseCham(const Source& source, const Import& import, Declarations& declarations) {
  return ChamParser(source, Words::kOfCham, declarations).ParseFile(import);
}

absl::Status ParseInit(const Source& source, Words words, Declarations& declarations) {
  return ChamParser(source, words, declarations).ParseWholeInit();
}

}  // namespace cham
