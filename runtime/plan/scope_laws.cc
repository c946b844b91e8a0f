#include "runtime/plan/scope_laws.h"

#include <algorithm>
#include <array>
#include <string>
#include <utility>
#include <vector>

#include "absl/algorithm/container.h"
#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"

namespace cham {
namespace {

using VariableNumbers = absl::flat_hash_map<VariableId, size_t>;

// Variables are numbered as they are met, or left blank if there is no map.
std::string TextOfLaw(const Expr& expr, VariableNumbers* numbers) {
  if (expr.op == Op::kVariable) {
    if (numbers == nullptr) return "_";
    return absl::StrCat("_", numbers->try_emplace(expr.variable(), numbers->size()).first->second);
  }
  const bool unordered = expr.op == Op::kSolution;
  std::vector<std::pair<std::string, const Expr*>> arguments;
  arguments.reserve(expr.args.size());
  for (const Expr& argument : expr.args) {
    arguments.emplace_back(unordered && numbers != nullptr ? TextOfLaw(argument, nullptr) : "",
                           &argument);
  }
  std::ranges::sort(arguments);
  std::vector<std::string> texts;
  texts.reserve(arguments.size());
  for (const auto& [blank, argument] : arguments) texts.push_back(TextOfLaw(*argument, numbers));
  if (unordered) std::ranges::sort(texts);
  return absl::StrCat(static_cast<int>(expr.op), ":", expr.value, "(", absl::StrJoin(texts, ","),
                      ")");
}

// Rules with the same text differ only in their variables and in the order of their molecules.
std::string TextOfLaw(const Expr& left, const Expr& right, const std::vector<Expr>& guards = {}) {
  VariableNumbers numbers;
  std::string text = TextOfLaw(left, &numbers);
  text += TextOfLaw(right, &numbers);
  for (const Expr& guard : guards) text += TextOfLaw(guard, &numbers);
  return text;
}

// Empty for a rule that cannot be a law.
std::string TextOfLaw(const Rule& rule, SymbolId scope) {
  const auto is_scope = [&](const Expr& e) {
    return e.op == Op::kConstructor && e.symbol() == scope;
  };
  const bool plain = rule.structural() && !rule.whole && !rule.top && rule.inhibitors.empty() &&
                     rule.comprehensions.empty() && rule.tree_actions.empty();
  if (!plain || FindPart(rule.left, is_scope) == nullptr) return "";
  return TextOfLaw(rule.left, rule.right, rule.guards);
}

class LawWriter {
 public:
  LawWriter(const Signature& signature, SymbolId scope) : signature_(signature), scope_(scope) {}

  std::array<std::string, 3> LawsOfOneScope() const {
    const Expr name = BareVariable(kN, kNameSort);
    const Expr declaration = Molecule(kDeclarationSymbol, {name});
    const Expr inner = Scope({Rest(kY)}, {Rest(kT)});
    return {TextOfLaw(Set({Scope({Rest(kX)}, {Rest(kS), inner})}),
                      Set({Scope({Rest(kX), Rest(kY)}, {Rest(kS), Rest(kT)})})),
            TextOfLaw(Set({Scope({declaration, Rest(kX)}, {Rest(kS)})}),
                      Set({Scope({Rest(kX)}, {Rest(kS)})}),
                      {Apply(Op::kFresh, kBoolSort, {name, Set({Rest(kS)})})}),
            TextOfLaw(Set({Scope({}, {Rest(kS)})}), Set({Rest(kS)}))};
  }

  std::string Merger() const {
    return TextOfLaw(Set({Scope({Rest(kX)}, {Rest(kS)}), Scope({Rest(kY)}, {Rest(kT)})}),
                     Set({Scope({Rest(kX), Rest(kY)}, {Rest(kS), Rest(kT)})}));
  }

  std::string Enclosure(SymbolId symbol) const {
    const Expr any = Any(symbol);
    return TextOfLaw(Set({Scope({Rest(kX)}, {Rest(kS)}), any}),
                     Set({Scope({Rest(kX)}, {Rest(kS), any})}));
  }

  std::string Extrusion(SymbolId symbol, size_t argument) const {
    Expr before = Any(symbol);
    Expr after = before;
    before.args[argument] = Set({Scope({Rest(kX)}, {Rest(kS)}), Rest(kT)});
    after.args[argument] = Set({Rest(kS), Rest(kT)});
    return TextOfLaw(Set({before}), Set({Scope({Rest(kX)}, {after})}));
  }

 private:
  enum : VariableId { kN, kX, kY, kS, kT, kFirstArgument };

