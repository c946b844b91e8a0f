#include "runtime/syntax/process/process_printer.h"

#include <utility>

#include "runtime/syntax/printer.h"

namespace cham {

std::string PrintProcess(const Program& program, Dialect dialect, TermId process) {
  const Signature& signature = program.terms.signature();
  Respellings respellings;
  const auto spell = [&](std::string_view constructor, const Spelling& spelling,
                         int precedence = Fixity::kTightest,
                         Associativity associativity = Associativity::kLeft) {
    for (const SymbolId id : signature.FindSymbols(constructor)) {
      if (signature.symbol(id).parameters.size() != spelling.holes.size()) continue;
      respellings[id] = {spelling, {precedence, associativity}};
    }
  };
  const auto infix = [](std::string text) { return Spelling{{"", std::move(text), ""}, {0, 1}}; };
  const auto around = [](std::string open, std::string close) {
    return Spelling{{std::move(open), std::move(close)}, {0}};
  };

  spell("nil", {{"0"}, {}});
  spell("tau", {{"tau"}, {}});
  spell("one", {{"1"}, {}});
  for (const char* bare : {"call", "input", "particle", "any"}) spell(bare, around("", ""));
  for (const char* barred : {"output", "inverse"}) spell(barred, around("'", ""));
  spell("exactly", around("<", ">"));
  spell("both", infix(", "), 1);
  for (const SymbolId id : signature.FindSymbols("both")) {
    if (respellings.contains(id)) respellings[id].lists = true;
  }
  spell("rename", infix("/"), 2);
  spell("times", infix(" "), 2);
  spell("sum", infix(" + "), 3);
  spell("external", infix(" [] "), 3);
  spell("internal", infix(" (+) "), 3);
  spell("par", infix(" | "), 4);
  spell("relabel", {{"", "[", "]"}, {0, 1}}, 6);
  if (dialect == Dialect::kSccs) {
    spell("prefix", {{"<", ">.", ""}, {0, 1}}, 5, Associativity::kRight);
    spell("restrict", {{"", " \\ {", "}"}, {1, 0}}, 6);
  } else {
    spell("prefix", infix("."), 5, Associativity::kRight);
    spell("restrict", {{"", " \\ ", ""}, {1, 0}}, 6);
  }
  return PrintTerm(program, process, respellings);
}

}  // namespace cham
