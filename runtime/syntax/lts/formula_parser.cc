#include "runtime/syntax/lts/formula_parser.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "runtime/base/status.h"
#include "runtime/base/suggestion.h"
#include "runtime/lts/graph.h"
#include "runtime/syntax/lts/formula_printer.h"
#include "runtime/syntax/text/scanner.h"

namespace cham {
namespace {

class FormulaParser {
 public:
  FormulaParser(const Source& source, Formulas& formulas)
      : scanner_(source, '*'), formulas_(formulas) {}

  absl::StatusOr<FormulaId> Parse() && {
    std::optional<FormulaId> claim;
    do {
      if (SeesDefinition()) {
        CHAM_RETURN_IF_ERROR(ParseDefinition());
      } else if (claim) {
        return scanner_.Unexpected("a definition", "join two formulas with `and` or `or`");
      } else {
        CHAM_ASSIGN_OR_RETURN(claim, ParseOne());
      }
      if (!scanner_.Accept(";") && !scanner_.AtEnd()) {
        return scanner_.Unexpected("`and`, `or` or `;`");
      }
    } while (!scanner_.AtEnd());
    CHAM_RETURN_IF_ERROR(CheckVariables());
    return claim ? *claim : variables_[0].formula;
  }

 private:
  struct Variable {
    Word name;  // Where it is defined, or else where it is first used.
    FormulaId formula = 0;
    bool defined = false;
  };

  // What has been read of the formula in one pair of brackets.
  struct Level {
    FormulaId disjunction = Formulas::kFalse;
    FormulaId conjunction = Formulas::kTrue;
    std::vector<std::pair<Connective, Actions>> modalities;  // Before the next operand.
  };

  bool SeesDefinition() const {
    Scanner ahead = scanner_;
    return !ahead.Take(TokenClass::kProcessWord).text.empty() &&
           (ahead.Sees("min") || ahead.Sees("max") || ahead.Sees("="));
  }

  absl::Status ParseDefinition() {
    const Word name = scanner_.Take(TokenClass::kProcessWord);
    if (!StartsWithCapital(name.text) || name.text == "T" || name.text == "F") {
      return ErrorAt(name.position, "a variable starts with a capital, and is neither `T` nor `F`");
    }
    Variable& variable = VariableCalled(name);
    if (variable.defined) {
      return ErrorAt(name.position, fmt::format("`{}` is defined twice", name.text));
    }
    const FormulaId formula = variable.formula;
    variable = {name, formula, true};
    const bool least = scanner_.Accept("min");
    if (!least && !scanner_.Accept("max")) return scanner_.Unexpected("`min=` or `max=`");
    CHAM_RETURN_IF_ERROR(scanner_.Expect("="));
    CHAM_ASSIGN_OR_RETURN(const FormulaId body, ParseOne());
    formulas_.Define(formula, least ? Connective::kLeast : Connective::kGreatest, body);
    return absl::OkStatus();
  }

  absl::StatusOr<FormulaId> ParseOne() {
    std::vector<Level> levels(1);
    while (true) {
      CHAM_RETURN_IF_ERROR(ParseModalities(levels.back()));
      if (scanner_.Accept("(")) {
        levels.emplace_back();
        continue;
      }
      CHAM_ASSIGN_OR_RETURN(FormulaId operand, ParseAtom());
      while (!Continues(levels.back(), operand)) {
        operand = levels.back().disjunction;
        levels.pop_back();
        if (levels.empty()) return operand;
        if (!scanner_.Accept(")")) return scanner_.Unexpected("`and`, `or` or `)`");
      }
    }
  }

  // Adds the operand to the level, and takes the connective after it if there is one.
  bool Continues(Level& level, FormulaId operand) {
    for (; !level.modalities.empty(); level.modalities.pop_back()) {
      auto& [modality, actions] = level.modalities.back();
      operand = formulas_.Modal(modality, std::move(actions), operand);
    }
    level.conjunction = formulas_.And(level.conjunction, operand);
    if (scanner_.Accept("and")) return true;
    level.disjunction =
        formulas_.Or(level.disjunction, std::exchange(level.conjunction, Formulas::kTrue));
    return scanner_.Accept("or");
  }