  static Expr Rest(VariableId id) { return VariableTerm(id, kSolutionSort).args[0]; }
  static Expr Set(std::vector<Expr> members) {
    return Apply(Op::kSolution, kSolutionSort, std::move(members));
  }
  static Expr Molecule(SymbolId symbol, std::vector<Expr> arguments) {
    return {.op = Op::kConstructor, .value = symbol, .args = std::move(arguments)};
  }
  Expr Scope(std::vector<Expr> names, std::vector<Expr> contents) const {
    return Molecule(scope_, {Set(std::move(names)), Set(std::move(contents))});
  }
  Expr Any(SymbolId symbol) const {
    Expr any = Molecule(symbol, {});
    for (const Parameter& parameter : signature_.symbol(symbol).parameters) {
      any.args.push_back(VariableTerm(kFirstArgument + any.args.size(), parameter.sort));
    }
    return any;
  }

  const Signature& signature_;
  SymbolId scope_;
};

bool HasScopeLaws(const Cham& cham, SymbolId scope) {
  const Signature& signature = *cham.signature;
  const auto is_scope = [&](const Expr& e) {
    return e.op == Op::kConstructor && e.symbol() == scope;
  };
  absl::flat_hash_set<std::string> texts;
  for (const Rule& rule : cham.rules) {
    if (rule.top && !rule.left.args.empty()) return false;
    texts.insert(TextOfLaw(rule, scope));
    // A rule that needs a second scope, or a molecule beside the scope, matches no normal form.
    const bool may_match =
        absl::c_count_if(rule.left.args, [](auto& e) { return e.op == Op::kConstructor; }) == 1 &&
        absl::c_any_of(rule.left.args, [&](const Expr& molecule) {
          return is_scope(molecule) &&
                 absl::c_none_of(molecule.args[kScopeContents].args, is_scope);
        });
    if (may_match && !IsScopeLaw(signature, rule, scope)) return false;
  }
  const LawWriter writer(signature, scope);
  if (!texts.contains(writer.Merger()) && !texts.contains(writer.Enclosure(scope))) return false;
  for (SymbolId id = kFirstDeclaredSymbol; id < signature.symbols().size(); ++id) {
    if (id == scope || !signature.symbol(id).is_molecule()) continue;
    if (!texts.contains(writer.Enclosure(id))) return false;
  }
  return absl::c_all_of(writer.LawsOfOneScope(), [&](auto& law) { return texts.contains(law); });
}

}  // namespace

std::optional<SymbolId> ScopeSymbolOf(const Cham& cham) {
  for (SymbolId id = kFirstDeclaredSymbol; id < cham.signature->symbols().size(); ++id) {
    const Symbol& symbol = cham.signature->symbol(id);
    const std::vector<Parameter>& parameters = symbol.parameters;
    const bool fits = symbol.is_molecule() && parameters.size() == 2 &&
                      parameters[kScopeNames].binds && !parameters[kScopeContents].frozen &&
                      parameters[kScopeContents].sort == kSolutionSort;
    if (fits && HasScopeLaws(cham, id)) return id;
  }
  return std::nullopt;
}

bool IsScopeLaw(const Signature& signature, const Rule& rule, SymbolId scope) {
  const std::string text = TextOfLaw(rule, scope);
  return !text.empty() && absl::c_linear_search(LawWriter(signature, scope).LawsOfOneScope(), text);
}

absl::flat_hash_set<const Rule*> UsualLaws(const Cham& cham, SymbolId scope) {
  const LawWriter writer(*cham.signature, scope);
  absl::flat_hash_set<std::string> texts = {writer.Merger()};
  for (const std::string& law : writer.LawsOfOneScope()) texts.insert(law);
  for (SymbolId id = kFirstDeclaredSymbol; id < cham.signature->symbols().size(); ++id) {
    const Symbol& symbol = cham.signature->symbol(id);
    if (!symbol.is_molecule()) continue;
    texts.insert(writer.Enclosure(id));
    for (size_t i = 0; i < symbol.parameters.size(); ++i) {
      if (symbol.parameters[i].sort == kSolutionSort) texts.insert(writer.Extrusion(id, i));
    }
  }
  absl::flat_hash_set<const Rule*> laws;
  for (const Rule& rule : cham.rules) {
    if (texts.contains(TextOfLaw(rule, scope))) laws.insert(&rule);
  }
  return laws;
}

bool Extrudes(const Cham& cham, SymbolId scope, SymbolId molecule, size_t argument) {
  const std::string law = LawWriter(*cham.signature, scope).Extrusion(molecule, argument);
  return absl::c_any_of(cham.rules,
                        [&](const Rule& rule) { return TextOfLaw(rule, scope) == law; });
}

}  // namespace cham