  absl::Status ParseModalities(Level& level) {
    while (true) {
      const auto* brackets = std::ranges::find_if(
          kModalBrackets, [this](const ModalBrackets& pair) { return scanner_.Sees(pair.open); });
      if (brackets == std::end(kModalBrackets)) return absl::OkStatus();
      scanner_.Take(brackets->open.size());
      Actions actions;
      if (!scanner_.Accept("-")) {
        do {
          CHAM_ASSIGN_OR_RETURN(actions.emplace_back(), ParseAction());
        } while (scanner_.Accept(","));
      }
      if (!scanner_.Accept(brackets->close)) {
        return scanner_.Unexpected(fmt::format("`{}`", brackets->close),
                                   "a label with spaces or signs goes in quotes");
      }
      level.modalities.emplace_back(brackets->modality, std::move(actions));
    }
  }

  absl::StatusOr<std::string> ParseAction() {
    const std::string_view rest = scanner_.rest();
    if (!rest.starts_with('"')) {
      const std::string_view bare = BareLabelAt(rest);
      if (bare.empty()) return scanner_.Unexpected("an action");
      scanner_.Take(bare.size());
      return std::string(bare == "τ" ? kSilentLabel : bare);
    }
    std::string label;
    for (size_t at = 1; at < rest.size() && rest[at] != '\n'; ++at) {
      if (rest[at] == '"') {
        scanner_.Take(at + 1);
        return label;
      }
      if (rest.substr(at, 2) == "\\\"" || rest.substr(at, 2) == "\\\\") ++at;
      label += rest[at];
    }
    return ErrorAt(scanner_.position(), "this quote is never closed");
  }

  absl::StatusOr<FormulaId> ParseAtom() {
    const std::string_view word = scanner_.Peek(TokenClass::kProcessWord);
    if (word != "tt" && word != "ff" && !StartsWithCapital(word)) {
      return scanner_.Unexpected(
          "a formula", word == "not" || scanner_.Sees("!")
                           ? "there is no negation, so write the dual: `[a]ff` for not `<a>tt`"
                           : "one starts with `tt`, `ff`, `<`, `[`, `(` or a variable");
    }
    const Word taken = scanner_.Take(word.size());
    if (word == "tt" || word == "T") return Formulas::kTrue;
    if (word == "ff" || word == "F") return Formulas::kFalse;
    return VariableCalled(taken).formula;
  }

  Variable& VariableCalled(Word name) {
    const auto [known, is_new] = indices_.try_emplace(name.text, variables_.size());
    if (is_new) variables_.push_back({name, formulas_.NewVariable()});
    return variables_[known->second];
  }

  absl::Status CheckVariables() const {
    const std::vector<uint32_t> strata = formulas_.Strata();
    absl::flat_hash_map<uint32_t, const Variable*> first_in_stratum;
    for (const Variable& variable : variables_) {
      if (!variable.defined) return Undefined(variable.name);
      const Variable& peer =
          *first_in_stratum.try_emplace(strata[variable.formula], &variable).first->second;
      if (formulas_[peer.formula].connective == formulas_[variable.formula].connective) continue;
      return ErrorAt(variable.name.position,
                     fmt::format("`{}` and `{}` depend on each other, so they must both be `min` "
                                 "or both be `max`",
                                 peer.name.text, variable.name.text));
    }
    return absl::OkStatus();
  }

  absl::Status Undefined(Word name) const {
    std::vector<std::string> known;
    for (const Variable& variable : variables_) {
      if (variable.defined) known.emplace_back(variable.name.text);
    }
    return ErrorAt(name.position,
                   fmt::format("`{}` is not defined{}", name.text, Suggestion(name.text, known)));
  }

  Scanner scanner_;
  Formulas& formulas_;
  std::vector<Variable> variables_;
  absl::flat_hash_map<std::string_view, size_t> indices_;
};

}  // namespace

absl::StatusOr<FormulaId> ParseFormula(const std::string& path, std::string_view text,
                                       Formulas& formulas) {
  SourceSet sources;
  absl::StatusOr<FormulaId> formula = FormulaParser(sources.Add(path, text), formulas).Parse();
  if (!formula.ok()) return sources.Explain(formula.status());
  return formula;
}

}  // namespace cham
